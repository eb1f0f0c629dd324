/**
 * Dependence analysis for the vectoriser: sorts a loop's accesses into streams and invariant loads, and builds the
 * run-time alias checks.
 */
import { CELL_SIZE } from "../../../ir/builder.js";
import type { Value, ValueOf } from "../../../ir/ir.js";
import { type MemoryAccess, regionsOverlap } from "../../alias.js";
import { integerOf } from "../../values.js";
import type { Draft } from "../draft.js";
import { distanceBetween, type InductionAnalysis, type Stream } from "../induction.js";
import { VECTOR_BYTES } from "./lanes.js";

export interface Accesses {
  /** In program order. All step through adjacent elements of one size, in the same direction. */
  readonly streams: ReadonlyMap<Value, Stream>;
  /** In bytes, from one iteration to the next. */
  readonly step: number;
  /** Drafts of the loads from invariant addresses that a store might reach. */
  readonly exposed: readonly ValueOf<"load">[];
}

export function isAccess(value: Value): value is MemoryAccess {
  return value.op === "load" || value.op === "store";
}

/** An invariant load is hoisted before the vector loop. It cannot fault, since the first iteration would make it too. */
export function accessesOf(induction: InductionAnalysis): Accesses | undefined {
  const all = induction.loop.blocks.flatMap(({ values }) => values.filter(isAccess));
  const streams = new Map<Value, Stream>();
  const exposed = new Map<Value, ValueOf<"load">>();
  for (const access of all) {
    const address = access.op === "load" ? induction.invariant(access.args[0]) : undefined;
    if (address === undefined) {
      const stream = induction.stream(access);
      if (stream === undefined) return undefined;
      streams.set(access, stream);
      continue;
    }
    const early = induction.draft.load(address, access.aux);
    if (all.some((other) => other.op === "store" && mayMeet(other, access))) exposed.set(access, early);
    else induction.assume(access, early);
  }
  // These come last, so that no stream's address depends on a load that the alias checks have yet to cover.
  for (const [load, early] of exposed) induction.assume(load, early);
  induction.reconsider();
  const steps = [...streams.values()].map(({ step }) => Number(integerOf(step)));
  const [step] = steps;
  const areAdjacent = [...streams.values()].every(({ access }) => CELL_SIZE[access.aux.cell] === Math.abs(step));
  if (steps.length === 0 || !areAdjacent || steps.some((other) => other !== step)) return undefined;
  return { streams, step, exposed: [...exposed.values()] };
}

function mayMeet(a: MemoryAccess, b: MemoryAccess): boolean {
  return (a.op === "store" || b.op === "store") && regionsOverlap(a.aux.region, b.aux.region);
}

/**
 * The run-time alias checks. Of two streams, the later one in the loop's body must not be ahead of the other in memory
 * by less than a vector. An invariant load must lie outside all that the vector loop stores.
 */
export function overlapGuards(draft: Draft, { streams, step, exposed }: Accesses, iterations: Value): Value[] {
  const truths: Value[] = [];
  const earlier: Stream[] = [];
  /** How far the second address lies beyond the first, in the direction of the streams. */
  const lead = (from: Value, to: Value): Value =>
    step > 0 ? draft.binary("sub", to, from) : draft.binary("sub", from, to);
  for (const stream of streams.values()) {
    const start = startOf(draft, stream.first, stream.access);
    for (const other of earlier.filter(({ access }) => mayMeet(access, stream.access))) {
      const known = step > 0 ? distanceBetween(other, stream) : distanceBetween(stream, other);
      const bytes =
        known === undefined ? lead(startOf(draft, other.first, other.access), start) : draft.integer("i64", known);
      truths.push(
        draft.compare("ule", draft.integer("i64", BigInt(VECTOR_BYTES - 1)), draft.binary("add", bytes, -1n)),
      );
    }
    for (const load of exposed.filter((each) => mayMeet(each, stream.access))) {
      if (CELL_SIZE[load.aux.cell] !== Math.abs(step)) return [draft.truth(false)];
      const extent = draft.binary("mul", iterations, BigInt(Math.abs(step)));
      truths.push(draft.compare("ule", extent, lead(start, startOf(draft, load.args[0], load))));
    }
    earlier.push(stream);
  }
  return truths;
}

function startOf(draft: Draft, address: Value, { aux }: MemoryAccess): Value {
  return draft.binary("add", address, BigInt(aux.offset));
}
