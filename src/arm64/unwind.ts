/** What each instruction does to the frame, for the unwind tables. */

import { WORD } from "../machine/code.js";
import type { Effect, Unwinding } from "../machine/dwarf/frame-effects.js";
import type { Memory, Operand, Size } from "../machine/instruction.js";
import { contains, NO_REGISTER } from "../machine/registers.js";
import type { Instruction } from "./instruction.js";
import { AAPCS64, LINK_REGISTER, SCRATCH, SP, V0 } from "./registers.js";

/** DWARF numbers the general registers as the encoding does, and v0 as this. */
const DWARF_V0 = 64;
const NONE: readonly Effect[] = [];
const STOP: Effect = { kind: "stop" };

export const UNWINDING: Unwinding = {
  stackPointer: SP,
  taskData: AAPCS64.taskData,
  returnAddress: LINK_REGISTER,
  pushesReturnAddress: false,
  effectsOf,
};

function effectsOf(code: readonly Instruction[], index: number): readonly Effect[] {
  const { op, size, a, b, c } = code[index];
  switch (op) {
    case "str":
    case "ldr":
    case "ldrs":
      return accessEffects(op === "str" ? "store" : "load", [a], b as Memory, size);
    case "stp":
    case "ldp":
      return accessEffects(op === "stp" ? "store" : "load", [a, b], c as Memory, size);
    case "bcc":
    case "cbz":
    case "cbnz":
    case "tbz":
    case "tbnz":
    case "adr":
      return branchTo(c ?? b ?? a);
    case "b":
      return [...branchTo(a), STOP];
    case "call":
      return typeof a === "object" && a.kind === "function" && a.noReturn ? [STOP] : NONE;
    case "br":
    case "ret":
    case "udf":
      return [STOP];
    case "cmp":
    case "cmn":
    case "ccmp":
    case "tst":
    case "fcmp":
    case "stlr":
      return NONE;
    default:
      if (a === SP) return [stackEffect(code, index)];
      return a === SCRATCH ? probeEffects(code, index) : overwrite(a);
  }
}

/** DWARF's number for a register that the caller relies on. */
function numberIfKept(operand: Operand | undefined): number | undefined {
  if (typeof operand !== "number" || (operand !== LINK_REGISTER && !contains(AAPCS64.calleeSaved, operand)))
    return undefined;
  return operand < V0 ? operand : DWARF_V0 + operand - V0;
}

function overwrite(operand: Operand | undefined): readonly Effect[] {
  const register = numberIfKept(operand);
  return register === undefined ? NONE : [{ kind: "overwrite", register }];
}

function branchTo(target: Operand | undefined): readonly Effect[] {
  return typeof target === "object" && target.kind === "label" ? [{ kind: "branch", target }] : NONE;
}

function accessEffects(
  kind: "store" | "load",
  operands: (Operand | undefined)[],
  memory: Memory,
  size: Size,
): Effect[] {
  const { base, index, displacement, mode } = memory;
  const writesBack = mode === "preIndexed" || mode === "postIndexed";
  if (base !== SP || index !== NO_REGISTER || size !== WORD) {
    return [...(kind === "load" ? operands : []), writesBack ? base : undefined].flatMap(overwrite);
  }
  const accesses = operands.flatMap((operand, at): Effect[] => {
    const register = numberIfKept(operand);
    return register === undefined ? [] : [{ kind, register, offset: (writesBack ? 0 : displacement) + at * WORD }];
  });
  const grow: Effect = { kind: "grow", bytes: -displacement };
  return mode === "preIndexed" ? [grow, ...accesses] : mode === "postIndexed" ? [...accesses, grow] : accesses;
}

function constantIn(operand: Operand | undefined): number | undefined {
  return typeof operand === "object" && operand.kind === "immediate" ? Number(operand.value) : undefined;
}

/** The constant that `loadConstant` has left in the scratch register right before `code[index]`. It is below 2^32. */
function scratchBefore(code: readonly Instruction[], index: number): number {
  const { op, b } = code[index - 1];
  const value = (constantIn(b) ?? 0) >>> 0;
  return op === "movk" ? value * 0x10000 + (scratchBefore(code, index - 1) & 0xffff) : value;
}

function stackEffect(code: readonly Instruction[], index: number): Effect {
  const { op, b, c } = code[index];
  if (b !== SP) return { kind: "switchStack" };
  const bytes = constantIn(c) ?? scratchBefore(code, index);
  return { kind: "grow", bytes: op === "sub" ? bytes : -bytes };
}

/** A large frame is made by a loop that starts with `sub sp, sp, stride` and counts the scratch register down. */
function probeEffects(code: readonly Instruction[], index: number): readonly Effect[] {
  if (code[index].op === "subs") return [{ kind: "countProbe" }];
  const [head, step, , , back] = code.slice(index + 1, index + 6);
  const stride = back?.op === "bcc" && back.a === head.a && step.a === SP ? constantIn(step.c) : undefined;
  return stride ? [{ kind: "startProbing", counter: SCRATCH, count: scratchBefore(code, index + 1), stride }] : NONE;
}
