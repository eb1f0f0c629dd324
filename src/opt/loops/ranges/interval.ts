/**
 * Arithmetic on intervals of signed integers. An operation that may wrap around gives every value of its type.
 *
 * Bounds are floats, for speed. They are exact below 2^53 and rounded outward beyond, so the greatest `i64` reads as
 * 2^63.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { Type, Value } from "../../../ir/ir.js";
import { isCompare } from "../../values.js";

export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** The interval of a value that is never computed. */
export const EMPTY: Interval = { low: 1, high: 0 };
const TRUTH: Interval = { low: 0, high: 1 };
const I8: Interval = { low: -128, high: 127 };
const U8: Interval = { low: 0, high: 255 };
const I16: Interval = { low: -32768, high: 32767 };
const U16: Interval = { low: 0, high: 65535 };
const I32: Interval = { low: -(2 ** 31), high: 2 ** 31 - 1 };
const U31: Interval = { low: 0, high: I32.high };
export const U32: Interval = { low: 0, high: 2 ** 32 - 1 };
const I64: Interval = { low: -(2 ** 63), high: 2 ** 63 };
const U63: Interval = { low: 0, high: I64.high };
const NARROW = { i8: I8, u8: U8, i16: I16, u16: U16, sext8: I8, zext8: U8, sext16: I16, zext16: U16 } as const;
const EXACT = 2 ** 53;

export function whole(type: Type): Interval {
  return type === "i32" ? I32 : I64;
}

function nonNegatives(type: Type): Interval {
  return type === "i32" ? U31 : U63;
}

export function isEmpty({ low, high }: Interval): boolean {
  return low > high;
}

export function includes(outer: Interval, inner: Interval): boolean {
  return isEmpty(inner) || (outer.low <= inner.low && inner.high <= outer.high);
}

export function isExact(bound: number): boolean {
  return Math.abs(bound) < EXACT;
}

/** Makes an interval from bounds that may have been rounded, by widening those that are not exact. */
export function between(low: number, high: number): Interval {
  return {
    low: isExact(low) ? low : low - Math.abs(low) * 2 ** -50,
    high: isExact(high) ? high : high + Math.abs(high) * 2 ** -50,
  };
}

export function union(a: Interval, b: Interval): Interval {
  if (includes(a, b)) return a;
  return includes(b, a) ? b : { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
}

export function sum(a: Interval, b: Interval): Interval {
  return between(a.low + b.low, a.high + b.high);
}

export function difference(a: Interval, b: Interval): Interval {
  return between(a.low - b.high, a.high - b.low);
}

export function product(a: Interval, b: Interval): Interval {
  const p = a.low * b.low;
  const q = a.low * b.high;
  const r = a.high * b.low;
  const s = a.high * b.high;
  return between(Math.min(p, q, r, s), Math.max(p, q, r, s));
}

/** Whether a type holds all of an interval of exact results. */
export function fits(type: Type, { low, high }: Interval): boolean {
  return type === "i32" ? low >= I32.low && high <= I32.high : low > I64.low && high < I64.high;
}

function wrapped(type: Type, exact: Interval): Interval {
  return fits(type, exact) ? exact : whole(type);
}

/** What is known of a value from its operation alone. */
export function intervalByOp(value: Value): Interval {
  if (value.op === "const") return between(Number(value.aux), Number(value.aux));
  if (value.op !== "load") return isCompare(value.op) ? TRUTH : whole(value.type);
  const { cell, region } = value.aux;
  if (cell === "i8" || cell === "u8" || cell === "i16" || cell === "u16") return NARROW[cell];
  return region.isNonNegative ? nonNegatives(value.type) : whole(value.type);
}

export function unaryInterval({ op, type }: Value, a: Interval): Interval {
  switch (op) {
    case "sext":
      return a;
    case "zext":
      return a.low >= 0 ? a : U32;
    case "trunc":
      return wrapped(type, a);
    case "sext8":
    case "zext8":
    case "sext16":
    case "zext16":
      return includes(NARROW[op], a) ? a : NARROW[op];
    case "neg":
      return wrapped(type, { low: -a.high, high: -a.low });
    case "ctz":
    case "clz":
      return { low: 0, high: widthOf(type) - Number(a.low > 0 || a.high < 0) };
    case "popcnt":
      return { low: 0, high: widthOf(type) };
    default:
      return whole(type);
  }
}

export function binaryInterval({ op, type }: Value, a: Interval, b: Interval): Interval {
  switch (op) {
    case "add":
      return wrapped(type, sum(a, b));
    case "sub":
      return wrapped(type, difference(a, b));
    case "mul":
      return wrapped(type, product(a, b));
    case "and":
      if (a.low < 0 && b.low < 0) return whole(type);
      return { low: 0, high: Math.min(a.low < 0 ? b.high : a.high, b.low < 0 ? a.high : b.high) };
    case "or":
    case "xor": {
      if (a.low < 0 || b.low < 0) return whole(type);
      const high = Math.max(a.high, b.high);
      return high <= U32.high ? { low: 0, high: 2 ** (32 - Math.clz32(high)) - 1 } : U63;
    }
    case "shl":
    case "sar":
    case "shr":
      return shifted(op, type, a, b);
    case "sdiv":
    case "udiv":
      if (b.low < 0 || (op === "udiv" && a.low < 0))
        return op === "udiv" && b.low > 1 ? nonNegatives(type) : whole(type);
      return quotient(a, Math.max(b.low, 1));
    case "srem": {
      const most = lessOne(Math.max(-b.low, b.high));
      return { low: a.low >= 0 ? 0 : Math.max(a.low, -most), high: a.high <= 0 ? 0 : Math.min(a.high, most) };
    }
    case "urem":
      if (b.low < 0) return a.low < 0 ? whole(type) : { low: 0, high: a.high };
      return { low: 0, high: Math.min(a.low < 0 ? b.high : a.high, lessOne(b.high)) };
    default:
      return whole(type);
  }
}

/** An upper bound for what is strictly below `bound`. */
export function lessOne(bound: number): number {
  return isExact(bound) ? bound - 1 : bound;
}

/** Dividing by `least` or more moves a number toward zero. The slack covers the rounding of the float division. */
function quotient({ low, high }: Interval, least: number): Interval {
  const shrink = (size: number): number => Math.min(size, Math.floor((size / least) * (1 + 2 ** -50)));
  return { low: low < 0 ? -shrink(-low) : 0, high: high > 0 ? shrink(high) : 0 };
}

function shifted(op: "shl" | "sar" | "shr", type: Type, a: Interval, count: Interval): Interval {
  const width = type === "i32" ? 32 : 64;
  const isInRange = count.low >= 0 && count.high < width;
  const least = isInRange ? 2 ** count.low : 1;
  const most = 2 ** (isInRange ? count.high : width - 1);
  if (op === "shl") return wrapped(type, product(a, { low: least, high: most }));
  if (op === "shr" && a.low < 0) return least === 1 ? whole(type) : between(0, 2 ** width / least - 1);
  return {
    low: Math.floor(a.low / (a.low < 0 ? least : most)),
    high: Math.floor(a.high / (a.high < 0 ? most : least)),
  };
}
