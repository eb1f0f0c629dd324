/** The passes that work on loops and on the ranges of integers. */
import type { Pass } from "../pass.js";
import { hoistInvariants } from "./hoist.js";
import { useRanges } from "./ranges.js";
import { rotateLoops } from "./rotate.js";

const HOIST: Pass = { name: "hoist invariants", run: hoistInvariants, thenSimplify: true };

/** For loops that still test at the top and branch inside, which is when their conditions say most. */
export const LOOP_PASSES: readonly Pass[] = [HOIST, { name: "use ranges", run: useRanges, thenSimplify: true }];

/** For after branches have become choices. */
export const LATE_LOOP_PASSES: readonly Pass[] = [
  { name: "rotate loops", run: rotateLoops, thenSimplify: true },
  HOIST,
];
