/**
 * Puts requests to a program that answers them through `programs/requests.ul`, for comparison with another implementation.
 * FUZZ_TARGET names another target to run it on, and FUZZ_WAY may be `unoptimised` or `stressed`.
 */
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import type { TargetName } from "../../src/target.js";
import { buildInput, type RunOptions, runExecutable } from "../support/compile.js";
import { PROGRAMS, RUNS, SEED } from "./support.js";

export type Request = readonly (string | number | bigint | boolean | Uint8Array)[];

/** A request, and the answer that it must get. */
export type Case = readonly [Request, string | Uint8Array];

/** What stands for any failure in a `Case`. */
export const FAILS = "(fails)";

export const WAY: RunOptions = {
  ...(process.env.FUZZ_TARGET ? { platform: process.env.FUZZ_TARGET as TargetName } : {}),
  ...(process.env.FUZZ_WAY === "unoptimised" ? { level: 0 } : {}),
  ...(process.env.FUZZ_WAY === "stressed" ? { gcStress: true } : {}),
};

export function sample<T>(arbitrary: fc.Arbitrary<T>, share = 1): T[] {
  return fc.sample(arbitrary, { seed: SEED, numRuns: Math.ceil((RUNS * share) / 2) });
}

/** Texts made of a few of these pieces. */
export function soup(pieces: Iterable<string>, maxLength = 8): fc.Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(""));
}

/** Valid texts with a few characters cut out, put in, or both. */
export function damaged(valid: fc.Arbitrary<string>, pieces: Iterable<string>): fc.Arbitrary<string> {
  return fc.tuple(valid, fc.nat(), fc.nat(2), soup(pieces, 2)).map(([text, place, cut, added]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + added + text.slice(at + cut);
  });
}

const bytesOf = (value: Request[number]) => Buffer.from(value instanceof Uint8Array ? value : String(value));

export class Subject {
  #program: Promise<Uint8Array> | undefined;

  constructor(
    readonly name: string,
    readonly options: RunOptions = {},
  ) {}

  /** Each answer has a character for each byte. That to a request which fails is `FAILS` and the message. */
  async ask(requests: readonly Request[], env?: NodeJS.ProcessEnv): Promise<string[]> {
    const options = { ...WAY, ...this.options };
    this.#program ??= buildInput({ path: join(PROGRAMS, this.name) }, options);
    const input = requests.map((words) => `${words.map((word) => bytesOf(word).toString("hex")).join(" ")}\n`).join("");
    const { status, stdout, stderr } = runExecutable(await this.#program, { ...options, input, env });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    const lines = stdout.split("\n").slice(0, -1);
    expect(lines).toHaveLength(requests.length);
    return lines.map((line) => (line[0] === "!" ? FAILS + line.slice(1) : Buffer.from(line, "hex").toString("latin1")));
  }

  async check(cases: readonly Case[], env?: NodeJS.ProcessEnv): Promise<void> {
    expect(cases.length).toBeGreaterThan(0);
    const answers = await this.ask(
      cases.map(([request]) => request),
      env,
    );
    const wrong = cases
      .map(([request, expected], at) => ({ request, expected: bytesOf(expected).toString("latin1"), got: answers[at] }))
      .filter(({ expected, got }) => (expected === FAILS ? !got.startsWith(FAILS) : got !== expected));
    expect(wrong.slice(0, 5), `${wrong.length} of ${cases.length} differ`).toEqual([]);
  }
}
