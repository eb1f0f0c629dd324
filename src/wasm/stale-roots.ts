/** Finds where the copies of dead values must be cleared from the frame. `ir/stale-words.ts` says why. */
import type { Block, Value } from "../ir/ir.js";
import type { Loop } from "../ir/loops.js";
import { indicesOf, type Point, planClearing, type Stretch, wordsAt } from "../ir/stale-words.js";
import { type FunctionContext, MAX_LOCALS } from "./function.js";

/** Before a call, or at the end of a block, or else on entry. */
export type Place = Value | Block | undefined;

interface PlacedPoint extends Point {
  readonly place: Place;
}

/** By place, the locals whose copies are to be cleared there. */
export function findStaleRoots(context: FunctionContext): Map<Place, number[]> {
  const { roots, liveness, loops, dominators, program } = context;
  // Beyond the limit, a local has no other home than the frame.
  const locals = [...new Set([...roots.kept].map((value) => context.localOf(value)))].filter(
    (local) => local < MAX_LOCALS,
  );
  if (locals.length === 0) return new Map();
  const words = new Map(locals.map((local, index) => [local, wordsAt(index)]));
  const wordOf = (value: Value) => (roots.kept.has(value) && words.get(context.localOf(value))) || 0n;
  let tracked = wordsAt(0, locals.length);
  for (const value of liveness.pinned) tracked &= ~wordOf(value);

  const { order } = dominators;
  const indices = new Map(order.map((block, index) => [block, index]));
  const calling = new Set<Loop | undefined>([undefined]);
  for (const { block } of roots.pushed.keys()) {
    if (context.isUnlikely(block)) continue;
    for (let loop = loops.of(block); !calling.has(loop); loop = loop?.parent) calling.add(loop);
  }
  const stretches = order.map((block): Stretch<PlacedPoint> => {
    const points: PlacedPoint[] = [];
    let [live, written] = [0n, 0n];
    const addPoint = (place: Place, call: Point["call"], mayClear: boolean): void => {
      points.push({ place, call, written, pointers: written, dead: mayClear ? tracked & ~live : 0n });
      written = 0n;
    };
    liveness.walk(block, {
      inherit(value) {
        live |= wordOf(value);
      },
      define(value) {
        live |= wordOf(value);
        written |= wordOf(value);
      },
      release(value) {
        live &= ~wordOf(value);
      },
      run(call) {
        if (!roots.pushed.has(call)) return;
        addPoint(call, loops.depth(block) > 0 || program.collectors.mayLast(call) ? "lasting" : "brief", true);
      },
    });
    addPoint(block, "none", calling.has(loops.of(block)));
    return { points, successors: block.successors.map((successor) => indices.get(successor) ?? 0) };
  });

  const { onEntry, atPoints } = planClearing(stretches);
  const stale = new Map([...atPoints].map(([{ place }, cleared]) => [place, cleared]));
  stale.set(undefined, onEntry & wordsAt(0, locals.length));
  return new Map([...stale].map(([place, cleared]) => [place, indicesOf(cleared).map((index) => locals[index])]));
}
