/**
 * Replaces a small loop of a few rounds by a copy of its body for each. The counter becomes a constant in every copy,
 * so tests of it and loads from tables fold.
 *
 * The copies are put on the way into the loop with all their tests, so every path runs the same values as before.
 * `simplify` then finds that the last copy always leaves.
 */
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { integerOf } from "../values.js";
import { Cloner } from "./clone.js";
import { countRounds } from "./count.js";
import { Evolution } from "./evolution.js";
import { isKernel } from "./heat.js";
import { shapeLoops, sizeOf } from "./shape.js";

const MOST_ROUNDS = 8;
/** In values: what one loop may become, and all those of a function. */
const LARGEST_RESULT = 240;
const MOST_GROWTH = 1200;

export function unrollLoops(body: Body): boolean {
  const cloner = new Cloner(body);
  let growth = 0;
  for (const shape of shapeLoops(body, (loop) => mayBeShort(loop) && isKernel(body, loop))) {
    const count = countRounds(new Evolution(body, shape));
    const rounds = count?.conditions.length === 0 ? Number(integerOf(count.rounds) ?? Infinity) : Infinity;
    const size = rounds * sizeOf(shape.loop);
    if (rounds > MOST_ROUNDS || size > LARGEST_RESULT || growth + size > MOST_GROWTH) continue;
    for (let round = 0; round <= rounds; round++) cloner.peel(shape, shape.blocks);
    growth += size;
  }
  return cloner.finish();
}

/** Whether it compares a phi with a constant near the one that the phi starts from. */
function mayBeShort({ header, blocks }: Loop): boolean {
  return blocks.some(({ exit, controls }) => {
    const sides = exit === "branch" ? controls[0].args : [];
    const phi = sides.find(({ op, block }) => op === "phi" && block === header);
    const limit = phi && sides.find(({ op }) => op === "const");
    const start = limit && phi.args.find(({ op }) => op === "const");
    return start !== undefined && Math.abs(Number(start.aux) - Number(limit?.aux)) <= MOST_ROUNDS ** 2;
  });
}
