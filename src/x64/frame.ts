/** Prologues and epilogues. Registers are pushed, and the rest of the frame lies below them. */

import { type Emitter, immediate, memoryAt, WORD } from "../machine/code.js";
import type { FrameNeeds, FrameShape } from "../machine/instruction-set.js";
import { setOf } from "../machine/registers.js";
import { NOT_EQUAL } from "./conditions.js";
import { type Mnemonic, R11, RAX, RBP, RSP } from "./instruction.js";
import { jumpIf } from "./jumps.js";

const PAGE = 4096;
/**
 * A larger frame is touched page by page, so that it cannot step over the stack's guard, which on a thread of C's is one
 * page. What is short of a page leaves room for the next call to align the stack and push its return address.
 */
const MAX_UNPROBED = PAGE - 2 * WORD;

export function shapeFrame({ hasFramePointer, hasCalls, saved, bytes }: FrameNeeds): FrameShape<Mnemonic> {
  const pushed = (saved.length + Number(hasFramePointer)) * WORD;
  const size = bytes + (hasCalls || hasFramePointer ? (WORD + pushed + bytes) % 16 : 0);
  return {
    depth: pushed + size,
    padding: size > bytes ? [bytes] : [],
    probeClobbers: size > MAX_UNPROBED ? setOf(R11) : undefined,
    emitPrologue(out) {
      if (hasFramePointer) {
        out.emit("push", 8, RBP);
        out.emit("mov", 8, RBP, RSP);
      }
      for (const register of saved) out.emit("push", 8, register);
      lowerStack(out, size);
    },
    emitEpilogue(out) {
      if (size > 0) out.emit("add", 8, RSP, immediate(size));
      for (const register of saved.toReversed()) out.emit("pop", 8, register);
      if (hasFramePointer) out.emit("pop", 8, RBP);
    },
  };
}

function lowerStack(out: Emitter<Mnemonic>, size: number): void {
  let rest = size;
  if (size > MAX_UNPROBED) {
    const probe = out.newLabel();
    out.emit("mov", 4, R11, immediate(Math.floor(size / MAX_UNPROBED)));
    out.define(probe);
    out.emit("sub", 8, RSP, immediate(MAX_UNPROBED));
    out.emit("test", 4, memoryAt(RSP, 0), RAX);
    out.emit("sub", 4, R11, immediate(1));
    jumpIf(out, NOT_EQUAL, probe);
    rest %= MAX_UNPROBED;
  }
  if (rest === WORD) out.emit("push", 8, RAX);
  else if (rest > 0) out.emit("sub", 8, RSP, immediate(rest));
}
