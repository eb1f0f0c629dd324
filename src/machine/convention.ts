/**
 * Calling conventions. Every function follows the one that C has on its machine, widened so that it may return any
 * number of scalars: in registers while they last, then on the stack above the arguments.
 */
import { isVector } from "../ir/builder.js";
import type { Func, Scalar, Type } from "../ir/ir.js";
import { WORD } from "./code.js";
import {
  type Bank,
  difference,
  FLOAT,
  GENERAL,
  type Mask,
  NO_REGISTER,
  type Register,
  type RegisterSet,
  setOf,
} from "./registers.js";

/** The registers of each bank, in the order in which they are taken. */
export type RegisterOrder = readonly [readonly Register[], readonly Register[]];

/** The part that each register plays. */
export interface Convention {
  /** Those that the allocator may hand out. The frame pointer is among them, except in a debug build. */
  readonly allocatable: RegisterSet;
  readonly calleeSaved: RegisterSet;
  /** The allocatable ones that are not callee-saved. */
  readonly callerSaved: RegisterSet;
  /** The float registers that may hold a vector. */
  readonly vectors: Mask;
  readonly stackPointer: Register;
  readonly framePointer: Register;
  /** Where a call leaves the return address, or `NO_REGISTER` if it pushes it on the stack. */
  readonly linkRegister: Register;
  readonly arguments: RegisterOrder;
  readonly results: RegisterOrder;
  /** Holds the target of an indirect call: it carries neither an argument nor a result. */
  readonly callTarget: Register;
  /** Holds the address at which C returns a large struct, or `NO_REGISTER` if that is an argument like any other. */
  readonly resultAddress: Register;
  /** In a module with tasks, it holds the address of the thread's task data. C keeps it across a call. */
  readonly taskData: Register;
  readonly syscall: {
    /** The number, then the arguments. */
    readonly inputs: readonly Register[];
    readonly result: Register;
    readonly clobbers: RegisterSet;
  };
}

/** The convention of a module with tasks: no function uses the register of the task data, so none saves it. */
export function withTaskData(convention: Convention): Convention {
  const reserved = setOf(convention.taskData);
  return {
    ...convention,
    allocatable: difference(convention.allocatable, reserved),
    calleeSaved: difference(convention.calleeSaved, reserved),
  };
}

/** A register, or `~n` for the word `n` of the stack as the caller sees it. */
export type Passing = number;

export interface Signature {
  readonly params: readonly Passing[];
  readonly results: readonly Passing[];
  readonly stackWords: number;
}

/** The bytes that a call leaves on the stack, below its arguments. */
export function returnAddressBytes({ linkRegister }: Convention): number {
  return linkRegister === NO_REGISTER ? WORD : 0;
}

export function isFloat(type: Type): boolean {
  return type === "f64" || type === "f32";
}

export function bankFor(type: Type): Bank {
  return isFloat(type) || isVector(type) ? FLOAT : GENERAL;
}

export function signatureOf(convention: Convention, params: readonly Type[], results: readonly Scalar[]): Signature {
  let stackWords = 0;
  const assign = (types: readonly Type[], order: RegisterOrder): Passing[] => {
    const taken = [0, 0];
    return types.map((type) => {
      const bank = bankFor(type);
      return taken[bank] < order[bank].length ? order[bank][taken[bank]++] : ~stackWords++;
    });
  };
  return { params: assign(params, convention.arguments), results: assign(results, convention.results), stackWords };
}

export function signatureOfFunction(convention: Convention, func: Func): Signature {
  const own = [
    ...(func.takesCode ? [convention.callTarget] : []),
    ...(func.takesResultAddress && convention.resultAddress !== NO_REGISTER ? [convention.resultAddress] : []),
  ];
  const signature = signatureOf(convention, func.params.slice(own.length), func.results);
  return own.length === 0 ? signature : { ...signature, params: [...own, ...signature.params] };
}
