/** Builds ulp together with C. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratch } from "../support/files.js";
import { execute, type Outcome, ulpc } from "../support/process.js";
import { executeOn, type TestTarget } from "../support/targets.js";

export const SUCCESS = { status: 0, stdout: "", stderr: "" };

/** Links `host.c` with an object for each ulp module, and gives the program's path. */
export function linkHost(
  target: TestTarget,
  host: string,
  modules: Record<string, string>,
  flags: string[] = [],
): string {
  const cwd = scratch({ "host.c": `#include <stdbool.h>\n#include <stdint.h>\n#include <stdio.h>\n${host}` });
  for (const [name, text] of Object.entries(modules)) {
    writeFileSync(join(cwd, `${name}.ul`), text);
    expect(ulpc([...target.flags, "-c", `${name}.ul`, "-o", `${name}.o`, ...flags], { cwd })).toEqual(SUCCESS);
  }
  const objects = Object.keys(modules).map((name) => `${name}.o`);
  expect(execute(target.cc, ["-O2", "host.c", ...objects], { cwd })).toEqual(SUCCESS);
  return join(cwd, "a.out");
}

export const runHost = (...args: Parameters<typeof linkHost>): Outcome => executeOn(args[0], linkHost(...args));

/** Builds a program that is linked with C's library, and runs it. */
export function runProgram(target: TestTarget, text: string): Outcome {
  const cwd = scratch({ "main.ul": text });
  expect(ulpc([...target.flags, "main.ul", "-lm"], { cwd })).toEqual(SUCCESS);
  return executeOn(target, join(cwd, "a.out"));
}
