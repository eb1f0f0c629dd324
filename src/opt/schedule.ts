/** A schedule of passes as data, which can be both run and checked. */
import { unreachable } from "../source/invariant.js";
import { Body } from "./body.js";
import type { Pass, ProgramPass, Runner } from "./pass.js";

export interface Group {
  readonly passes: readonly Pass[];
  /** The functions that it takes. Without it, all. */
  readonly when?: (body: Body) => boolean;
  /** The group is repeated while it changes the function, up to this many runs. Without it, it runs once. */
  readonly mostRuns?: number;
}

export type Phase =
  /** Makes a `Body` of each function that is still reachable once its callers have been through the pass. */
  | { readonly kind: "enter"; readonly pass: Pass }
  | { readonly kind: "program"; readonly pass: ProgramPass }
  /** Takes one function through all the groups before it turns to the next. */
  | { readonly kind: "functions"; readonly groups: readonly Group[] }
  /** The same, with callees first. A function that has been through may be inlined into the later ones. */
  | { readonly kind: "bottom-up"; readonly groups: readonly Group[] };

/** The passes of a schedule, in the order in which a function meets them. */
export function passesOf(schedule: readonly Phase[]): (Pass | ProgramPass)[] {
  return schedule.flatMap<Pass | ProgramPass>((phase) =>
    "pass" in phase ? phase.pass : phase.groups.flatMap(({ passes }) => passes),
  );
}

export function runPhase(runner: Runner, phase: Phase): void {
  const { program } = runner;
  switch (phase.kind) {
    case "enter":
      return program.prune((func) => {
        const body = new Body(func);
        program.bodies.set(func, body);
        runner.run(body, phase.pass);
      });
    case "program":
      return runner.runWhole(phase.pass);
    case "functions":
      for (const body of program.bodies.values()) runGroups(runner, body, phase.groups);
      return;
    case "bottom-up":
      for (const body of program.bottomUp()) {
        runGroups(runner, body, phase.groups);
        body.isFinished = true;
      }
      return;
    default:
      return unreachable(phase);
  }
}

function runGroups(runner: Runner, body: Body, groups: readonly Group[]): void {
  for (const { passes, when, mostRuns = 1 } of groups) {
    if (when !== undefined && !when(body)) continue;
    // It stops as soon as every pass has seen the function as it is now, even in the middle of a run.
    let unchanged = 0;
    for (let step = 0; step < mostRuns * passes.length && unchanged < passes.length; step++) {
      unchanged = runner.run(body, passes[step % passes.length]) ? 0 : unchanged + 1;
    }
  }
}
