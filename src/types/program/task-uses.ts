/** Refuses tasks in a library for JavaScript. Those that the library never reaches do no harm. */
import type { TypedFunction } from "../model/tree.js";
import { descendants } from "../model/walk.js";
import type { Checker } from "../state/checker.js";
import { callEdgesOf } from "./call-graph.js";

/** Call it only after all bodies are checked. */
export function checkTasksInLibrary(checker: Checker, roots: readonly TypedFunction[]): void {
  const { options, scopes, taskUses } = checker;
  if (taskUses.length === 0 || options.target !== "library" || scopes.graph.target.foreignLanguage === "C") return;
  const reached = new Set(roots);
  for (const { body } of reached) {
    for (const node of descendants(body)) for (const { callee } of callEdgesOf(checker, node)) reached.add(callee);
  }
  for (const { site, owner, span, subject } of taskUses) {
    if (!reached.has(owner)) continue;
    site.error(span, `a library for JavaScript cannot use ${subject}`, {
      hints: ["it runs on its caller's thread; build a program, or load the library in several Workers"],
    });
  }
}
