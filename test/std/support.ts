/** What the standard library's oracle tests share. For a long run, set FUZZ_RUNS and FUZZ_SEED. */

import { join } from "node:path";
import { expect } from "vitest";
import { buildInput, runExecutable, runFile } from "../support/compile.js";
import { IS_LONG } from "../support/depth.js";
import { ROOT } from "../support/files.js";

export const PROGRAMS = join(ROOT, "test/std/programs");
export const RUNS = Number(process.env.FUZZ_RUNS ?? (IS_LONG ? 1500 : 300));
export const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** The output of one of `PROGRAMS`, which must succeed. */
export async function runProgram(name: string, input: string): Promise<string> {
  const { status, stdout, stderr } = await runFile(join(PROGRAMS, name), { input });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

/** As `runProgram`, for a program that several tests run. It is built once, at the first run. */
export function programRunner(name: string): (input: string) => Promise<string> {
  let program: Promise<Uint8Array> | undefined;
  return async (input) => {
    program ??= buildInput({ path: join(PROGRAMS, name) }, { verify: false });
    const { status, stdout, stderr } = runExecutable(await program, { input });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout;
  };
}
