/**
 * Tells how the values of a loop change from round to round: not at all, or by the same step each time. The answers are
 * drafts, made of values from before the loop. The search follows operands within the loop, which must be small.
 */
import type { PlainOp, Value } from "../../ir/ir.js";
import type { MemoryAccess } from "../alias.js";
import type { Body } from "../body.js";
import { behaviourOf, integerOf, resolve } from "../values.js";
import { Draft } from "./draft.js";
import type { ShapedLoop } from "./shape.js";

/** In round `k`, counted from 0, the integer is `first + k * step`, with wrap-around. */
export interface Progression {
  readonly first: Value;
  readonly step: Value;
}

/** The addresses of an access to elements: in round `k` it goes to `first + k * step`, and its own offset. */
export interface Stream extends Progression {
  readonly access: MemoryAccess;
  /** Two streams with the same object, index and scale are as far apart as their displacements. */
  readonly object: Value;
  readonly index: Value;
  readonly scale: bigint;
  readonly displacement: bigint;
}

/** Whether a value may run where nothing guards it. */
export function isTotal({ op, args }: Value): boolean {
  const behaviour = behaviourOf(op);
  return behaviour === "pure" || (behaviour === "partial" && args.length === 2 && (integerOf(args[1]) ?? 0n) !== 0n);
}

/** How many bytes the second stream lies above the first in every round, if that is a constant. */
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

export class Evolution {
  readonly draft: Draft;
  readonly #invariants = new Map<Value, Value | undefined>();
  readonly #progressions = new Map<Value, Progression | undefined>();

  constructor(
    body: Body,
    readonly shape: ShapedLoop,
  ) {
    this.draft = new Draft(body, shape.header.origin);
  }

  /** Takes a value of the loop to equal one from before it. Answers that it bears on change only after `reconsider`. */
  assume(value: Value, invariant: Value): void {
    this.#invariants.set(value, invariant);
  }

  reconsider(): void {
    for (const [value, invariant] of this.#invariants) if (invariant === undefined) this.#invariants.delete(value);
    this.#progressions.clear();
  }

  /** What a value is in every round. */
  invariant(operand: Value): Value | undefined {
    const value = resolve(operand);
    if (this.shape.isOutside(value)) return value;
    if (!this.#invariants.has(value)) this.#invariants.set(value, isTotal(value) ? this.redraft(value) : undefined);
    return this.#invariants.get(value);
  }

  /** The operation of a value on its operands, if those are invariant. */
  redraft({ op, type, args, aux }: Value): Value | undefined {
    const operands: Value[] = [];
    for (const operand of args) {
      const invariant = this.invariant(operand);
      if (invariant === undefined) return undefined;
      operands.push(invariant);
    }
    return aux === undefined ? this.draft.emit(op as PlainOp, type, ...operands) : undefined;
  }

  progression(operand: Value): Progression | undefined {
    const value = resolve(operand);
    if (value.type !== "i32" && value.type !== "i64") return undefined;
    if (!this.#progressions.has(value)) this.#progressions.set(value, this.#follow(value));
    return this.#progressions.get(value);
  }

  /**
   * For an access that each round makes before the next starts. Its index may wrap before it is extended, but not
   * between two rounds: both reach elements of one object, so their indices differ by less than 2^31.
   */
  stream(access: MemoryAccess): Stream | undefined {
    const address = resolve(access.args[0]);
    const object = address.op === "offset" && access.aux.region.isElement ? this.invariant(address.args[0]) : undefined;
    if (object === undefined) return undefined;
    const bytes = resolve(address.args[1]);
    const count = smallOperand(bytes, "shl");
    const scale = count === undefined ? smallOperand(bytes, "mul") : 1n << count;
    const wide = scale === undefined ? bytes : resolve(bytes.args[0]);
    const outerAddend = smallOperand(wide, "add");
    const extended = outerAddend === undefined ? wide : resolve(wide.args[0]);
    const extension = extended.op === "sext" || extended.op === "zext" ? extended.op : undefined;
    const narrow = extension === undefined ? extended : resolve(extended.args[0]);
    const progression = this.progression(narrow);
    if (progression === undefined || integerOf(progression.step) === 0n) return undefined;
    const innerAddend = smallOperand(narrow, "add");
    const { draft } = this;
    const start = draft.binary("add", draft.widen(extension ?? "sext", progression.first), outerAddend ?? 0n);
    return {
      access,
      first: draft.binary("offset", object, draft.binary("mul", start, scale ?? 1n)),
      step: draft.binary("mul", draft.widen("sext", progression.step), scale ?? 1n),
      object,
      index: innerAddend === undefined ? narrow : resolve(narrow.args[0]),
      scale: scale ?? 1n,
      displacement: ((outerAddend ?? 0n) + (innerAddend ?? 0n)) * (scale ?? 1n) + BigInt(access.aux.offset),
    };
  }

  #follow(value: Value): Progression | undefined {
    const { draft } = this;
    const { op, type, args } = value;
    const invariant = this.invariant(value);
    if (invariant !== undefined) return { first: invariant, step: draft.body.zero(type) };
    switch (op) {
      case "phi":
        return value.block === this.shape.header ? this.#followCounter(value) : undefined;
      case "add":
      case "sub": {
        const left = this.progression(args[0]);
        const right = left && this.progression(args[1]);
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
  #map(operand: Value, apply: (term: Value) => Value): Progression | undefined {
    const progression = this.progression(operand);
    return progression && { first: apply(progression.first), step: apply(progression.step) };
  }

  #followCounter(phi: Value): Progression | undefined {
    const { op, type, args } = resolve(this.shape.next(phi));
    if (op !== "add" && op !== "sub") return undefined;
    const other = resolve(args[0]) === phi ? args[1] : op === "add" && resolve(args[1]) === phi ? args[0] : undefined;
    const step = other && this.invariant(other);
    const first = resolve(this.shape.initial(phi));
    return step && { first, step: op === "add" ? step : this.draft.emit("neg", type, step) };
  }
}
