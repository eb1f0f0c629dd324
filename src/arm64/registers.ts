/** The registers of ARM64, and the parts that the procedure call standard (AAPCS64) gives them. */

import type { Convention, RegisterOrder } from "../machine/convention.js";
import { BANK_SIZE, difference, FLOAT, type Register, setOf } from "../machine/registers.js";

/** They carry nothing from one step to the next, so any sequence may use them. The linker's stubs do too. */
export const SCRATCH = 16;
export const SECOND_SCRATCH = 17;
export const FRAME_POINTER = 29;
export const LINK_REGISTER = 30;
/** The zero register has the same number in an encoding. As an operand it is the immediate 0. */
export const SP = 31;
export const V0 = BANK_SIZE;

function span(first: Register, last: Register): Register[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** A call keeps only the low halves of v8 to v15. x18 is left to the platform. */
const CALLEE_SAVED = setOf(...span(19, FRAME_POINTER), ...span(V0 + 8, V0 + 15));
const ALLOCATABLE = setOf(...span(0, 15), ...span(19, FRAME_POINTER), ...span(V0, V0 + 31));
const CALLER_SAVED = difference(ALLOCATABLE, CALLEE_SAVED);
const PASSED: RegisterOrder = [span(0, 7), span(V0, V0 + 7)];

export const AAPCS64: Convention = {
  allocatable: ALLOCATABLE,
  calleeSaved: CALLEE_SAVED,
  callerSaved: CALLER_SAVED,
  vectors: CALLER_SAVED[FLOAT],
  stackPointer: SP,
  framePointer: FRAME_POINTER,
  linkRegister: LINK_REGISTER,
  arguments: PASSED,
  results: PASSED,
  callTarget: 9,
  resultAddress: 8,
  taskData: 28,
  syscall: { inputs: [8, ...span(0, 5)], result: 0, clobbers: setOf(0) },
};
