/** The passes that work on loops and on the ranges of integers, in their order. */
import type { Pass } from "../pass.js";
import { carryStores } from "./carry.js";
import { hoistInvariants } from "./hoist.js";
import { useRanges } from "./ranges/index.js";
import { shortenRecurrences } from "./recurrence.js";
import { reduceStrength } from "./reduce.js";
import { rotateLoops } from "./rotate.js";
import { unrollLoops } from "./unroll.js";
import { vectoriseLoops } from "./vector/index.js";
import { versionLoops } from "./version.js";

/** For a pass that makes more values invariant, or certain to run. */
function thenHoist(run: Pass["run"]): Pass["run"] {
  return (body, program) => {
    if (!run(body, program)) return false;
    hoistInvariants(body, program);
    return true;
  };
}

const UNROLL: Pass = { name: "unroll loops", run: unrollLoops, thenSimplify: true };

/** For loops that still branch inside, which is when their conditions say most. Unrolling twice undoes a small nest. */
export const LOOP_PASSES: readonly Pass[] = [
  UNROLL,
  UNROLL,
  { name: "hoist invariants", run: hoistInvariants, thenSimplify: true },
  { name: "use ranges", run: useRanges, thenSimplify: true },
];

/** For after branches have become choices. */
export const LATE_LOOP_PASSES: readonly Pass[] = [
  { name: "version loops", run: thenHoist(versionLoops), thenSimplify: true },
  { name: "vectorise loops", run: vectoriseLoops },
  { name: "rotate loops", run: thenHoist(rotateLoops) },
  { name: "carry stores", run: carryStores },
  { name: "shorten recurrences", run: shortenRecurrences },
  { name: "reduce strength", run: reduceStrength },
];
