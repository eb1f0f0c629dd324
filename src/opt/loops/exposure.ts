/**
 * Tells what stands between a loop's entry and each place in its first round, and so which accesses could be made before
 * the loop without a fault. An access may be made early if the first round is sure to make it; if its address is that of a
 * global; or if it is to a field, and no test that could show the object to be missing comes first.
 */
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

/**
 * Follows a walk through the loop's blocks in their order: `enter`, `pass` for each value that stays, and `leave` unless
 * the block is an exit that the first round is known not to take.
 */
export class ExposureWalk {
  current: Exposure = CERTAIN;
  /** The worst of all ways to stop so far. Only these matter where every round comes by. */
  #ofSpine: Exposure = CERTAIN;
  readonly #atEntry = new Map<Block, Exposure>();
  /** A pointer that was stored may stand for a later load of it, while its tag is loaded anew. */
  readonly #stored = new Set<Value>();

  constructor(private readonly shape: ShapedLoop) {}

  enter(block: Block): void {
    const { shape } = this;
    // An inner loop may never end.
    if (!shape.owns(block)) this.#ofSpine = worse(this.#ofSpine, CONDITIONAL);
    const ofWay = shape.isOnSpine(block) ? CERTAIN : (this.#atEntry.get(block) ?? GUARDED);
    this.current = worse(this.#ofSpine, ofWay);
  }

  pass(value: Value): void {
    if (value.op === "check") this.#mayStop(this.#ofTest(value.args[0], 0));
    else if (value.op === "store") this.#stored.add(value.args[1]);
    else if (isCall(value)) this.#mayStop(CONDITIONAL);
  }

  leave(block: Block): void {
    const { exit, controls, successors } = block;
    const ofTest = exit === "branch" ? this.#ofTest(controls[0], 0) : undefined;
    const own = ofTest ?? (exit === "jump" ? CERTAIN : this.#ofSubject(controls[0], 0));
    for (const successor of successors) {
      if (this.shape.leavesAnyLoop(block, successor)) this.#ofSpine = worse(this.#ofSpine, own);
      this.#atEntry.set(successor, worse(worse(this.current, own), this.#atEntry.get(successor) ?? CERTAIN));
    }
  }

  /** For an access at the present place, whose address is invariant. */
  isSafeEarly({ args: [address], aux }: MemoryAccess): boolean {
    if (this.current === CERTAIN || address.op === "slot") return true;
    if (address.op === "address") return address.aux.kind === "data" && address.aux.isWritable && aux.offset >= 0;
    if (aux.region.isField !== true || isConstant(address)) return false;
    return isFresh(address) || (this.current === CONDITIONAL && !this.#stored.has(address));
  }

  #mayStop(exposure: Exposure): void {
    this.current = worse(this.current, exposure);
    this.#ofSpine = worse(this.#ofSpine, exposure);
  }

  #ofTest(truth: Value, depth: number): Exposure {
    const { op, args } = truth;
    if (op !== "eq" && op !== "ne") return isCompare(op) ? CONDITIONAL : this.#ofSubject(truth, depth);
    const subject = isConstant(args[1]) ? args[0] : isConstant(args[0]) ? args[1] : undefined;
    return subject === undefined ? CONDITIONAL : this.#ofSubject(subject, depth);
  }

  /** A tag is kept beside its pointer: neither is computed, and if the pointer is invariant, so is the tag's place. */
  #ofSubject(subject: Value, depth: number): Exposure {
    const { op, args } = subject;
    if (depth === MOST_NESTING) return GUARDED;
    if (op === "const" || isComputed(subject)) return CONDITIONAL;
    if (isCompare(op)) return this.#ofTest(subject, depth + 1);
    switch (subject.op) {
      case "load":
        return subject.aux.region.isNonNegative || this.#isCounted(args[0], 0) ? CONDITIONAL : GUARDED;
      case "phi":
        return isCounter(subject) ? CONDITIONAL : GUARDED;
      case "and":
      case "or":
      case "xor":
        return worse(this.#ofSubject(args[0], depth + 1), this.#ofSubject(args[1], depth + 1));
      default:
        return GUARDED;
    }
  }

  /** Whether an address is computed from a counter of the loop, and so is not the same in every round. */
  #isCounted(address: Value, depth: number): boolean {
    if (this.shape.isOutside(address)) return false;
    if (address.op === "phi") return isCounter(address);
    return depth < 2 * MOST_NESTING && address.args.some((operand) => this.#isCounted(operand, depth + 1));
  }
}

function isComputed({ op }: Value): boolean {
  return op === "add" || op === "sub" || op === "mul" || op === "rotl" || op === "sar" || behaviourOf(op) === "partial";
}

function isCounter(phi: Value): boolean {
  return phi.args.some((input) => isComputed(input) && input.args[0] === phi);
}
