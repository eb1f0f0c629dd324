import { expect, test } from "vitest";
import { mergeLoads } from "../../src/opt/merge-loads.js";
import { simplify } from "../../src/opt/simplify.js";
import { count, outcome } from "./loops-support.js";
import { f } from "./support.js";

/** Joins the bytes at these distances from `p[i]`, the lowest first. `between` runs after each load. */
function merged(distances: number[], { between = "", region = "int", shifts = [0, 8, 16, 24] } = {}): string[] {
  const bytes = distances.map(
    (distance, at) => `j${at} = add.i32 i, ${distance}; w${at} = zext.i64 j${at}; a${at} = offset.i64 p, w${at}
      x${at} = load.i32 a${at} [u8 ${region}]; ${between}
      y${at} = shl.i32 x${at}, ${shifts[at]}; s${at} = or.i32 ${at === 0 ? 0 : `s${at - 1}`}, y${at}`,
  );
  const text = f("(p i64, q i64, i i32) -> (i32)", `${bytes.join("\n")}; return s${distances.length - 1}`);
  return outcome(text, simplify, mergeLoads).outside;
}

test("adjacent bytes become one load, also across checks", () => {
  expect(count(merged([0, 1]), "load int")).toBe(1);
  const ops = merged([3, 4, 5, 6], { between: "check i, @panic()" });
  expect(count(ops, "load int")).toBe(1);
  expect(ops).not.toContain("bswap");
});

test("in the opposite order they are swapped", () => {
  const ops = merged([3, 2, 1, 0]);
  expect([count(ops, "load int"), count(ops, "bswap")]).toEqual([1, 1]);
});

test.each([
  ["a gap", [0, 2], {}],
  ["a gap in the result", [0, 1], { shifts: [0, 9] }],
  ["a store between them", [0, 1], { between: "store q, i [u8 int]" }],
  ["an index that may wrap", [0, 1], { region: "anywhere" }],
])("bytes with %s stay apart", (_, distances, options) => {
  const ops = merged(distances, options);
  expect(ops.filter((op) => op.startsWith("load"))).toHaveLength(2);
});
