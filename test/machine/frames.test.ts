/** Where a function's frame stands. */
import { expect, test } from "vitest";
import { f } from "../opt/support.js";
import { runSource } from "../support/compile.js";
import { testOnTargets } from "../support/targets.js";
import { assemblyOf } from "./support.js";

test("the leaves of a tree walk save no registers, though its tail call has become a loop", () => {
  const code = assemblyOf(
    f(
      "(root i64, scope i64) -> (i64)",
      `jump head
       head: node = phi.i64 start root, both right; tag = load.i32 node [i32]; switch tag, 0 leaf, 1 name, both
       leaf: return node
       name: return scope
       both: left = load.i64 node [i64 +8]; done = call @f(left, scope); right = load.i64 node [i64 +16]; jump head`,
    ),
  );
  expect(code.indexOf("push")).toBeGreaterThan(code.indexOf("cmp"));
  expect(code).not.toMatch(/pop \w+\nret/);
});

testOnTargets("run", "such a walk keeps its values as it leaves and enters its frame", async ({ platform }) => {
  const source = `
    enum Tree { Leaf(i64 n), Scale, Sum(Tree left, Tree right), Choose(Tree test, Tree yes, Tree no), Skip(Tree rest) }
    fn walk Tree tree, i64 scale, float bias -> float => return match tree: {
      Leaf(n): bias + float(n);
      Scale: float(scale);
      Sum(left, right): walk(left, scale, bias) + walk(right, scale + 1, bias);
      Choose(test, yes, no): if walk(test, scale, 0.0) > 2.0: walk(yes, scale * 2, bias + 0.5) else walk(no, scale, bias);
      Skip(rest): walk(rest, scale + 10, bias);
    };
    var tree = Tree.Sum(Tree.Scale, Tree.Leaf(1));
    for i in 0..4: tree = Tree.Choose(Tree.Leaf(i + 1), Tree.Skip(tree), Tree.Sum(tree, Tree.Scale));
    println walk(tree, 1, 0.25);`;
  // The two outer choices make the scale 34 and the bias 1.25. Each inner one adds a scale of 35.
  expect((await runSource(source, { platform })).stdout).toBe("106.25\n");
});
