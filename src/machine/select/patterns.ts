/** Shapes of the IR that every machine's selector looks for. */
import type { Op, Value, ValueOf } from "../../ir/ir.js";
import { type Selection, smallConstant } from "./selection.js";

const COMPARISONS: ReadonlySet<Op> = new Set(["eq", "ne", "slt", "sle", "ult", "ule", "feq", "fne", "flt", "fle"]);

/** The bytes that each extension keeps. */
const NARROWINGS = new Map<Op, number>([
  ["zext8", 1],
  ["sext8", 1],
  ["zext16", 2],
  ["sext16", 2],
]);

export function isAddition(value: Value): boolean {
  return value.op === "add" || value.op === "offset";
}

export function isComparison(value: Value): boolean {
  return COMPARISONS.has(value.op);
}

/** The comparison of which a truth value is the opposite, if it is one. */
export function negatedComparison({ op, args }: Value): Value | undefined {
  return op === "xor" && smallConstant(args[1]) === 1 && isComparison(args[0]) ? args[0] : undefined;
}

/**
 * Whether to compare again where a truth value is used. It is kept in a register only for a loop within the one that
 * made it. A cold loop repeats even those, so that the usual path need not keep them.
 */
export function isWorthRepeating(selection: Selection, truth: Value): boolean {
  return (
    selection.isInThisLoop(truth) || !selection.isAround(truth) || selection.block.loop?.header.source.isCold === true
  );
}

/** The index of the first `select` in the run that ends at `values[last]`, has one condition, and passes `canShare`. */
export function firstSharingFlags(
  values: readonly Value[],
  last: number,
  canShare: (choice: Value) => boolean,
): number {
  const [truth] = values[last].args;
  let first = last;
  for (let index = last - 1; index >= 0; index--) {
    const value = values[index];
    if (value.op === "const" || value.op === "fconst") continue;
    if (value.op !== "select" || value.args[0] !== truth || !canShare(value)) break;
    first = index;
  }
  return first;
}

/** What a store of `size` bytes writes, without an extension whose bits it drops anyway. */
export function storedValue(selection: Selection, { args: [, stored] }: ValueOf<"store">, size: number): Value {
  const isNarrowed = size < 4 && (NARROWINGS.get(stored.op) ?? 0) >= size;
  return isNarrowed && selection.hasOneUse(stored) ? stored.args[0] : stored;
}

/** A shift's count, without a mask that the instruction applies anyway. */
export function unmaskedCount(count: Value, mask: number): Value {
  return count.op === "and" && ((smallConstant(count.args[1]) ?? 0) & mask) === mask ? count.args[0] : count;
}

/** The length of a `copyBytes`, or of a `fillBytes` with zeros, if it is a constant of at most `limit`. */
export function unrolledLength({ op, args }: Value, limit: number): number | undefined {
  const length = smallConstant(args[2]) ?? -1;
  return length >= 0 && length <= limit && (op === "copyBytes" || smallConstant(args[1]) === 0) ? length : undefined;
}
