/** What the encoder of one instruction is, and how it takes the operands that it expects. */

import type { Immediate, Label, Memory, Operand } from "../../machine/instruction.js";
import type { Register } from "../../machine/registers.js";
import type { Instruction } from "../instruction.js";
import type { CodeWriter } from "./operands.js";

export type Encoder = (out: CodeWriter, instruction: Instruction) => void;

function misfit(expected: string): never {
  throw new Error(`an instruction has an operand that is not ${expected}`);
}

export function register(operand: Operand | undefined): Register {
  return typeof operand === "number" ? operand : misfit("a register");
}

export function place(operand: Operand | undefined): Register | Memory | Label {
  if (typeof operand === "number" || operand?.kind === "memory" || operand?.kind === "label") return operand;
  return misfit("a register or memory");
}

export function isImmediate(operand: Operand | undefined): operand is Immediate {
  return typeof operand === "object" && operand.kind === "immediate";
}

export function smallImmediate(operand: Operand | undefined): number {
  return isImmediate(operand) && typeof operand.value === "number" ? operand.value : misfit("a 32-bit immediate");
}

export function label(operand: Operand | undefined): Label {
  return typeof operand === "object" && operand.kind === "label" ? operand : misfit("a label");
}
