/** What the ARM64 back end makes of particular shapes of IR. Random modules show that it is right; these, that it is used. */
import { describe, expect, test } from "vitest";
import { generate } from "../../src/driver/back-ends.js";
import type { Module } from "../../src/ir/ir.js";
import { TARGETS } from "../../src/target.js";
import { f } from "../opt/support.js";
import { buildInput, compileInput } from "../support/compile.js";
import { testWith } from "../support/tools.js";
import { interpret } from "./interpret.js";
import { assemblyOf, moduleOf, run } from "./support.js";

const target = TARGETS["arm64-linux"];
const CONTEXT = "data @pair align 16 writable { zeros 16 }\nfunc @use(i64) external\n";

describe("selection", () => {
  test.each([
    [
      "a scaled index",
      "(p i64, i i64) -> (i64)",
      "s = shl.i64 i, 3; a = offset.i64 p, s; r = load.i64 a [i64]; return r",
      "ldr x0, [x0, x1, lsl #3]",
    ],
    [
      "an extended index",
      "(p i64, i i32) -> (i32)",
      "w = sext.i64 i; s = shl.i64 w, 1; a = offset.i64 p, s; r = load.i32 a [i16]; return r",
      "ldrsh w0, [x0, w1, sxtw #1]",
    ],
    [
      "an offset out of reach",
      "(p i64) -> (i64)",
      "r = load.i64 p [i64 +40000]; return r",
      "mov w16, #40000\nldr x0, [x0, x16]",
    ],
    [
      "a paired load",
      "(p i64, q i64) -> (i64)",
      "a = load.i64 q [i64 +8]; b = load.i64 q [i64 +16]; r = add.i64 a, b; return r",
      "ldp x0, x1, [x1, #8]\nadd x0, x0, x1",
    ],
    ["a paired store", "(p i64, a i64)", "store p, a [i64 +8]; store p, 0L [i64]; return", "stp xzr, x1, [x0]"],
    [
      "a post-indexed store",
      "(p i64, a i32) -> (i64)",
      "store p, a [i32]; r = offset.i64 p, 4L; return r",
      "str w1, [x0], #4",
    ],
    [
      "one page for two accesses",
      "(a i64)",
      "store @pair, a [i64]; store @pair, 0 [i32 +8]; return",
      "adrp x16, pair\nstr x0, [x16, :lo12:pair]\nstr wzr, [x16, :lo12:pair+8]",
    ],
    [
      "a multiply-add",
      "(a i32, b i32, c i32) -> (i32)",
      "p = mul.i32 a, b; r = add.i32 p, c; return r",
      "madd w0, w0, w1, w2",
    ],
    [
      "a shifted operand",
      "(a i64, b i64) -> (i64)",
      "s = shr.i64 a, 7; r = xor.i64 s, b; return r",
      "eor x0, x1, x0, lsr #7",
    ],
    ["a bit field", "(a i64) -> (i64)", "s = shr.i64 a, 4; r = and.i64 s, 255L; return r", "ubfx x0, x0, #4, #8"],
    [
      "a conditional select",
      "(a i32, b i32) -> (i32)",
      "t = slt.i32 a, b; r = select.i32 t, a, b; return r",
      "cmp w0, w1\ncsel w0, w0, w1, lt",
    ],
    [
      "a conditional increment",
      "(a i32, n i32) -> (i32)",
      "t = eq.i32 a, 5; m = add.i32 n, 1; r = select.i32 t, m, n; return r",
      "cmp w0, #5\ncsinc w0, w1, w1, ne",
    ],
    [
      "a float in the instruction",
      "(a f64) -> (f64)",
      "r = fmul.f64 a, 0.5; return r",
      "fmov d1, #5e-1\nfmul d0, d0, d1",
    ],
  ])("%s", (_, signature, lines, expected) => {
    expect(assemblyOf(CONTEXT + f(signature, lines), target)).toContain(`${expected}\nret`);
  });

  test("a loop over an array uses NEON", () => {
    const text = `int[] xs;
      @noinline fn scale int[] ys, int n => { for i in 0..ys.len: ys[i] = ys[i] * 3 + n; }
      for n in 0..100: { xs.push(n); scale(xs, n); }
      println xs;`;
    const { machine } = compileInput({ path: "main.ul", text }, { platform: target.name });
    expect(machine?.functions.flatMap(({ code }) => code.map(({ op }) => op))).toContain("vadd");
  });
});

const EXIT = "x = syscall.i64 64L, 1L, @memory, 16L\ny = syscall.i64 93L, 0L\nunreachable";

function programOf(body: string) {
  const module = moduleOf(`data @memory align 8 writable { zeros 16 }\nfunc @start(i64) {\n${body}\n${EXIT}\n}`);
  return { ...module, target, entry: module.functions[0] };
}

/** A loop of so many stores, which repeats while `test` gives `more`. */
function longLoop(stores: number, test: string) {
  return programOf(`b0:
    jump body
    body:
    i = phi.i32 b0 0, body next
    ${"store @memory, i [i32 +8]\n".repeat(stores)}
    next = add.i32 i, 1
    ${test}
    branch more, body, done
    done:`);
}

describe("distances", () => {
  for (const [name, stores, test] of [
    ["a bit test", 10_000, "bit = and.i32 next, 4\nmore = eq.i32 bit, 0"],
    ["any conditional branch", 265_000, "more = slt.i32 next, 5"],
  ] as const) {
    testWith(["qemu-aarch64"], `beyond the reach of ${name}`, () => {
      const jumpsIn = (module: Module) => generate(module).functions[1].code.filter(({ op }) => op === "b").length;
      const module = longLoop(stores, test);
      expect([jumpsIn(longLoop(10, test)), jumpsIn(module)]).toEqual([0, 1]);
      expect(run(module)).toEqual(interpret(module));
    });
  }

  testWith(["qemu-aarch64"], "a frame of most of a megabyte", () => {
    const module = programOf(`b0:
      low = slot.i64 900001
      high = slot.i64 16
      store low, 7L [i64 +899992]
      fillBytes high, 3, 16L
      store high, 5 [i16 +1]
      a = load.i64 low [i64 +899992]
      store high, a [i64 +8]
      copyBytes @memory, high, 16L`);
    expect(run(module)).toEqual(interpret(module));
  });
});

test("hello world takes no more than 1.5 KiB", async () => {
  const program = await buildInput({ path: "main.ul", text: 'println "Hello, world!";' }, { platform: target.name });
  expect(program.length).toBeLessThanOrEqual(1536);
});
