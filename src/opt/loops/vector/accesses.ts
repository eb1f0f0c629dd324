/**
 * Dependence analysis for the vectoriser: sorts a loop's accesses into streams and invariant loads, and builds the
 * guards that make it safe to do those of many iterations at once.
 */
import { CELL_SIZE, isVector } from "../../../ir/builder.js";
import type { Block, Value, ValueOf } from "../../../ir/ir.js";
import type { Cpu } from "../../../target.js";
import { type MemoryAccess, regionsOverlap } from "../../alias.js";
import { integerOf } from "../../values.js";
import type { CanonicalLoop } from "../canonical.js";
import type { Draft } from "../draft.js";
import { extentOf } from "../extent.js";
import { isAlwaysValid } from "../first-iteration.js";
import { distanceBetween, type InductionAnalysis, type Stream } from "../induction.js";
import { canGather } from "./gather.js";

export interface Accesses {
  /** In an order that suits every path. */
  readonly streams: readonly Stream[];
  /** Whether all their addresses rise. Otherwise all fall. */
  readonly isRising: boolean;
  /** Drafts of the loads from invariant addresses that a store might reach. */
  readonly exposed: readonly ValueOf<"load">[];
}

export function isAccess(value: Value): value is MemoryAccess {
  return value.op === "load" || value.op === "store";
}

export function bytesOf({ access }: Stream): number {
  return CELL_SIZE[access.aux.cell];
}

/** How many bytes it moves in an iteration. */
export function strideOf({ step }: Stream): number {
  return Math.abs(Number(integerOf(step)));
}

/** Whether it skips bytes, as an access to one channel of an image does. */
export function hasGaps(stream: Stream): boolean {
  return strideOf(stream) !== bytesOf(stream);
}

/**
 * Vectors cover the gaps too, and a little past the last element. So many iterations must be left for the original loop,
 * whose accesses prove that the array goes on.
 */
export function spareIterations({ streams }: Accesses): number {
  return streams.some(hasGaps) ? 2 : 0;
}

/** The stores with gaps, in groups that lie within one stride. Each is in the order of its addresses. */
export function storeGroups({ streams }: Accesses): Stream[][] {
  const groups: Stream[][] = [];
  for (const stream of streams.filter((each) => each.access.op === "store" && hasGaps(each))) {
    const isNear = (other: Stream): boolean => {
      const distance = Number(distanceBetween(other, stream));
      const reach = Math.max(distance + bytesOf(stream), bytesOf(other) - distance);
      return areOtherChannels(other, stream) && reach <= strideOf(stream);
    };
    const group = groups.find((members) => members.every(isNear));
    if (group) group.push(stream);
    else groups.push([stream]);
  }
  return groups.map((group) => group.sort((a, b) => Number(distanceBetween(b, a))));
}

/** Whether they go through one array side by side, and never touch the same byte. */
function areOtherChannels(a: Stream, b: Stream): boolean {
  const [distance, stride] = [distanceBetween(a, b), strideOf(a)];
  if (distance === undefined || stride !== strideOf(b)) return false;
  const offset = ((Number(distance) % stride) + stride) % stride;
  return offset >= bytesOf(a) && offset + bytesOf(b) <= stride;
}

/** Whether a store with gaps replaces the very element that an earlier load has read. */
export function overwrites(store: Stream, load: Stream): boolean {
  const isSameShape = strideOf(load) === strideOf(store) && bytesOf(load) === bytesOf(store);
  return load.access.op === "load" && hasGaps(store) && isSameShape && distanceBetween(load, store) === 0n;
}

export function mayMeet(a: MemoryAccess, b: MemoryAccess): boolean {
  return (a.op === "store" || b.op === "store") && regionsOverlap(a.aux.region, b.aux.region);
}

/** The blocks of an innermost loop, each after all that lead to it within an iteration. */
function topologicalOrder({ header, blocks }: CanonicalLoop): Block[] {
  const order = [header];
  for (const block of order) {
    for (const next of block.successors) {
      const isReady = blocks.includes(next) && next.predecessors.every((from) => order.includes(from));
      if (isReady && !order.includes(next)) order.push(next);
    }
  }
  return order;
}

/** An invariant load is hoisted before the vector loop, so it must be one that cannot fault there. */
export function accessesOf(induction: InductionAnalysis, cpu: Cpu): Accesses | undefined {
  const { loop } = induction;
  const all = topologicalOrder(loop).flatMap(({ values }) => values.filter(isAccess));
  const streams: Stream[] = [];
  const exposed = new Map<Value, ValueOf<"load">>();
  for (const access of all) {
    if (isVector(access.aux.cell)) return undefined;
    const address = access.op === "load" ? induction.invariant(access.args[0]) : undefined;
    if (address === undefined) {
      const stream = induction.stream(access);
      if (stream === undefined) return undefined;
      streams.push(stream);
      continue;
    }
    if (!isAlwaysValid(access) && !loop.runsEveryIteration(access.block)) return undefined;
    const early = induction.draft.load(address, access.aux);
    if (all.some((other) => other.op === "store" && mayMeet(other, access))) exposed.set(access, early);
    else induction.assume(access, early);
  }
  // These come last, so that no stream's address depends on a load that the alias checks have yet to cover.
  for (const [load, early] of exposed) induction.assume(load, early);
  induction.reconsider();
  const isRising = streams.some(({ step }) => (integerOf(step) ?? 0n) > 0n);
  const suits = (stream: Stream): boolean => {
    const { access, step } = stream;
    if (step.op !== "const" || step.aux > 0n !== isRising) return false;
    if (!hasGaps(stream)) return true;
    if (access.op === "store" && access.aux.cell.startsWith("f")) return false;
    const isSure = access.aux.region.isElement === true && loop.runsEveryIteration(access.block);
    return isSure && isRising && canGather(cpu, bytesOf(stream), strideOf(stream));
  };
  return streams.length > 0 && streams.every(suits) ? { streams, isRising, exposed: [...exposed.values()] } : undefined;
}

/**
 * The run-time alias checks, for a vector loop that runs so many `iterations`, `span` at a time. Of two streams, the later
 * one in the loop's body must not be ahead of the other in memory by less than a span. Streams of different shapes
 * must lie apart unless they are channels of one array, and an invariant load outside all that is stored.
 */
export function overlapGuards(
  draft: Draft,
  { streams, isRising, exposed }: Accesses,
  iterations: Value,
  span: number,
): Value[] {
  const truths: Value[] = [];
  /** How far the second address lies beyond the first, in the direction of the streams. */
  const lead = (from: Value, to: Value): Value =>
    isRising ? draft.binary("sub", to, from) : draft.binary("sub", from, to);
  const endsBefore = (a: Stream, b: Stream): Value => {
    const gap = lead(startOf(draft, a.first, a.access), startOf(draft, b.first, b.access));
    return draft.compare("ule", draft.binary("mul", iterations, BigInt(strideOf(a))), gap);
  };
  for (const [index, stream] of streams.entries()) {
    const size = bytesOf(stream);
    const start = startOf(draft, stream.first, stream.access);
    for (const other of streams.slice(0, index).filter(({ access }) => mayMeet(access, stream.access))) {
      if (areOtherChannels(other, stream) || overwrites(stream, other)) continue;
      if (bytesOf(other) !== size || hasGaps(other) || hasGaps(stream)) {
        if (!isRising) return [draft.truth(false)];
        truths.push(endsBefore(other, stream), endsBefore(stream, other));
        continue;
      }
      const known = isRising ? distanceBetween(other, stream) : distanceBetween(stream, other);
      const bytes =
        known === undefined ? lead(startOf(draft, other.first, other.access), start) : draft.integer("i64", known);
      truths.push(draft.compare("ule", draft.integer("i64", BigInt(span * size - 1)), draft.binary("add", bytes, -1n)));
    }
    for (const load of exposed.filter((each) => mayMeet(each, stream.access))) {
      if (CELL_SIZE[load.aux.cell] !== size) return [draft.truth(false)];
      const extent = draft.binary("mul", iterations, BigInt(strideOf(stream)));
      truths.push(draft.compare("ule", extent, lead(start, startOf(draft, load.args[0], load))));
    }
  }
  return truths;
}

/**
 * The vector loop makes every access in every iteration. So an access that some iterations skip must stay within its
 * array. Such a store writes back what the skipped elements held, which no one can see: threads share no arrays.
 */
export function boundsGuards(
  induction: InductionAnalysis,
  { streams, isRising }: Accesses,
  iterations: Value,
): Value[] {
  const { draft, loop } = induction;
  const isSure = ({ access }: Stream): boolean => loop.runsEveryIteration(access.block);
  return streams.flatMap((stream) => {
    if (isSure(stream)) return [];
    const { access, object, first } = stream;
    if (!access.aux.region.isElement) return [draft.truth(false)];
    const size = bytesOf(stream);
    if (
      streams.some(
        (other) =>
          isSure(other) && strideOf(other) === size && !hasGaps(other) && distanceBetween(other, stream) === 0n,
      )
    )
      return [];
    const extent = extentOf(induction, object);
    if (extent === undefined) return [draft.truth(false)];
    const start = draft.binary("sub", startOf(draft, first, access), object);
    const advance = draft.binary("mul", draft.binary("add", iterations, -1n), BigInt(isRising ? size : -size));
    const ends = [start, draft.binary("add", start, advance)];
    return [...extent.conditions, ...ends.map((end) => draft.compare("ult", end, extent.bytes))];
  });
}

function startOf(draft: Draft, address: Value, { aux }: MemoryAccess): Value {
  return draft.binary("add", address, BigInt(aux.offset));
}
