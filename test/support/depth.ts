/**
 * How much of the suite runs, by `ULPC_TEST_DEPTH`. `quick`, the default, takes a sample of each large set. `long` is
 * what .ci/run asks for, and `all` also builds every case in every way.
 */
import { createHash } from "node:crypto";
import { beforeEach, type TestContext } from "vitest";

const DEPTHS = ["quick", "long", "all"];

export const DEPTH = process.env.ULPC_TEST_DEPTH ?? "quick";
if (!DEPTHS.includes(DEPTH)) throw new Error(`ULPC_TEST_DEPTH must be one of ${DEPTHS.join(", ")}`);

export const IS_LONG = DEPTH !== "quick";

/** Whether a name falls to one of so many turns. It does the same in every run. */
export function hasTurn(name: string, turn: number, turns: number): boolean {
  return createHash("sha256").update(name).digest()[0] % turns === turn;
}

/** All of them, or in a quick run the first and each `step`th after it. */
export function sampled<T>(items: readonly T[], step: number): T[] {
  return items.filter((_, index) => IS_LONG || index % step === 0);
}

/** Of the targets or other ways that a test is repeated for, a quick run takes only the first. */
export function variants<T>(all: readonly T[]): T[] {
  return IS_LONG ? [...all] : all.slice(0, 1);
}

const LEFT_OUT = "runs with ULPC_TEST_DEPTH=long";

/** Call it first in a test that takes many seconds. */
export function requireLongRun(context: TestContext): void {
  context.skip(!IS_LONG, LEFT_OUT);
}

/** Call it at the top of a file of slow tests. A quick run takes the first of them, and each `step`th after it. */
export function sampleTests(step: number): void {
  let count = 0;
  beforeEach((context) => context.skip(!IS_LONG && count++ % step !== 0, LEFT_OUT));
}
