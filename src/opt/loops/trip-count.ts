/** Finds the trip count of a loop that compares an induction variable with an invariant limit. */
import { widthOf } from "../../ir/evaluate.js";
import type { Block, Value } from "../../ir/ir.js";
import { integerOf, isIntegerCompare, OPPOSITE, resolve } from "../values.js";
import type { Draft } from "./draft.js";
import type { InductionAnalysis } from "./induction.js";

export interface TripCount {
  /** The block with the exit test. Every complete iteration runs it. */
  readonly exit: Block;
  /** The count is right only if all of these hold before the loop. None is a constant. */
  readonly conditions: readonly Value[];
  /** How often the test passes before it first fails: an `i64` from 1 to 2^32 - 1. */
  readonly iterations: Value;
}

const LARGEST_STEP = 2n ** 16n;

/** The trip count by the first exit that has one. Other exits may end the loop sooner. */
export function tripCountOf(induction: InductionAnalysis): TripCount | undefined {
  const { loop } = induction;
  for (const from of loop.exits()) {
    const count = from.exit === "branch" && loop.runsEveryIteration(from) ? countBy(induction, from) : undefined;
    if (count !== undefined) return count;
  }
  return undefined;
}

function countBy(induction: InductionAnalysis, exit: Block): TripCount | undefined {
  const { draft, loop } = induction;
  const test = resolve(exit.controls[0]);
  if (!isIntegerCompare(test.op)) return undefined;
  // From here on, the loop goes on while `low op high`.
  const staysIfTrue = loop.contains(exit.successors[0]);
  const op = staysIfTrue ? test.op : OPPOSITE[test.op];
  let [low, high] = (staysIfTrue ? test.args : test.args.toReversed()).map((side) => induction.variableOf(side));
  if (low === undefined || high === undefined || op === "eq") return undefined;
  const isRising = integerOf(high.step) === 0n;
  const step = isRising ? integerOf(low.step) : integerOf(low.step) === 0n ? integerOf(high.step) : undefined;
  if (step === undefined) return undefined;
  const gain = isRising ? step : -step;
  if (op === "ne" && gain === -1n) [low, high] = [high, low];
  else if (gain < 1n || gain > (op === "ne" ? 1n : LARGEST_STEP)) return undefined;

  const conditions = [draft.compare(op, low.first, high.first)];
  const gap = draft.widen("zext", draft.binary("sub", high.first, low.first));
  if (low.first.type === "i64") conditions.push(draft.compare("ult", gap, 2n ** 31n));
  const isStrict = op !== "sle" && op !== "ule";
  const overshoot = op === "ne" ? 0n : isStrict ? gain - 1n : gain;
  let iterations = gap;
  if (overshoot > 0n) {
    conditions.push(
      hasRoom(draft, isRising ? high.first : low.first, op[0] === "s", isRising ? overshoot : -overshoot),
    );
    iterations = draft.binary("udiv", draft.binary("add", gap, overshoot), gain);
  }
  if (conditions.some((condition) => integerOf(condition) === 0n)) return undefined;
  return { exit, conditions: conditions.filter(({ op }) => op !== "const"), iterations };
}

/** Whether a counter can go so far beyond its limit without wrapping around. */
function hasRoom(draft: Draft, limit: Value, isSigned: boolean, beyond: bigint): Value {
  const size = 1n << BigInt(widthOf(limit.type));
  const least = isSigned ? -size / 2n : 0n;
  const op = isSigned ? "sle" : "ule";
  if (beyond > 0n) return draft.compare(op, limit, least + size - 1n - beyond);
  return draft.compare(op, draft.integer(limit.type, least - beyond), limit);
}
