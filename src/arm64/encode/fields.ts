/** The kinds of operand that an instruction has: which values each takes, and how it is encoded and written. */

import type { Data, Func } from "../../ir/ir.js";
import type { Immediate, Label, Operand, Size } from "../../machine/instruction.js";
import type { Names } from "../../machine/object/assembly.js";
import type { RelocationType } from "../../machine/object/relocation.js";
import type { Register } from "../../machine/registers.js";
import { MODIFIERS, type Modifier, partsOf, unsignedAt } from "../immediates.js";
import { SP, V0 } from "../registers.js";

/** The place of the instruction that is being encoded. */
export interface Site {
  /** In bytes. */
  distanceTo(label: Label): number;
  relocate(type: RelocationType, target: Func | Data, addend: number): void;
}

/** `size` is the instruction's. Only an operand that it accepts is encoded or printed. */
export interface Field<Accepted extends Operand = Operand> {
  accepts(operand: Operand, size: Size): boolean;
  encode(operand: Accepted, size: Size, site: Site): number;
  print(operand: Accepted, size: Size, names: Names): string;
}

/** Where the registers stand in an instruction: the destination, then up to three sources. */
export const D = 0;
export const N = 5;
export const M = 16;
export const A = 10;
const NUMBER_31 = 31;

export function generalName(register: Register, size: Size): string {
  if (register === SP) return size === 8 ? "sp" : "wsp";
  return `${size === 8 ? "x" : "w"}${register}`;
}

/** A general register, or the zero register. It is as wide as the instruction, unless `width` says otherwise. */
export function general(shift: number, width?: 4 | 8): Field<Register | Immediate> {
  return {
    accepts: (operand) =>
      typeof operand === "number" ? operand < SP : operand.kind === "immediate" && operand.value === 0,
    encode: (operand) => (typeof operand === "number" ? operand : NUMBER_31) << shift,
    print: (operand, size) =>
      typeof operand === "number" ? generalName(operand, width ?? size) : (width ?? size) === 8 ? "xzr" : "wzr",
  };
}

/** A general register, or the stack pointer. */
export function generalOrStack(shift: number): Field<Register> {
  return {
    accepts: (operand) => typeof operand === "number" && operand <= SP,
    encode: (register) => register << shift,
    print: generalName,
  };
}

export function stackPointer(shift: number): Field<Register> {
  return { ...generalOrStack(shift), accepts: (operand) => operand === SP };
}

/** The same operand in two places. */
export function twice(first: Field, second: Field): Field {
  return {
    ...first,
    encode: (operand, size, site) => first.encode(operand, size, site) | second.encode(operand, size, site),
  };
}

/** A list of one register. */
export function list(field: Field): Field {
  return { ...field, print: (operand, size, names) => `{${field.print(operand, size, names)}}` };
}

function floatBank(shift: number, print: (number: number, size: Size) => string): Field<Register> {
  return {
    accepts: (operand) => typeof operand === "number" && operand >= V0,
    encode: (register) => (register - V0) << shift,
    print: (register, size) => print(register - V0, size),
  };
}

export function float(shift: number, width?: 4 | 8): Field<Register> {
  return floatBank(shift, (number, size) => `${"bhsdq"[Math.log2(width ?? size)]}${number}`);
}

/** A whole vector, whose lanes are `widening` times the instruction's size. */
export function vector(shift: number, widening = 1): Field<Register> {
  return floatBank(shift, (number, size) => `v${number}.${["16b", "8h", "4s", "2d"][Math.log2(size * widening)]}`);
}

/** The low half of a vector, whose lanes are of the instruction's size. */
export function lowHalf(shift: number): Field<Register> {
  return floatBank(shift, (number, size) => `v${number}.${["8b", "4h", "2s"][Math.log2(size)]}`);
}

type Constant = Immediate["value"];

/** An immediate, whose `bits` are missing if it does not fit. */
export function constant(
  shift: number,
  bits: (value: Constant, size: Size) => number | undefined,
  print: (value: Constant, size: Size) => string = printNumber,
): Field<Immediate> {
  return {
    accepts: (operand, size) =>
      typeof operand !== "number" && operand.kind === "immediate" && bits(operand.value, size) !== undefined,
    encode: ({ value }, size) => (bits(value, size) ?? 0) << shift,
    print: ({ value }, size) => print(value, size),
  };
}

function printNumber(value: Constant, size: Size): string {
  return typeof value === "number" && Math.abs(value) <= 0xffff
    ? `#${value}`
    : `#0x${unsignedAt(size, value).toString(16)}`;
}

export function unsignedBelow(limit: number, shift: number): Field<Immediate> {
  return constant(shift, (value) => (value >= 0 && value < limit ? Number(value) : undefined));
}

/** A count below the instruction's width in bits. */
export function count(bits: (count: number, width: number) => number | undefined): Field<Immediate> {
  return constant(0, (value, size) => (value >= 0 && value < size * 8 ? bits(Number(value), size * 8) : undefined));
}

export function modifierField(
  bits: (kind: Modifier, amount: number, width: number) => number | undefined,
): Field<Immediate> {
  return constant(
    0,
    (value, size) => {
      const [kind, amount] = partsOf(value);
      return kind in MODIFIERS ? bits(MODIFIERS[kind], amount, size * 8) : undefined;
    },
    (value) => `${MODIFIERS[partsOf(value)[0]]} #${partsOf(value)[1]}`,
  );
}

export function bitFieldField(bits: (lowest: number, count: number, width: number) => number): Field<Immediate> {
  return constant(
    0,
    (value, size) => {
      const [lowest, count] = partsOf(value);
      return lowest >= 0 && count > 0 && lowest + count <= size * 8 ? bits(lowest, count, size * 8) : undefined;
    },
    (value) => `#${partsOf(value).join(", #")}`,
  );
}

/** `bits` is the width of the distance in bytes. Its lowest two are zero, and are left out. */
export function branchTarget(bits: number, shift: number): Field<Label> {
  return {
    accepts: (operand) => typeof operand !== "number" && operand.kind === "label",
    encode(label, _, site) {
      const distance = site.distanceTo(label);
      if (!fitsSigned(distance, bits)) throw new Error("a branch does not reach its target");
      return ((distance >> 2) & (2 ** (bits - 2) - 1)) << shift;
    },
    print: (label, _, names) => names.label(label),
  };
}

export function fitsSigned(value: number, bits: number): boolean {
  return value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1);
}

export function callee(type: RelocationType): Field<Func> {
  return {
    accepts: (operand) => typeof operand !== "number" && operand.kind === "function",
    encode(func, _, site) {
      site.relocate(type, func, 0);
      return 0;
    },
    print: (func, _, names) => names.symbol(func),
  };
}
