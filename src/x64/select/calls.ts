/** What calls need on x86-64 beyond their arguments. */

import type { Value, ValueOf } from "../../ir/ir.js";
import { fitsInt32, immediate, instruction, memoryAt } from "../../machine/code.js";
import type { Signature } from "../../machine/convention.js";
import type { Register } from "../../machine/registers.js";
import { isAddition } from "../../machine/select/patterns.js";
import type { Input } from "../../machine/steps.js";
import { type Instruction, RAX, RBP, RSP, XMM0 } from "../instruction.js";
import type { Selection } from "../steps.js";

function alignStack(): Instruction {
  return instruction("and", 8, RSP, immediate(-16));
}

/** A call that never returns aligns the stack by itself, so that it does not cost the function a frame. */
export function prepareCall(selection: Selection, signature: Signature, returns: boolean): Instruction[] {
  if (!selection.program.alignsStack || selection.program.isDebug) return [];
  if (!returns && signature.stackWords === 0) return [alignStack()];
  selection.block.needsFrame = true;
  return [];
}

/** A variadic function reads from al how many SSE registers hold arguments. */
export function hiddenArgument(selection: Selection, { params }: Signature): Input {
  const count = params.filter((passing) => passing >= XMM0).length;
  return { value: selection.temporary("i32", immediate(count)), place: RAX };
}

/** A length that the stub loads again can be compared where it lies. */
export function leaveLoadToStub(
  selection: Selection,
  load: ValueOf<"load">,
  truth: Value,
  place: Register,
): Instruction | undefined {
  if (load.aux.cell !== "i32" || !fitsInt32(load.aux.offset)) return undefined;
  if (!truth.args.includes(load) || !selection.canMoveLoadHere(load, 2) || isAddition(load.args[0])) return undefined;
  selection.dropUse(load);
  return instruction("mov", 4, place, memoryAt(place, load.aux.offset));
}

export function switchStack(top: Register, keepsFramePointer: boolean): Instruction[] {
  const code = [instruction("mov", 8, RSP, top), alignStack()];
  if (keepsFramePointer) code.push(instruction("xor", 4, RBP, RBP));
  return code;
}
