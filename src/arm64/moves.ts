/** Moves between registers, memory and constants. None changes the flags. */

import { type Emitter, immediate } from "../machine/code.js";
import type { Size } from "../machine/instruction.js";
import type { Moves } from "../machine/instruction-set.js";
import type { Register } from "../machine/registers.js";
import {
  arithmeticBits,
  bitmaskBits,
  halfwordBits,
  halfwordsOf,
  invertedHalfwordBits,
  modifier,
  ZERO,
} from "./immediates.js";
import type { Op } from "./instruction.js";
import { SCRATCH, V0 } from "./registers.js";

export const MOVES: Moves<Op> = {
  load(out, to, from, size) {
    if (to === from) return;
    const isFloat = to >= V0;
    if (typeof from === "number") {
      if (size === 16) out.emit("vmov", 1, to, from);
      else if (isFloat) out.emit("fmov", 8, to, from);
      else out.emit("mov", size, to, from);
    } else if (from.kind === "addressOf") {
      out.emit("addressOf", 8, to, from.memory);
    } else if (from.kind === "memory") {
      out.emit("ldr", size, to, from);
    } else if (!isFloat) {
      loadConstant(out, to, from.value, size);
    } else {
      out.emit(from.value === 0 ? "vmovi" : "fmov", from.value === 0 ? 8 : size, to, from);
    }
  },

  store: (out, to, from, size) => out.emit("str", size === 16 ? size : 8, from, to),

  storeConstant(out, to, from, size) {
    const isZero = from.kind === "immediate" && from.value === 0 && size !== 16;
    if (isZero) out.emit("str", 8, ZERO, to);
    return isZero;
  },
};

/** Starts from all zeros or all ones, whichever leaves fewer halfwords to set. */
export function loadConstant(out: Emitter<Op>, to: Register, value: number | bigint, size: Size): void {
  if (size === 8 && value > 0 && value < 2 ** 32) {
    loadConstant(out, to, Number(value) | 0, 4);
    return;
  }
  if ((halfwordBits(value, size) ?? invertedHalfwordBits(value, size) ?? bitmaskBits(value, size)) !== undefined) {
    out.emit("mov", size, to, immediate(value));
    return;
  }
  const halfwords = halfwordsOf(value, size);
  const occurrences = (wanted: number): number => halfwords.filter((halfword) => halfword === wanted).length;
  const filler = occurrences(0xffff) > occurrences(0) ? 0xffff : 0;
  const first = halfwords.findIndex((halfword) => halfword !== filler);
  const changed = BigInt(halfwords[first] ^ filler) << BigInt(16 * first);
  out.emit("mov", size, to, immediate(BigInt.asIntN(size * 8, filler === 0 ? changed : ~changed)));
  halfwords.forEach((halfword, index) => {
    if (index > first && halfword !== filler)
      out.emit("movk", size, to, immediate(halfword), modifier("lsl", 16 * index));
  });
}

/** A constant that does not fit in the instruction goes through `SCRATCH`. */
export function addConstant(out: Emitter<Op>, size: Size, to: Register, from: Register, addend: number): void {
  if (addend === 0) {
    out.emit("mov", size, to, from);
  } else if (arithmeticBits(Math.abs(addend)) !== undefined) {
    out.emit(addend < 0 ? "sub" : "add", size, to, from, immediate(Math.abs(addend)));
  } else {
    loadConstant(out, SCRATCH, addend, size);
    out.emit("add", size, to, from, SCRATCH);
  }
}
