import { describe, test } from "vitest";
import { foldConstants } from "../../src/opt/constant-folding.js";
import { simplify } from "../../src/opt/simplify.js";
import { expectRewrite, expectUnchanged, f, func } from "./support.js";

const CONTEXT = `
func @panic() external noreturn cold
func @use(i32) external
${func("twice", "(n i32) -> (i32)", "r = add.i32 n, n; return r")}`;

const becomes = (before: string, expected: string) => expectRewrite([simplify], CONTEXT, before, expected);
const stays = (text: string) => expectUnchanged([simplify], CONTEXT, text);
const of = (lines: string) => f("(c i32, x i32, y i32) -> (i32)", lines);

describe("equal values", () => {
  test("are computed once, whatever the order of their operands", () => {
    becomes(
      of("a = mul.i32 x, y; b = mul.i32 y, x; r = add.i32 a, b; return r"),
      of("a = mul.i32 x, y; r = add.i32 a, a; return r"),
    );
  });

  test("stay apart where neither dominates the other", () => {
    stays(of("branch c, one, other; one: a = sdiv.i32 x, y; return a; other: b = sdiv.i32 x, y; return b"));
  });

  test("do not include calls", () => stays(of("call @use(x); call @use(x); return x")));
});

describe("conditions", () => {
  test("a branch on a constant goes, with the phi behind it", () => {
    const text = of(
      "t = slt.i32 1, 2; branch t, one, join; one: call @use(x); jump join; join: r = phi.i32 start x, one y; return r",
    );
    for (const pass of [simplify, foldConstants]) expectRewrite([pass], CONTEXT, text, of("call @use(x); return y"));
  });

  test("a condition is known below its branch", () => {
    becomes(
      of("branch c, yes, no; yes: check c, @panic(); return x; no: r = select.i32 c, x, y; return r"),
      of("branch c, yes, no; yes: return x; no: return y"),
    );
  });

  test("it is not known after the join", () => {
    stays(of("branch c, yes, join; yes: call @use(x); jump join; join: check c, @panic(); return x"));
  });

  test("only the first of two equal checks stays", () => {
    becomes(
      of("check c, @panic(); call @use(x); check c, @panic(); return x"),
      of("check c, @panic(); call @use(x); return x"),
    );
  });

  test("a check that must fail keeps what comes before it, and nothing after", () => {
    becomes(
      of("call @use(x); check 0, @panic(); call @use(y); return x"),
      of("call @use(x); call @panic(); unreachable"),
    );
  });
});

describe("calls through a known address", () => {
  test("become direct, without the environment", () => {
    becomes(
      of("k = callIndirect @twice(x, 0L) -> (i32); r = result.i32 k, 0; return r"),
      of("k = call @twice(x); r = result.i32 k, 0; return r"),
    );
  });

  test("stay if the types differ", () =>
    stays(of("k = callIndirect @twice(1.0) -> (i32); r = result.i32 k, 0; return r")));
});

describe("dead code", () => {
  test("a cycle of phis goes, but the loop stays, since it may never end", () => {
    becomes(
      of("jump head; head: n = phi.i32 start 0, head m; m = add.i32 n, x; branch c, head, end; end: return y"),
      of("jump head; head: branch c, head, end; end: return y"),
    );
  });

  test("an unused quotient goes, but its check stays", () => {
    becomes(
      of("t = ne.i32 y, 0; check t, @panic(); q = sdiv.i32 x, y; return x"),
      of("t = ne.i32 y, 0; check t, @panic(); return x"),
    );
  });
});
