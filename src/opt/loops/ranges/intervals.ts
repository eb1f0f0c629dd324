/**
 * Finds an interval for each integer of a function, by abstract interpretation with widening.
 *
 * A walk down the dominator tree computes each value's interval from those of its operands, narrowed by the facts that
 * hold there. A phi's inputs on back edges are not known yet, so an interval is assumed for them, at first the empty
 * one. If a walk shows an assumption to be too small, it is widened and the walk repeated. Once all assumptions hold,
 * they hold in every iteration, by induction.
 */
import { table } from "../../../ir/cfg.js";
import type { Value } from "../../../ir/ir.js";
import type { Body } from "../../body.js";
import { type Fact, Facts, type Point } from "./facts.js";
import {
  binaryInterval,
  EMPTY,
  type Interval,
  includes,
  intervalByOp,
  isEmpty,
  isExact,
  lessOne,
  unaryInterval,
  union,
  whole,
} from "./interval.js";

/** The last walk assumes the type's full range on every back edge, so the analysis always ends. */
const MOST_WALKS = 6;

/** An input of a phi on a back edge. */
interface Assumption {
  readonly phi: Value;
  readonly input: Value;
  readonly edge: Point;
}

function isInteger({ type }: Value): boolean {
  return type === "i32" || type === "i64";
}

export class Intervals {
  readonly facts: Facts;
  /** By value id. */
  readonly #known: (Interval | undefined)[];
  /** By the id of a phi: what it is assumed to receive along back edges. */
  readonly #assumed: Interval[];

  constructor(body: Body) {
    const { valueCount } = body.func;
    this.facts = new Facts(body);
    this.#known = table(valueCount, undefined);
    this.#assumed = table(valueCount, EMPTY);
    const computed: Value[] = [];
    const assumptions: Assumption[] = [];
    for (const block of body.dominators.order) {
      for (const value of block.values) {
        if (!isInteger(value)) continue;
        if (dependsOnOperands(value)) computed.push(value);
        else this.#known[value.id] = intervalByOp(value);
        if (value.op === "phi") this.#gatherAssumptions(value, assumptions);
      }
    }
    for (let walk = 1; ; walk++) {
      if (walk === MOST_WALKS) for (const { phi } of assumptions) this.#assumed[phi.id] = whole(phi.type);
      for (const value of computed) this.#known[value.id] = this.#compute(value, this.facts.before(value));
      let hasWidened = false;
      for (const assumption of assumptions) if (this.#widen(assumption)) hasWidened = true;
      if (!hasWidened || walk === MOST_WALKS) return;
    }
  }

  /** The interval of a value anywhere in the function. */
  of(value: Value): Interval {
    return (value.id < this.#known.length ? this.#known[value.id] : undefined) ?? intervalByOp(value);
  }

  at(value: Value, point: Point): Interval {
    return this.#narrow(this.of(value), value, point);
  }

  /** Whether a strict comparison shows that the value is not the greatest of its type, or else the least. */
  isShortOfEnd(value: Value, end: "high" | "low", point: Point): boolean {
    for (let fact = this.facts.about(value, point); fact !== undefined; fact = fact.outer) {
      if (fact.relation === "slt" && fact.isLeft === (end === "high")) return true;
    }
    return false;
  }

  #gatherAssumptions(phi: Value, assumptions: Assumption[]): void {
    const { block } = phi;
    for (let index = 0; index < phi.args.length; index++) {
      const edge = this.facts.onEdge(block.predecessors[index], block);
      if (edge >= this.facts.startOf(block)) assumptions.push({ phi, input: phi.args[index], edge });
    }
  }

  #compute(value: Value, point: Point): Interval {
    const { op, args } = value;
    if (op === "phi") return this.#merge(value);
    if (op === "select") return union(this.at(args[1], point), this.at(args[2], point));
    const a = this.at(args[0], point);
    if (isEmpty(a)) return EMPTY;
    if (args.length === 1) return unaryInterval(value, a);
    const b = this.at(args[1], point);
    if (isEmpty(b)) return EMPTY;
    const result = binaryInterval(value, a, b);
    if (result !== whole(value.type)) return result;
    // The limits of `i64` are not exact as floats, so only a fact can show that adding 1 or -1 does not wrap.
    if (op === "add" && b.low === b.high && Math.abs(b.low) === 1) {
      return this.isShortOfEnd(args[0], b.low > 0 ? "high" : "low", point) ? stepped(a, b.low) : result;
    }
    return op === "sub" && b.low >= 0 && this.#isAtLeast(args[0], args[1], point) ? { low: 0, high: a.high } : result;
  }

  #isAtLeast(value: Value, bound: Value, point: Point): boolean {
    for (let fact = this.facts.about(bound, point); fact !== undefined; fact = fact.outer) {
      if (fact.other === value && fact.isLeft && (fact.relation === "slt" || fact.relation === "sle")) return true;
    }
    return false;
  }

  #merge(phi: Value): Interval {
    const { block, args } = phi;
    let merged = this.#assumed[phi.id];
    for (let index = 0; index < args.length; index++) {
      const edge = this.facts.onEdge(block.predecessors[index], block);
      if (edge < this.facts.startOf(block)) merged = union(merged, this.at(args[index], edge));
    }
    return merged;
  }

  #widen({ phi, input, edge }: Assumption): boolean {
    const current = this.of(phi);
    const found = this.at(input, edge);
    if (includes(current, found)) return false;
    const limits = whole(phi.type);
    const isRemainder = (input.op === "srem" || input.op === "urem") && input.args[1].op === "const";
    const modulus = isRemainder ? this.of(input.args[1]).high : 0;
    const low = found.low >= current.low ? current.low : found.low >= 0 ? 0 : limits.low;
    const high = found.high <= current.high ? current.high : found.high < modulus ? modulus : limits.high;
    const widened = union(found, this.#narrow({ low, high }, input, edge));
    this.#assumed[phi.id] = union(this.#assumed[phi.id], widened);
    return true;
  }

  #narrow(interval: Interval, value: Value, point: Point): Interval {
    let narrowed = interval;
    for (let fact = this.facts.about(value, point); fact !== undefined; fact = fact.outer) {
      const other = this.of(fact.other);
      narrowed = isEmpty(other) ? EMPTY : narrowBy(narrowed, fact, other);
    }
    return narrowed;
  }
}

function dependsOnOperands({ op, args }: Value): boolean {
  switch (op) {
    case "load":
    case "result":
    case "offset":
    case "syscall":
    case "callForeign":
    case "cloneThread":
    case "swapTaskData":
    case "atomic":
    case "eq":
    case "ne":
    case "slt":
    case "sle":
    case "ult":
    case "ule":
      return false;
    default:
      return args.length > 0 && isInteger(args[0]);
  }
}

/** An interval moved by one, where that cannot wrap. */
function stepped({ low, high }: Interval, step: number): Interval {
  return step > 0 ? { low: -lessOne(-low), high: whole("i64").high } : { low: whole("i64").low, high: lessOne(high) };
}

function clamp(interval: Interval, low: number, high: number): Interval {
  if (low <= interval.low && high >= interval.high) return interval;
  return { low: Math.max(interval.low, low), high: Math.min(interval.high, high) };
}

function narrowBy(interval: Interval, { relation, isLeft }: Fact, other: Interval): Interval {
  const isStrict = relation === "slt" || relation === "ult";
  const below = isStrict ? lessOne(other.high) : other.high;
  const above = isStrict ? -lessOne(-other.low) : other.low;
  switch (relation) {
    case "slt":
    case "sle":
      return isLeft ? clamp(interval, -Infinity, below) : clamp(interval, above, Infinity);
    case "ult":
    case "ule":
      if (isLeft) return other.low >= 0 ? clamp(interval, 0, below) : interval;
      return interval.low >= 0 ? clamp(interval, Math.max(above, Number(isStrict)), Infinity) : interval;
    case "eq":
      return clamp(interval, other.low, other.high);
    case "ne":
      if (other.low !== other.high || !isExact(other.low)) return interval;
      if (interval.low === other.low) return clamp(interval, other.low + 1, Infinity);
      return interval.high === other.low ? clamp(interval, -Infinity, other.low - 1) : interval;
    case "clear":
      return interval;
  }
}
