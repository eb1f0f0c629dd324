/** The meaning of each operation on constants, exact to the bit. All folding goes through here. */
import type { Op, Type } from "./ir.js";

/** An integer, signed at its type's width, or a float. */
export type Constant = bigint | number;

export function widthOf(type: Type): 32 | 64 {
  return type === "i32" || type === "f32" ? 32 : 64;
}

export function wrap(type: Type, number: bigint): bigint {
  return type === "i32" ? BigInt.asIntN(32, number) : BigInt.asIntN(64, number);
}

export function unsigned(type: Type, number: bigint): bigint {
  return number >= 0n ? number : BigInt.asUintN(widthOf(type), number);
}

export function bitLength(number: bigint): number {
  return number > 0xffffffffn ? 32 + bitLength(number >> 32n) : 32 - Math.clz32(Number(number));
}

/**
 * Applies `op`, whose result has `type` and whose first operand has `from`. Gives nothing if `op` is no function of its
 * operands, is undefined for them, or would show the bits of a NaN, which JavaScript does not keep.
 */
export function evaluate(op: Op, type: Type, from: Type, a: Constant, b?: Constant): Constant | undefined {
  if (typeof a === "bigint") return typeof b === "bigint" ? integerBinary(op, from, a, b) : integerUnary(op, type, a);
  const result = typeof b === "number" ? floatBinary(op, a, b) : floatUnary(op, type, a);
  if (typeof result !== "number") return result;
  // Rounding twice is harmless for these operations, since an f64 has more than twice the digits of an f32.
  return Number.isNaN(result) ? undefined : type === "f32" ? Math.fround(result) : result;
}

function truth(holds: boolean): bigint {
  return holds ? 1n : 0n;
}

function integerBinary(op: Op, type: Type, a: bigint, b: bigint): bigint | undefined {
  const width = type === "i32" ? 32n : 64n;
  switch (op) {
    case "add":
    case "offset":
      return wrap(type, a + b);
    case "sub":
      return wrap(type, a - b);
    case "mul":
      return wrap(type, a * b);
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "sdiv":
      return b === 0n ? undefined : wrap(type, a / b);
    case "srem":
      return b === 0n ? undefined : a % b;
    case "udiv":
      return b === 0n ? undefined : wrap(type, unsigned(type, a) / unsigned(type, b));
    case "urem":
      return b === 0n ? undefined : wrap(type, unsigned(type, a) % unsigned(type, b));
    case "smulh":
      return (a * b) >> width;
    case "umulh":
      return wrap(type, (unsigned(type, a) * unsigned(type, b)) >> width);
    case "shl":
      return wrap(type, a << (b & (width - 1n)));
    case "sar":
      return a >> (b & (width - 1n));
    case "shr":
      return wrap(type, unsigned(type, a) >> (b & (width - 1n)));
    case "rotl": {
      const shifted = unsigned(type, a) << (b & (width - 1n));
      return wrap(type, shifted | (shifted >> width));
    }
    case "eq":
      return truth(a === b);
    case "ne":
      return truth(a !== b);
    case "slt":
      return truth(a < b);
    case "sle":
      return truth(a <= b);
    case "ult":
      return truth(unsigned(type, a) < unsigned(type, b));
    case "ule":
      return truth(unsigned(type, a) <= unsigned(type, b));
    default:
      return undefined;
  }
}

function integerUnary(op: Op, type: Type, a: bigint): Constant | undefined {
  switch (op) {
    case "neg":
      return wrap(type, -a);
    case "not":
      return ~a;
    case "ctz":
      return BigInt(a === 0n ? widthOf(type) : bitLength(a & -a) - 1);
    case "clz":
      return BigInt(widthOf(type) - bitLength(unsigned(type, a)));
    case "popcnt":
      return BigInt(unsigned(type, a).toString(2).replaceAll("0", "").length);
    case "bswap": {
      let swapped = 0n;
      for (let at = 0n; at < widthOf(type); at += 8n) swapped = (swapped << 8n) | ((a >> at) & 0xffn);
      return wrap(type, swapped);
    }
    case "sext8":
      return BigInt.asIntN(8, a);
    case "zext8":
      return a & 0xffn;
    case "sext16":
      return BigInt.asIntN(16, a);
    case "zext16":
      return a & 0xffffn;
    case "sext":
      return a;
    case "zext":
      return unsigned("i32", a);
    case "trunc":
      return wrap("i32", a);
    case "itof":
      return type === "f32" ? Math.fround(roundToOdd(a)) : Number(a);
    case "bitcast":
      return floatFromBits(type, a);
    default:
      return undefined;
  }
}

/** An f64 that rounds to the same f32 as the integer does: bits that do not fit are kept as one sticky bit. */
function roundToOdd(integer: bigint): number {
  if (BigInt.asIntN(53, integer) === integer) return Number(integer);
  return Number((integer & 0x7ffn) === 0n ? integer : (integer & ~0x7ffn) | 0x800n);
}

function floatFromBits(type: Type, bits: bigint): number | undefined {
  const { buffer } = BigInt64Array.of(bits);
  const [float] = type === "f32" ? new Float32Array(buffer) : new Float64Array(buffer);
  return Number.isNaN(float) ? undefined : float;
}

function floatBinary(op: Op, a: number, b: number): Constant | undefined {
  switch (op) {
    case "fadd":
      return a + b;
    case "fsub":
      return a - b;
    case "fmul":
      return a * b;
    case "fdiv":
      return a / b;
    case "feq":
      return truth(a === b);
    case "fne":
      return truth(a !== b);
    case "flt":
      return truth(a < b);
    case "fle":
      return truth(a <= b);
    default:
      return undefined;
  }
}

function floatUnary(op: Op, type: Type, a: number): Constant | undefined {
  switch (op) {
    case "fneg":
      return -a;
    case "fabs":
      return Math.abs(a);
    case "fsqrt":
      return Math.sqrt(a);
    case "fconvert":
      return a;
    case "ftoi": {
      const limit = 2 ** (widthOf(type) - 1);
      return BigInt(a >= -limit && a < limit ? Math.trunc(a) : -limit);
    }
    case "ftoisat": {
      const limit = 2 ** (widthOf(type) - 1);
      return a >= limit ? BigInt(limit) - 1n : BigInt(Math.trunc(Math.max(a, -limit)) || 0);
    }
    case "bitcast":
      if (Number.isNaN(a)) return undefined;
      return type === "i32"
        ? BigInt(new Int32Array(Float32Array.of(a).buffer)[0])
        : new BigInt64Array(Float64Array.of(a).buffer)[0];
    default:
      return undefined;
  }
}
