import { expect, test } from "vitest";
import { optimiseGlobals } from "../../src/opt/globals.js";
import { simplify } from "../../src/opt/simplify.js";
import { f, textAfter } from "./support.js";

const CONTEXT = String.raw`
data @g align 4 writable { bytes "\u0007\u0000\u0000\u0000", zeros 4 }
data @roots align 8 { address @g }
func @keep(i64) external
`;

const optimised = (lines: string) =>
  textAfter(CONTEXT + f("(p i64, x i32) -> (i32)", lines), { whole: optimiseGlobals }, simplify);

test("a field that only ever has its initial value is that constant", () => {
  const text = optimised("r = load.i32 @g [i32]; store @g, 7 [i32]; return r");
  expect(text).toContain("return 7");
  expect(text).not.toContain("store");
});

test.each([
  ["another value is stored", "store @g, x [i32]"],
  ["one of its bytes is stored to", "store @g, 1 [u8 +1]"],
  ["its address is passed on", "call @keep(@g)"],
  ["its address is stored", "store p, @g [i64]"],
])("it is loaded if %s", (_, change) => {
  expect(optimised(`r = load.i32 @g [i32]; ${change}; return r`)).toContain("load.i32 @g");
});

test("a field that nothing loads needs no stores, unless the collector reads it", () => {
  expect(optimised("store @g, x [i32 +4]; return x")).not.toContain("store");
  expect(optimised("store @g, x [i32 +4]; call @keep(@roots); return x")).toContain("store");
});

test("no pointer can reach a global whose address is never taken", () => {
  const lines = "store @g, x [i32]; store p, 0 [i32]; r = load.i32 @g [i32]";
  expect(optimised(`${lines}; return r`)).not.toContain("load");
  expect(optimised(`call @keep(@g); ${lines}; return r`)).toContain("load");
});
