/** The machine that the suite runs on. Anywhere but on x86-64 Linux, programs run as WebAssembly. */
import { TestRunner } from "vitest";
import type { TargetName } from "../../src/target.js";

export const IS_X64_LINUX = process.platform === "linux" && process.arch === "x64";

/** The target of the tests that only need some way to run a program. */
export const HOST_PLATFORM: TargetName = IS_X64_LINUX ? "x64-linux" : "wasm";

/** Anywhere else, ends the running test as skipped. What it has checked so far still counts. */
export function requireX64Linux(): void {
  if (!IS_X64_LINUX) TestRunner.getCurrentTest().context.skip("needs x86-64 Linux");
}
