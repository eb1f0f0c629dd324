/** Makes operands and machine instructions. */
import type { Data, Func } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import {
  type Condition,
  type Immediate,
  type Instruction,
  type Label,
  type Memory,
  NO_REGISTER,
  type Operand,
  type Register,
  type Scale,
  type Size,
} from "./instruction.js";

export const BELOW = 2;
export const ABOVE_OR_EQUAL = 3;
export const EQUAL = 4;
export const NOT_EQUAL = 5;
export const BELOW_OR_EQUAL = 6;
export const ABOVE = 7;
const PARITY = 10;
export const LESS = 12;
export const GREATER_OR_EQUAL = 13;
export const LESS_OR_EQUAL = 14;
export const GREATER = 15;
/** Equality of floats must also test the parity flag, so only a pair of jumps can follow these two. */
export const FLOAT_EQUAL = 16;
export const FLOAT_NOT_EQUAL = 17;

export function opposite(condition: Condition): Condition {
  return condition ^ 1;
}

export function fitsInt32(value: number): boolean {
  return (value | 0) === value;
}

export function immediate(value: number | bigint): Immediate {
  const small = Number(value);
  return { kind: "immediate", value: fitsInt32(small) ? small | 0 : BigInt(value) };
}

export function memoryAt(base: Register, displacement: number, index = NO_REGISTER, scale: Scale = 1): Memory {
  return { kind: "memory", base, index, scale, displacement, symbol: undefined };
}

export function memoryOf(symbol: Func | Data, displacement = 0): Memory {
  return { kind: "memory", base: NO_REGISTER, index: NO_REGISTER, scale: 1, displacement, symbol };
}

export function instruction(op: Instruction["op"], size: Size, a?: Operand, b?: Operand, c?: Operand): Instruction {
  return { op, size, a, b, c, condition: 0, origin: undefined };
}

/** Appends to a list of instructions, and makes the labels of one function. */
export class Emitter {
  code: Instruction[] = [];
  origin: Span | undefined = undefined;
  labelCount = 0;

  emit(op: Instruction["op"], size: Size, a?: Operand, b?: Operand, c?: Operand, condition: Condition = 0): void {
    this.code.push({ op, size, a, b, c, condition, origin: this.origin });
  }

  append(instructions: readonly Instruction[]): void {
    for (const each of instructions) {
      each.origin ??= this.origin;
      this.code.push(each);
    }
  }

  newLabel(): Label {
    return { kind: "label", id: this.labelCount++ };
  }

  define(label: Label): void {
    this.emit("label", 0, label);
  }

  jump(target: Label): void {
    this.emit("jmp", 8, target);
  }

  jumpIf(condition: Condition, target: Label): void {
    if (condition === FLOAT_NOT_EQUAL) {
      this.jumpIf(NOT_EQUAL, target);
      this.jumpIf(PARITY, target);
    } else if (condition === FLOAT_EQUAL) {
      const unordered = this.newLabel();
      this.jumpIf(PARITY, unordered);
      this.jumpIf(EQUAL, target);
      this.define(unordered);
    } else {
      this.emit("jcc", 0, target, undefined, undefined, condition);
    }
  }
}
