/**
 * Full loop unrolling: replaces a small loop with a small constant trip count by one copy of its body for each
 * iteration. The counter is a constant in each copy, so tests of it and loads from tables fold.
 *
 * The copies are peeled off with all their tests, so every path runs the same values as before. `simplify` then finds
 * that the last copy always exits, and the loop becomes unreachable.
 */
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { integerOf } from "../values.js";
import { canonicalLoops, sizeOf } from "./canonical.js";
import { Cloner } from "./clone.js";
import { isKernel } from "./hotness.js";
import { InductionAnalysis } from "./induction.js";
import { tripCountOf } from "./trip-count.js";

const MOST_ITERATIONS = 8;
/** In values: the most that one loop may grow to, and the most for all the loops of a function. */
const LARGEST_RESULT = 240;
const MOST_GROWTH = 1200;

export function unrollLoops(body: Body): boolean {
  const cloner = new Cloner(body);
  let growth = 0;
  for (const loop of canonicalLoops(body, (loop) => mayBeShort(loop) && isKernel(body, loop))) {
    const count = tripCountOf(new InductionAnalysis(body, loop));
    const iterations = count?.conditions.length === 0 ? Number(integerOf(count.iterations) ?? Infinity) : Infinity;
    const size = iterations * sizeOf(loop.natural);
    if (iterations > MOST_ITERATIONS || size > LARGEST_RESULT || growth + size > MOST_GROWTH) continue;
    for (let iteration = 0; iteration <= iterations; iteration++) cloner.peel(loop, loop.blocks);
    growth += size;
  }
  return cloner.finish();
}

/** A quick filter: whether the loop compares a phi with a constant near the phi's initial value. */
function mayBeShort({ header, blocks }: Loop): boolean {
  return blocks.some(({ exit, controls }) => {
    const sides = exit === "branch" ? controls[0].args : [];
    const phi = sides.find(({ op, block }) => op === "phi" && block === header);
    const limit = phi && sides.find(({ op }) => op === "const");
    const start = limit && phi.args.find(({ op }) => op === "const");
    return start !== undefined && Math.abs(Number(start.aux) - Number(limit?.aux)) <= MOST_ITERATIONS ** 2;
  });
}
