/** What each instruction does to the frame, for the unwind tables. */

import { WORD } from "../machine/code.js";
import type { Effect, Unwinding } from "../machine/dwarf/frame-effects.js";
import type { Operand } from "../machine/instruction.js";
import { type Instruction, R11, R12, R13, R14, R15, RBP, RBX, RSP } from "./instruction.js";

/** DWARF's numbers, from the System V ABI's AMD64 supplement. They differ from the encoding's below 8. */
const STACK_POINTER = 7;
const PROBE_COUNTER = 11;
const TASK_DATA = 15;
const RETURN_ADDRESS = 16;
const CALLEE_SAVED = new Map<Operand | undefined, number>([
  [RBX, 3],
  [RBP, 6],
  [R12, 12],
  [R13, 13],
  [R14, 14],
  [R15, 15],
]);

const NONE: readonly Effect[] = [];
const STOP: Effect = { kind: "stop" };

export const UNWINDING: Unwinding = {
  stackPointer: STACK_POINTER,
  taskData: TASK_DATA,
  returnAddress: RETURN_ADDRESS,
  pushesReturnAddress: true,
  effectsOf,
};

function effectsOf(code: readonly Instruction[], index: number): readonly Effect[] {
  const { op, a, b } = code[index];
  const register = CALLEE_SAVED.get(a);
  switch (op) {
    case "push": {
      const grow: Effect = { kind: "grow", bytes: WORD };
      return register === undefined ? [grow] : [grow, { kind: "store", register, offset: 0 }];
    }
    case "pop": {
      const shrink: Effect = { kind: "grow", bytes: -WORD };
      return register === undefined ? [shrink] : [{ kind: "load", register, offset: 0 }, shrink];
    }
    case "jcc":
      return branchTo(a);
    case "jmp":
      return [...branchTo(a), STOP];
    case "call":
      return typeof a === "object" && a.kind === "function" && a.noReturn ? [STOP] : NONE;
    case "ret":
    case "ud2":
      return [STOP];
    case "cmp":
    case "test":
    case "bt":
    case "mul":
    case "div":
    case "idiv":
      return NONE;
    case "imul":
      return b === undefined ? NONE : overwrite(a);
    case "xchg":
    case "xchgMemory":
    case "lock xadd":
      return [...overwrite(a), ...overwrite(b)];
    case "lea":
      return [...overwrite(a), ...branchTo(b)];
    default:
      if (a === RSP) return [stackEffect(code[index])];
      return a === R11 ? probeEffects(code, index) : overwrite(a);
  }
}

function overwrite(operand: Operand | undefined): readonly Effect[] {
  const register = CALLEE_SAVED.get(operand);
  return register === undefined ? NONE : [{ kind: "overwrite", register }];
}

function branchTo(target: Operand | undefined): readonly Effect[] {
  return typeof target === "object" && target.kind === "label" ? [{ kind: "branch", target }] : NONE;
}

function constantIn({ b }: Instruction): number | undefined {
  return typeof b === "object" && b.kind === "immediate" ? Number(b.value) : undefined;
}

function stackEffect(instruction: Instruction): Effect {
  const { op } = instruction;
  const value = constantIn(instruction);
  if (value === undefined) return { kind: "switchStack" };
  return op === "and" ? { kind: "align", alignment: -value } : { kind: "grow", bytes: op === "sub" ? value : -value };
}

/** A large frame is made by `mov r11, count`, and a loop that starts with `sub rsp, stride` and counts r11 down. */
function probeEffects(code: readonly Instruction[], index: number): readonly Effect[] {
  const { op } = code[index];
  if (op === "sub") return [{ kind: "countProbe" }];
  const [head, step, , , back] = code.slice(index + 1, index + 6);
  if (op !== "mov" || back?.op !== "jcc" || back.a !== head.a || step.a !== RSP) return NONE;
  const [count, stride] = [constantIn(code[index]), constantIn(step)];
  return count && stride ? [{ kind: "startProbing", counter: PROBE_COUNTER, count, stride }] : NONE;
}
