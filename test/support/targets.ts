/** What a test needs in order to build for a target and to run the result, on this machine. */

import type { SpawnSyncOptions } from "node:child_process";
import { copyFileSync } from "node:fs";
import { resolve } from "node:path";
import type { TestContext } from "vitest";
import { TARGET_NAMES } from "../../src/driver/target-names.js";
import { DEFAULT_TARGET, isNative, type TargetName } from "../../src/target.js";
import { assemblerFor, cCompilerFor, linkerFor } from "../../src/toolchain/commands.js";
import { nativeTarget, SYSTEMS } from "../../src/toolchain/systems.js";
import { variants } from "./depth.js";
import { requireX64Linux } from "./host.js";
import { execute, type Outcome, ULPC } from "./process.js";
import { testWith } from "./tools.js";

export interface TestTarget {
  readonly platform: TargetName;
  readonly flags: string[];
  readonly cc: string;
  /** The words to put before a program's path. */
  readonly launcher: string[];
  /** For `requireTools`: what it takes to run a program, and besides to link it with C or to assemble it. */
  readonly needs: Readonly<Record<"run" | "c" | "assembler", string[]>>;
}

export function testTarget(platform: TargetName = DEFAULT_TARGET.name): TestTarget {
  const flags = ["--target", platform];
  if (!isNative(platform)) {
    const needs = { run: [], c: [], assembler: ["wat2wasm", "wasm-validate"] };
    return { platform, flags, cc: "", launcher: [process.execPath, ULPC, "run"], needs };
  }
  const { emulator, triple } = SYSTEMS[platform];
  const isOwn = nativeTarget(process) === platform;
  const [assembler, ld, cc] = [assemblerFor(platform).tool, linkerFor, cCompilerFor].map(
    (toolFor) => toolFor({ platform }).command,
  );
  // Where Debian's cross packages put the target's C library.
  const root = `/usr/${triple}`;
  const run = isOwn ? [] : [emulator];
  return {
    platform,
    flags,
    cc,
    launcher: isOwn ? [] : [emulator, "-L", root],
    needs: {
      run,
      c: [...run, cc, ...(isOwn ? [] : [`${root}/include/stdio.h`])],
      assembler: [...run, assembler, ld],
    },
  };
}

/** Runs a program that was built for the target. */
export function executeOn(
  { launcher, platform }: TestTarget,
  program: string,
  args: string[] = [],
  options?: SpawnSyncOptions,
): Outcome {
  if (isNative(platform) && nativeTarget(process) !== platform) requireX64Linux();
  // `ulpc run` knows a module by its name.
  const path = isNative(platform) || program.endsWith(".wasm") ? program : `${program}.wasm`;
  if (path !== program)
    copyFileSync(resolve(String(options?.cwd ?? "."), program), resolve(String(options?.cwd ?? "."), path));
  const [command, ...words] = [...launcher, path, ...(isNative(platform) ? [] : ["--"]), ...args];
  return execute(command, words, options);
}

export const ARM64 = testTarget("arm64-linux");
export const WASM = testTarget("wasm");
export const TEST_TARGETS = TARGET_NAMES.map(testTarget);

/** One test for each target, which runs only where that target's needs are met. */
export function testOnTargets(
  need: keyof TestTarget["needs"],
  name: string,
  body: (target: TestTarget, context: TestContext) => unknown,
): void {
  for (const target of variants(TEST_TARGETS)) {
    if (need === "c" && !isNative(target.platform)) continue;
    testWith(target.needs[need], `${name} (${target.platform})`, (context) => body(target, context));
  }
}
