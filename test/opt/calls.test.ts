/** The passes over calls: inlining, tail call elimination, and constant and dead arguments. */
import { describe, expect, test } from "vitest";
import { eliminateDeadArguments } from "../../src/opt/dead-arguments.js";
import { inlineAllocations, inlineCalls, inlineRecursion } from "../../src/opt/inline.js";
import { propagateArguments } from "../../src/opt/ipcp.js";
import { eliminateTailCalls } from "../../src/opt/tail-calls.js";
import { expectRewrite, expectUnchanged, f, func, textAfter } from "./support.js";

const USE = "func @use(i32) external\n";

describe("inlining", () => {
  const caller = f("(x i32) -> (i32)", "k = call @g(x); r = result.i32 k, 0; return r");
  const callee = (flags: string, lines: string) => USE + func("g", `(n i32) -> (i32) ${flags}`, lines);

  test("puts the callee's body in place of the call", () => {
    expectRewrite(
      [inlineCalls],
      callee("", "branch n, one, other; one: call @use(n); return 1; other: return n"),
      caller,
      f(
        "(x i32) -> (i32)",
        "branch x, one, join; one: call @use(x); jump join; join: r = phi.i32 start x, one 1; return r",
      ),
    );
  });

  test("keeps a callee that never returns from going on", () => {
    const expected = f("(x i32) -> (i32)", "call @use(x); unreachable");
    expectRewrite([inlineCalls], callee("", "call @use(n); unreachable"), caller, expected);
  });

  test.each([
    ["is marked", "noinline", "return n"],
    ["is cold", "cold", "return n"],
    ["calls itself", "inline", "k = call @g(n); return n"],
    ["shows the collector its frame", "inline", "s = flushedStack.i64; r = trunc.i32 s; return r"],
  ])("leaves a function that %s", (_, flags, lines) => expectUnchanged([inlineCalls], callee(flags, lines), caller));

  test("unfolds a small recursion once", () => {
    const down = (n: string, rest: string) => `branch ${n}, go_${n}, end; go_${n}: call @use(${n}); ${rest}`;
    const text = f("(n i32)", down("n", "m = add.i32 n, -1; call @f(m); jump end; end: return"));
    expect(textAfter(USE + text, inlineRecursion).match(/call @\w+/g)).toEqual(["call @use", "call @use", "call @f"]);
  });

  test("takes in the allocator only in its own pass, and only for a known size", () => {
    const allocator = func("allocate", "(size i64) -> (i64) allocate", "r = syscall.i64 9L, size; return r");
    const making = (size: string) =>
      f("(n i64) -> (i64)", `k = call @allocate(${size}); o = result.i64 k, 0; return o`);
    expectUnchanged([inlineCalls], allocator, making("8L"));
    expectUnchanged([inlineAllocations], allocator, making("n"));
    expectRewrite(
      [inlineAllocations],
      allocator,
      making("8L"),
      f("(n i64) -> (i64)", "o = syscall.i64 9L, 8L; return o"),
    );
  });
});

describe("tail calls", () => {
  const recursion = (step: string, ending: string) =>
    f(
      "(n i32, p i64) -> (i32)",
      `t = slt.i32 n, 1; branch t, end, on; end: return 1; on: m = ${step}; k = call @f(m, p); v = result.i32 k, 0; ${ending}`,
    );

  test("a product over a falling parameter becomes a loop with an accumulator", () => {
    const text = textAfter(recursion("add.i32 n, -1", "r = mul.i32 v, n; return r"), eliminateTailCalls);
    expect(text).not.toContain("call");
    expect(text.match(/mul/g)).toHaveLength(2);
  });

  test("a recursion that may run away still overflows the stack", () => {
    const text = textAfter(recursion("add.i32 n, 1", "return v"), eliminateTailCalls);
    expect(text).not.toContain("call @f");
    expect(text).toContain('@"overflow the stack"');
  });

  test.each([
    ["subtracted", "r = sub.i32 n, v; return r"],
    ["used twice", "r = add.i32 v, v; return r"],
    ["dropped for another", "return n"],
    ["added to what is loaded after the call", "w = load.i32 p [i32]; r = add.i32 v, w; return r"],
    ["returned after an effect", "call @use(n); return v"],
  ])("a call stays if its result is %s", (_, ending) => {
    expectUnchanged([eliminateTailCalls], USE, recursion("add.i32 n, -1", ending));
  });

  test("a call stays if it may be given the address of a slot", () => {
    expectUnchanged(
      [eliminateTailCalls],
      "",
      f("(p i64)", "s = slot.i64 4; n = load.i32 p [i32]; store s, n [i32]; call @f(s); return"),
    );
  });

  test("a sum of floats is not regrouped", () => {
    expectUnchanged(
      [eliminateTailCalls],
      "",
      f("(x f64) -> (f64)", "k = call @f(x); v = result.f64 k, 0; r = fadd.f64 v, x; return r"),
    );
  });
});

describe("constant and dead arguments", () => {
  const main = (lines: string) => USE + func("main", "(x i32, p i64) exported", `${lines}; return`);
  const adding = func("f", "(a i32, b i32)", "r = add.i32 a, b; call @use(r); return");

  test("a parameter that is always one constant becomes it, and then goes", () => {
    const steps = [{ whole: propagateArguments }, { whole: eliminateDeadArguments }];
    const text = textAfter(main("call @f(x, 7); call @f(1, 7)") + adding, ...steps);
    expect(text).toBe(textAfter(USE + func("f", "(a i32)", "r = add.i32 a, 7; call @use(r); return")));
  });

  test.each([
    ["the constants differ", "call @f(1, 7); call @f(2, 8)"],
    ["the function's address is taken", "call @f(1, 7); store p, @f [i64]"],
  ])("the parameters stay if %s", (_, calls) => {
    expectUnchanged([{ whole: propagateArguments }, { whole: eliminateDeadArguments }], main(calls), adding);
  });

  test("0 and -0 are different constants", () => {
    const storing = func("f", "(a f64, p i64)", "store p, a [f64]; return");
    expectUnchanged([{ whole: propagateArguments }], main("call @f(0.0, p); call @f(-0.0, p)"), storing);
  });

  test("a result that no caller takes goes, with the work for it", () => {
    const both = func("f", "(a i32, b i32) -> (i32, i32)", "r = mul.i32 a, a; return r, b");
    const text = textAfter(main("k = call @f(x, x); r = result.i32 k, 1; call @use(r)") + both, {
      whole: eliminateDeadArguments,
    });
    expect(text).toBe(textAfter(func("f", "(b i32) -> (i32)", "return b")));
  });
});
