import { describe, expect, test } from "vitest";
import { parseModule, printModule, verifyModule } from "../../src/ir/index.js";

const EVERYTHING = String.raw`region any.i32
region "len of int[]" < any.i32 nonnegative
region payload frozen
data @text align 1 { bytes "a\"\n\u0000ÿ" }
data @"odd name" align 8 writable { zeros 8, address @main }
data @block align 8 writable shared {  }
entry @main
tasks @text, @"odd name", @block

func @cos(f64) -> (f64) external

func @panic(i64) noinline noreturn cold {
b0:
  v0 = syscall.i64 60L, 1L
  v1 = taskAddress.i64 24
  v2 = swapTaskData.i64 @block
  v3 = cloneThread.i64 56L, 0L, v1, 0L, 0L, 0L, @panic, v2
  v4 = atomic.i32 compareExchange v1, 0, 1
  atomic store v1, v4
  atomic pause
  unreachable
}

func @main(i32) -> (i32, f32) exported {
b0:
  v0 = param.i32 0
  v1 = slot.i64 16
  store v1, -5 [u8 -1 "len of int[]"]
  v2 = load.i64 @"odd name" [i64 +8 payload]
  v3 = call @cos(-0.0)
  v4 = result.f64 v3, 0
  v5 = callIndirect v2(v4, 1e+21, NaN) -> (i32)
  v6 = result.i32 v5, 0
  check v6, @panic(@text)
  keepAlive v2
  switch v0, -1 b1, 7 b2, b3
b1:
  v7 = phi.i32 b0 1, b1 v8
  v8 = add.i32 v7, 1
  branch v6, b1, b2
b2:
  jump b3
b3:
  return v0, 1.5f
}
`;

test("text survives a round trip", () => {
  const module = parseModule(EVERYTHING);
  verifyModule(module);
  expect(printModule(module)).toBe(EVERYTHING);
});

test("the parser names the line of a fault", () => {
  expect(() => parseModule("func @f() {\nb0:\n  return x\n}")).toThrow("line 3 of the IR: x is not defined");
});

describe("the verifier refuses", () => {
  test.each([
    ["a: \n x = add.i32 1, 2L \n return x", "add.i32 cannot take (i32, i64)"],
    ["a: \n keepAlive 1 \n return 1", "keepAlive.void cannot take (i32)"],
    ["a: \n x = atomic.i32 add 0L, 1L \n return x", "atomic.i32 cannot take (i64, i64)"],
    ["a: \n return 1L", "malformed return"],
    ["a: \n x = add.i32 y, 1 \n y = add.i32 1, 1 \n return x", "does not dominate"],
    ["a: \n branch 1, b, c \n b: \n x = neg.i32 1 \n jump c \n c: \n return x", "does not dominate"],
    ["a: \n branch 1, b, b \n b: \n return 1", "a successor stands twice"],
    ["a: \n branch 1, b, c \n b: \n jump c \n c: \n jump b", "the control-flow graph is irreducible"],
    ["a: \n jump a", "the entry has predecessors"],
    ["a: \n jump b \n b: \n x = neg.i32 1 \n y = phi.i32 a 1 \n return y", "a phi follows neg"],
    ["a: \n c = call @f() \n x = neg.i32 1 \n r = result.i32 c, 0 \n return r", "not right behind its call"],
    ["a: \n jump b \n b: \n s = slot.i64 8 \n return 1", "slot outside the entry"],
  ])("%j", (body, message) => {
    expect(() => verifyModule(parseModule(`func @f() -> (i32) {\n${body}\n}`))).toThrow(message);
  });
});
