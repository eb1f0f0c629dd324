/** The System V calling convention for x86-64. */

import type { Convention } from "../machine/convention.js";
import { difference, FLOAT, NO_REGISTER, type RegisterSet, setOf } from "../machine/registers.js";
import { R8, R9, R10, R11, R12, R13, R14, R15, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, XMM0 } from "./instruction.js";

const CALLEE_SAVED = setOf(RBX, RBP, R12, R13, R14, R15);
const ALLOCATABLE: RegisterSet = [0xffff & ~(1 << RSP), 0xffff];
const PASSED_IN_SSE = Array.from({ length: 8 }, (_, index) => XMM0 + index);

export const SYSTEM_V: Convention = {
  allocatable: ALLOCATABLE,
  calleeSaved: CALLEE_SAVED,
  callerSaved: difference(ALLOCATABLE, CALLEE_SAVED),
  vectors: ALLOCATABLE[FLOAT],
  stackPointer: RSP,
  framePointer: RBP,
  linkRegister: NO_REGISTER,
  arguments: [[RDI, RSI, RDX, RCX, R8, R9], PASSED_IN_SSE],
  results: [[RAX, RDX, RCX, RSI, RDI, R8, R9, R10], PASSED_IN_SSE],
  callTarget: R11,
  resultAddress: NO_REGISTER,
  taskData: R15,
  syscall: { inputs: [RAX, RDI, RSI, RDX, R10, R8, R9], result: RAX, clobbers: setOf(RAX, RCX, R11) },
};
