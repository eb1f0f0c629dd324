/**
 * The interval of each integer of a flat loop, which tells how narrow its lanes can be.
 *
 * An invariant's type says little: a `u8` parameter is an `i32`. So the analysis can speculate that one which is compared
 * with narrow elements, or added to them, is as narrow as they are. Guards must then test that.
 */
import type { Value } from "../../../ir/ir.js";
import type { LaneBits } from "../../../ir/packed.js";
import { behaviourOf, isIntegerCompare } from "../../values.js";
import {
  binaryInterval,
  difference,
  fits,
  type Interval,
  includes,
  intervalByOp,
  unaryInterval,
  union,
} from "../ranges/interval.js";
import { absoluteOf, distanceOf, extremeOf } from "./idioms.js";

/** How far the analysis follows the operands of an invariant. */
const DEEPEST = 4;

/** All that a lane can hold. */
export function laneInterval(bits: LaneBits, isSigned: boolean): Interval {
  const low = isSigned ? -(2 ** (bits - 1)) : 0;
  return { low, high: low + 2 ** bits - 1 };
}

export const WIDTHS = [8, 16, 32, 64] as const;

export function widest(...widths: LaneBits[]): LaneBits {
  return Math.max(...widths) as LaneBits;
}

export const SMALL_LANES = [
  { bits: 8, isSigned: false },
  { bits: 8, isSigned: true },
  { bits: 16, isSigned: false },
  { bits: 16, isSigned: true },
] as const;

function magnitude({ low, high }: Interval): Interval {
  return { low: 0, high: Math.max(high, -low) };
}

export function isInteger({ type }: Value): boolean {
  return type === "i32" || type === "i64";
}

export class LaneRanges {
  readonly assumed = new Map<Value, Interval>();
  readonly #known = new Map<Value, Interval>();

  constructor(
    readonly varies: (value: Value) => boolean,
    readonly speculates: boolean,
  ) {}

  of(value: Value, depth = 0): Interval {
    if (!this.varies(value)) {
      return this.assumed.get(value) ?? (depth < DEEPEST ? this.#compute(value, depth + 1) : intervalByOp(value));
    }
    let range = this.#known.get(value);
    if (range === undefined) {
      if (behaviourOf(value.op) === "pure") for (const operand of value.args) this.of(operand);
      if (this.speculates) this.#speculate(value);
      range = this.#compute(value, 0);
      this.#known.set(value, range);
    }
    return range;
  }

  /** Whether a lane of this width holds each of the values exactly. */
  fit(bits: LaneBits, isSigned: boolean, ...values: readonly Value[]): boolean {
    // The bounds of 64 bits are not exact, but no integer is wider.
    return (bits === 64 && isSigned) || values.every((value) => includes(laneInterval(bits, isSigned), this.of(value)));
  }

  #speculate({ op, args }: Value): void {
    if ((!isIntegerCompare(op) && op !== "add" && op !== "sub") || args[0].type !== "i32") return;
    const [element, invariant] = this.varies(args[0]) ? args : args.toReversed();
    if (invariant.op === "const" || this.varies(invariant) || this.assumed.has(invariant)) return;
    const lane = SMALL_LANES.find(({ bits, isSigned }) => this.fit(bits, isSigned, element));
    if (lane === undefined || this.fit(lane.bits, lane.isSigned, invariant)) return;
    this.assumed.set(invariant, laneInterval(lane.bits, lane.isSigned));
  }

  #compute(value: Value, depth: number): Interval {
    const { op, args } = value;
    const behaviour = behaviourOf(op);
    const isArithmetic = (behaviour === "pure" || behaviour === "partial") && value.aux === undefined;
    if (!isArithmetic || !isInteger(value) || isIntegerCompare(op) || !args.every(isInteger))
      return intervalByOp(value);
    if (op === "select") return this.#ofChoice(value, depth);
    const a = this.of(args[0], depth);
    return args.length === 1 ? unaryInterval(value, a) : binaryInterval(value, a, this.of(args[1], depth));
  }

  #ofChoice(value: Value, depth: number): Interval {
    const [a, b] = [this.of(value.args[1], depth), this.of(value.args[2], depth)];
    const extreme = extremeOf(value);
    if (extreme !== undefined && (extreme.isSigned || (a.low >= 0 && b.low >= 0))) {
      const pick = extreme.kind === "min" ? Math.min : Math.max;
      return { low: pick(a.low, b.low), high: pick(a.high, b.high) };
    }
    const [absolute, ends] = [absoluteOf(value), distanceOf(value)];
    const signed = absolute
      ? this.of(absolute, depth)
      : ends && difference(this.of(ends[0], depth), this.of(ends[1], depth));
    return signed && fits(value.type, magnitude(signed)) ? magnitude(signed) : union(a, b);
  }
}
