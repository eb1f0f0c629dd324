/**
 * How much of the suite runs, by `ULPC_TEST_DEPTH`. `quick`, the default, takes a sample of each large set. `long` is
 * what .ci/run asks for, and `all` also builds every case in every way.
 */
import { createHash } from "node:crypto";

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
