/**
 * Infers the results of functions and the types of globals on demand.
 *
 * Whatever needs such a type checks the code that gives it, then and there. Code that comes back to a type still being
 * inferred gets `invalid` and marks its attempt: the attempt may still settle its own type from its other returns, but
 * its tree and its errors are dropped and it is checked again later.
 */
import type { TopLevelSymbol } from "../scopes/symbols.js";
import { type Attempt, type Checker, perProgram, type Site } from "./context.js";
import { MAX_INFERENCE_DEPTH } from "./limits.js";

export interface Inference {
  /** The definition, whose references are inferred first when demands nest deeply. */
  readonly symbol: TopLevelSymbol | undefined;
  state: "unknown" | "running" | "known";
  /** How many types were known when it last failed to settle. Until more are, it would fail again. */
  stuckAt: number;
  /** Checks the code, and tells whether that settled the type. */
  run(attempt: Attempt): boolean;
  /** Reports that the type cannot be inferred, and settles it as `invalid`. */
  giveUp(): void;
}

export type InferenceLookup = (checker: Checker, symbol: TopLevelSymbol) => Inference | undefined;

const progress = perProgram(() => ({ depth: 0, settled: 0, ordered: new Set<TopLevelSymbol>() }));
const DEPTH_WORTH_ORDERING = 20;

/** Tells whether the type is known now. If it is not, the site's attempt is marked. */
export function demand(site: Site, inference: Inference, lookUp: InferenceLookup): boolean {
  const state = progress(site.checker);
  if (inference.state === "unknown" && (inference.stuckAt !== state.settled || state.depth === 0)) {
    if (state.depth === DEPTH_WORTH_ORDERING) inferReferences(site.checker, inference, lookUp);
    infer(site.checker, inference);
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

function infer(checker: Checker, inference: Inference): void {
  const state = progress(checker);
  if (inference.state !== "unknown" || state.depth >= MAX_INFERENCE_DEPTH) return;
  const attempt: Attempt = { diagnostics: [], facts: [], metPending: false };
  inference.state = "running";
  state.depth++;
  const isSettled = inference.run(attempt);
  state.depth--;
  inference.state = isSettled ? "known" : "unknown";
  if (isSettled) state.settled++;
  else inference.stuckAt = state.settled;
  if (attempt.metPending) return;
  for (const diagnostic of attempt.diagnostics) checker.diagnostics.add(diagnostic);
  for (const fact of attempt.facts) checker.facts.push(fact);
}

/** Infers all that a definition reaches, innermost first, so that a chain of any length needs no deeper nesting. */
function inferReferences(checker: Checker, { symbol: root }: Inference, lookUp: InferenceLookup): void {
  const { ordered } = progress(checker);
  if (!root || ordered.has(root)) return;
  ordered.add(root);
  const stack = [{ symbol: root, rest: root.references.values() }];
  while (stack.length > 0) {
    const { symbol, rest } = stack[stack.length - 1];
    const next = rest.next().value;
    if (!next) {
      stack.pop();
      const inference = symbol === root ? undefined : lookUp(checker, symbol);
      if (inference) infer(checker, inference);
    } else if (!ordered.has(next) && !next.file.isStd) {
      ordered.add(next);
      stack.push({ symbol: next, rest: next.references.values() });
    }
  }
}
