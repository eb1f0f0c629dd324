/**
 * Division by constants, as a multiplication by a "magic number", after Granlund and Montgomery. With `m = floor(2^s /
 * d) + 1`, the product `x * m / 2^s` has the same floor as `x / d` for every `x` of `n` bits, provided `m * d - 2^s <=
 * 2^(s - n)`. For a negative `x` it is one less than the truncated quotient.
 */
import { bitLength, unsigned, widthOf } from "../ir/evaluate.js";
import type { Value } from "../ir/ir.js";
import type { Target } from "../target.js";
import { type Emitter, exactLog2 } from "./emitter.js";

export function divisionExpander(target: Target): (value: Value, emitter: Emitter) => Value | undefined {
  return (value, emitter) => expandDivision(value, emitter, target);
}

function expandDivision(value: Value, emitter: Emitter, { hasMultiplyHigh }: Target): Value | undefined {
  const { op, type } = value;
  if (op !== "sdiv" && op !== "srem" && op !== "udiv" && op !== "urem") return undefined;
  const [dividend, divisor] = value.args;
  if (divisor.op !== "const" || divisor.aux === 0n) return undefined;
  // What runs the code may have the instruction that the target lacks, and is then left to do the same.
  const isWide = type === "i64" || op === "udiv" || op === "urem";
  if (!hasMultiplyHigh && isWide && exactLog2(type, divisor.aux) === undefined) return undefined;
  if (op === "srem" || op === "urem") {
    const quotient = emitter.binary(op === "srem" ? "sdiv" : "udiv", dividend, divisor);
    return emitter.binary("sub", dividend, emitter.binary("mul", quotient, divisor));
  }
  if (op === "udiv") return divideUnsigned(dividend, unsigned(type, divisor.aux), emitter);
  if (divisor.aux > 0n) return divideSigned(dividend, divisor.aux, emitter);
  return emitter.emit("neg", type, divideSigned(dividend, -divisor.aux, emitter));
}

/** The multiplier has `bits` bits if that is precise enough, and else one more. The divisor is no power of two. */
function reciprocal(divisor: bigint, bits: number): { multiplier: bigint; shift: number } {
  const shift = bits + bitLength(divisor) - 1;
  const power = 1n << BigInt(shift);
  const multiplier = power / divisor + 1n;
  if (multiplier * divisor - power <= power >> BigInt(bits)) return { multiplier, shift };
  return { multiplier: (power * 2n) / divisor + 1n, shift: shift + 1 };
}

function divideSigned(x: Value, divisor: bigint, emitter: Emitter): Value {
  const width = widthOf(x.type);
  const log = exactLog2(x.type, divisor);
  if (log !== undefined) {
    const bias = emitter.shift("shr", log === 1 ? x : emitter.shift("sar", x, width - 1), width - log);
    return emitter.shift("sar", emitter.binary("add", x, bias), log);
  }
  const { multiplier, shift } = reciprocal(divisor, width - 1);
  let floor: Value;
  if (width === 32) {
    const product = emitter.binary("mul", emitter.emit("sext", "i64", x), multiplier);
    floor = emitter.emit("trunc", "i32", emitter.shift("sar", product, shift));
  } else {
    // `smulh` reads a multiplier with its top bit set as negative, so its result is too small by `x`.
    const high = emitter.binary("smulh", x, multiplier);
    floor = emitter.shift("sar", multiplier >> 63n ? emitter.binary("add", high, x) : high, shift - 64);
  }
  return emitter.binary("sub", floor, emitter.shift("sar", x, width - 1));
}

function divideUnsigned(x: Value, divisor: bigint, emitter: Emitter): Value {
  const { multiplier, shift } = reciprocal(divisor, widthOf(x.type));
  if (x.type === "i32") {
    const wide = emitter.emit("zext", "i64", x);
    const quotient =
      multiplier >> 32n
        ? emitter.binary("umulh", wide, multiplier << BigInt(64 - shift))
        : emitter.shift("shr", emitter.binary("mul", wide, multiplier), shift);
    return emitter.emit("trunc", "i32", quotient);
  }
  const high = emitter.binary("umulh", x, multiplier);
  if (multiplier >> 64n === 0n) return emitter.shift("shr", high, shift - 64);
  // The multiplier's 65th bit adds `x`. Halving the sum as it is formed keeps it from overflowing.
  const half = emitter.binary("add", emitter.shift("shr", emitter.binary("sub", x, high), 1), high);
  return emitter.shift("shr", half, shift - 65);
}

/**
 * Tests whether `x` is a multiple of a divisor above 1, without dividing. Multiplying by the modular inverse of the
 * divisor's odd part gives a small number exactly for the multiples of that part. A rotation then makes the number
 * large if one of the low bits that must be zero is set.
 */
export function testDivisibility(x: Value, divisor: bigint, isSigned: boolean, emitter: Emitter): Value {
  const width = widthOf(x.type);
  const power = divisor & -divisor;
  if (power === divisor) {
    return emitter.emit("eq", "i32", emitter.binary("and", x, power - 1n), emitter.body.zero(x.type));
  }
  const odd = divisor / power;
  // Newton's method: three bits are right at the start, and each step doubles that.
  let inverse = odd;
  for (let bits = 3; bits < width; bits *= 2) inverse = BigInt.asUintN(64, inverse * (2n - odd * inverse));
  const greatest = ((1n << BigInt(isSigned ? width - 1 : width)) - 1n) / divisor;
  const scaled = emitter.binary("add", emitter.binary("mul", x, inverse), isSigned ? greatest * power : 0n);
  const quotient = emitter.shift("rotl", scaled, (width - bitLength(power) + 1) % width);
  return emitter.emit("ule", "i32", quotient, emitter.integer(x.type, isSigned ? 2n * greatest : greatest));
}
