/** Refuses calls into C on a target that has no C. A declaration that the program never reaches does no harm. */
import type { TypedFunction } from "../model/tree.js";
import { descendants } from "../model/walk.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { callEdgesOf } from "./call-graph.js";

const HINT = "to call C, build for `x64-linux` or `arm64-linux`";

/** Call it only after all bodies are checked. */
export function checkCallsOfC(checker: Checker, roots: readonly TypedFunction[]): void {
  const { target, entry } = checker.scopes.graph;
  if (target.foreignLanguage === "C") return;
  const site = new Site(checker, { file: entry.files[0] });
  const reached = new Set(roots);
  for (const { body } of reached) {
    for (const node of descendants(body)) {
      const isPointer =
        node.kind === "call"
          ? node.callee.traits.intrinsic === "code_for_c"
          : node.kind === "callValue" && node.callee.type.kind === "pointer";
      if (isPointer) {
        site.error(node.span, `this is a pointer to a C function, and the target \`${target.name}\` has no C`, {
          hints: [HINT],
        });
        continue;
      }
      for (const { callee } of callEdgesOf(checker, node)) {
        const { external, isStd } = callee.traits;
        if (external === undefined) reached.add(callee);
        else if (!isStd) {
          site.error(node.span, `\`${external}\` is a C function, which the target \`${target.name}\` cannot call`, {
            related: [{ span: callee.span, message: "it is declared here" }],
            hints: [HINT],
          });
        }
      }
    }
  }
}
