/** Makes each operation on vectors that a processor lacks from others. */
import type { Value } from "../../../ir/ir.js";
import type { LaneBits, PackedFamily } from "../../../ir/packed.js";
import type { Packer } from "./packer.js";

export function expand(packer: Packer, family: PackedFamily, bits: LaneBits, args: readonly Value[]): Value {
  const [a, b, c] = args;
  const signs = (): Value => packer.splat(bits, 1n << BigInt(bits - 1));
  switch (family) {
    case "blend":
      return packer.bitwise("or", packer.bitwise("and", a, b), packer.bitwise("andNot", a, c));
    case "ult":
      // Flipping the sign bits turns the order of unsigned numbers into that of signed ones.
      return packer.apply("slt", bits, packer.bitwise("xor", a, signs()), packer.bitwise("xor", b, signs()));
    case "eq": {
      const unequal = packer.bitwise("xor", a, b);
      return signMask(
        packer,
        packer.bitwise("andNot", unequal, packer.apply("sub", 64, unequal, packer.splat(64, 1n))),
      );
    }
    case "slt": {
      // The sign of the difference tells, unless the operands' signs differ.
      const difference = packer.apply("sub", 64, a, b);
      const overflow = packer.bitwise("and", packer.bitwise("xor", a, b), packer.bitwise("xor", difference, a));
      return signMask(packer, packer.bitwise("xor", difference, overflow));
    }
    case "smin":
    case "smax":
    case "umin":
    case "umax":
      return expandExtreme(packer, family, bits, a, b);
    case "abs": {
      const sign = bits === 64 ? signMask(packer, a) : packer.apply("slt", bits, a, packer.splat(bits, 0n));
      return packer.apply("sub", bits, packer.bitwise("xor", a, sign), sign);
    }
    case "shl":
    case "shr": {
      // Bytes shift in pairs, and then lose the bits that came from their neighbours.
      const kept = packer.draft.binary(family, packer.draft.integer("i32", 0xffn), b);
      return packer.bitwise("and", packer.apply(family, 16, a, b), packer.splat(8, kept));
    }
    case "sar": {
      const sign = packer.apply("shr", bits, signs(), b);
      return packer.apply("sub", bits, packer.bitwise("xor", packer.apply("shr", bits, a, b), sign), sign);
    }
    case "mul":
      return bits === 64 ? expandWordProduct(packer, a, b) : expandProduct(packer, bits, a, b);
    case "popcnt":
      return bits === 8 ? countInBytes(packer, a) : sumOfBytes(packer, bits, packer.apply("popcnt", 8, a));
    case "trunc": {
      // Lanes that fit pass through saturation unchanged.
      if (bits === 16)
        return packer.apply("usat", 16, ...args.map((each) => packer.bitwise("and", each, packer.splat(16, 0xffn))));
      return packer.apply(
        "ssat",
        32,
        ...args.map((each) => packer.shift("sar", 32, packer.shift("shl", 32, each, 16), 16)),
      );
    }
    case "usat": {
      const clamp = (each: Value) =>
        packer.apply("smin", 32, packer.apply("smax", 32, each, packer.splat(32, 0n)), packer.splat(32, 0xffffn));
      return packer.apply("trunc", 32, ...args.map(clamp));
    }
    default:
      throw new Error(`${packer.cpu} has no ${family} for lanes of ${bits} bits`);
  }
}

/** All ones in the words that are negative. */
function signMask(packer: Packer, words: Value): Value {
  return packer.apply("sub", 64, packer.splat(64, 0n), packer.shift("shr", 64, words, 63));
}

function expandExtreme(
  packer: Packer,
  family: `${"s" | "u"}${"min" | "max"}`,
  bits: LaneBits,
  a: Value,
  b: Value,
): Value {
  const [isSigned, isMinimum] = [family.startsWith("s"), family.endsWith("min")];
  if (!isSigned && bits <= 16) {
    const excess = packer.apply("usubSat", bits, a, b);
    return isMinimum ? packer.apply("sub", bits, a, excess) : packer.apply("add", bits, b, excess);
  }
  const isLess = packer.apply(isSigned ? "slt" : "ult", bits, a, b);
  return isMinimum ? packer.bitwise("blend", isLess, a, b) : packer.bitwise("blend", isLess, b, a);
}

/** Multiplies the even lanes and the odd ones apart, in lanes that are twice as wide. */
function expandProduct(packer: Packer, bits: LaneBits, a: Value, b: Value): Value {
  const [family, wide] = bits === 8 ? (["mul", 16] as const) : (["umulLow", 64] as const);
  const even = packer.apply(family, wide, a, b);
  const odd = packer.apply(family, wide, packer.shift("shr", wide, a, bits), packer.shift("shr", wide, b, bits));
  const lowHalves = packer.splat(wide, (1n << BigInt(bits)) - 1n);
  return packer.bitwise("or", packer.bitwise("and", even, lowHalves), packer.shift("shl", wide, odd, bits));
}

/** Long multiplication with two digits of 32 bits. */
function expandWordProduct(packer: Packer, a: Value, b: Value): Value {
  const cross = (x: Value, y: Value): Value => packer.apply("umulLow", 64, packer.shift("shr", 64, x, 32), y);
  const upper = packer.shift("shl", 64, packer.apply("add", 64, cross(a, b), cross(b, a)), 32);
  return packer.apply("add", 64, packer.apply("umulLow", 64, a, b), upper);
}

function countInBytes(packer: Packer, bytes: Value): Value {
  const digit = (vector: Value, at: number, mask: bigint): Value =>
    packer.bitwise("and", packer.shift("shr", 16, vector, at), packer.splat(8, mask));
  if (packer.has("lookup", 8)) {
    const table = packer.constant(8, (lane) => BigInt((lane % 16).toString(2).replaceAll("0", "").length));
    return packer.apply("add", 8, ...[0, 4].map((at) => packer.apply("lookup", 8, table, digit(bytes, at, 0x0fn))));
  }
  // Sums of 2, 4 and 8 bits side by side.
  const twos = packer.apply("sub", 8, bytes, digit(bytes, 1, 0x55n));
  const fours = packer.apply("add", 8, digit(twos, 0, 0x33n), digit(twos, 2, 0x33n));
  return digit(packer.apply("add", 8, fours, packer.shift("shr", 16, fours, 4)), 0, 0x0fn);
}

/** The sum of each lane's bytes, which fits in one of them. */
function sumOfBytes(packer: Packer, bits: LaneBits, bytes: Value): Value {
  if (bits === 64) return packer.apply("sumBytes", 8, bytes);
  let sums = bytes;
  for (let by = 8; by < bits; by *= 2) sums = packer.apply("add", 8, sums, packer.shift("shl", bits, sums, by));
  return packer.shift("shr", bits, sums, bits - 8);
}
