/** Selects comparisons and what consumes them. Nothing that changes the flags comes between the two. */

import type { Value } from "../../ir/ir.js";
import { immediate, opposite } from "../../machine/code.js";
import { isFloat } from "../../machine/convention.js";
import type { Condition } from "../../machine/instruction.js";
import { firstSharingFlags, isComparison, isWorthRepeating, negatedComparison } from "../../machine/select/patterns.js";
import { sizeOf, smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import {
  ABOVE,
  ABOVE_OR_EQUAL,
  BELOW,
  BELOW_OR_EQUAL,
  EQUAL,
  FLOAT_EQUAL,
  FLOAT_NOT_EQUAL,
  GREATER,
  GREATER_OR_EQUAL,
  LESS,
  LESS_OR_EQUAL,
  NOT_EQUAL,
} from "../conditions.js";
import type { Selection } from "../steps.js";
import {
  accessed,
  anyOperand,
  inFoldingOrder,
  isFoldableLoad,
  registerOrImmediate,
  registerOrMemory,
} from "./operands.js";

/** For each comparison of integers, its condition, and its condition when the operands change places. */
const INTEGER_CONDITIONS = new Map<string, readonly [Condition, Condition]>([
  ["eq", [EQUAL, EQUAL]],
  ["ne", [NOT_EQUAL, NOT_EQUAL]],
  ["slt", [LESS, GREATER]],
  ["sle", [LESS_OR_EQUAL, GREATER_OR_EQUAL]],
  ["ult", [BELOW, ABOVE]],
  ["ule", [BELOW_OR_EQUAL, ABOVE_OR_EQUAL]],
]);

/** The third operand of `cmpsd`. */
export const FLOAT_PREDICATES = new Map<string, number>([
  ["feq", 0],
  ["flt", 1],
  ["fle", 2],
  ["fne", 4],
]);

/** Sets the flags from a truth value, and returns the condition under which it holds. */
export function selectCondition(selection: Selection, truth: Value, isForJump: boolean): Condition {
  if (isWorthRepeating(selection, truth)) {
    const negated = negatedComparison(truth);
    if (negated !== undefined) return opposite(selectCondition(selection, negated, isForJump));
    const needsParity = truth.op === "feq" || truth.op === "fne";
    if (isComparison(truth) && (isForJump || !needsParity)) return compare(selection, truth);
  }
  return compareWithZero(selection, truth, NOT_EQUAL);
}

function compare(selection: Selection, comparison: Value): Condition {
  const conditions = INTEGER_CONDITIONS.get(comparison.op);
  if (conditions === undefined) return compareFloats(selection, comparison);
  const swaps = comparison.args[0].op === "const";
  const left = comparison.args[swaps ? 1 : 0];
  const right = comparison.args[swaps ? 0 : 1];
  const condition = conditions[swaps ? 1 : 0];
  const constant = smallConstant(right);
  if (constant === 0) return compareWithZero(selection, left, condition);
  if (constant !== undefined && compareInMemory(selection, left, constant, condition)) return condition;
  const size = sizeOf(left.type);
  if (isFoldableLoad(selection, left)) {
    selection.emit("cmp", size, accessed(selection, left), registerOrImmediate(selection, right));
  } else {
    selection.emit("cmp", size, selection.register(left), anyOperand(selection, right));
  }
  return condition;
}

/** Compares a loaded value with a constant without loading it, if that can be done. */
function compareInMemory(selection: Selection, load: Value, constant: number, condition: Condition): boolean {
  if (load.op !== "load" || !selection.canMoveLoadHere(load)) return false;
  const { cell } = load.aux;
  const isByte = cell === "u8" && condition <= ABOVE && constant >= 0 && constant <= 0x7f;
  if (!isByte && cell !== load.type) return false;
  selection.emit("cmp", isByte ? 1 : sizeOf(load.type), accessed(selection, load), immediate(constant));
  return true;
}

/** `test` leaves the same flags as a comparison of its result with zero. */
function compareWithZero(selection: Selection, value: Value, condition: Condition): Condition {
  if (compareInMemory(selection, value, 0, condition)) return condition;
  const size = sizeOf(value.type);
  if (value.op === "and" && selection.hasOneUse(value) && selection.isInThisLoop(value)) {
    const [left, right] = inFoldingOrder(selection, value);
    const mask = smallConstant(right) ?? -1;
    const testedSize = mask >= 0 && mask <= 0x7f ? 1 : size;
    selection.emit("test", testedSize, selection.register(left), registerOrImmediate(selection, right));
  } else {
    const register = selection.register(value);
    selection.emit("test", size, register, register).condition = condition;
  }
  return condition;
}

/** A NaN sets the carry flag, so "less" is asked as "above" with the operands exchanged. */
function compareFloats(selection: Selection, comparison: Value): Condition {
  const isOrdering = comparison.op === "flt" || comparison.op === "fle";
  const first = comparison.args[isOrdering ? 1 : 0];
  const second = comparison.args[isOrdering ? 0 : 1];
  const op = first.type === "f32" ? "ucomiss" : "ucomisd";
  selection.emit(op, 0, selection.register(first), registerOrMemory(selection, second));
  if (isOrdering) return comparison.op === "flt" ? ABOVE : ABOVE_OR_EQUAL;
  return comparison.op === "feq" ? FLOAT_EQUAL : FLOAT_NOT_EQUAL;
}

/** All ones if a comparison of floats holds, else zero. */
function maskOf(selection: Selection, comparison: Value): Virtual {
  const [left, right] = comparison.args;
  const op = left.type === "f32" ? "cmpss" : "cmpsd";
  const predicate = immediate(FLOAT_PREDICATES.get(comparison.op) ?? 0);
  const mask = selection.temporary(left.type);
  return selection.update(op, 0, mask, selection.register(left), registerOrMemory(selection, right), predicate);
}

/** Puts the truth value of a comparison in a register. */
export function selectComparison(selection: Selection, comparison: Value, result: Virtual): void {
  const partial = selection.temporary("i32");
  if (comparison.op === "feq" || comparison.op === "fne") {
    selection.compute("movd", 4, partial, maskOf(selection, comparison));
    selection.update("and", 4, result, partial, immediate(1));
    return;
  }
  const condition = compare(selection, comparison);
  selection.compute("setcc", 1, partial);
  selection.lastStep.condition = condition;
  selection.compute("movzx8", 4, result, partial);
}

function isChosenByMask({ args, type }: Value): boolean {
  return FLOAT_PREDICATES.has(args[0].op) && args[0].args[0].type === type;
}

/**
 * Selects the choice at `values[last]`, and those right before it that share its flags. Returns the index of the first.
 */
export function selectChoices(selection: Selection, values: readonly Value[], last: number): number {
  const [truth] = values[last].args;
  if (isChosenByMask(values[last])) {
    chooseByFloats(selection, values[last], selection.register(values[last]));
    return last;
  }
  const first = firstSharingFlags(values, last, (choice) => !isChosenByMask(choice));
  const condition = selectCondition(selection, truth, false);
  for (let index = first; index <= last; index++) {
    const choice = values[index];
    if (choice.op !== "select") continue;
    const [, yes, no] = choice.args;
    const op = isFloat(choice.type) ? "floatMoveIf" : "cmovcc";
    selection.update(
      op,
      sizeOf(choice.type),
      selection.register(choice),
      selection.register(no),
      selection.register(yes),
    );
    selection.lastStep.condition = condition;
  }
  return first;
}

/** `minsd` and `maxsd` give their second operand unless the first is strictly beyond it, just as the choice does. */
function chooseByFloats(selection: Selection, choice: Value, result: Virtual): void {
  const [truth, yes, no] = choice.args;
  const [left, right] = truth.args;
  const isSingle = choice.type === "f32";
  const isMinimum = left === yes && right === no;
  if (truth.op === "flt" && (isMinimum || (left === no && right === yes))) {
    const op = isMinimum ? (isSingle ? "minss" : "minsd") : isSingle ? "maxss" : "maxsd";
    selection.update(op, 0, result, selection.register(yes), selection.register(no));
    return;
  }
  const mask = maskOf(selection, truth);
  const kept = selection.update("andps", 0, selection.temporary(choice.type), selection.register(yes), mask);
  const other = selection.update("andnps", 0, selection.temporary(choice.type), mask, selection.register(no));
  selection.update("orps", 0, result, kept, other);
}
