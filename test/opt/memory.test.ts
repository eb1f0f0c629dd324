/** Forwarding loads and removing stores, and with them the analyses of aliases and effects. */
import { describe, expect, test } from "vitest";
import { eliminateDeadStores, eliminateZeroStores } from "../../src/opt/dead-stores.js";
import { simplify } from "../../src/opt/simplify.js";
import { expectRewrite, expectUnchanged, f, func, textAfter } from "./support.js";

const CONTEXT = String.raw`
region family
region a < family
region b < family
region field < sealed
region payload < sealed frozen
data @table align 4 { bytes "\u0001\u0000ÿÿ" }
data @global align 4 writable { zeros 4 }
data @callbacks align 8 { address @get_and_set_a }
${func("allocate", "(size i64) -> (i64) allocate", "r = syscall.i64 9L, size; return r")}
${func("set_a", "(p i64)", "store p, 0 [i32 a]; return")}
${func("set_b", "(p i64)", "store p, 0 [i32 b]; return")}
${func("call_set_a", "(p i64)", "call @call_set_a(p); call @set_a(p); return")}
${func("get_and_set_a", "(p i64) -> (i32)", "r = load.i32 p [i32 a]; store p, 0 [i32 a]; return r")}
${func("build", "() -> (i64)", "k = call @allocate(8L); o = result.i64 k, 0; store o, 1 [i32 a]; return o")}
${func("panic", "() noreturn cold", "k = syscall.i64 60L, 1L; unreachable")}
${func("report_a", "(p i64) noreturn cold", "n = load.i64 p [i64 a]; k = syscall.i64 60L, n; unreachable")}`;

const of = (lines: string) => f("(p i64, q i64, x i32, c i32) -> (i32)", lines);
const count = (text: string, op: string) => text.split(op).length - 1;

describe("a load takes the value that was stored", () => {
  const isForwarded = (between: string, region = "a") =>
    textAfter(
      CONTEXT + of(`store p, x [i32 ${region}]; ${between}; r = load.i32 p [i32 ${region}]; return r`),
      simplify,
    ).includes("load.") === false;

  test.each([
    ["a store to another region", "store q, 0 [i32 b]"],
    ["a store beside it", "store p, 0 [i32 +4 a]"],
    ["a store to a new object", "k = call @allocate(8L); o = result.i64 k, 0; store o, 0 [i32 a]"],
    ["a call that writes elsewhere", "call @set_b(q)"],
    ["a call that writes only what it allocates", "k = call @build()"],
    ["an indirect call whose results no writer has", "k = callIndirect q(p) -> (f64)"],
    ["a check", "check c, @report_a(p)"],
    ["a loop that writes elsewhere", "jump head; head: call @set_b(q); branch c, head, end; end:"],
  ])("across %s", (_, between) => expect(isForwarded(between)).toBe(true));

  test.each([
    ["a store through another pointer", "store q, 0 [i32 a]"],
    ["a store to the region above", "store q, 0 [i32 family]"],
    ["a store to one of its bytes", "store p, 0 [u8 +3 a]"],
    ["a store at an unknown offset", "o = offset.i64 p, q; store o, 0 [i32 +4 a]"],
    ["a call that writes it further down", "call @call_set_a(q)"],
    ["an indirect call that may reach a writer", "k = callIndirect q(p) -> (i32)"],
    ["a copy of bytes", "copyBytes q, p, 8L"],
    ["a system call", "k = syscall.i64 0L"],
    ["a later iteration of a loop", "jump head; head: call @set_a(q); branch c, head, end; end:"],
  ])("but not across %s", (_, between) => expect(isForwarded(between)).toBe(false));

  test("a sealed region is out of a raw pointer's reach, and a frozen one out of any call's", () => {
    expect(isForwarded("store q, 0 [i32 anywhere]; copyBytes q, p, 8L", "field")).toBe(true);
    expect(isForwarded("k = callIndirect q(p) -> (i32)", "payload")).toBe(true);
  });

  test.each([
    [
      "cut to its cell",
      "store p, x [u8 a]; r = load.i32 p [i8 a]; return r",
      "store p, x [u8 a]; r = sext8.i32 x; return r",
    ],
    [
      "as other bits",
      "store p, 1.0f [f32 a]; r = load.i32 p [i32 a]; return r",
      "store p, 1.0f [f32 a]; return 1065353216",
    ],
    ["or that read-only data holds", "r = load.i32 @table [i16 +2]; return r", "return -1"],
    [
      "through a phi",
      "store p, 1 [i32 a]; branch c, one, join; one: store p, x [i32 a]; jump join; join: r = load.i32 p [i32 a]; return r",
      "store p, 1 [i32 a]; branch c, one, join; one: store p, x [i32 a]; jump join; join: r = phi.i32 start 1, one x; return r",
    ],
  ])("%s", (_, before, expected) => expectRewrite([simplify], CONTEXT, of(before), of(expected)));

  test.each([
    ["writable data may have changed", "r = load.i32 @global [i32]; return r"],
    ["only a part was stored", "store p, x [u8 a]; r = load.i32 p [i32 a]; return r"],
    [
      "only one way stores",
      "branch c, one, join; one: store p, x [i32 a]; jump join; join: r = load.i32 p [i32 a]; return r",
    ],
  ])("a load stays if %s", (_, lines) => expectUnchanged([simplify], CONTEXT, of(lines)));
});

describe("a store that is overwritten goes", () => {
  const storesLeft = (between: string) =>
    count(
      textAfter(CONTEXT + of(`store p, 1 [i32 a]; ${between}; store p, 2 [i32 a]; return x`), eliminateDeadStores),
      "store v0",
    );

  test.each([
    ["a call that does not read it", "call @set_b(q)"],
    ["an allocation", "k = call @allocate(8L); o = result.i64 k, 0; call @set_b(o)"],
    ["a branch", "branch c, one, join; one: call @set_b(q); jump join; join:"],
  ])("across %s", (_, between) => expect(storesLeft(between)).toBe(1));

  test.each([
    ["a load that may read it", "n = load.i32 q [i32 a]; store q, n [i32 b]"],
    ["a call that reads it", "k = call @get_and_set_a(q)"],
    ["a check whose handler reads it", "check c, @report_a(q)"],
    ["a return", "branch c, leave, on; leave: return 0; on:"],
    ["a system call", "k = syscall.i64 1L"],
  ])("but not across %s", (_, between) => expect(storesLeft(between)).toBe(2));

  test("not if only a part is overwritten", () => {
    expectUnchanged([eliminateDeadStores], CONTEXT, of("store p, 1 [i32 a]; store p, 2 [u8 a]; return x"));
  });

  test("not by the next iteration of a loop, which has another address", () => {
    const iteration =
      "at = phi.i64 start p, head on; store at, 1 [i32 a]; on = offset.i64 at, 4L; store at, 2 [i32 +4 a]";
    expectUnchanged(
      [eliminateDeadStores],
      CONTEXT,
      of(`jump head; head: ${iteration}; branch c, head, end; end: return x`),
    );
  });
});

describe("a store of zero to a new object", () => {
  const building = (lines: string) =>
    f("(p i64) -> (i64)", `k = call @allocate(16L); o = result.i64 k, 0; ${lines}; return o`);

  test("goes", () => {
    const before = building("store o, 0 [i32 a]; store o, 7 [i32 +4 a]; store o, 0.0 [f64 +8 b]");
    expectRewrite([eliminateZeroStores], CONTEXT, before, building("store o, 7 [i32 +4 a]"));
  });

  test.each([
    ["of -0", "store o, -0.0 [f64 a]"],
    ["after another value", "store o, 7 [u8 +1 a]; store o, 0 [i32 a]"],
    ["after a call", "call @set_a(o); store o, 0 [i32 a]"],
  ])("stays: %s", (_, lines) => expectUnchanged([eliminateZeroStores], CONTEXT, building(lines)));
});

test("a vector is not folded out of constant data", () => {
  const text = f("(p i64)", "v = load.v128 @table [v128]; store p, v [v128]; return");
  expect(textAfter(`data @table align 16 { zeros 16 }\n${text}`, simplify)).toContain("load.v128");
});
