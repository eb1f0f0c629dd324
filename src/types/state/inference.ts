/**
 * Infers the results of functions and the types of globals on demand.
 *
 * Code that needs such a type checks the body or initialiser that gives it at once. If that leads back to a type that
 * is still being inferred, it gets `invalid` and its attempt is marked. A marked attempt may still settle its own type
 * from its other `return`s, but its tree and its errors are dropped, and it is checked again later.
 *
 * A chain of such demands can be as long as the program. When it nests too deeply the attempts are abandoned, and are
 * run again from an explicit stack, innermost first.
 */

import type { Checker } from "./checker.js";
import type { Site } from "./site.js";
import type { Attempt, Inference } from "./tables.js";

const MAX_NESTING = 24;

class BrokenOff extends Error {}

/** Tells whether the type is known now. If it is not, the site's attempt is marked. */
export function demand(site: Site, inference: Inference): boolean {
  const state = site.checker.inferences;
  if (inference.state === "unknown" && (inference.stuckAt !== state.settled || state.nesting === 0)) {
    inference.state = "running";
    state.running.push(inference);
    if (state.nesting === MAX_NESTING) throw new BrokenOff();
    if (state.nesting > 0) runInnermost(site.checker);
    else runAll(site.checker);
  }
  if (inference.state === "known") return true;
  if (site.attempt) {
    site.attempt.metPending = true;
    return false;
  }
  inference.giveUp();
  inference.state = "known";
  return true;
}

function runAll(checker: Checker): void {
  const state = checker.inferences;
  while (state.running.length > 0) {
    try {
      runInnermost(checker);
    } catch (error) {
      if (!(error instanceof BrokenOff)) throw error;
      state.nesting = 0;
    }
  }
}

function runInnermost(checker: Checker): void {
  const state = checker.inferences;
  const inference = state.running[state.running.length - 1];
  const attempt: Attempt = { diagnostics: [], facts: [], metPending: false };
  state.nesting++;
  const isSettled = inference.run(attempt);
  state.nesting--;
  state.running.pop();
  inference.state = isSettled ? "known" : "unknown";
  if (isSettled) state.settled++;
  else inference.stuckAt = state.settled;
  if (attempt.metPending) return;
  for (const diagnostic of attempt.diagnostics) checker.diagnostics.add(diagnostic);
  for (const fact of attempt.facts) checker.facts.push(fact);
}
