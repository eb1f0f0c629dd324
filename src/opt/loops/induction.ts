/**
 * Induction variable analysis, a simple form of scalar evolution: finds the values of a loop that are invariant, and
 * those that change by the same step in each iteration.
 *
 * The answers are built in a `Draft`, from values defined before the loop. The search recurses over operands within the
 * loop, so the loop must be small.
 */
import type { PlainOp, Value } from "../../ir/ir.js";
import type { MemoryAccess } from "../alias.js";
import type { Body } from "../body.js";
import { behaviourOf, integerOf, resolve } from "../values.js";
import type { CanonicalLoop } from "./canonical.js";
import { Draft } from "./draft.js";

/** An integer that is `first + k * step` in iteration `k`, counted from 0, with wrap-around. */
export interface InductionVariable {
  readonly first: Value;
  readonly step: Value;
}

/** A strided access to an array: in iteration `k`, its address is `first + k * step` plus the access's offset. */
export interface Stream extends InductionVariable {
  readonly access: MemoryAccess;
  /** Two streams with the same object, index and scale are as far apart as their displacements. */
  readonly object: Value;
  readonly index: Value;
  readonly scale: bigint;
  readonly displacement: bigint;
}

/** Whether a value can be computed on any path without a fault or an effect. */
export function isSafeToSpeculate({ op, args }: Value): boolean {
  const behaviour = behaviourOf(op);
  return behaviour === "pure" || (behaviour === "partial" && (integerOf(args[1]) ?? 0n) !== 0n);
}

/** How many bytes the second stream lies above the first in every iteration, if that is a constant. */
export function distanceBetween(a: Stream, b: Stream): bigint | undefined {
  return a.object === b.object && a.index === b.index && a.scale === b.scale
    ? b.displacement - a.displacement
    : undefined;
}

const LARGEST_CONSTANT = 2n ** 24n;

/** The constant right operand of a value, if it has this operation and the constant is of modest size. */
function smallOperand({ op, args }: Value, wanted: PlainOp): bigint | undefined {
  const number = op === wanted ? integerOf(args[1]) : undefined;
  return number !== undefined && -LARGEST_CONSTANT < number && number < LARGEST_CONSTANT ? number : undefined;
}

export class InductionAnalysis {
  readonly draft: Draft;
  readonly #invariants = new Map<Value, Value | undefined>();
  readonly #variables = new Map<Value, InductionVariable | undefined>();

  constructor(
    body: Body,
    readonly loop: CanonicalLoop,
  ) {
    this.draft = new Draft(body, loop.header.origin);
  }

  /**
   * Assumes that a value of the loop equals one from before it. Call `reconsider` to drop the answers cached so far.
   */
  assume(value: Value, invariant: Value): void {
    this.#invariants.set(value, invariant);
  }

  reconsider(): void {
    for (const [value, invariant] of this.#invariants) if (invariant === undefined) this.#invariants.delete(value);
    this.#variables.clear();
  }

  /** An equal value that can be computed before the loop, if this one is invariant. */
  invariant(operand: Value): Value | undefined {
    const value = resolve(operand);
    if (this.loop.isOutside(value)) return value;
    if (!this.#invariants.has(value))
      this.#invariants.set(value, isSafeToSpeculate(value) ? this.redraft(value) : undefined);
    return this.#invariants.get(value);
  }

  /** Drafts the same operation before the loop, if all its operands are invariant. It may be unsafe to speculate. */
  redraft({ op, type, args, aux }: Value): Value | undefined {
    const operands: Value[] = [];
    for (const operand of args) {
      const invariant = this.invariant(operand);
      if (invariant === undefined) return undefined;
      operands.push(invariant);
    }
    return aux === undefined ? this.draft.emit(op as PlainOp, type, ...operands) : undefined;
  }

  variableOf(operand: Value): InductionVariable | undefined {
    const value = resolve(operand);
    if (value.type !== "i32" && value.type !== "i64") return undefined;
    if (!this.#variables.has(value)) this.#variables.set(value, this.#follow(value));
    return this.#variables.get(value);
  }

  /**
   * Describes an access that every iteration makes as a stream, if it is one. A 32-bit index may wrap before it is
   * extended, but the stride is still right: successive indices are in one array, so they differ by less than 2^31.
   */
  stream(access: MemoryAccess): Stream | undefined {
    const address = resolve(access.args[0]);
    const object = address.op === "offset" ? this.invariant(address.args[0]) : undefined;
    if (object === undefined) return undefined;
    const bytes = resolve(address.args[1]);
    const count = smallOperand(bytes, "shl");
    const scale = count === undefined ? smallOperand(bytes, "mul") : 1n << count;
    const wide = scale === undefined ? bytes : resolve(bytes.args[0]);
    const outerAddend = smallOperand(wide, "add");
    const extended = outerAddend === undefined ? wide : resolve(wide.args[0]);
    const extension = extended.op === "sext" || extended.op === "zext" ? extended.op : undefined;
    const narrow = extension === undefined ? extended : resolve(extended.args[0]);
    const variable = this.variableOf(narrow);
    if (variable === undefined || integerOf(variable.step) === 0n) return undefined;
    if (extension !== undefined && !access.aux.region.isElement) return undefined;
    const innerAddend = smallOperand(narrow, "add");
    const { draft } = this;
    const start = draft.binary("add", draft.widen(extension ?? "sext", variable.first), outerAddend ?? 0n);
    return {
      access,
      first: draft.binary("offset", object, draft.binary("mul", start, scale ?? 1n)),
      step: draft.binary("mul", draft.widen("sext", variable.step), scale ?? 1n),
      object,
      index: innerAddend === undefined ? narrow : resolve(narrow.args[0]),
      scale: scale ?? 1n,
      displacement: ((outerAddend ?? 0n) + (innerAddend ?? 0n)) * (scale ?? 1n) + BigInt(access.aux.offset),
    };
  }

  #follow(value: Value): InductionVariable | undefined {
    const { draft } = this;
    const { op, type, args } = value;
    const invariant = this.invariant(value);
    if (invariant !== undefined) return { first: invariant, step: draft.body.zero(type) };
    switch (op) {
      case "phi":
        return value.block === this.loop.header ? this.#followCounter(value) : undefined;
      case "add":
      case "sub": {
        const left = this.variableOf(args[0]);
        const right = left && this.variableOf(args[1]);
        if (left === undefined || right === undefined) return undefined;
        return { first: draft.binary(op, left.first, right.first), step: draft.binary(op, left.step, right.step) };
      }
      case "mul":
      case "shl": {
        const isSwapped = op === "mul" && this.invariant(args[1]) === undefined;
        const factor = this.invariant(args[isSwapped ? 0 : 1]);
        return factor && this.#map(args[isSwapped ? 1 : 0], (term) => draft.binary(op, term, factor));
      }
      case "neg":
      case "trunc":
        return this.#map(args[0], (term) => draft.emit(op, type, term));
      default:
        return undefined;
    }
  }

  /** For an operation that distributes over addition. */
  #map(operand: Value, apply: (term: Value) => Value): InductionVariable | undefined {
    const variable = this.variableOf(operand);
    return variable && { first: apply(variable.first), step: apply(variable.step) };
  }

  #followCounter(phi: Value): InductionVariable | undefined {
    const { op, type, args } = resolve(this.loop.next(phi));
    if (op !== "add" && op !== "sub") return undefined;
    const other = resolve(args[0]) === phi ? args[1] : op === "add" && resolve(args[1]) === phi ? args[0] : undefined;
    const step = other && this.invariant(other);
    const first = resolve(this.loop.initial(phi));
    return step && { first, step: op === "add" ? step : this.draft.emit("neg", type, step) };
  }
}
