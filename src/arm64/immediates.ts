/** The constants that fit in an instruction. Each `…Bits` function gives the field, or nothing if the value does not fit. */

import { immediate } from "../machine/code.js";
import type { Immediate, Size } from "../machine/instruction.js";

export const ZERO: Immediate = immediate(0);

export function unsignedAt(size: Size, value: number | bigint): bigint {
  return BigInt.asUintN(size * 8, BigInt(value));
}

/** For `add`, `sub` and `cmp`: twelve bits, perhaps shifted left by twelve. */
export function arithmeticBits(value: number | bigint): number | undefined {
  if (typeof value !== "number" || value < 0 || value > 0xfff000) return undefined;
  if (value <= 0xfff) return value;
  return (value & 0xfff) === 0 ? 0x1000 | (value >> 12) : undefined;
}

/** For `and`, `orr` and `eor`: a rotated run of ones in an element of 2 to 64 bits, which repeats. Gives N:immr:imms. */
export function bitmaskBits(value: number | bigint, size: Size): number | undefined {
  let width = size * 8;
  let element = unsignedAt(size, value).toString(2).padStart(width, "0");
  while (width > 2 && element.slice(0, width / 2) === element.slice(width / 2)) {
    width /= 2;
    element = element.slice(width);
  }
  const ones = element.replaceAll("0", "").length;
  if (ones === 0 || ones === width) return undefined;
  const rotation = (element + element).indexOf("0".repeat(width - ones) + "1".repeat(ones));
  if (rotation < 0) return undefined;
  // The width is told by the run of ones at the top of N:imms, with N inverted.
  return (Number(width === 64) << 12) | (rotation << 6) | ((-2 * width) & 0x3f) | (ones - 1);
}

/** The 16-bit parts of a value, from the lowest up. */
export function halfwordsOf(value: number | bigint, size: Size): number[] {
  const bits = unsignedAt(size, value);
  return Array.from({ length: size / 2 }, (_, index) => Number((bits >> BigInt(16 * index)) & 0xffffn));
}

/** For `movz`: one halfword among zeros. Gives its index above its bits. */
export function halfwordBits(value: number | bigint, size: Size): number | undefined {
  if (typeof value === "number" && value >= 0 && value <= 0xffff) return value;
  const halfwords = halfwordsOf(value, size);
  const index = halfwords.findIndex((halfword) => halfword !== 0);
  if (index < 0) return 0;
  return halfwords.findLastIndex((halfword) => halfword !== 0) === index ? (index << 16) | halfwords[index] : undefined;
}

/** For `movn`, which gives the complement. */
export function invertedHalfwordBits(value: number | bigint, size: Size): number | undefined {
  return halfwordBits(~value, size);
}

/** The float whose bits these are. */
export function floatOf(bits: number | bigint, size: Size): number {
  const view = new DataView(BigInt64Array.of(BigInt(bits)).buffer);
  return size === 4 ? view.getFloat32(0, true) : view.getFloat64(0, true);
}

export function bitsOfFloat(number: number, size: Size): Immediate {
  return immediate(
    size === 4
      ? new Int32Array(Float32Array.of(number).buffer)[0]
      : new BigInt64Array(Float64Array.of(number).buffer)[0],
  );
}

/** For `fmov`: ±(16 to 31) / 16 × 2^(-3 to 4). */
export function floatBits(number: number): number | undefined {
  for (let exponent = -3; exponent <= 4; exponent++) {
    const fraction = (Math.abs(number) / 2 ** exponent) * 16 - 16;
    if (Number.isInteger(fraction) && fraction >= 0 && fraction < 16) {
      return (Number(number < 0) << 7) | (((exponent - 1) & 7) << 4) | fraction;
    }
  }
  return undefined;
}

/** What an instruction may do to its last register on the way in. */
export const MODIFIERS = ["lsl", "lsr", "asr", "uxtw", "sxtw"] as const;
export type Modifier = (typeof MODIFIERS)[number];

/** An operand such as `lsl #3`. */
export function modifier(kind: Modifier, amount: number): Immediate {
  return numberPair(MODIFIERS.indexOf(kind), amount);
}

/** An operand that names some adjacent bits of a register. */
export function bitField(lowest: number, width: number): Immediate {
  return numberPair(lowest, width);
}

function numberPair(first: number, second: number): Immediate {
  return immediate((first << 8) | second);
}

/** Takes a modifier or a bit field apart again. */
export function partsOf(value: number | bigint): [number, number] {
  return [Number(value) >> 8, Number(value) & 0xff];
}
