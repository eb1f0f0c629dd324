/** `ulpc test --coverage`: prints the table, and writes the LCOV file. */
import { mkdirSync } from "node:fs";
import { runPipeline } from "../driver/pipeline.js";
import { projectAround } from "../driver/project.js";
import { isInside } from "../source/host.js";
import { isTestFile, parentOf, within } from "../source/paths.js";
import { attempt } from "../toolchain/error.js";
import { fileHost, withSlashes } from "../toolchain/host.js";
import { writeOutput } from "../toolchain/output.js";
import type { Coverage } from "../tools/test/coverage.js";
import { findFiles, writeErr, writeOut } from "./io.js";
import { currentProject } from "./operands.js";

export interface CoverageFlags {
  readonly coverage?: boolean;
  readonly lcov?: string;
  readonly reporter: "text" | "tap" | "junit";
  readonly silent?: boolean;
}

const DEFAULT_LCOV = "coverage/lcov.info";

export async function reportCoverage(
  coverage: Coverage,
  paths: readonly string[],
  flags: CoverageFlags,
): Promise<void> {
  for (const path of paths.flatMap(sourcesOfProjectBelow)) {
    if (coverage.has(path)) continue;
    const { entry, hasErrors } = runPipeline({ path }, { host: fileHost, stopAfter: "parse" });
    if (!hasErrors) coverage.addFile(entry[0].program);
  }
  // Another reporter's output is for a program to read.
  if (flags.reporter !== "text") writeErr(coverage.table());
  else if (!flags.silent) writeOut(`\n${coverage.table()}`);
  const path = withSlashes(flags.lcov ?? within(currentProject() ?? ".", DEFAULT_LCOV));
  attempt(() => mkdirSync(parentOf(path), { recursive: true }));
  await writeOutput(path, coverage.lcov(), { inputs: [] });
}

/** When all of a project is tested, a module that no test imports counts too. */
function sourcesOfProjectBelow(path: string): string[] {
  const source = projectAround(path, fileHost)?.source;
  if (source === undefined || !isInside(fileHost, path, source) || !fileHost.listFolder(source)) return [];
  return findFiles([source], (name) => name.endsWith(".ul") && !isTestFile(name));
}
