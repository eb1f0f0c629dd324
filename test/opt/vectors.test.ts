/** Which operations the vectoriser picks for loops as people write them. The random programs check the results. */
import { describe, expect, test } from "vitest";
import { runPipeline } from "../../src/driver/pipeline.js";
import { fileHost } from "../../src/toolchain/host.js";

const WAYS = {
  "x86-64": {},
  "x86-64-v2": { cpu: "x86-64-v2" },
  "x86-64-v3": { cpu: "x86-64-v3" },
  armv8: { platform: "arm64-linux" },
  wasm: { platform: "wasm" },
} as const;

/** The operations on vectors in each function, by its name. */
function vectorOps(text: string, cpu: keyof typeof WAYS): Map<string, string[]> {
  const options = { host: fileHost, verify: true, stopAfter: "optimise", ...WAYS[cpu] } as const;
  const { module, diagnostics } = runPipeline({ path: "main.ul", text }, options);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const isVector = ({ op, type, args }) => op === "packed" || /^v\d/.test(op === "store" ? args[1].type : type);
  return new Map(
    module.functions.map(({ name, blocks }) => [
      name,
      blocks.flatMap(({ values }) => values.filter(isVector).map(({ op, aux }) => (op === "packed" ? aux : op))),
    ]),
  );
}

const PARAMETERS = "u8[] a, u8[] b, i16[] s, u64[] w, f32[] f, float[] d, int k";

/** A loop's body, and what its vectors must use on every processor. With none, it must stay scalar. */
const LOOPS: [string, string, ...string[]][] = [
  ["widens only as far as needed", "a[i] = u8(int(b[i]) + b[i + 1] + b[i + 2] >> 2);", "add16", "shr16"],
  ["saturates a sum", "a[i] = u8(min(int(a[i]) + b[i], 255));", "uaddSat8"],
  ["speculates on an addend", "a[i] = u8(max(int(a[i]) - k, 0));", "usubSat8"],
  ["saturates as it narrows", "a[i] = if s[i] < 0: 0 else if s[i] > 255: 255 else u8(s[i]);", "usat16"],
  ["takes a distance in bytes", "total += abs(int(a[i]) - int(b[i]));", "usubSat8", "sumBytes"],
  ["reduces in narrow lanes", "least = min(least, a[i]);", "umin8"],
  ["counts bits", "total += bits.count_ones(a[i]);", "sumBytes"],
  ["divides by a constant", "a[i] = b[i] / 3;", "mul16"],
  ["converts to floats", "f[i] = f32(a[i]); d[i] = float(k + int(s[i]));", "itof32", "itofHigh32"],
  ["converts between floats", "f[i] = f32(d[i]); d[i] = f[i] * 2;", "demote64", "promoteLow32"],
  ["converts from floats", "a[i] = u8(f[i]);", "ssat32", "usat16"],
  ["loads and stores in one arm", "if a[i] == 7: s[i] = s[i] + b[i];", "eq8", "store"],
  ["reads every other element", "a[i] = u8(int(b[2 * i]) + b[2 * i + 1] >> 1);", "add16"],
  ["writes the channels of a pixel together", "a[2 * i] = b[i]; a[2 * i + 1] = ~b[i];", "shl16", "store"],
  ["changes one channel in place", "a[2 * i] = a[2 * i] + a[2 * i + 1];", "add16", "store"],
  ["divides a whole `int` as a float", "s[i] = i16(int(s[i]) * k / 255);", "fmul64"],
  ["leaves a sum of floats", "d[0] += d[i + 1];"],
  ["leaves a lookup in a table", "a[i] = b[a[i]];"],
  ["leaves a loop that may end early", "if a[i] == 0: break; b[i] = a[i];"],
];

describe.each(Object.keys(WAYS) as (keyof typeof WAYS)[])("on %s", (cpu) => {
  const kernels = LOOPS.map(
    ([, body], index) => `@noinline fn f${index} ${PARAMETERS}, int n => {
      var (total, least) = (0, u8(200));
      for i in 0..n: { ${body} }
      println total, least;
    }`,
  );
  const calls = LOOPS.map(
    (_, index) => `f${index}([u8(1); k], [u8(2); k], [i16(3); k], [u64(4); k], [f32(5); k], [6.0; k], k * k, k);`,
  );
  let found: Map<string, string[]>;

  test.each(LOOPS.map(([name, , ...wanted], index) => [name, index, wanted] as const))("it %s", (_, index, wanted) => {
    found ??= vectorOps(
      `import bits;\nimport os;\n${kernels.join("\n")}\nfor k in 0..os.args().len: { ${calls.join(" ")} }`,
      cpu,
    );
    const ops = found.get(`f${index}`);
    expect(ops).toEqual(wanted.length === 0 ? [] : expect.arrayContaining(wanted));
  });
});
