/**
 * Legalisation of addresses. Until here a load or store may name a symbol or have any offset, since offsets in the frame
 * are known last. What one instruction cannot hold goes through the scratch register.
 */

import { type Emitter, memoryAt } from "../../machine/code.js";
import type { Memory } from "../../machine/instruction.js";
import type { Register } from "../../machine/registers.js";
import { fitsOffset, isMemory } from "../encode/addresses.js";
import { PAGE_BYTES } from "../encode/relocations.js";
import type { Op } from "../instruction.js";
import { addConstant, loadConstant } from "../moves.js";
import { SCRATCH } from "../registers.js";

export function legaliseAddresses(out: Emitter<Op>): void {
  const { code } = out;
  /** The symbol whose page the scratch register holds. */
  let page: Memory | undefined;
  out.code = [];
  for (const each of code) {
    const { op, size, a, b } = each;
    out.origin = each.origin;
    if (op === "addressOf") {
      emitAddress(out, a as Register, b as Memory);
      if ((b as Memory).symbol === undefined) page = undefined;
    } else if (isMemory(b) && b.symbol !== undefined) {
      if (page === undefined || !isOnSamePage(page, b)) out.emit("adrp", 8, SCRATCH, b);
      page = b;
      out.emit(op, size, a, { ...b, base: SCRATCH });
    } else if (isMemory(b) && b.mode === "plain" && !fitsOffset(b.displacement, size)) {
      loadConstant(out, SCRATCH, b.displacement, 8);
      page = undefined;
      out.emit(op, size, a, memoryAt(b.base, 0, SCRATCH));
    } else {
      if (op === "label" || op === "call" || a === SCRATCH) page = undefined;
      out.code.push(each);
    }
  }
}

function emitAddress(out: Emitter<Op>, to: Register, memory: Memory): void {
  if (memory.symbol === undefined) {
    addConstant(out, 8, to, memory.base, memory.displacement);
  } else {
    out.emit("adrp", 8, to, memory);
    out.emit("add", 8, to, to, memory);
  }
}

/** Two places surely share a page only if they lie in one aligned part of a symbol. */
function isOnSamePage(first: Memory, { symbol, displacement }: Memory): boolean {
  const alignment = symbol?.kind === "data" ? Math.min(symbol.align, PAGE_BYTES) : 1;
  return first.symbol === symbol && Math.floor(first.displacement / alignment) === Math.floor(displacement / alignment);
}
