/** Selects comparisons and what consumes them. Nothing that changes the flags comes between the two. */

import type { Value } from "../../ir/ir.js";
import { immediate, opposite } from "../../machine/code.js";
import { isFloat } from "../../machine/convention.js";
import type { Condition } from "../../machine/instruction.js";
import { firstSharingFlags, isComparison, isWorthRepeating, negatedComparison } from "../../machine/select/patterns.js";
import { sizeOf, smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { present } from "../../source/invariant.js";
import {
  EQUAL,
  FLAGS_THAT_SATISFY,
  GREATER,
  GREATER_OR_EQUAL,
  HIGHER,
  HIGHER_OR_SAME,
  LESS,
  LESS_OR_EQUAL,
  LOWER,
  LOWER_OR_SAME,
  MINUS,
  NOT_EQUAL,
} from "../conditions.js";
import { arithmeticBits, bitmaskBits, ZERO } from "../immediates.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection } from "../steps.js";
import { constantOf, isZero, lastOperands, registerOrZero, shouldSwap } from "./operands.js";

/**
 * For each comparison, its condition, and its condition when the operands change places. Those for floats are the ones
 * that fail on a NaN, which sets the carry and overflow flags.
 */
const CONDITIONS_OF: Readonly<Partial<Record<Value["op"], readonly [Condition, Condition]>>> = {
  eq: [EQUAL, EQUAL],
  ne: [NOT_EQUAL, NOT_EQUAL],
  slt: [LESS, GREATER],
  sle: [LESS_OR_EQUAL, GREATER_OR_EQUAL],
  ult: [LOWER, HIGHER],
  ule: [LOWER_OR_SAME, HIGHER_OR_SAME],
  feq: [EQUAL, EQUAL],
  fne: [NOT_EQUAL, NOT_EQUAL],
  flt: [MINUS, GREATER],
  fle: [LOWER_OR_SAME, GREATER_OR_EQUAL],
};

const MAX_CHAINED_CONSTANT = 31;

/** The operands of a comparison in the order in which they are compared, and its condition then. */
function oriented(comparison: Value, swaps: boolean): [Value, Value, Condition] {
  const [left, right] = comparison.args;
  const [direct, swapped] = present(CONDITIONS_OF[comparison.op], "the condition of a comparison");
  return swaps ? [right, left, swapped] : [left, right, direct];
}

/** Sets the flags from a truth value, and returns the condition under which it holds. */
export function selectCondition(selection: Selection, truth: Value): Condition {
  if (isWorthRepeating(selection, truth)) {
    const negated = negatedComparison(truth);
    if (negated !== undefined) return opposite(selectCondition(selection, negated));
    if (isComparison(truth)) return compare(selection, truth);
    if (isChain(selection, truth)) return compareInChain(selection, truth);
  }
  return compareWithZero(selection, truth, NOT_EQUAL);
}

function compare(selection: Selection, comparison: Value): Condition {
  const { args } = comparison;
  const size = sizeOf(args[0].type);
  if (isFloat(args[0].type)) {
    const [left, right, condition] = oriented(comparison, isZero(args[0]));
    selection.emit("fcmp", size, selection.register(left), isZero(right) ? ZERO : selection.register(right));
    return condition;
  }
  const [left, right, condition] = oriented(comparison, shouldSwap(selection, args, true));
  const constant = smallConstant(right);
  if (constant === 0) return compareWithZero(selection, left, condition);
  if (constant !== undefined && arithmeticBits(Math.abs(constant)) !== undefined) {
    selection.emit(constant < 0 ? "cmn" : "cmp", size, selection.register(left), immediate(Math.abs(constant)));
  } else {
    selection.emit("cmp", size, selection.register(left), ...lastOperands(selection, right, true));
  }
  return condition;
}

function compareWithZero(selection: Selection, value: Value, condition: Condition): Condition {
  const size = sizeOf(value.type);
  if (value.op !== "and" || (condition !== EQUAL && condition !== NOT_EQUAL) || !selection.canFold(value)) {
    selection.emit("cmp", size, selection.register(value), ZERO);
    return condition;
  }
  const [left, right] = shouldSwap(selection, value.args, false) ? value.args.toReversed() : value.args;
  const mask = constantOf(right);
  if (mask !== undefined && bitmaskBits(mask, size) !== undefined)
    selection.emit("tst", size, selection.register(left), immediate(mask));
  else selection.emit("tst", size, selection.register(left), ...lastOperands(selection, right, false));
  return condition;
}

/** Whether a truth value joins two comparisons, of which the second is of integers, as `ccmp` can. */
function isChain(selection: Selection, { op, args }: Value): boolean {
  if (op !== "and" && op !== "or") return false;
  return args.every((part) => isComparison(part) && selection.canFold(part)) && !isFloat(args[1].args[0].type);
}

/** The second comparison is made only if the first leaves the answer open. Otherwise the flags are set to the answer. */
function compareInChain(selection: Selection, { op, args: [first, second] }: Value): Condition {
  const firstHolds = compare(selection, first);
  const [left, right, condition] = oriented(second, second.args[0].op === "const");
  const constant = smallConstant(right) ?? -1;
  const other = constant >= 0 && constant <= MAX_CHAINED_CONSTANT ? immediate(constant) : selection.register(right);
  const settled = immediate(FLAGS_THAT_SATISFY[op === "and" ? opposite(condition) : condition]);
  const step = selection.emit("ccmp", sizeOf(left.type), selection.register(left), other, settled);
  step.condition = op === "and" ? firstHolds : opposite(firstHolds);
  return condition;
}

/** Puts the truth value of a comparison in a register. */
export function selectComparison(selection: Selection, comparison: Value, result: Virtual): void {
  const condition = compare(selection, comparison);
  selection.compute("cset", 4, result);
  selection.lastStep.condition = condition;
}

export function selectChoices(selection: Selection, values: readonly Value[], last: number): number {
  const first = firstSharingFlags(values, last, () => true);
  const condition = selectCondition(selection, values[last].args[0]);
  for (const choice of values.slice(first, last + 1))
    if (choice.op === "select") selectChoice(selection, choice, condition);
  return first;
}

function selectChoice(selection: Selection, choice: Value, condition: Condition): void {
  const [, yes, no] = choice.args;
  const size = sizeOf(choice.type);
  const result = selection.register(choice);
  if (isFloat(choice.type)) {
    selection.compute("fcsel", size, result, selection.register(yes), selection.register(no));
    selection.lastStep.condition = condition;
    return;
  }
  const swaps = adjustmentOf(selection, no) === undefined && adjustmentOf(selection, yes) !== undefined;
  const [kept, other] = swaps ? [no, yes] : [yes, no];
  const [op, operand] = adjustmentOf(selection, other) ?? ["csel", other];
  selection.compute(
    op,
    size,
    result,
    registerOrZero(selection, kept),
    operand === undefined ? ZERO : registerOrZero(selection, operand),
  );
  selection.lastStep.condition = swaps ? opposite(condition) : condition;
}

/** A conditional select can increment, invert or negate its second choice. Gives that one's operand, unless it is zero. */
function adjustmentOf(selection: Selection, value: Value): readonly [Mnemonic, Value?] | undefined {
  const constant = smallConstant(value);
  if (constant === 1) return ["csinc"];
  if (constant === -1) return ["csinv"];
  if (!selection.canFold(value)) return undefined;
  if (value.op === "add" && smallConstant(value.args[1]) === 1) return ["csinc", value.args[0]];
  if (value.op === "not") return ["csinv", value.args[0]];
  return value.op === "neg" ? ["csneg", value.args[0]] : undefined;
}
