/** A quick, fixed set of random programs. run.mjs tries many more. */
import { expect, test } from "vitest";
import { scratch } from "../support/files.js";
import { faultOf, kernelFaultOf } from "./check.js";
import { kernelProgram } from "./kernels.js";
import { evaluate, generate, sourceOf } from "./program.js";
import { reduce } from "./reduce.js";

const SEEDS = Array.from({ length: 60 }, (_, seed) => seed);

test.each(SEEDS)("the program of seed %i does what the rules say, optimised and not", async (seed) => {
  const { program, expected } = generate(seed);
  for (const level of [0, 1] as const) {
    expect(await faultOf(sourceOf(program), expected, { level }, scratch()), `at level ${level}`).toBeUndefined();
  }
});

test.each(SEEDS.slice(0, 8))("the loops of seed %i do the same, optimised and not", async (seed) => {
  expect(await kernelFaultOf(kernelProgram(seed), scratch())).toBeUndefined();
});

test("a seed always gives the same program", () => {
  expect(sourceOf(generate(7).program)).toBe(sourceOf(generate(7).program));
});

test("a run that differs from what is expected is a fault", async () => {
  const fault = (text: string, panic?: string) => faultOf(text, { stdout: "1\n", panic }, { level: 1 }, scratch());
  expect(await fault("println 2;")).toBe("wrong output");
  expect(await fault('println 1; panic("no");')).toBe("unexpected panic");
  expect(await fault("println 1;", "division by zero")).toBe("wrong or missing panic");
});

test("the reducer keeps the property that it is given, and little else", async () => {
  const { program } = generate(3);
  const before = program.text().length;
  await reduce(program, async () => Boolean(evaluate(program)?.stdout));
  expect(evaluate(program)?.stdout).toBeTruthy();
  expect(program.text().length).toBeLessThan(before / 5);
});
