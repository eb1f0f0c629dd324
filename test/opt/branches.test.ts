/** The passes that change the shape of the graph: CFG simplification, if-conversion and jump threading. */
import { describe, expect, test } from "vitest";
import { ifConvert } from "../../src/opt/if-conversion.js";
import { threadJumps } from "../../src/opt/jump-threading.js";
import { expectRewrite, expectUnchanged, f, textAfter } from "./support.js";

const CONTEXT = `
func @panic() external noreturn cold
func @use(i32) external
`;

const of = (lines: string) => f("(p i64, x i32, y i32, c i32) -> (i32)", lines);

describe("CFG simplification", () => {
  test("leads edges past empty blocks, and drops a branch whose ways are alike", () => {
    const text = of("branch c, one, other; one: jump join; other: jump join; join: return x; unused: return y");
    expect(textAfter(text)).toBe(
      "func @f(i64, i32, i32, i32) -> (i32) exported {\nb0:\n  v0 = param.i32 1\n  return v0\n}\n",
    );
  });

  test.each([
    ["one case", "switch c, 3 one, other", "branch"],
    ["two cases and no other way", "switch c, 3 one, 4 other, never; never: unreachable", "branch"],
    ["two cases and a default", "switch c, 3 one, 4 other, rest; rest: return c", "switch"],
  ])("a switch with %s ends as it should", (_, lines, exit) => {
    expect(textAfter(of(`${lines}; one: return x; other: return y`))).toContain(exit);
  });

  test("keeps a branch that a phi depends on, and an empty loop", () => {
    expect(textAfter(of("branch c, one, join; one: jump join; join: r = phi.i32 start x, one y; return r"))).toContain(
      "branch",
    );
    expect(textAfter(of("jump spin; spin: jump spin"))).toContain("b1:\n  jump b1");
  });
});

describe("if-conversion", () => {
  const guarding = (arm: string) =>
    of(`branch c, arm, join; arm: ${arm}; jump join; join: r = phi.i32 start x, arm v; return r`);

  test("turns a short arm into a select", () => {
    expectRewrite(
      [ifConvert],
      CONTEXT,
      guarding("v = add.i32 x, y"),
      of("v = add.i32 x, y; r = select.i32 c, v, x; return r"),
    );
  });

  test("makes one loop of a search for an item and the loop that adds it up", () => {
    const step = "more = slt.i32 i, y; branch more, body, done; body: j = add.i32 i, c; odd = and.i32 i, x";
    expectRewrite(
      [ifConvert],
      CONTEXT,
      of(`jump outer; outer: sum = phi.i32 start y, use t; from = phi.i32 start x, use j; jump inner;
        inner: i = phi.i32 outer from, body j; ${step}; branch odd, use, inner;
        use: t = add.i32 sum, i; jump outer; done: return sum`),
      of(`jump outer; outer: sum = phi.i32 start y, body s; i = phi.i32 start x, body j;
        ${step}; t = add.i32 sum, i; s = select.i32 odd, t, sum; jump outer; done: return sum`),
    );
  });

  test.each([
    ["a load", "v = load.i32 p [i32]"],
    ["a division", "v = sdiv.i32 x, y"],
    ["a store", "v = neg.i32 x; store p, v [i32]"],
    ["a check", "v = neg.i32 x; check y, @panic()"],
    ["much work", "t = mul.i32 x, y; u = mul.i32 t, t; v = mul.i32 u, u"],
  ])("leaves %s behind its branch", (_, arm) => expectUnchanged([ifConvert], CONTEXT, guarding(arm)));
});

describe("jump threading", () => {
  test("takes each way straight to where its flag leads, with what the join does", () => {
    expectRewrite(
      [threadJumps],
      CONTEXT,
      of(`branch c, found, join
        found: n = load.i32 p [i32]; jump join
        join: has = phi.i32 start 0, found 1; v = phi.i32 start 0, found n; call @use(v); branch has, yes, no
        yes: return v
        no: return y`),
      of("branch c, yes, no; yes: n = load.i32 p [i32]; call @use(n); return n; no: call @use(0); return y"),
    );
  });

  test("knows a condition that the incoming edge has tested", () => {
    expectRewrite(
      [threadJumps],
      CONTEXT,
      of("branch c, one, join; one: call @use(x); jump join; join: branch c, yes, no; yes: return x; no: return y"),
      of("branch c, yes, no; yes: call @use(x); return x; no: return y"),
    );
  });

  test("does not enter a loop in its middle", () => {
    const text = of(
      "jump head; head: on = phi.i32 start 1, body c; branch on, body, end; body: call @use(x); jump head; end: return x",
    );
    expectUnchanged([threadJumps], CONTEXT, text);
  });
});
