/**
 * Vectorises integer reductions: sums, bitwise folds, minimum and maximum. Each lane reduces its own iterations, and
 * the lanes are combined after the loop. These operations give the same result in any order; a sum of floats does not,
 * and is left alone.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { PlainOp, Value } from "../../../ir/ir.js";
import type { LaneBits, PackedFamily } from "../../../ir/packed.js";
import type { Draft } from "../draft.js";
import type { FlatLoop } from "./flatten.js";
import { extremeOf } from "./idioms.js";
import type { Lanes } from "./lanes.js";
import type { Packer } from "./packer.js";
import { isInteger } from "./ranges.js";

type Operator = "add" | "and" | "or" | "xor" | `${"s" | "u"}${"min" | "max"}`;

/** Each iteration combines the phi with the term, and then perhaps wraps it to a narrow type. */
export interface Reduction {
  readonly phi: Value;
  readonly operator: Operator;
  readonly term: Value;
  readonly wrap: keyof typeof WRAPS | undefined;
}

const WRAPS = { zext8: 8, sext8: 8, zext16: 16, sext16: 16 } as const;

/** The operator of a value, and its operands. */
function linkOf(draft: Draft, value: Value): [Operator, Value, Value] | undefined {
  const { op, type, args } = value;
  if (op === "add" || op === "and" || op === "or" || op === "xor") return [op, args[0], args[1]];
  if (op === "sub") return ["add", args[0], draft.emit("neg", type, args[1])];
  const extreme = extremeOf(value);
  return extreme && [`${extreme.isSigned ? "s" : "u"}${extreme.kind}`, ...extreme.operands];
}

function identityOf(operator: Operator | PackedFamily, bits: number): bigint {
  if (operator === "smin") return (1n << BigInt(bits - 1)) - 1n;
  if (operator === "smax") return -(1n << BigInt(bits - 1));
  return operator === "and" || operator === "umin" ? -1n : 0n;
}

function combine(draft: Draft, operator: Operator, a: Value, b: Value): Value {
  if (operator === "add" || operator === "and" || operator === "or" || operator === "xor")
    return draft.binary(operator, a, b);
  const isLess = draft.compare(operator.startsWith("s") ? "slt" : "ult", a, b);
  return operator.endsWith("min")
    ? draft.emit("select", a.type, isLess, a, b)
    : draft.emit("select", a.type, isLess, b, a);
}

/** If the term itself needs the phi, no plan will be found for it. */
export function reductionOf(flat: FlatLoop, phi: Value): Reduction | undefined {
  if (!isInteger(phi)) return undefined;
  const { draft } = flat;
  const next = flat.of(flat.induction.loop.next(phi));
  const wrap = next.op in WRAPS ? (next.op as keyof typeof WRAPS) : undefined;
  const readers = new Map([[phi, true]]);
  const readsPhi = (value: Value): boolean => {
    const reads = readers.get(value) ?? (draft.isUnplaced(value) && value.args.some(readsPhi));
    readers.set(value, reads);
    return reads;
  };
  let operator: Operator | undefined;
  /** What has been combined with the phi on the way to a value. The phi itself stands for nothing yet. */
  const terms = new Map<Value, Value | undefined>([[phi, phi]]);
  const termOf = (value: Value): Value | undefined => {
    if (!terms.has(value)) terms.set(value, follow(value));
    return terms.get(value);
  };
  const follow = (value: Value): Value | undefined => {
    if (value.op === wrap) return termOf(value.args[0]);
    const link = linkOf(draft, value);
    if (link !== undefined) {
      const [own, a, b] = link;
      operator ??= own;
      const earlier = own === operator ? termOf(readsPhi(a) ? a : b) : undefined;
      const other = readsPhi(a) ? b : a;
      return earlier && (earlier === phi ? other : combine(draft, own, earlier, other));
    }
    if (value.op !== "select") return undefined;
    const arms = value.args.slice(1).map(termOf);
    if (operator === undefined) return undefined;
    const identity = draft.integer(phi.type, identityOf(operator, widthOf(phi.type)));
    const [yes, no] = arms.map((arm) => (arm === phi ? identity : arm));
    return yes && no && flat.choose(value.args[0], yes, no);
  };
  const term = termOf(next);
  const wrapsRightly = wrap === undefined || !/min|max/.test(operator ?? "");
  return term && operator && wrapsRightly ? { phi, operator, term, wrap } : undefined;
}

/** A vector that holds a reduction so far. */
export interface Accumulator {
  readonly reduction: Reduction;
  readonly vector: Value;
  readonly family: PackedFamily;
  readonly bits: LaneBits;
  /** How its lanes extend to the phi's type. */
  readonly isSigned: boolean;
}

/** `lanes` hold so many iterations. */
export function accumulate(lanes: Lanes, reduction: Reduction, iterations: number): Accumulator {
  const { plan, packer } = lanes;
  const { phi, operator, term, wrap } = reduction;
  const sumBits = wrap === undefined ? widthOf(phi.type) : WRAPS[wrap];
  const sumsBytes = operator === "add" && sumBits > 8 && plan.exactBits([term], false) === 8;
  const termBits =
    operator !== "add" || sumsBytes ? plan.exactBits([term]) : (Math.max(sumBits, plan.leastOf(term)) as LaneBits);
  const bits = sumsBytes ? 64 : termBits;
  const stem = operator.endsWith("min") ? "min" : operator.endsWith("max") ? "max" : undefined;
  const family = stem === undefined ? operator : plan.ordering(stem, [term], operator.startsWith("s"), bits);
  // The parts are combined first, so that an iteration waits for only one operation of the one before.
  let total: Value | undefined;
  for (let part = 0; part < (iterations * termBits) / (8 * packer.bytes); part++) {
    const own = lanes.of(term, termBits, part);
    const vector = sumsBytes ? packer.apply("sumBytes", 8, own) : own;
    total = total === undefined ? vector : packer.apply(family, bits, total, vector);
  }
  const start = packer.phi(packer.splat(bits, identityOf(family, bits)));
  const vector = packer.apply(family, bits, start, total ?? start);
  start.args.push(vector);
  return { reduction, vector, family, bits, isSigned: plan.ranges.of(term).low < 0 };
}

/** Drafts the phi's value after the vector loop. `packer` builds vectors of 16 bytes there. */
export function finish(
  packer: Packer,
  { reduction, vector, family, bits, isSigned }: Accumulator,
  initial: Value,
): Value {
  const { phi, operator, wrap } = reduction;
  const fold = (a: Value, b: Value): Value => packer.apply(family, bits, a, b);
  let lanes = vector;
  if (lanes.type === "v256") lanes = fold(packer.apply("lowHalf", 8, lanes), packer.apply("highHalf", 8, lanes));
  lanes = fold(lanes, packer.apply("swapWords", 8, lanes));
  for (let by = 32; by >= bits; by /= 2) lanes = fold(lanes, packer.shift("shr", 64, lanes, by));

  const { draft } = packer;
  let total = packer.apply("lowWord", 8, lanes);
  if (bits < 64 || phi.type === "i32") total = draft.emit("trunc", "i32", total);
  const extension = isSigned ? "sext" : "zext";
  if (bits < 32) total = draft.emit(`${extension}${bits}` as PlainOp, "i32", total);
  total = combine(draft, operator, initial, phi.type === "i64" ? draft.widen(extension, total) : total);
  return wrap === undefined ? total : draft.emit(wrap, "i32", total);
}
