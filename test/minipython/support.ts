/** Runs Mini-Python programs through ulpc and through CPython. */
import { join } from "node:path";
import { expect } from "vitest";
import { buildInput, type RunOptions, runExecutable } from "../support/compile.js";
import { ROOT } from "../support/files.js";
import { execute } from "../support/process.js";

export async function runPython(text: string, options: RunOptions = {}) {
  return runExecutable(await buildInput({ path: "main.py", text }, options), options);
}

/** What each program prints in CPython, or null if it does not compile, and the line of its error. */
export function askCPython(sources: string[]): { stdout: string | null; line: number | null }[] {
  const answer = execute("python3", ["-W", "ignore", join(ROOT, "test/minipython/oracle.py")], {
    input: JSON.stringify(sources),
  });
  expect(answer.stderr).toBe("");
  return JSON.parse(answer.stdout);
}

export async function expectLikeCPython(sources: string[], options = {}): Promise<void> {
  for (const [at, expected] of askCPython(sources).entries()) {
    const { status, stdout, stderr } = await runPython(sources[at], options);
    const line = stderr === "" ? null : Number(/^main\.py:(\d+):\d+: panic: /.exec(stderr)?.[1]);
    expect({ status, stdout, line }, sources[at].slice(0, 2000)).toEqual({
      ...expected,
      status: expected.line === null ? 0 : 1,
    });
  }
}
