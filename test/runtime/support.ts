/** What the runtime's tests share. The runtime is private, so they all go through whole programs. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { buildInput, type RunOptions, runSource } from "../support/compile.js";
import { scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import { execute, type Outcome } from "../support/process.js";

/** Builds a program and gives its path. */
export async function built(text: string, options: RunOptions = {}): Promise<string> {
  requireX64Linux();
  const program = join(scratch(), "program");
  writeFileSync(program, await buildInput({ path: "main.ul", text }, options), { mode: 0o755 });
  return program;
}

/** Runs a shell command in which `$0` is the program. */
export async function runInShell(text: string, command: string, options: RunOptions = {}): Promise<Outcome> {
  return execute("/bin/sh", ["-c", command, await built(text, options)]);
}

/** Runs `body` for each line of input, as `line`, and requires it to print the expected line. */
export async function expectLines(body: string, inputs: string[], expected: string[]): Promise<void> {
  const lines = await answersTo(body, inputs);
  const wrong = inputs.flatMap((input, at) => (lines[at] === expected[at] ? [] : [[input, lines[at], expected[at]]]));
  expect(wrong.slice(0, 5)).toEqual([]);
}

export async function answersTo(body: string, inputs: string[]): Promise<string[]> {
  const source = `import io;\nwhile var line = io.read_line(): {\n${body}\n}`;
  const { status, stdout, stderr } = await runSource(source, { input: `${inputs.join("\n")}\n` });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout.split("\n");
}

/** A repeatable source of numbers below `bound`, which is at most 2^32. */
export function randomNumbers(seed: number): (bound?: number) => number {
  let state = BigInt(seed);
  return (bound = 2 ** 32) => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 32n) % bound;
  };
}

export const MEGABYTES_OF = `import os;
fn megabytes_of string measure -> int! => {
  for line in (try os.read_file("/proc/self/status")).lines(): {
    if line.starts_with(measure): return (try line.words()[1].to_int()) / 1024;
  }
  fail "no \${measure}";
}
`;

/** Runs a program that may call `megabytes_of`, and prints only numbers. */
export async function printedNumbers(source: string): Promise<number[]> {
  requireX64Linux();
  const { stdout, stderr } = await runSource(MEGABYTES_OF + source);
  expect(stderr).toBe("");
  return stdout.trim().split(/\s+/).map(Number);
}
