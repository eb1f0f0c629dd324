/** What the words of a command line name, and what stands in for them inside a project. */
import { projectAround } from "../driver/project.js";
import { isForLinker } from "../source/paths.js";
import { fileHost } from "../toolchain/host.js";
import type { CompileFlags } from "./flags.js";

/** The folder of the project that the current folder is in. */
export function currentProject(): string | undefined {
  return projectAround(".", fileHost)?.folder;
}

/** Where `test` and `fmt` search. */
export function pathsOrDefault(paths: readonly string[]): readonly string[] {
  return paths.length > 0 ? paths : [currentProject() ?? "."];
}

/** Moves the files of C from the operands to the flags. */
export function takeCFiles<Flags extends CompileFlags>(words: readonly string[], flags: Flags): [string[], Flags] {
  const cFiles = words.filter(isForLinker);
  return [words.filter((word) => !isForLinker(word)), cFiles.length > 0 ? { ...flags, cFiles } : flags];
}
