/** The optimiser: the table that orders the passes. */
import type { Module } from "../ir/ir.js";
import { Body } from "./body.js";
import { CallGraph } from "./call-graph.js";
import { cleanGraph } from "./clean-graph.js";
import { Effects } from "./effects.js";
import { finish } from "./finish.js";
import { foldConstants } from "./fold.js";
import { type Pass, Runner, type RunOptions } from "./pass.js";
import { Program } from "./program.js";
import { promoteSlots } from "./promote.js";
import { simplify, simplifyAndExpand } from "./simplify.js";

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

function toSsa(then: (body: Body) => boolean): Pass {
  const run = (body: Body): boolean => {
    cleanGraph(body);
    promoteSlots(body);
    return then(body);
  };
  return { name: "promote slots", run };
}

const FINISH = whole("finish", (program) => {
  program.prune();
  for (const body of program.bodies.values()) finish(body);
});

const PHASES: Readonly<Record<OptimiseOptions["level"], readonly Phase[]>> = {
  0: [entering(toSsa(foldConstants)), FINISH],
  1: [
    entering(toSsa(simplify)),
    whole("effects", (program) => {
      program.effects = new Effects(new CallGraph(program.module));
    }),
    eachFunction([{ name: "expand divisions", run: simplifyAndExpand }]),
    FINISH,
  ],
};

export function optimise(module: Module, options: OptimiseOptions): void {
  const runner = new Runner(new Program(module), options);
  for (const phase of PHASES[options.level]) phase(runner);
  for (const [name, milliseconds] of runner.times) options.onTime?.(name, milliseconds);
}
