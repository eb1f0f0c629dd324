import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { PROGRAMS, RUNS, runProgram, SEED } from "./support.js";

const UNARY = "sqrt cbrt floor ceil round trunc exp log log2 log10 sin cos tan asin acos atan".split(" ");
const BINARY = ["pow", "atan2", "hypot"];

const EDGES = [0, 5e-324, 2 ** -1022, 1e-300, 1e-120, 7.4e-9, 0.5, 0.75, 1 - 2 ** -53, 1, 1 + 2 ** -52, 1.5, 2, 3, 10]
  .concat([Math.PI / 2, Math.PI, 709.782712893384, 709.7827128933841, 745.1332191019411, 745.1332191019412, 1024, 1075])
  // The last but two is the float that comes nearest to a multiple of π/2.
  .concat([
    1e6,
    2 ** 52 - 0.5,
    2 ** 52 + 1,
    2 ** 53,
    1e22,
    1e120,
    6381956970095103 * 2 ** 797,
    Number.MAX_VALUE,
    Infinity,
  ])
  .flatMap((x) => [x, -x])
  .concat(NaN);

const between = (low, high) => fc.bigInt(0n, 2n ** 53n).map((n) => low + (Number(n) / 2 ** 53) * (high - low));
const scaled = (low, high) => fc.tuple(between(-2, 2), fc.integer({ min: low, max: high })).map(([x, n]) => x * 2 ** n);
const anyFloat = fc.oneof(
  scaled(-1074, 1023),
  scaled(-30, 30),
  between(-1, 1),
  between(-750, 750),
  scaled(-53, -3).map((x) => 1 + x),
  fc.integer({ min: 1, max: 2_000_000 }).map((n) => (n * Math.PI) / 32),
);
const anyPair = fc.oneof(
  fc.tuple(anyFloat, anyFloat),
  fc.tuple(anyFloat, fc.integer({ min: -40, max: 40 })),
  fc.tuple(anyFloat, scaled(-6, 6)).map(([x, factor]) => [x, x * factor]),
  // Powers whose results spread over the whole range of floats.
  fc.tuple(anyFloat.map(Math.abs), between(-750, 750)).map(([x, exponent]) => [x, exponent / Math.log(x)]),
);

const sample = (arbitrary) => fc.sample(arbitrary, { seed: SEED, numRuns: 2 * RUNS, unbiased: true });
const text = (x) => (Object.is(x, -0) ? "-0" : String(x));

testWith(
  ["gcc"],
  "every function is within 1 ulp of libm's extended precision, and has its special cases",
  async () => {
    const singles = [...EDGES, ...sample(anyFloat)];
    const pairs = [...EDGES.flatMap((x) => EDGES.map((y) => [x, y])), ...sample(anyPair)];
    const calls = [
      ...UNARY.flatMap((name) => singles.map((x) => `${name} ${text(x)} 0\n`)),
      ...BINARY.flatMap((name) => pairs.map(([x, y]) => `${name} ${text(x)} ${text(y)}\n`)),
    ];
    const results = await runProgram("math_calls.ul", calls.join(""));

    const oracle = join(scratch({}), "oracle");
    expect(execute("gcc", ["-O1", join(PROGRAMS, "math_oracle.c"), "-lm", "-o", oracle]).status).toBe(0);
    const errors = execute(oracle, [], { input: results }).stdout.trimEnd().split("\n").map(Number);
    expect(errors).toHaveLength(calls.length);

    const lines = results.split("\n");
    const worseThan = (limit) => errors.flatMap((error, at) => (error < limit ? [] : [`${lines[at]}: ${error} ulp`]));
    expect(worseThan(1).slice(0, 20)).toEqual([]);
    expect(worseThan(0.51).length / calls.length).toBeLessThan(0.001);
  },
);

test("the tables are what their script prints", () => {
  const squeezed = (source) => source.replace(/\s+/g, "");
  const printed = execute(process.execPath, [join(ROOT, "scripts/math-tables.mjs")]).stdout;
  expect(squeezed(readFileSync(join(ROOT, "std/math/tables.ul"), "utf8"))).toBe(squeezed(printed));
});
