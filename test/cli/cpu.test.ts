/** `--cpu`. Older processors are played by qemu. */

import { expect, test } from "vitest";
import { levelIn, nativeLevel } from "../../src/toolchain/processor.js";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { testWith } from "../support/tools.js";
import { complaint, project, QUIET } from "./support.js";

sampleTests(3);

const BITS = `import bits;
import os;
var x = u64(os.args().len) * 0x0000_0fff_0000_0100;
println bits.count_ones(x), bits.leading_zeros(x), bits.trailing_zeros(x), "\${bits.swap_bytes(bits.rotate_left(x, i64(x >> 6 & 15))):x}";
`;
const COUNTED = { ...QUIET, stdout: "13 20 8 100000f0ff0000\n" };
const PROCESSORS = { "x86-64": "qemu64", "x86-64-v2": "Nehalem", "x86-64-v3": "max" };
const LEVELS = Object.keys(PROCESSORS);

const tooOld = (level: string) => ({
  status: 1,
  stdout: "",
  stderr: `this program was built for ${level}, which this processor is not: build it without --cpu\n`,
});

test.each([
  ["x86-64", ["bsr", "bswap", "rol"], ["popcnt", "lzcnt", "cpuid"]],
  ["x86-64-v2", ["popcnt", "bsr"], ["lzcnt"]],
  ["x86-64-v3", ["popcnt", "lzcnt", "tzcnt"], []],
])("at %s, the functions of `bits` become %j", (level, used, unused) => {
  const words = project({ "main.ul": BITS }).ulpc("--cpu", level, "--emit", "asm", "main.ul").stdout.split(/\s+/);
  expect([...used, ...unused].filter((word) => words.includes(word))).toEqual(used);
});

for (const [flags, tools] of [
  [[], []],
  [
    ["--nasm", "-g"],
    ["nasm", "ld"],
  ],
  [["-lm"], ["cc"]],
  [
    ["-lm", "--nasm"],
    ["cc", "nasm"],
  ],
]) {
  testWith(
    ["qemu-x86_64", ...tools],
    `with ${JSON.stringify(flags)}, a program runs from its level on, and else says why not`,
    () => {
      requireX64Linux();
      const here = project({ "main.ul": BITS });
      for (const [index, level] of LEVELS.entries()) {
        expect(here.ulpc("--cpu", level, ...flags, "main.ul")).toEqual(QUIET);
        const outcomes = Object.values(PROCESSORS).map((name) => here.run("qemu-x86_64", "-cpu", name, "a.out"));
        expect(outcomes).toEqual(LEVELS.map((_, have) => (have < index ? tooOld(level) : COUNTED)));
      }
    },
  );
}

testWith(["qemu-x86_64", "cc"], "a library tests the processor as it is loaded", () => {
  requireX64Linux();
  const here = project({
    "twice.ul": "@export pub fn twice int n -> int => return 2 * n;\n",
    "main.c": "int twice(int); int main() { return twice(0); }",
  });
  expect(here.ulpc("--cpu", "x86-64-v3", "-c", "twice.ul")).toEqual(QUIET);
  expect(here.run("cc", "main.c", "twice.o")).toEqual(QUIET);
  expect(here.run("qemu-x86_64", "-cpu", "Nehalem", "a.out")).toEqual(tooOld("x86-64-v3"));
  expect(here.run("qemu-x86_64", "-cpu", "max", "a.out")).toEqual(QUIET);
});

test("both halves of a product come from one instruction", () => {
  const text =
    "import bits;\n@export pub fn fold u64 a, u64 b -> u64 => { var (high, low) = bits.multiply_wide(a, b); return high ^ low; }";
  const { stdout } = project({ "fold.ul": text }).ulpc("-c", "--emit", "asm", "fold.ul");
  expect(stdout.match(/\bi?mul /g)).toEqual(["mul "]);
});

test("native is this machine's level, and suits every target", () => {
  const here = project({ "main.ul": BITS });
  const assembly = (...flags: string[]) => here.ulpc(...flags, "--emit", "asm", "main.ul");
  expect(assembly("--cpu", "native")).toEqual(assembly("--cpu", nativeLevel()));
  expect(assembly("--cpu", "native", "--target", "wasm")).toEqual(assembly("--target", "wasm"));
  expect(assembly("--cpu", "x86-64-v2", "--target", "wasm")).toEqual(
    complaint("--cpu x86-64-v2 does not apply to wasm", 2),
  );
  expect(assembly("--cpu", "pentium")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("x86-64-v3, native"),
  });
});

test("a level needs all of its features", () => {
  const v2 = "flags\t\t: fpu pni ssse3 cx16 sse4_1 sse4_2 popcnt lahf_lm";
  const v3 = `${v2} fma movbe xsave avx f16c abm bmi1 avx2 bmi2`;
  const texts = ["", "Features\t: fp asimd", v2.replace(" popcnt", ""), v2, v3.replace(" bmi2", ""), v3];
  expect(texts.map(levelIn)).toEqual(["x86-64", "x86-64", "x86-64", "x86-64-v2", "x86-64-v2", "x86-64-v3"]);
});
