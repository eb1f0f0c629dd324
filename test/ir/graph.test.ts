import fc from "fast-check";
import { expect, test } from "vitest";
import { newBlock, newFunction, newValue } from "../../src/ir/builder.js";
import { reversePostorder } from "../../src/ir/cfg.js";
import { Dominators } from "../../src/ir/dominators.js";
import { Loops } from "../../src/ir/loops.js";
import { verifyFunction } from "../../src/ir/verify.js";

function graph(edges) {
  const func = newFunction("f", [], []);
  func.blocks = edges.map(() => newBlock(func));
  for (const [from, targets] of edges.entries()) {
    for (const to of targets) {
      func.blocks[from].successors.push(func.blocks[to]);
      func.blocks[to].predecessors.push(func.blocks[from]);
    }
  }
  return func;
}

function reachedWithout(func, removed) {
  const reached = new Set(func.blocks[0] === removed ? [] : [func.blocks[0]]);
  for (const block of reached) for (const next of block.successors) if (next !== removed) reached.add(next);
  return reached;
}

const graphs = fc.integer({ min: 2, max: 14 }).chain((size) => {
  const targets = fc.uniqueArray(fc.integer({ min: 1, max: size - 1 }), { minLength: 1, maxLength: 3 });
  return fc.array(targets, { minLength: size, maxLength: size }).map(graph);
});

test("a block dominates those that cannot be reached without it", () => {
  const property = fc.property(graphs, (func) => {
    const dominators = new Dominators(func);
    const blocks = reversePostorder(func);
    return blocks.every((upper) => {
      const reached = reachedWithout(func, upper);
      return blocks.every((lower) => dominators.dominates(upper, lower) === !reached.has(lower));
    });
  });
  fc.assert(property, { numRuns: 2000, seed: 1 });
});

/** Reducibility by its definition: dropping self-loops and merging blocks into only predecessors leaves one block. */
function collapses(func) {
  const blocks = reversePostorder(func);
  const sources = new Map(blocks.map((block) => [block, block.predecessors.filter((from) => blocks.includes(from))]));
  for (;;) {
    const mergeable = [...sources].find(([block, from]) => new Set([block, ...from]).size === 2);
    if (mergeable === undefined) return sources.size === 1;
    const [merged, from] = mergeable;
    const into = from.find((block) => block !== merged);
    sources.delete(merged);
    for (const [block, old] of sources)
      sources.set(
        block,
        old.map((each) => (each === merged ? into : each)).filter((each) => each !== block),
      );
  }
}

test("the verifier accepts exactly the reducible graphs", () => {
  const seen = new Set();
  const property = fc.property(graphs, (func) => {
    const [entry] = func.blocks;
    entry.values.push(newValue(func, entry, "const", "i32", [], 0n, undefined));
    for (const block of func.blocks) {
      block.exit = "switch";
      block.controls = entry.values;
      block.cases = block.successors.slice(1).map((_, index) => BigInt(index));
    }
    const isReducible = collapses(func);
    seen.add(isReducible);
    if (isReducible) expect(() => verifyFunction(func)).not.toThrow();
    else expect(() => verifyFunction(func)).toThrow("irreducible");
  });
  fc.assert(property, { numRuns: 2000, seed: 1 });
  expect(seen.size).toBe(2);
});

test("loops nest", () => {
  const func = graph([[1], [2, 5], [3, 4], [2], [1], [5, 6], []]);
  const loops = new Loops(func, new Dominators(func));
  expect(func.blocks.map((block) => loops.depth(block))).toEqual([0, 1, 2, 2, 1, 1, 0]);
  expect(loops.of(func.blocks[1]).blocks.map((block) => block.id)).toEqual([1, 2, 3, 4]);
  expect(loops.of(func.blocks[3]).parent).toBe(loops.of(func.blocks[4]));
});

test("a very long chain needs no deep stack", () => {
  const size = 100_000;
  const func = graph(Array.from({ length: size }, (_, index) => [index + 1 < size ? index + 1 : 1]));
  expect(new Loops(func, new Dominators(func)).all[0].blocks.length).toBe(size - 1);
});
