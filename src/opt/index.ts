/** The optimiser: the table that orders the passes. */
import type { Module } from "../ir/ir.js";
import { Body } from "./body.js";
import { CallGraph } from "./call-graph.js";
import { formChecks } from "./checks.js";
import { cleanGraph } from "./clean-graph.js";
import { removeDeadStores, removeZeroStores } from "./dead-stores.js";
import { Effects } from "./effects.js";
import { finish } from "./finish.js";
import { foldConstants } from "./fold.js";
import { optimiseGlobals } from "./globals.js";
import { inlineAllocations, inlineCalls, inlineRecursion } from "./inline.js";
import { mayRunLong } from "./loops/heat.js";
import { LATE_LOOP_PASSES, LOOP_PASSES } from "./loops/index.js";
import { type Pass, Runner, type RunOptions } from "./pass.js";
import { Program } from "./program.js";
import { promoteObjects, promoteSlots } from "./promote.js";
import { convertBranches } from "./select.js";
import { propagateArguments, trimSignatures } from "./signatures.js";
import { simplify, simplifyAndExpand } from "./simplify.js";
import { loopTailCalls } from "./tail-calls.js";
import { threadJumps } from "./thread.js";
import { estimateHeat } from "./usage.js";

export interface OptimiseOptions extends RunOptions {
  readonly level: 0 | 1;
  /** Gets each pass's total at the end, if there is a clock. */
  readonly onTime?: (pass: string, milliseconds: number) => void;
}

/** A phase takes each function through all its passes before it turns to the next. */
type Phase = (runner: Runner) => void;

/** Makes a `Body` of each function that is still reached once its callers have been through `pass`. */
function entering(pass: Pass): Phase {
  return (runner) =>
    runner.program.prune((func) => {
      const body = new Body(func);
      runner.program.bodies.set(func, body);
      runner.run(body, [pass]);
    });
}

function eachFunction(passes: readonly Pass[]): Phase {
  return (runner) => {
    for (const body of runner.program.bodies.values()) runner.run(body, passes);
  };
}

function whole(name: string, pass: (program: Program) => void): Phase {
  return (runner) => runner.runWhole(name, pass);
}

function toSsa(then: Pass["run"]): Pass {
  const run: Pass["run"] = (body, program) => {
    cleanGraph(body);
    promoteSlots(body);
    return then(body, program);
  };
  return { name: "promote slots", run };
}

const CHECKS: Pass = { name: "form checks", run: formChecks, thenSimplify: true };
const INLINE: Pass = { name: "inline", run: inlineCalls, thenSimplify: true };
const THREAD: Pass = { name: "thread jumps", run: threadJumps, thenSimplify: true };
const ESCAPE: Pass = { name: "promote objects", run: promoteObjects, thenSimplify: true };
const DEAD_STORES: Pass = { name: "dead stores", run: removeDeadStores, thenSimplify: true };
const FORWARD: Pass = {
  name: "forward loads",
  run: (body, program) => body.census.loads > 0 && simplify(body, program),
};
const RECURSION: Pass = { name: "inline recursion", run: inlineRecursion, thenSimplify: true };
const TAIL_CALLS: Pass = { name: "tail calls", run: loopTailCalls, thenSimplify: true };

/** Each may give the others more to do: a closure that is promoted is a call to inline, which frees the next. */
const ROUND = [INLINE, THREAD, ESCAPE, DEAD_STORES];
const MOST_ROUNDS = 6;

function inlineBottomUp(runner: Runner): void {
  for (const body of runner.program.bottomUp()) {
    runner.run(body, [CHECKS]);
    for (let round = 0; round < MOST_ROUNDS && runner.run(body, ROUND); round++);
    if (body.census.selfCalls > 0) runner.run(body, [TAIL_CALLS]);
    body.isFinished = true;
  }
}

const FOR_ALL = [RECURSION, RECURSION, FORWARD, DEAD_STORES];
/** These buy speed with size, and with the time of the build. */
const FOR_SPEED: readonly Pass[] = [
  ...LOOP_PASSES,
  { name: "convert branches", run: convertBranches },
  ...LATE_LOOP_PASSES,
  { name: "expand divisions", run: simplifyAndExpand },
];
const LAST: readonly Pass[] = [{ name: "zero stores", run: removeZeroStores }];

function polish(runner: Runner): void {
  for (const body of runner.program.bodies.values()) {
    runner.run(body, FOR_ALL);
    if (mayRunLong(body)) runner.run(body, FOR_SPEED);
    runner.run(body, LAST);
  }
}

const ANALYSE = whole("analyse calls", (program) => {
  program.prune();
  program.graph = new CallGraph(program.module, program.bodies);
  program.effects = new Effects(program.graph);
  estimateHeat(program);
});

const FINISH = whole("finish", (program) => {
  program.prune();
  for (const body of program.bodies.values()) finish(body);
});

const PHASES: Readonly<Record<OptimiseOptions["level"], readonly Phase[]>> = {
  0: [entering(toSsa(foldConstants)), FINISH],
  1: [
    entering(toSsa(simplify)),
    whole("globals", optimiseGlobals),
    ANALYSE,
    whole("constant arguments", propagateArguments),
    inlineBottomUp,
    whole("globals", optimiseGlobals),
    ANALYSE,
    whole("constant arguments", propagateArguments),
    whole("trim signatures", trimSignatures),
    polish,
    whole("forget effects", (program) => {
      program.effects = new Effects();
    }),
    eachFunction([{ name: "inline allocations", run: inlineAllocations, thenSimplify: true }]),
    FINISH,
  ],
};

export function optimise(module: Module, options: OptimiseOptions): void {
  const runner = new Runner(new Program(module), options);
  for (const phase of PHASES[options.level]) phase(runner);
  for (const [name, milliseconds] of runner.times) options.onTime?.(name, milliseconds);
}
