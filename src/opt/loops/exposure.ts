/**
 * Tells what stands between a loop's entry and each place in its first round, and so which accesses could be made before
 * the loop without a fault. An access may be made early if the first round is sure to make it; if its address is that of a
 * global; or if it is to a field, and no test that could show the object to be missing comes first.
 */
import type { Dominators } from "../../ir/dominators.js";
import type { Block, Value } from "../../ir/ir.js";
import { isFresh, type MemoryAccess } from "../alias.js";
import { behaviourOf, isCompare, isConstant } from "../values.js";
import { isCall, type ShapedLoop } from "./shape.js";

/** Control comes here whenever the loop is entered. */
export const CERTAIN = 0;
/** It may not, but for reasons that have no bearing on whether an object exists. */
export const CONDITIONAL = 1;
/** A test of a pointer or a tag may lie on the way. */
export const GUARDED = 2;
export type Exposure = typeof CERTAIN | typeof CONDITIONAL | typeof GUARDED;

const MOST_NESTING = 4;

function worse(a: Exposure, b: Exposure): Exposure {
  return a > b ? a : b;
}

export function isSafeEarly({ args: [address], aux }: MemoryAccess, exposure: Exposure): boolean {
  if (exposure === CERTAIN || address.op === "slot") return true;
  if (address.op === "address") return address.aux.kind === "data" && address.aux.isWritable && aux.offset >= 0;
  return aux.region.isField === true && !isConstant(address) && (exposure === CONDITIONAL || isFresh(address));
}

/** Follows a walk through the loop's blocks in their order: `enter`, `pass` for each value that stays, and `leave`. */
export class ExposureWalk {
  current: Exposure = CERTAIN;
  /** Whether the present block runs in every round that is completed. */
  isOnSpine = true;
  /** The worst of all ways out of the loop so far. */
  #ofSpine: Exposure = CERTAIN;
  readonly #atEntry = new Map<Block, Exposure>();

  constructor(
    private readonly shape: ShapedLoop,
    private readonly dominators: Dominators,
  ) {}

  enter(block: Block): void {
    // An inner loop may never end.
    if (!this.shape.owns(block)) this.#ofSpine = worse(this.#ofSpine, CONDITIONAL);
    this.isOnSpine = this.dominators.dominates(block, this.shape.latch);
    this.current = this.isOnSpine ? this.#ofSpine : worse(this.#ofSpine, this.#atEntry.get(block) ?? GUARDED);
  }

  pass(value: Value): void {
    if (value.op === "check") this.#mayStop(this.#ofTest(value.args[0], 0));
    else if (isCall(value)) this.#mayStop(CONDITIONAL);
  }

  /** With `staysIn`, the first round is known not to leave the loop here. */
  leave(block: Block, staysIn = false): void {
    if (staysIn) return;
    const { exit, controls, successors } = block;
    const own =
      exit === "jump" ? CERTAIN : exit === "branch" ? this.#ofTest(controls[0], 0) : this.#ofSubject(controls[0], 0);
    const exposure = worse(this.current, own);
    for (const successor of successors) {
      if (successor === this.shape.header || !this.shape.contains(successor))
        this.#ofSpine = worse(this.#ofSpine, exposure);
      else this.#atEntry.set(successor, worse(exposure, this.#atEntry.get(successor) ?? CERTAIN));
    }
  }

  #mayStop(exposure: Exposure): void {
    this.current = worse(this.current, exposure);
    this.#ofSpine = worse(this.#ofSpine, this.current);
  }

  #ofTest(truth: Value, depth: number): Exposure {
    const { op, args } = truth;
    if (op === "eq" || op === "ne") return args[1].op === "const" ? this.#ofSubject(args[0], depth) : CONDITIONAL;
    return isCompare(op) ? CONDITIONAL : this.#ofSubject(truth, depth);
  }

  /** A tag is kept beside its pointer: neither is computed, and if the pointer is invariant, so is the tag's place. */
  #ofSubject(subject: Value, depth: number): Exposure {
    const { op, args } = subject;
    if (depth === MOST_NESTING) return GUARDED;
    if (op === "const") return CONDITIONAL;
    if (isCompare(op)) return this.#ofTest(subject, depth + 1);
    if (op === "load") return this.#isCounted(args[0], 0) ? CONDITIONAL : GUARDED;
    if (op === "and" || op === "or" || op === "xor") {
      if (op === "and" && args[1].op === "const") return CONDITIONAL;
      return worse(this.#ofSubject(args[0], depth + 1), this.#ofSubject(args[1], depth + 1));
    }
    const isArithmetic = op === "add" || op === "sub" || op === "mul" || op === "rotl" || behaviourOf(op) === "partial";
    return isArithmetic ? CONDITIONAL : GUARDED;
  }

  /** Whether an address is computed from a phi of the loop, and so is not the same in every round. */
  #isCounted(address: Value, depth: number): boolean {
    if (this.shape.isOutside(address)) return false;
    if (address.op === "phi") return true;
    return depth < 2 * MOST_NESTING && address.args.some((operand) => this.#isCounted(operand, depth + 1));
  }
}
