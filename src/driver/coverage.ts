/** Which code a build for coverage counts. */
import type { ModuleGraph } from "../scopes/modules.js";
import type { Span } from "../source/file.js";
import { isTestFile } from "../source/paths.js";
import type { Program } from "../syntax/ast.js";
import { probesOf } from "../syntax/probes.js";

/** The user's own files, but for the tests. */
export function coveredFiles({ modules }: ModuleGraph): Program[] {
  const files = modules.flatMap((module) => (module.isDependency ? [] : module.files));
  return files.filter(({ isStd, shortPath }) => !isStd && !isTestFile(shortPath)).map(({ program }) => program);
}

export function probesIn(graph: ModuleGraph): Span[] {
  return coveredFiles(graph).flatMap((program) => probesOf(program).map(({ span }) => span));
}
