/** Turns a program's functions into bytes, and lists the fields that refer to other functions and to data. */

import type { Data, Func } from "../ir/ir.js";
import type { Relocation } from "../machine/object/relocation.js";
import type { Text } from "../machine/object/text.js";
import { alignUp } from "../source/bytes.js";
import { GOTPCREL, PLT32, X64 } from "./architecture.js";
import { label } from "./encode/encoder.js";
import { isShortJump, measure, textAlignment } from "./encode/measure.js";
import { ENCODERS, encodePadding, encodeShortJump } from "./encode/opcodes.js";
import { CodeWriter } from "./encode/operands.js";
import type { Instruction, MachineFunction, MachineProgram } from "./instruction.js";

export function encode({ functions }: MachineProgram): Text {
  const encoder = new Encoder();
  const offsets = functions.map((func) => encoder.encodeFunction(func));
  const { out, relocations } = encoder;
  return { bytes: out.contents, alignment: textAlignment(functions), offsets, relocations };
}

class Encoder {
  readonly out = new CodeWriter();
  readonly relocations: Relocation[] = [];
  readonly #scratch = new CodeWriter();

  /** Returns the offsets of the function's instructions, and of its end. */
  encodeFunction(func: MachineFunction): number[] {
    const { out } = this;
    const { code } = func;
    const start = alignUp(out.length, func.alignment);
    encodePadding(out, start - out.length);
    const { lengths, labelOffsets, drafts } = measure(func, start, this.#scratch);
    const offsets = [];
    for (let index = 0; index < code.length; index++) {
      offsets.push(out.length);
      const instruction = code[index];
      const { op, a, b } = instruction;
      if (op === "label") continue;
      const end = out.length + lengths[index] - start;
      if (drafts[index] >= 0) {
        out.copy(this.#scratch, drafts[index], lengths[index]);
      } else if (op === "align") {
        encodePadding(out, lengths[index]);
      } else if (op === "distance") {
        out.int32(offsetOf(a, labelOffsets) - offsetOf(b, labelOffsets));
      } else if (isShortJump(instruction, lengths[index])) {
        encodeShortJump(out, instruction, offsetOf(a, labelOffsets) - end);
      } else {
        ENCODERS[op](out, instruction);
        if (out.target?.kind === "label") out.addToInt32(out.targetField, offsetOf(out.target, labelOffsets) - end);
        else if (out.target !== undefined) this.#relocate(out.target, a === out.target);
        out.target = undefined;
      }
    }
    offsets.push(out.length);
    return offsets;
  }

  #relocate(target: Func | Data, isCallOrJump: boolean): void {
    const { targetField, targetDisplacement, length } = this.out;
    const isExternal = target.kind === "function" && target.linkage === "external";
    const type = !isExternal ? X64.relocations.relative32 : isCallOrJump ? PLT32 : GOTPCREL;
    // The processor counts from the end of the instruction, and a relocation from its own field.
    const addend = targetDisplacement + targetField - length;
    this.relocations.push({ type, offset: targetField, target, addend });
  }
}

function offsetOf(operand: Instruction["a"], labelOffsets: readonly number[]): number {
  const offset = labelOffsets[label(operand).id];
  if (offset >= 0) return offset;
  throw new Error("a label is used but not defined");
}
