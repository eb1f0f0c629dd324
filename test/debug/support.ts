/** Builds programs for a debugger, and reads what gdb says of them. */
import { join } from "node:path";
import { expect } from "vitest";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";

/** Runs from another folder, where the sources are not, and without the C library's debug information. */
export function runGdb(program: string, commands: readonly string[]): string {
  const script = join(scratch({ script: ["set print address off", ...commands, ""].join("\n") }), "script");
  const { stdout, stderr } = execute("gdb", [
    "-nx",
    "-batch",
    "-iex",
    "set debuginfod enabled off",
    "-iex",
    "set debug-file-directory",
    "-x",
    script,
    program,
  ]);
  expect(stderr).not.toMatch(/dwarf|internal-error|No such file/i);
  return stdout;
}

export function build(files: Record<string, string>, flags: string[] = []) {
  const cwd = scratch(files);
  expect(ulpc(["-g", ...flags, "main.ul", "-o", "program"], { cwd })).toMatchObject({ status: 0 });
  const program = join(cwd, "program");
  return { cwd, program, gdb: (...commands: string[]) => runGdb(program, commands) };
}

function captured(output: string, pattern: RegExp): string[] {
  return Array.from(output.matchAll(pattern), (match) => match[1]);
}

export const linesShown = (output: string) => captured(output, /^(\d+)\t/gm).map(Number);
export const framesShown = (output: string) => captured(output, /^#\d+ +(.* at .*)$/gm);
export const valuesShown = (output: string) => captured(output, /^\$\d+ = (.*)$/gm);
