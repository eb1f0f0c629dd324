/**
 * Vectorises integer reductions: sums, bitwise folds, minimum and maximum. Each lane reduces its own iterations, and
 * the lanes are combined after the loop. These operations give the same result in any order; a sum of floats does not,
 * and is left alone.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { Value } from "../../../ir/ir.js";
import { isIntegerCompare } from "../../values.js";
import type { Lanes, Mask } from "./lanes.js";

export interface Reduction {
  /** The lanes when the loop ends, and their width. */
  readonly vector: Value;
  readonly bits: number;
  /** Drafts the fold of two scalars. */
  readonly fold: (a: Value, b: Value) => Value;
}

const MOST_TERMS = 4;

/** Call it after all other values are translated. The phi has no vector, so none of them uses a partial result. */
export function reduce(lanes: Lanes, phi: Value): Reduction | undefined {
  if (phi.type !== "i32" && phi.type !== "i64") return undefined;
  const next = lanes.packer.induction.loop.next(phi);
  if (next.op !== "select") return accumulate(lanes, phi, next, undefined);
  const [truth, yes, no] = next.args;
  if (yes !== phi && no !== phi) return undefined;
  const other = yes === phi ? no : yes;
  if (truth.args.includes(phi)) return keepExtreme(lanes, phi, next, other);
  const mask = lanes.maskOf(truth);
  return mask && accumulate(lanes, phi, other, { ...mask, isInverted: mask.isInverted !== (yes === phi) });
}

/** The operands that one operation combines with the phi to give `total`. */
function termsOf(phi: Value, total: Value, depth: number): Value[] | undefined {
  const { op, args } = total;
  for (const side of op === "sub" ? [0] : [0, 1]) {
    const rest = args[side];
    const terms = rest === phi ? [] : rest.op === op && depth < MOST_TERMS ? termsOf(phi, rest, depth + 1) : undefined;
    if (terms !== undefined) return [...terms, args[1 - side]];
  }
  return undefined;
}

function accumulate(lanes: Lanes, phi: Value, total: Value, mask: Mask | undefined): Reduction | undefined {
  const { packer } = lanes;
  const { op } = total;
  const isSum = op === "add" || op === "sub";
  if (!isSum && op !== "or" && op !== "xor") return undefined;
  const isWidened = widthOf(phi.type) > packer.bits;
  const bits = isWidened || packer.bits === 64 ? 64 : 32;
  const terms = isSum || !isWidened ? termsOf(phi, total, 0) : undefined;
  if (terms === undefined) return undefined;
  const start = packer.phi(packer.splat(0n));
  let vector = start;
  for (const term of terms) {
    const whole = lanes.of(term);
    const kept = whole && mask ? lanes.where(mask, whole) : whole;
    const parts = kept && (isWidened ? widen(lanes, term, kept) : [kept]);
    if (parts === undefined) return undefined;
    for (const part of parts) vector = packer.pack(isSum ? `${op}${bits}` : op, [vector, part]);
  }
  start.args.push(vector);
  return { vector, bits, fold: (a, b) => packer.induction.draft.binary(isSum ? "add" : op, a, b) };
}

/** Vectors of 64-bit lanes that have the same sum as the lanes of a term. */
function widen(lanes: Lanes, term: Value, vector: Value): Value[] | undefined {
  const { packer } = lanes;
  const isExtended = term.op === "sext" || term.op === "zext";
  if (packer.bits === 8) {
    return lanes.fit(isExtended ? term.args[0] : term) ? [packer.pack("sumBytes", [vector])] : undefined;
  }
  if (packer.bits !== 32 || !isExtended) return undefined;
  const zeros = packer.splat(0n);
  const upper = term.op === "sext" ? packer.pack("slt32", [vector, zeros]) : zeros;
  return [packer.pack("zipLow32", [vector, upper]), packer.pack("zipHigh32", [vector, upper])];
}

/** A minimum or maximum: a `select` between the phi and another value, on a comparison of the two. */
function keepExtreme(lanes: Lanes, phi: Value, choice: Value, other: Value): Reduction | undefined {
  const { packer } = lanes;
  const { draft, loop } = packer.induction;
  const [truth] = choice.args;
  const { op } = truth;
  if (!isIntegerCompare(op) || op === "eq" || op === "ne" || !truth.args.includes(other)) return undefined;
  if (widthOf(phi.type) !== packer.bits) return undefined;
  const start = packer.phi(packer.splat(loop.initial(phi)));
  const vector = lanes.translateAside(phi, start, [truth, choice]);
  if (vector === undefined) return undefined;
  start.args.push(vector);
  const fold = (a: Value, b: Value): Value => {
    const [left, right, yes, no] = [...truth.args, ...choice.args.slice(1)].map((each) => (each === phi ? a : b));
    return draft.emit("select", phi.type, draft.compare(op, left, right), yes, no);
  };
  return { vector, bits: packer.bits, fold };
}
