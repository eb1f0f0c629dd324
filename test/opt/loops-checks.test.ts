/** The passes that take checks out of loops: value range analysis, and versioning. */
import { describe, expect, test } from "vitest";
import { propagateRanges } from "../../src/opt/loops/ranges/index.js";
import { versionLoops } from "../../src/opt/loops/version.js";
import { CONTEXT, count, counted, element, inBounds, outcome } from "./loops-support.js";
import { expectRewrite, f } from "./support.js";

describe("ranges", () => {
  const loopOf = (lines: string, start = "0") =>
    outcome(counted("k i32, p i64", lines, { start }), propagateRanges).loops[0];

  test.each([
    ["the counter", inBounds("ok", "i", "n"), "0"],
    ["the one before a counter from 1", `j = add.i32 i, -1; ${inBounds("ok", "j", "n")}`, "1"],
    ["a count from the end", `d = sub.i32 n, i; j = add.i32 d, -1; ${inBounds("ok", "j", "n")}`, "0"],
    ["half the counter", `j = sdiv.i32 i, 2; ${inBounds("ok", "j", "n")}`, "0"],
    ["a masked value", `j = and.i32 k, 15; ${inBounds("ok", "j", "16")}`, "0"],
  ])("the check of %s goes", (_, lines, start) => {
    expect(loopOf(lines, start)).not.toContain("check");
  });

  test.each([
    ["a counter that may start below zero", inBounds("ok", "i", "n"), "k"],
    ["the one before a counter from 0", `j = add.i32 i, -1; ${inBounds("ok", "j", "n")}`, "0"],
    ["the one after the counter", `j = add.i32 i, 1; ${inBounds("ok", "j", "n")}`, "0"],
    ["a remainder that may be negative", `j = srem.i32 k, 16; ${inBounds("ok", "j", "16")}`, "0"],
  ])("the check of %s stays", (_, lines, start) => {
    expect(loopOf(lines, start)).toContain("check");
  });

  test.each([
    ["a step of 2", "add.i32 i, 1", "add.i32 i, 2"],
    ["a test that includes the limit", "slt.i32 i, n", "sle.i32 i, n"],
  ])("with %s the counter may wrap to a negative number", (_, from, to) => {
    const text = counted("p i64", "ok = sle.i32 0, i; check ok, @panic()");
    expect(outcome(text, propagateRanges).loops[0]).not.toContain("check");
    expect(outcome(text.replace(from, to), propagateRanges).loops[0]).toContain("check");
  });

  test.each([
    ["i", "udiv"],
    ["k", "sdiv"],
  ])("dividing %s takes %s", (dividend, op) => {
    expect(loopOf(`x = sdiv.i32 ${dividend}, 7; store p, x [i32 int]`)).toContain(op);
  });
});

describe("versioning", () => {
  const versioned = (params: string, lines: string) => outcome(counted(params, lines), versionLoops);
  const row = (index: string) =>
    `rows = load.i32 m [i32 +8 row_count]; ${inBounds("has_row", index, "rows")}
     row_data = load.i64 m [i64 row_data]; ${element("row_at", "row_data", index, 3)}; row = load.i64 row_at [i64 row]
     length = load.i32 row [i32 +8 length]; ${inBounds("ok", "i", "length")}
     data = load.i64 row [i64 data]; ${element("at", "data", "i")}; store at, i [i32 int]`;

  test("guards test for an iteration at all, and then the first and the last index without wrap-around", () => {
    expectRewrite(
      [versionLoops],
      CONTEXT,
      counted("k i32, length i32", `j = add.i32 i, k; ${inBounds("ok", "j", "length")}`, { result: "0" }),
      f(
        "(n i32, k i32, length i32) -> (i32)",
        `enters = slt.i32 0, n; branch enters, first, failed
         first: starts = ult.i32 k, length; branch starts, last, failed
         last: wide = zext.i64 k; iterations = zext.i64 n; advance = add.i64 iterations, -1L; end = add.i64 wide, advance
           limit = zext.i64 length; ends = ult.i32 end, limit; branch ends, fast, failed
         fast: i = phi.i32 last 0, fast_body next; more = slt.i32 i, n; branch more, fast_body, done
         fast_body: next = add.i32 i, 1; jump fast
         failed: jump slow
         slow: cold s = phi.i32 failed 0, slow_body after; goes_on = slt.i32 s, n; branch goes_on, slow_body, done
         slow_body: j = add.i32 s, k; ${inBounds("ok", "j", "length")}; after = add.i32 s, 1; jump slow
         done: return 0`,
      ),
    );
  });

  test.each([
    ["every iteration", row("k")],
    ["some iterations", `x = load.i32 p [i32 other]; store p, i [i32 other]; branch x, yes, step; yes: ${row("k")}`],
  ])("a row that %s would index leaves the loop with its checks", (_, lines) => {
    const { loops, fallbacks } = versioned("m i64, k i32, p i64", lines);
    expect(loops[0].filter((name) => /check|row|length|data/.test(name))).toEqual([]);
    expect(count(fallbacks[0], "check")).toBe(2);
  });

  test("a row that the loop may replace is loaded in each iteration", () => {
    const [loop] = versioned("m i64, k i32, p i64", `${row("k")}; store p, 0L [i64 row]`).loops;
    expect(loop).toContain("load row");
    expect(count(loop, "check")).toBe(1);
  });

  test("an element of unknown extent is not loaded ahead of its branch", () => {
    const lines = `${inBounds("ok", "i", "k")}; branch k, yes, step; yes: x = load.i32 p [i32 int]; store q, x [i32 other]`;
    const [loop] = versioned("k i32, p i64, q i64", lines).loops;
    expect(loop).not.toContain("check");
    expect(loop).toContain("load int");
  });

  test.each([
    [
      "its length changes",
      `length = load.i32 p [i32 +8 length]; ${inBounds("ok", "i", "length")}; store p, i [i32 +8 length]`,
    ],
    ["its index is no induction variable", `j = mul.i32 i, i; ${inBounds("ok", "j", "k")}`],
    [
      "the loop may leave early",
      `${inBounds("ok", "i", "k")}; x = load.i32 p [i32 int]; branch x, done, on; on: y = copy.i32 i`,
    ],
    [
      "a test of the counter keeps it in range",
      `is = slt.i32 i, 9; branch is, yes, step; yes: ${inBounds("ok", "i", "k")}`,
    ],
    ["the loop makes calls", `${inBounds("ok", "i", "k")}; call @log()`],
  ])("a check stays, with no second version, if %s", (_, lines) => {
    const { loops, fallbacks } = versioned("k i32, p i64", lines);
    expect(loops[0]).toContain("check");
    expect(fallbacks).toEqual([]);
  });
});
