/** What a test needs in order to build for a target and to run the result, on this machine. */

import type { SpawnSyncOptions } from "node:child_process";
import type { TestContext } from "vitest";
import { TARGET_NAMES } from "../../src/driver/target-names.js";
import { DEFAULT_TARGET, type TargetName } from "../../src/target.js";
import { assemblerFor, cCompilerFor, linkerFor } from "../../src/toolchain/commands.js";
import { nativeTarget, SYSTEMS } from "../../src/toolchain/systems.js";
import { execute, type Outcome } from "./process.js";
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
  const { emulator, triple } = SYSTEMS[platform];
  const isNative = nativeTarget(process) === platform;
  const [assembler, ld, cc] = [assemblerFor(platform).tool, linkerFor, cCompilerFor].map(
    (toolFor) => toolFor({ platform }).command,
  );
  // Where Debian's cross packages put the target's C library.
  const root = `/usr/${triple}`;
  const run = isNative ? [] : [emulator];
  return {
    platform,
    flags: ["--target", platform],
    cc,
    launcher: isNative ? [] : [emulator, "-L", root],
    needs: {
      run,
      c: [...run, cc, ...(isNative ? [] : [`${root}/include/stdio.h`])],
      assembler: [...run, assembler, ld],
    },
  };
}

/** Runs a program that was built for the target. */
export function executeOn(
  { launcher }: TestTarget,
  program: string,
  args: string[] = [],
  options?: SpawnSyncOptions,
): Outcome {
  const [command, ...words] = [...launcher, program, ...args];
  return execute(command, words, options);
}

export const ARM64 = testTarget("arm64-linux");
export const TEST_TARGETS = TARGET_NAMES.map(testTarget);

/** One test for each target, which runs only where that target's needs are met. */
export function testOnTargets(
  need: keyof TestTarget["needs"],
  name: string,
  body: (target: TestTarget, context: TestContext) => unknown,
): void {
  for (const target of TEST_TARGETS) {
    testWith(target.needs[need], `${name} (${target.platform})`, (context) => body(target, context));
  }
}
