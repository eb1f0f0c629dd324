/**
 * Search prefetching. Once a binary search chooses its half by a `select`, it mispredicts nothing, but each load must
 * wait for the one before it. So each iteration prefetches both elements that the next may read, while it waits for its
 * own. A prefetch has no effect, whatever its address.
 */
import { phisOf } from "../../ir/cfg.js";
import type { Block, Value } from "../../ir/ir.js";
import type { Body } from "../body.js";
import { behaviourOf, integerOf } from "../values.js";
import { CanonicalLoop } from "./canonical.js";
import { isHotLoop } from "./hotness.js";

/** The most values that an address may take to compute from the loop's phis. */
const LONGEST_SLICE = 10;

export function prefetchSearches(body: Body): boolean {
  let hasChanged = false;
  for (const natural of body.loops.all) {
    if (natural.header.predecessors.length !== 2 || !isHotLoop(body, natural)) continue;
    if (prefetchIn(body, new CanonicalLoop(natural, body.loops, body.dominators))) hasChanged = true;
  }
  return hasChanged;
}

function prefetchIn(body: Body, loop: CanonicalLoop): boolean {
  const phis = phisOf(loop.header);
  const chosen = phis.filter((phi) => loop.next(phi).op === "select");
  if (chosen.length === 0) return false;
  const [truth] = loop.next(chosen[0]).args;
  if (chosen.some((phi) => loop.next(phi).args[0] !== truth)) return false;
  for (const block of loop.blocks) {
    if (!loop.runsEveryIteration(block)) continue;
    for (const load of block.values) {
      if (load.op !== "load") continue;
      const slice = sliceOf(loop, load.args[0]);
      if (!slice.some(halves) || !slice.some(({ args }) => args.some((arg) => chosen.includes(arg)))) continue;
      const start = loop.latch.values.length;
      for (const side of [1, 2]) {
        const ahead = new Map(
          phis.map((phi) => [phi, chosen.includes(phi) ? loop.next(phi).args[side] : loop.next(phi)]),
        );
        const aheadOf = (value: Value): Value => ahead.get(value) ?? value;
        for (const value of slice) ahead.set(value, body.addLike(loop.latch, value, value.args.map(aheadOf)));
        body.op(loop.latch, "prefetch", "void", aheadOf(load.args[0]));
      }
      moveUp(loop.latch, start);
      return true;
    }
  }
  return false;
}

/** Moves the values from `start` on up to their operands, so that those need not outlive the selects. */
function moveUp(block: Block, start: number): void {
  const moved = block.values.splice(start);
  const operands = new Set(moved.flatMap(({ args }) => args));
  const last = block.values.findLastIndex((value) => operands.has(value) || behaviourOf(value.op) !== "pure");
  block.values.splice(last + 1, 0, ...moved);
}

function halves({ op, args }: Value): boolean {
  if (op === "shr" || op === "sar") return integerOf(args[1]) === 1n;
  return (op === "sdiv" || op === "udiv") && integerOf(args[1]) === 2n;
}

/** The loop's pure values that compute an address, each after its operands. Empty if there are too many. */
function sliceOf(loop: CanonicalLoop, address: Value): Value[] {
  const slice: Value[] = [];
  const entered = new Set<Value>();
  const visit = (value: Value): void => {
    const isPure = value.op !== "phi" && (behaviourOf(value.op) === "pure" || halves(value));
    if (!isPure || loop.isOutside(value) || entered.has(value) || entered.size > LONGEST_SLICE) return;
    entered.add(value);
    value.args.forEach(visit);
    slice.push(value);
  };
  visit(address);
  return entered.size > LONGEST_SLICE ? [] : slice;
}
