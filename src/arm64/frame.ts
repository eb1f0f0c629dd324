/** Prologues and epilogues. Registers are saved in pairs, and the rest of the frame lies below them. */

import { type Emitter, immediate, memoryAt, WORD, writingBack } from "../machine/code.js";
import type { FrameNeeds, FrameShape } from "../machine/instruction-set.js";
import { bankOf, NO_REGISTERS, type Register } from "../machine/registers.js";
import { alignUp } from "../source/bytes.js";
import { NOT_EQUAL } from "./conditions.js";
import { ZERO } from "./immediates.js";
import type { Op } from "./instruction.js";
import { addConstant, loadConstant } from "./moves.js";
import { FRAME_POINTER, LINK_REGISTER, SCRATCH, SP } from "./registers.js";

const STACK_ALIGNMENT = 16;
/**
 * A larger frame is touched in steps, so that it cannot pass over the stack's guard, which on a thread of C's may be one
 * page of 4 KiB. A call does not touch the stack, so the untouched parts of two frames can meet: each gets half a page.
 */
const PROBE_STEP = 2048;

/** One register, or two of the same bank, with the offset from the lowest that is saved. */
interface Save {
  readonly registers: readonly [Register] | readonly [Register, Register];
  readonly offset: number;
}

export function shapeFrame({ hasFramePointer, hasCalls, saved, bytes }: FrameNeeds): FrameShape<Op> {
  // The frame record comes first, so that the frame pointer can be a copy of the stack pointer.
  const all = hasFramePointer ? [FRAME_POINTER, LINK_REGISTER, ...saved] : hasCalls ? [LINK_REGISTER, ...saved] : saved;
  const saves = inPairs(all);
  const savedBytes = alignUp(all.length * WORD, STACK_ALIGNMENT);
  const size = alignUp(bytes, STACK_ALIGNMENT);
  return {
    depth: savedBytes + size,
    padding: (size > bytes ? [bytes] : []).concat(all.length % 2 === 1 ? [size + all.length * WORD] : []),
    probeClobbers: size >= PROBE_STEP ? NO_REGISTERS : undefined,
    emitPrologue(out) {
      for (const { registers, offset } of saves) {
        const place = offset === 0 ? writingBack(SP, -savedBytes, "preIndexed") : memoryAt(SP, offset);
        out.emit(registers.length === 2 ? "stp" : "str", WORD, ...registers, place);
        if (offset === 0 && hasFramePointer) out.emit("mov", 8, FRAME_POINTER, SP);
      }
      lowerStack(out, size);
    },
    emitEpilogue(out) {
      if (size > 0) addConstant(out, 8, SP, SP, size);
      for (const { registers, offset } of saves.toReversed()) {
        const place = offset === 0 ? writingBack(SP, savedBytes, "postIndexed") : memoryAt(SP, offset);
        out.emit(registers.length === 2 ? "ldp" : "ldr", WORD, ...registers, place);
      }
    },
  };
}

function inPairs(registers: readonly Register[]): Save[] {
  const saves: Save[] = [];
  for (let index = 0; index < registers.length; ) {
    const isPair = index + 1 < registers.length && bankOf(registers[index]) === bankOf(registers[index + 1]);
    saves.push({
      registers: isPair ? [registers[index], registers[index + 1]] : [registers[index]],
      offset: index * WORD,
    });
    index += isPair ? 2 : 1;
  }
  return saves;
}

function lowerStack(out: Emitter<Op>, size: number): void {
  if (size >= PROBE_STEP) {
    const probe = out.newLabel();
    loadConstant(out, SCRATCH, Math.floor(size / PROBE_STEP), 4);
    out.define(probe);
    out.emit("sub", 8, SP, SP, immediate(PROBE_STEP));
    out.emit("str", 8, ZERO, memoryAt(SP, 0));
    out.emit("subs", 4, SCRATCH, SCRATCH, immediate(1));
    out.emitIf(NOT_EQUAL, "bcc", probe);
  }
  if (size % PROBE_STEP > 0) out.emit("sub", 8, SP, SP, immediate(size % PROBE_STEP));
}
