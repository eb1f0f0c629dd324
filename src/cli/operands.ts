/** What the words of a command line name, and what stands in for them inside a project. */

import { existsSync } from "node:fs";
import { Command } from "commander";
import { projectAround } from "../driver/project.js";
import { isForLinker } from "../source/paths.js";
import { closest } from "../source/suggest.js";
import { attempt } from "../toolchain/error.js";
import { fileHost } from "../toolchain/host.js";
import { addBuildFlags } from "./build.js";
import { addCompileFlags, type CompileFlags } from "./flags.js";
import { UsageError } from "./status.js";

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

/** Whether the line builds a file or folder of this name, as it did before there was such a command. */
export function isInputNamed(name: string, args: readonly string[]): boolean {
  if (!args.includes(name) || !existsSync(name)) return false;
  const plain = addCompileFlags(addBuildFlags(new Command()))
    .configureOutput({ writeErr() {} })
    .exitOverride();
  const { operands = [], unknown = [] } = attempt(() => plain.parseOptions([...args])) ?? {};
  return unknown.length === 0 && operands.filter((word) => !isForLinker(word)).join() === name;
}

export function requireProject(command: Command): string {
  return currentProject() ?? command.error("error: missing required argument 'file'");
}

export function watchable(file: string, flags: CompileFlags): string {
  if (flags.watch && file === "-") throw new UsageError("--watch needs a file: standard input can be read only once");
  return file;
}

/** All that follows the file goes to the program, so files of C come before it. In a project, `--` may stand for it. */
export function operandsOfRun(
  run: Command,
  line: readonly string[],
): { file: string; cFiles: string[]; words: string[] } {
  const { args } = run;
  const project = line.at(-args.length - 1) === "--" ? currentProject() : undefined;
  if (project !== undefined || args.length === 0)
    return { file: project ?? requireProject(run), cFiles: [], words: args };
  const at = Math.max(
    args.findIndex((word) => !isForLinker(word)),
    0,
  );
  const words = args.slice(at + 1);
  return { file: args[at], cFiles: args.slice(0, at), words: words[0] === "--" ? words.slice(1) : words };
}

/** A first word that names nothing on disk and has no extension was more likely meant as a command. */
export function refuseStrayWords([first, ...rest]: readonly string[], commands: readonly Command[]): void {
  if (first !== undefined && /^[a-z]+$/.test(first) && !existsSync(first)) {
    if (existsSync(`${first}.ul`)) throw new UsageError(`there is no file \`${first}\`; did you mean \`${first}.ul\`?`);
    if (first === "check") {
      throw new UsageError("there is no command `check`; to check a file, write `ulpc --type-only`");
    }
    const names = commands.map((command) => command.name());
    const meant = closest(first, names);
    if (meant) throw new UsageError(`there is no file or command \`${first}\`; did you mean \`ulpc ${meant}\`?`);
    if (rest.length > 0) throw new UsageError(`there is no command \`${first}\`; to build, write \`ulpc ${rest[0]}\``);
  }
  if (rest.length > 0) {
    throw new UsageError(
      `${rest[0]} is one input too many: name one file, whose imports bring in the others, or one folder`,
    );
  }
}
