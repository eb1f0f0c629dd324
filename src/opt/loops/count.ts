/** Counts the rounds of a loop that compares a progression with an invariant limit. */
import { widthOf } from "../../ir/evaluate.js";
import type { Block, Value } from "../../ir/ir.js";
import { integerOf, isIntegerCompare, OPPOSITE, resolve } from "../values.js";
import type { Draft } from "./draft.js";
import type { Evolution } from "./evolution.js";

export interface Count {
  /** The block with the test. Every round that is completed runs it. */
  readonly exit: Block;
  /** If all hold before the loop, `rounds` is right. None is a constant. */
  readonly conditions: readonly Value[];
  /** How often the test passes before it first fails: an `i64` from 1 to 2^32 - 1. */
  readonly rounds: Value;
}

const LARGEST_STEP = 2n ** 16n;

/** The count by the first exit that has one. Other exits may end the loop sooner. */
export function countRounds(evolution: Evolution): Count | undefined {
  const { shape } = evolution;
  for (const from of shape.exits()) {
    const count = from.exit === "branch" && shape.isOnSpine(from) ? countBy(evolution, from) : undefined;
    if (count !== undefined) return count;
  }
  return undefined;
}

function countBy(evolution: Evolution, exit: Block): Count | undefined {
  const { draft, shape } = evolution;
  const test = resolve(exit.controls[0]);
  if (!isIntegerCompare(test.op)) return undefined;
  // From here on, the loop goes on while `low op high`.
  const staysIfTrue = shape.contains(exit.successors[0]);
  const op = staysIfTrue ? test.op : OPPOSITE[test.op];
  let [low, high] = (staysIfTrue ? test.args : test.args.toReversed()).map((side) => evolution.progression(side));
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
  let rounds = gap;
  if (overshoot > 0n) {
    conditions.push(
      hasRoom(draft, isRising ? high.first : low.first, op[0] === "s", isRising ? overshoot : -overshoot),
    );
    rounds = draft.binary("udiv", draft.binary("add", gap, overshoot), gain);
  }
  if (conditions.some((condition) => integerOf(condition) === 0n)) return undefined;
  return { exit, conditions: conditions.filter(({ op }) => op !== "const"), rounds };
}

/** Whether a counter can go so far beyond its limit without wrapping around. */
function hasRoom(draft: Draft, limit: Value, isSigned: boolean, beyond: bigint): Value {
  const size = 1n << BigInt(widthOf(limit.type));
  const least = isSigned ? -size / 2n : 0n;
  const op = isSigned ? "sle" : "ule";
  if (beyond > 0n) return draft.compare(op, limit, least + size - 1n - beyond);
  return draft.compare(op, draft.integer(limit.type, least - beyond), limit);
}
