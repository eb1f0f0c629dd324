/** Makes operands and machine instructions. */
import type { Data, Func } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import type {
  AddressMode,
  Condition,
  Immediate,
  Instruction,
  Label,
  Memory,
  Operand,
  Scale,
  Size,
} from "./instruction.js";
import { NO_REGISTER, type Register } from "./registers.js";

export const WORD = 8;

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

export function memoryAt(
  base: Register,
  displacement: number,
  index = NO_REGISTER,
  scale: Scale = 1,
  mode: AddressMode = "plain",
): Memory {
  return { kind: "memory", base, index, scale, displacement, symbol: undefined, mode };
}

export function memoryOf(symbol: Func | Data, displacement = 0): Memory {
  return { kind: "memory", base: NO_REGISTER, index: NO_REGISTER, scale: 1, displacement, symbol, mode: "plain" };
}

export function instruction<Op extends string>(
  op: Op,
  size: Size,
  a?: Operand,
  b?: Operand,
  c?: Operand,
  d?: Operand,
): Instruction<Op> {
  return { op, size, a, b, c, d, condition: 0, origin: undefined };
}

/** Appends to a list of instructions, and makes the labels of one function. */
export class Emitter<Op extends string = string> {
  code: Instruction<Op>[] = [];
  origin: Span | undefined = undefined;
  labelCount = 0;

  emit(
    op: Instruction<Op>["op"],
    size: Size,
    a?: Operand,
    b?: Operand,
    c?: Operand,
    d?: Operand,
    condition: Condition = 0,
  ): void {
    this.code.push({ op, size, a, b, c, d, condition, origin: this.origin });
  }

  /** Emits a jump on a condition. */
  emitIf(condition: Condition, op: Op, target: Label): void {
    this.emit(op, 0, target, undefined, undefined, undefined, condition);
  }

  append(instructions: readonly Instruction<Op>[]): void {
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

  /** Defines a jump table, which holds each target's distance from the table and so needs no relocation. */
  defineTable(table: Label, targets: readonly Label[]): void {
    this.define(table);
    for (const target of targets) this.emit("distance", 4, target, table);
  }

  /** Sends what `emit` emits to another list. */
  divert(code: Instruction<Op>[], emit: () => void): void {
    const current = this.code;
    this.code = code;
    emit();
    this.code = current;
  }
}

/** An access that also moves its base register. */
export function writingBack(base: Register, by: number, mode: "preIndexed" | "postIndexed"): Memory {
  return memoryAt(base, by, NO_REGISTER, 1, mode);
}
