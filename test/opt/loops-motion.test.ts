/** The passes that move work out of a loop's iterations: LICM, rotation, load elimination, reassociation. */
import { describe, expect, test } from "vitest";
import { hoistInvariants } from "../../src/opt/loops/licm.js";
import { eliminateLoopLoads } from "../../src/opt/loops/load-elimination.js";
import { reassociate } from "../../src/opt/loops/reassociate.js";
import { rotateLoops } from "../../src/opt/loops/rotate.js";
import { CONTEXT, count, counted, element, inBounds, outcome } from "./loops-support.js";
import { expectRewrite, expectUnchanged, f } from "./support.js";

const USE = "store out, x [i32 other]";

describe("loop-invariant code motion", () => {
  const loopOf = (lines: string, ...before: (typeof rotateLoops)[]) =>
    outcome(counted("p i64, q i64, k i32, out i64", `${lines}; ${USE}`), ...before, hoistInvariants).loops[0];

  test.each([
    ["arithmetic", "x = mul.i32 k, k", "mul"],
    ["a division by a constant", "x = sdiv.i32 k, 7", "sdiv"],
    ["a load of a field", "x = load.i32 p [i32 field]", "load field"],
  ])("%s leaves a loop that may have no iterations", (_, lines, name) => {
    expect(loopOf(lines)).not.toContain(name);
  });

  test.each([
    ["a division", "x = sdiv.i32 100, k", "sdiv"],
    ["a check", `${inBounds("ok", "k", "n")}; x = copy.i32 i`, "check"],
    ["a load of an element", "x = load.i32 p [i32 int]", "load int"],
    ["a load through a pointer that may be null", "x = load.i32 p [i32 maybe]", "load maybe"],
    ["a load of a payload", "x = load.i32 p [i32 payload]", "load payload"],
  ])("%s leaves only once the first iteration is certain", (_, lines, name) => {
    expect(loopOf(lines)).toContain(name);
    expect(loopOf(lines, rotateLoops)).not.toContain(name);
  });

  test.each([
    ["a load that a store may change", "x = load.i32 p [i32 field]; store q, i [i32 field]", "load field"],
    ["a load behind a check", `${inBounds("ok", "i", "k")}; x = load.i32 p [i32 int]`, "load int"],
    ["a check behind a store", `store q, i [i32 field]; ${inBounds("ok", "k", "n")}; x = copy.i32 i`, "check"],
    ["a load under a branch", "branch k, yes, step; yes: x = load.i32 p [i32 maybe]", "load maybe"],
  ])("%s stays", (_, lines, name) => {
    expect(loopOf(lines, rotateLoops)).toContain(name);
  });
});

describe("rotation", () => {
  test("the test is copied before the loop, and the result comes from either", () => {
    expectRewrite(
      [rotateLoops],
      CONTEXT,
      counted("p i64", "store p, i [i32 int]"),
      f(
        "(n i32, p i64) -> (i32)",
        `enters = slt.i32 0, n; branch enters, body, done
         body: i = phi.i32 start 0, body next; store p, i [i32 int]
           next = add.i32 i, 1; more = slt.i32 next, n; branch more, body, done
         done: last = phi.i32 start 0, body next; return last`,
      ),
    );
  });

  test("a loop of mere arithmetic has nothing to gain", () => {
    expectUnchanged([rotateLoops], CONTEXT, counted("k i32", "x = add.i32 i, k"));
  });
});

describe("loop load elimination", () => {
  const BUMP = "x = load.i32 p [i32 field]; y = add.i32 x, i; store p, y [i32 field]";
  const carried = (lines: string) =>
    outcome(counted("p i64, q i64", lines, { start: "1" }), rotateLoops, eliminateLoopLoads);
  const running = (back: number) =>
    `j = add.i32 i, ${-back}; ${element("from", "p", "j")}; x = load.i32 from [i32 int]; y = mul.i32 x, x
     ${element("to", "p", "i")}; store to, y [i32 int]`;

  test("a field is loaded once, and still stored in each iteration", () => {
    const { outside, loops } = carried(BUMP);
    expect(outside).toContain("load field");
    expect(loops[0]).not.toContain("load field");
    expect(loops[0]).toContain("store field");
  });

  test("a narrow field is cut to its width as a load would", () => {
    expect(carried(BUMP.replaceAll("[i32", "[u8")).loops[0]).toContain("zext8");
  });

  test("a field that another store may reach is loaded each time", () => {
    expect(carried(`${BUMP}; store q, i [i32 field]`).loops[0]).toContain("load field");
  });

  test.each([
    ["the last iteration stored is carried", running(1), 0],
    ["an earlier iteration stored is loaded", running(2), 1],
    ["another store may reach is loaded", `${running(1)}; store q, i [i32 int]`, 1],
  ])("an element that %s", (_, lines, loads) => {
    expect(count(carried(lines).loops[0], "load int")).toBe(loads);
  });
});

describe("reassociation", () => {
  const fold = (lines: string) =>
    counted("a i32, b i32", lines, { phis: "last = phi.i32 start 0, step total", result: "last" });
  const least = (name: string, x: string, y: string) =>
    `is_${name} = slt.i32 ${x}, ${y}; ${name} = select.i32 is_${name}, ${x}, ${y}`;

  test.each([
    ["sum", "part = add.i32 last, a; total = add.i32 part, b", "part = add.i32 a, b; total = add.i32 last, part"],
    [
      "least",
      `${least("part", "a", "last")}; ${least("total", "b", "part")}`,
      `${least("part", "a", "b")}; ${least("total", "last", "part")}`,
    ],
  ])("the %s of the other two operands is taken first", (_, before, expected) => {
    expectRewrite([reassociate], CONTEXT, fold(before), fold(expected));
  });

  test.each([
    ["different operations", "part = add.i32 last, a; total = xor.i32 part, b"],
    ["a least and a greatest", `${least("part", "a", "last")}; is = slt.i32 b, part; total = select.i32 is, part, b`],
    ["a part that is used again", "part = add.i32 last, a; total = add.i32 part, b; store 8L, part [i32 int]"],
  ])("%s keep their order", (_, lines) => {
    expectUnchanged([reassociate], CONTEXT, fold(lines));
  });
});
