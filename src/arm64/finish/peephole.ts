/**
 * Peephole optimisation: makes one instruction of two that stand near each other. Whether they do is known only once
 * spills and moves are in place. Layout shares instructions between copies of a block, so none is changed in place.
 */

import { type Emitter, immediate, instruction, writingBack } from "../../machine/code.js";
import type { Condition, Memory, Operand } from "../../machine/instruction.js";
import { NO_REGISTER, type Register } from "../../machine/registers.js";
import { EQUAL, GREATER_OR_EQUAL, HIGHER, LESS, LOWER_OR_SAME, NOT_EQUAL } from "../conditions.js";
import { fitsPairOffset, isMemory } from "../encode/addresses.js";
import { fitsSigned } from "../encode/fields.js";
import { unsignedAt } from "../immediates.js";
import { type Instruction, type Op, operandsOf } from "../instruction.js";
import { SP, V0 } from "../registers.js";

/** How many unrelated instructions may stand between the two. */
const WINDOW = 4;
const LEAVES_STRAIGHT_LINE: ReadonlySet<Instruction["op"]> = new Set([
  "label",
  "b",
  "br",
  "bcc",
  "cbz",
  "cbnz",
  "tbz",
  "tbnz",
  "call",
  "syscall",
  "ret",
  "udf",
]);

export function combineNeighbours(out: Emitter<Op>): void {
  const done: Instruction[] = [];
  for (const each of out.code) {
    const isAbsorbed =
      each.op === "bcc"
        ? fuseBranch(done, each)
        : each.op === "ldr" || each.op === "str"
          ? pairUp(done, each)
          : postIndex(done, each);
    if (!isAbsorbed) done.push(each);
  }
  out.code = done;
}

function mentions(each: Instruction, register: Register): boolean {
  return operandsOf(each).some(
    (operand) =>
      operand === register || (isMemory(operand) && (operand.base === register || operand.index === register)),
  );
}

/** The last few instructions, if they are in a straight line: the index of the last one that `matches`, or -1. */
function findRecent(done: readonly Instruction[], matches: (each: Instruction) => boolean): number {
  for (let index = done.length - 1; index >= 0 && index >= done.length - 1 - WINDOW; index--) {
    if (LEAVES_STRAIGHT_LINE.has(done[index].op)) break;
    if (matches(done[index])) return index;
  }
  return -1;
}

/** A comparison with zero or a test of one bit, and its branch, become `cbz` or `tbz`. Nothing else reads those flags. */
function fuseBranch(done: Instruction[], branch: Instruction): boolean {
  // The moves of an edge may have been put between the two.
  const index = findRecent(done, ({ op }) => op !== "mov");
  if (index < 0) return false;
  const test = done[index];
  const fused = fusedBranch(test, branch.condition, branch.a);
  if (fused === undefined || done.slice(index + 1).some(({ a }) => a === test.a)) return false;
  done.splice(index, 1);
  done.push({ ...fused, origin: branch.origin });
  return true;
}

function fusedBranch(
  { op, size, a, b }: Instruction,
  condition: Condition,
  target: Operand | undefined,
): Instruction | undefined {
  if (typeof b !== "object" || b.kind !== "immediate") return undefined;
  if (op === "cmp" && b.value === 0) {
    if (condition === EQUAL || condition === LOWER_OR_SAME) return instruction("cbz", size, a, target);
    if (condition === NOT_EQUAL || condition === HIGHER) return instruction("cbnz", size, a, target);
    if (condition !== LESS && condition !== GREATER_OR_EQUAL) return undefined;
    return instruction(condition === LESS ? "tbnz" : "tbz", size, a, immediate(size * 8 - 1), target);
  }
  if (op !== "tst" || (condition !== EQUAL && condition !== NOT_EQUAL)) return undefined;
  const mask = unsignedAt(size, b.value);
  if (mask === 0n || (mask & (mask - 1n)) !== 0n) return undefined;
  return instruction(condition === EQUAL ? "tbz" : "tbnz", size, a, immediate(mask.toString(2).length - 1), target);
}

function isBaseAndOffset(operand: Operand | undefined): operand is Memory {
  return isMemory(operand) && operand.mode === "plain" && operand.index === NO_REGISTER && operand.symbol === undefined;
}

function isInFloatBank(operand: Operand | undefined): boolean {
  return typeof operand === "number" && operand >= V0;
}

/** Two loads or two stores in a row, of adjacent places, become `ldp` or `stp`. */
function pairUp(done: Instruction[], second: Instruction): boolean {
  const first = done.at(-1);
  const { op, size } = second;
  if (first?.op !== op || first.size !== size || size < 4 || isInFloatBank(first.a) !== isInFloatBank(second.a))
    return false;
  if (!isBaseAndOffset(first.b) || !isBaseAndOffset(second.b) || first.b.base !== second.b.base) return false;
  if (op === "ldr" && (first.a === first.b.base || first.a === second.a)) return false;
  const distance = second.b.displacement - first.b.displacement;
  const [low, high, place] = distance > 0 ? [first.a, second.a, first.b] : [second.a, first.a, second.b];
  if (Math.abs(distance) !== size || !fitsPairOffset(place.displacement, size)) return false;
  done[done.length - 1] = { ...first, op: op === "ldr" ? "ldp" : "stp", a: low, b: high, c: place };
  return true;
}

/** A pointer that is advanced soon after an access through it is advanced by that access. */
function postIndex(done: Instruction[], { op, size, a, b, c }: Instruction): boolean {
  if ((op !== "add" && op !== "sub") || size !== 8 || typeof a !== "number" || a !== b || a === SP) return false;
  if (typeof c !== "object" || c.kind !== "immediate") return false;
  const by = op === "add" ? Number(c.value) : -Number(c.value);
  const index = findRecent(done, (each) => mentions(each, a));
  if (index < 0 || !fitsSigned(by, 9)) return false;
  const access = done[index];
  if (access.op !== "ldr" && access.op !== "ldrs" && access.op !== "str") return false;
  if (!isBaseAndOffset(access.b) || access.b.displacement !== 0 || access.a === a) return false;
  done[index] = { ...access, b: writingBack(a, by, "postIndexed") };
  return true;
}
