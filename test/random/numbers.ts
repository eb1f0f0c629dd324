/** The language's arithmetic and conversions, stated on exact integers and JavaScript's doubles. */
import { Panic } from "./machine.js";
import type { Rng } from "./rng.js";
import { F32, type IntegerType, type NumberType, type Type, type Value } from "./types.js";

export const lowest = ({ bits, signed }: IntegerType) => (signed ? -(1n << BigInt(bits - 1)) : 0n);
export const highest = ({ bits, signed }: IntegerType) => (1n << BigInt(signed ? bits - 1 : bits)) - 1n;

/** Wraps an integer, or rounds a float, to its type. */
export function narrow(type: NumberType, value: Value): Value {
  if (type.kind === "float") return type === F32 ? Math.fround(value) : value;
  return type.signed ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value);
}

function divisor(value: Value): Value {
  if (value === 0n) throw new Panic("division by zero");
  return value;
}

const shiftCount = (count: bigint, type: NumberType) => count & BigInt(type.bits - 1);

const ARITHMETIC: Record<string, (a: Value, b: Value, type: NumberType) => Value> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a: bigint, b, type) => a << shiftCount(b, type),
  ">>": (a: bigint, b, type) => a >> shiftCount(b, type),
};

export const compute = (type: NumberType, operator: string, a: Value, b: Value): Value =>
  narrow(type, ARITHMETIC[operator](a, b, type));

export const COMPARISONS: Record<string, (a: Value, b: Value) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** Keeps a sticky bit of what a double cannot hold, so that rounding twice gives what rounding once would. */
function nearestF32(n: bigint): number {
  if (n < 0n) return -nearestF32(-n);
  return Math.fround(Number(n < 1n << 53n || n % 4096n === 0n ? n : (n & ~4095n) | 2048n));
}

export function convert(value: Value, to: NumberType): Value {
  if (to.kind === "float")
    return typeof value === "bigint" && to === F32 ? nearestF32(value) : narrow(to, Number(value));
  if (typeof value !== "number") return narrow(to, BigInt(value));
  if (Number.isNaN(value)) return 0n;
  if (value <= lowest(to)) return lowest(to);
  return value >= highest(to) ? highest(to) : BigInt(Math.trunc(value));
}

/** Whether every value of one type is exactly a value of the other. */
export function widens(from: Type, to: NumberType): boolean {
  if (from.kind === "float") return to.kind === "float" && from.bits < to.bits;
  if (from.kind !== "integer" || from.bits >= to.bits) return false;
  return to.kind === "float" || to.signed || !from.signed;
}

/** Mostly small values, and those at which instructions and their encodings change behaviour. */
export function interesting(rng: Rng, type: NumberType): Value {
  if (type.kind === "float") {
    const scale = rng.pick([1, 1, 1, 0.5, 0.125, 2 ** -20, 2 ** 24, 2 ** 31, 2 ** 60]);
    return narrow(type, (rng.between(-20, 20) * scale) / rng.pick([1, 1, 1, 3]) + 0);
  }
  if (rng.chance(0.5)) return BigInt(rng.between(type.signed ? -4 : 0, 12));
  if (rng.chance(0.3)) return narrow(type, rng.bits64() >> BigInt(rng.between(0, 60)));
  if (rng.chance(0.3)) return rng.pick([lowest(type), highest(type), lowest(type) + 1n, highest(type) - 1n]);
  const power = 1n << BigInt(rng.between(0, type.bits - 1));
  return narrow(type, (power + BigInt(rng.between(-1, 1))) * rng.pick([1n, 1n, -1n]));
}
