/** Moves between registers, memory and constants. */

import { immediate, WORD } from "../machine/code.js";
import type { Moves } from "../machine/instruction-set.js";
import { type Mnemonic, packedSize, XMM0 } from "./instruction.js";

export const MOVES: Moves<Mnemonic> = {
  load(out, to, from, size, keepsFlags) {
    if (to === from) return;
    if (typeof from !== "number" && from.kind === "addressOf") {
      out.emit("lea", 8, to, from.memory);
    } else if (to >= XMM0) {
      if (typeof from === "number") out.emit("movaps", packedSize(size), to, from);
      else if (from.kind === "memory") out.emit(size > WORD ? "movups" : "movsd", packedSize(size), to, from);
      else out.emit("xorps", 0, to, to);
    } else if (typeof from === "number" || from.kind === "memory") {
      out.emit("mov", size, to, from);
    } else if (from.value === 0 && !keepsFlags) {
      out.emit("xor", 4, to, to);
    } else if (from.value >= 0 && from.value < 2 ** 32) {
      out.emit("mov", 4, to, typeof from.value === "number" ? from : immediate(Number(from.value) | 0));
    } else {
      out.emit("mov", size, to, from);
    }
  },

  store(out, to, from, size) {
    if (from >= XMM0) out.emit(size > WORD ? "movups" : "movsd", packedSize(size), to, from);
    else out.emit("mov", 8, to, from);
  },

  storeConstant(out, to, from, size) {
    if (from.kind !== "immediate" || typeof from.value !== "number") return false;
    const fits = size === 8 || (size === 4 && from.value >= 0);
    if (fits) out.emit("mov", 8, to, from);
    return fits;
  },
};
