/**
 * Finds the length of each instruction of a function, and so the place of each label.
 *
 * All jumps start short, and one that cannot reach becomes near. That lengthens the short jumps that pass over it, but
 * those lie within 128 bytes of it, so each change looks at a bounded number of neighbours and the whole takes linear
 * time. Padding counts at its longest meanwhile, so that lengths only grow.
 */

import { alignUp } from "../../source/bytes.js";
import type { Instruction, MachineFunction } from "../instruction.js";
import { label } from "./encoder.js";
import { ENCODERS } from "./opcodes.js";
import { CodeWriter } from "./operands.js";

const SHORT_JUMP_LENGTH = 2;
const FORWARD_REACH = 127;
const BACKWARD_REACH = 128;
export const CACHE_LINE = 64;
/** A longer loop does not notice one line more. */
const MAX_ALIGNED_LENGTH = 4 * CACHE_LINE;

export interface Measures {
  /** In bytes, by the instruction's index. */
  readonly lengths: number[];
  /** From the function's start, by the label's id. */
  readonly labelOffsets: number[];
  /** By the instruction's index: where its bytes lie in the scratch buffer, or -1 if they depend on places. */
  readonly drafts: number[];
}

/** Its places are those of the layout in which every jump is short. */
interface Jump {
  readonly index: number;
  readonly start: number;
  target: number;
  /** By how many bytes the code that it passes over may still grow. Negative once it is near. */
  slack: number;
}

function isJumpToLabel({ op, a }: Instruction): boolean {
  return op === "jcc" || (op === "jmp" && typeof a === "object" && a.kind === "label");
}

export function isShortJump(instruction: Instruction, length: number): boolean {
  return length === SHORT_JUMP_LENGTH && isJumpToLabel(instruction);
}

/** What the start of the code as a whole needs, beyond the alignment of each function. */
export function textAlignment(functions: readonly MachineFunction[]): number {
  return functions.some(({ code }) => code.some(({ op }) => op === "align")) ? CACHE_LINE : 1;
}

/** `start` is the function's offset in its section. */
export function measure({ code, labelCount }: MachineFunction, start = 0, scratch = new CodeWriter()): Measures {
  const lengths = new Array<number>(code.length);
  const labelOffsets = new Array<number>(labelCount).fill(-1);
  const drafts = new Array<number>(code.length).fill(-1);
  const jumps: Jump[] = [];
  let offset = 0;
  scratch.clear();
  for (let index = 0; index < code.length; index++) {
    const instruction = code[index];
    if (instruction.op === "label") labelOffsets[label(instruction.a).id] = offset;
    const isJump = isJumpToLabel(instruction);
    if (isJump) jumps.push({ index, start: offset, target: 0, slack: 0 });
    const draft = scratch.length;
    scratch.target = undefined;
    lengths[index] = isJump ? SHORT_JUMP_LENGTH : greatestLength(instruction, scratch);
    if (scratch.length > draft && scratch.target === undefined) drafts[index] = draft;
    offset += lengths[index];
  }
  for (const jump of jumps) {
    jump.target = labelOffsets[label(code[jump.index].a).id];
    const distance = jump.target - (jump.start + SHORT_JUMP_LENGTH);
    jump.slack = distance >= 0 ? FORWARD_REACH - distance : BACKWARD_REACH + distance;
  }
  lengthenJumps(jumps, (index) => {
    lengths[index] = greatestLength(code[index], scratch);
    return lengths[index] - SHORT_JUMP_LENGTH;
  });
  const measures = { lengths, labelOffsets, drafts };
  placeLabels(code, start, measures);
  return measures;
}

function greatestLength(instruction: Instruction, scratch: CodeWriter): number {
  switch (instruction.op) {
    case "label":
      return 0;
    case "align":
      return mostPadding(instruction);
    case "distance":
      return 4;
    default: {
      const start = scratch.length;
      ENCODERS[instruction.op](scratch, instruction);
      return scratch.length - start;
    }
  }
}

/** `makeNear` takes an instruction's index and tells by how much it grew. */
function lengthenJumps(jumps: readonly Jump[], makeNear: (index: number) => number): void {
  const tooFar: number[] = [];
  for (let at = 0; at < jumps.length; at++) if (jumps[at].slack < 0) tooFar.push(at);
  const stretch = (at: number, growth: number): void => {
    if (jumps[at].slack < 0) return;
    jumps[at].slack -= growth;
    if (jumps[at].slack < 0) tooFar.push(at);
  };
  for (let grown = tooFar.pop(); grown !== undefined; grown = tooFar.pop()) {
    const { index, start } = jumps[grown];
    const growth = makeNear(index);
    for (let at = grown - 1; at >= 0 && start - jumps[at].start <= FORWARD_REACH; at--) {
      if (jumps[at].target > start) stretch(at, growth);
    }
    for (let at = grown + 1; at < jumps.length && jumps[at].start - start <= BACKWARD_REACH; at++) {
      if (jumps[at].target <= start) stretch(at, growth);
    }
  }
}

/** With the jumps settled, padding shrinks to what it needs. */
function placeLabels(code: readonly Instruction[], start: number, { lengths, labelOffsets }: Measures): void {
  let offset = 0;
  for (let index = 0; index < code.length; index++) {
    const { op, a } = code[index];
    if (op === "label") labelOffsets[label(a).id] = offset;
    else if (op === "align") lengths[index] = paddingAt(start + offset, code, lengths, index);
    offset += lengths[index];
  }
}

function mostPadding({ b }: Instruction): number {
  return typeof b === "object" && b.kind === "immediate" ? Number(b.value) : 0;
}

function paddingAt(offset: number, code: readonly Instruction[], lengths: readonly number[], at: number): number {
  const end = label(code[at].a).id;
  let length = 0;
  for (let index = at + 1; index < code.length && length <= MAX_ALIGNED_LENGTH; index++) {
    if (code[index].op === "label" && label(code[index].a).id === end) {
      const padding = alignUp(offset, CACHE_LINE) - offset;
      const savesLine = (offset % CACHE_LINE) + length > alignUp(length, CACHE_LINE);
      return savesLine && padding <= mostPadding(code[at]) ? padding : 0;
    }
    length += lengths[index];
  }
  return 0;
}
