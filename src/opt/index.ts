/** The optimiser: the schedule of passes for each level. `order.ts` says why they stand in this order. */
import type { Module } from "../ir/ir.js";
import { mayRunLong } from "./loops/hotness.js";
import { checkOrder } from "./order.js";
import { Runner, type RunOptions } from "./pass.js";
import * as pass from "./passes.js";
import { Program } from "./program.js";
import { type Group, type Phase, passesOf, runPhase } from "./schedule.js";

export interface OptimiseOptions extends RunOptions {
  readonly level: 0 | 1;
  /** Gets each pass's total at the end, if there is a clock. */
  readonly onTime?: (pass: string, milliseconds: number) => void;
}

const INLINER: readonly Group[] = [
  { passes: [pass.CHECK_FORMATION] },
  // These feed each other: once a closure is replaced by scalars, its call is direct and can be inlined.
  { passes: [pass.INLINING, pass.JUMP_THREADING, pass.SCALAR_REPLACEMENT, pass.DEAD_STORES], mostRuns: 6 },
  { passes: [pass.TAIL_CALLS], when: (body) => body.summary.selfCalls > 0 },
];

const AFTER_INLINER: readonly Group[] = [
  { passes: [pass.RECURSIVE_INLINING, pass.RECURSIVE_INLINING, pass.LOAD_ELIMINATION, pass.DEAD_STORES] },
  // These cost code size and build time, so they take only functions whose speed can matter.
  {
    when: mayRunLong,
    passes: [
      // Twice, to unroll a small nest of two loops.
      pass.UNROLLING,
      pass.UNROLLING,
      pass.LICM,
      pass.RANGES,
      pass.IF_CONVERSION,
      pass.VERSIONING,
      pass.VECTORISATION,
      pass.ROTATION,
      pass.LOOP_LOADS,
      pass.LOAD_MERGING,
      pass.REASSOCIATION,
      pass.STRENGTH_REDUCTION,
      pass.PREFETCHING,
      pass.DIVISION,
    ],
  },
  { passes: [pass.ZERO_STORES] },
];

export const SCHEDULES: Readonly<Record<OptimiseOptions["level"], readonly Phase[]>> = {
  0: [
    { kind: "enter", pass: pass.MEM2REG_AND_FOLD },
    { kind: "program", pass: pass.FINISH },
  ],
  1: [
    { kind: "enter", pass: pass.MEM2REG_AND_SIMPLIFY },
    { kind: "program", pass: pass.GLOBALS },
    { kind: "program", pass: pass.CALL_GRAPH },
    { kind: "program", pass: pass.IPCP },
    { kind: "bottom-up", groups: INLINER },
    { kind: "program", pass: pass.GLOBALS },
    { kind: "program", pass: pass.CALL_GRAPH },
    { kind: "program", pass: pass.IPCP },
    { kind: "program", pass: pass.DEAD_ARGUMENTS },
    { kind: "functions", groups: AFTER_INLINER },
    { kind: "program", pass: pass.INVALIDATION },
    { kind: "functions", groups: [{ passes: [pass.ALLOCATION_INLINING] }] },
    { kind: "program", pass: pass.SLOT_CLEARING },
    { kind: "program", pass: pass.FINISH },
  ],
};

export function optimise(module: Module, options: OptimiseOptions): void {
  const schedule = SCHEDULES[options.level];
  checkOrder(passesOf(schedule));
  const runner = new Runner(new Program(module), options);
  for (const phase of schedule) runPhase(runner, phase);
  for (const [name, milliseconds] of runner.times) options.onTime?.(name, milliseconds);
}
