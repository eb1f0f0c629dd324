/**
 * Sets of registers, and the calling convention. That is System V's for every function, widened so that a function may
 * return any number of scalars: in registers while they last, then on the stack above the arguments.
 */
import type { Scalar, Type } from "../ir/ir.js";
import type { Register } from "./instruction.js";
import { R8, R9, R10, R11, R12, R13, R14, R15, RAX, RBP, RBX, RCX, RDI, RDX, RSI, RSP, XMM0 } from "./instruction.js";

/** A bit for each register. */
export type RegisterSet = number;

export function setOf(...registers: Register[]): RegisterSet {
  return registers.reduce((set, register) => set | (1 << register), 0);
}

export function has(set: RegisterSet, register: Register): boolean {
  return register >= 0 && (set & (1 << register)) !== 0;
}

/** The lowest register of a set, or `NO_REGISTER` if it is empty. */
export function firstOf(set: RegisterSet): Register {
  return 31 - Math.clz32(set & -set);
}

export function withoutFirst(set: RegisterSet): RegisterSet {
  return set & (set - 1);
}

export const GENERAL: RegisterSet = 0xffff & ~(1 << RSP);
export const SSE: RegisterSet = 0xffff << XMM0;
export const CALLEE_SAVED: RegisterSet = setOf(RBX, RBP, R12, R13, R14, R15);
export const CALLER_SAVED: RegisterSet = (GENERAL | SSE) & ~CALLEE_SAVED;

export const WORD = 8;
export const SYSCALL_ARGUMENTS: readonly Register[] = [RAX, RDI, RSI, RDX, R10, R8, R9];
/** Holds the target of an indirect call: it carries neither an argument nor a result. */
export const CALL_TARGET: Register = R11;

const ARGUMENTS: readonly Register[] = [RDI, RSI, RDX, RCX, R8, R9];
const RESULTS: readonly Register[] = [RAX, RDX, RCX, RSI, RDI, R8, R9, R10];
const SSE_PASSED = 8;

/** A register, or `~n` for the word `n` of the stack as the caller sees it. */
export type Passing = number;

export interface Signature {
  readonly params: readonly Passing[];
  readonly results: readonly Passing[];
  readonly stackWords: number;
}

export function isFloat(type: Type): boolean {
  return type === "f64" || type === "f32";
}

export function signatureOf(params: readonly Type[], results: readonly Scalar[]): Signature {
  let stackWords = 0;
  const assign = (types: readonly Type[], registers: readonly Register[]): Passing[] => {
    let general = 0;
    let sse = 0;
    return types.map((type) => {
      if (isFloat(type)) return sse < SSE_PASSED ? XMM0 + sse++ : ~stackWords++;
      return general < registers.length ? registers[general++] : ~stackWords++;
    });
  };
  return { params: assign(params, ARGUMENTS), results: assign(results, RESULTS), stackWords };
}
