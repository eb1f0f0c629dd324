import { test } from "vitest";
import { formChecks } from "../../src/opt/checks.js";
import { expectRewrite, expectUnchanged, f } from "./support.js";

const CONTEXT = `
func @panic(i64) external noreturn cold
func @leave(i64) external noreturn
func @log() external`;

test("a branch to a panic becomes a check", () => {
  expectRewrite(
    [formChecks],
    CONTEXT,
    f("(ok i32, i i32)", "branch ok, good, bad; good: return; bad: w = sext.i64 i; call @panic(w); unreachable"),
    f("(ok i32, i i32)", "w = sext.i64 i; check ok, @panic(w); return"),
  );
});

test("a condition that leads to the panic is negated", () => {
  expectRewrite(
    [formChecks],
    CONTEXT,
    f("(fails i32)", "branch fails, bad, good; good: return; bad: call @panic(0L); unreachable"),
    f("(fails i32)", "ok = xor.i32 fails, 1; check ok, @panic(0L); return"),
  );
});

test.each([
  ["has an effect first", "call @log(); call @panic(0L)"],
  ["loads its argument", "x = load.i64 p [i64]; call @panic(x)"],
  ["is not cold", "call @leave(0L)"],
])("a way out that %s stays a branch", (_, lines) => {
  expectUnchanged(
    [formChecks],
    CONTEXT,
    f("(ok i32, p i64)", `branch ok, good, bad; good: return; bad: ${lines}; unreachable`),
  );
});
