/** The passes that change how a loop takes its iterations: unrolling, vectorising and strength reduction. */
import { describe, expect, test } from "vitest";
import { reduceStrength } from "../../src/opt/loops/strength-reduction.js";
import { unrollLoops } from "../../src/opt/loops/unroll.js";
import { vectoriseLoops } from "../../src/opt/loops/vector/index.js";
import { simplify } from "../../src/opt/simplify.js";
import { CONTEXT, count, counted, element, inBounds, outcome } from "./loops-support.js";
import { expectRewrite, expectUnchanged, f } from "./support.js";

describe("unrolling", () => {
  const upTo = (test: string) =>
    counted("p i64", `${element("at", "p", "i")}; store at, i [i32 int]`).replace("slt.i32 i, n", test);

  test.each(["slt.i32 i, 3", "sle.i32 i, 2", "ne.i32 i, 3", "ult.i32 i, 3"])(
    "a loop while %s becomes its iterations",
    (test) => {
      expectRewrite(
        [unrollLoops, simplify],
        CONTEXT,
        upTo(test),
        f(
          "(n i32, p i64) -> (i32)",
          "store p, 0 [i32 int]; store p, 1 [i32 +4 int]; store p, 2 [i32 +8 int]; return 3",
        ),
      );
    },
  );

  test.each(["slt.i32 i, n", "slt.i32 i, 9", "ne.i32 i, -1"])("a loop while %s stays", (test) => {
    expectUnchanged([unrollLoops], CONTEXT, upTo(test));
  });
});

describe("vectorising", () => {
  const LOAD = `${element("from", "p", "i")}; x = load.i32 from [i32 int]`;
  const copyTo = (data: string, ahead: number, region = "int") =>
    `${LOAD}; y = add.i32 x, k; j = add.i32 i, ${ahead}; ${element("to", data, "j")}; store to, y [i32 ${region}]`;
  const vectorised = (lines: string, options = {}) =>
    outcome(counted("p i64, q i64, k i32", lines, options), vectoriseLoops);

  test("a vector loop goes before the loop, which does what is left", () => {
    const [vector, rest] = vectorised(copyTo("q", 0)).loops;
    expect(count(vector, "add32")).toBe(2);
    expect(count(vector, "store int")).toBe(2);
    expect(count(rest, "store int")).toBe(1);
  });

  test("streams that may overlap get a guard, and those of different regions need none", () => {
    expect(vectorised(copyTo("q", 0)).outside).toContain("ule");
    expect(vectorised(copyTo("q", 0, "other")).outside).not.toContain("ule");
  });

  test.each([
    [-1, 2],
    [0, 2],
    [1, 1],
    [3, 1],
    [4, 2],
  ])("a store %i elements ahead of a load leaves %i loops", (ahead, loops) => {
    expect(vectorised(copyTo("p", ahead)).loops).toHaveLength(loops);
  });

  test.each([
    ["a check", `${inBounds("ok", "i", "k")}; ${copyTo("q", 0)}`],
    ["a store in a branch, to an array of unknown size", `branch k, yes, step; yes: ${copyTo("q", 0)}`],
    ["a division", copyTo("q", 0).replace("add.i32 x", "sdiv.i32 x")],
    ["wide gaps between its elements", copyTo("q", 0).replace("j = add.i32 i, 0", "j = shl.i32 i, 2")],
    ["memory that is no array", copyTo("q", 0, "anywhere")],
  ])("a loop with %s stays as it is", (_, lines) => {
    expect(vectorised(lines).loops).toHaveLength(1);
  });

  const fold = (lines: string) =>
    vectorised(`${LOAD}; ${lines}`, { phis: "last = phi.i32 start k, step total", result: "last" });

  test.each([
    ["sum", "total = add.i32 last, x", "add32"],
    ["greatest", "is = slt.i32 last, x; total = select.i32 is, x, last", "slt32"],
    ["sum of some", "is = eq.i32 x, k; plus = add.i32 last, x; total = select.i32 is, plus, last", "eq32"],
  ])("the %s is taken in lanes", (_, lines, op) => {
    expect(fold(lines).loops[0]).toContain(op);
  });

  test.each([
    ["a hash", "scaled = mul.i32 last, 31; total = add.i32 scaled, x"],
    ["a sum whose parts are stored", "total = add.i32 last, x; store from, total [i32 int]"],
    ["an alternating sum", "total = sub.i32 x, last"],
  ])("%s depends on the order", (_, lines) => {
    expect(fold(lines).loops).toHaveLength(1);
  });

  test("so does a sum of floats", () => {
    const lines = `${element("from", "p", "i")}; x = load.f32 from [f32 int]; total = fadd.f32 last, x`;
    const text = counted("p i64", lines, {
      phis: "last = phi.f32 start 0.0f, step total; bits = bitcast.i32 last",
      result: "bits",
    });
    expect(outcome(text, vectoriseLoops).loops).toHaveLength(1);
  });
});

describe("strength reduction", () => {
  const storeAt = (index: string) => `j = ${index}; ${element("at", "p", "j")}; store at, i [i32 int]`;
  const reduced = (lines: string) => outcome(counted("p i64, k i32", lines), reduceStrength).loops[0];

  test("an invariant part of an index goes into the base", () => {
    expect(count(reduced(storeAt("add.i32 i, k")), "add")).toBe(1);
  });

  test("a product becomes a pointer that is stepped", () => {
    const loop = reduced(storeAt("mul.i32 i, k"));
    expect(loop).not.toContain("mul");
    expect(count(loop, "phi")).toBe(2);
  });

  test("an access that some iterations skip keeps its address, which may lie outside the object", () => {
    expect(reduced(`branch k, yes, step; yes: ${storeAt("mul.i32 i, k")}`)).toContain("mul");
  });
});
