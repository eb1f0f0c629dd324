/** What the optimiser makes of a binary search. */
import { expect, test } from "vitest";
import { ifConvert } from "../../src/opt/if-conversion.js";
import { prefetchSearches } from "../../src/opt/loops/prefetch.js";
import { propagateRanges } from "../../src/opt/loops/ranges/index.js";
import { runSource } from "../support/compile.js";
import { count, element, inBounds, outcome } from "./loops-support.js";
import { f } from "./support.js";

function search({ start = "0", middle = "sdiv.i32 sum, 2", early = "" } = {}): string {
  return f(
    "(array i64, p i64, wanted i32) -> (i32)",
    `n = load.i32 array [i32 +8 length]; jump head
     head: low = phi.i32 start ${start}, join new_low; high = phi.i32 start n, join new_high
       more = slt.i32 low, high; branch more, body, done
     body: sum = add.i32 low, high; middle = ${middle}; ${early}
       ${inBounds("ok", "middle", "n")}; ${element("at", "p", "middle")}
       item = load.i32 at [i32 int]; less = slt.i32 item, wanted; branch less, above, join
     above: next = add.i32 middle, 1; jump join
     join: new_low = phi.i32 body low, above next; new_high = phi.i32 body middle, above high; jump head
     done: return low`,
  );
}

test("a middle that is checked as an index is found by a shift", () => {
  const [loop] = outcome(search(), propagateRanges).loops;
  expect([count(loop, "sdiv"), count(loop, "sar"), count(loop, "check")]).toEqual([0, 1, 1]);
});

test.each([
  ["the sum may be -1", { start: "wanted" }],
  ["it is used before the check", { early: "store p, middle [i32 other]" }],
])("the middle is still rounded toward zero if %s", (_, options) => {
  expect(outcome(search(options), propagateRanges).loops[0]).not.toContain("sar");
});

test("a sum that wraps panics with the true quotient", async () => {
  const { stderr } = await runSource(`
    @noinline fn probe int[] items, int low, int high -> int => {
      int sum;
      while low >= 0 and low < high: { sum += items[(low + high) / 2]; low++; }
      return sum;
    }
    println probe([1, 2, 3], 0, 2), probe([1, 2, 3], 2, int.max);`);
  expect(stderr).toContain("-1073741823");
});

test("both halves are prefetched, but only where the range is halved", () => {
  const prefetches = (text: string): number => count(outcome(text, ifConvert, prefetchSearches).loops[0], "prefetch");
  expect(prefetches(search())).toBe(2);
  expect(prefetches(search({ middle: "add.i32 low, 0" }))).toBe(0);
});
