/**
 * Spill slots. A phi that lives in memory shares one with its inputs wherever their live ranges do not meet
 * (_coalescing_), so that an edge copies only what has changed. Other values share a slot one after the other.
 */
import type { Graph, MachineBlock } from "../graph.js";
import { NO_REGISTER } from "../registers.js";
import type { Virtual, Width } from "../steps.js";
import { isStoredAtExit } from "./states.js";

/** The positions from `from` up to, but not including, `to`. */
interface Segment {
  readonly from: number;
  readonly to: number;
}

/** Values of which no two are live at once. */
interface Web {
  readonly members: Virtual[];
  /** A member is a phi or flows into one, so each of its segments touches an end of the block: there are few. */
  readonly segments: Map<MachineBlock, Segment[]>;
  /** The webs that it is known to meet. */
  readonly conflicts: Set<Web>;
}

/** A move into a phi's slot, of a value that is in its own slot already. */
interface Copy {
  readonly phi: Virtual;
  readonly input: Virtual;
  frequency: number;
}

/** Sets `slotOwner` of the values that are to share a slot. It must precede the moves on the edges. */
export function coalesceSlots(graph: Graph): void {
  const copies = findCopies(graph);
  if (copies.length === 0) return;
  const webs = singletonWebs(graph, copies);
  for (const { phi, input } of copies.sort((first, second) => second.frequency - first.frequency)) {
    const [small, large] = [webs.get(phi) as Web, webs.get(input) as Web].sort(
      (first, second) => first.segments.size - second.segments.size,
    );
    if (small === large || small.conflicts.has(large) || large.conflicts.has(small)) continue;
    if (interfere(small, large)) {
      small.conflicts.add(large);
      continue;
    }
    for (const [block, segments] of small.segments)
      large.segments.set(block, segments.concat(large.segments.get(block) ?? []));
    for (const member of small.members) {
      large.members.push(member);
      webs.set(member, large);
    }
  }
  for (const [value, { members }] of webs) {
    if (members.length === 1) continue;
    value.slotOwner = members[0];
    // The moves that are spared would have read the slot, and so have asked for its stores.
    graph.frame.slotOf(value);
  }
}

function findCopies({ blocks }: Graph): Copy[] {
  const copies: Copy[] = [];
  for (const { phis, predecessors } of blocks) {
    for (let index = 0; index < phis.length; index++) {
      const phi = phis[index];
      if (phi.definitionRegister !== NO_REGISTER || phi.isLiveThroughout) continue;
      const byInput = new Map<Virtual, Copy>();
      for (const { from, inputs, frequency } of predecessors) {
        const input = inputs[index];
        if (input === phi || input.isLiveThroughout || !isStoredAtExit(from, input)) continue;
        const copy = byInput.get(input);
        if (copy === undefined) byInput.set(input, { phi, input, frequency });
        else copy.frequency += frequency;
      }
      for (const copy of byInput.values()) copies.push(copy);
    }
  }
  return copies;
}

function singletonWebs({ blocks }: Graph, copies: readonly Copy[]): Map<Virtual, Web> {
  const liveInto = new Map<Virtual, MachineBlock[]>();
  for (const { phi, input } of copies) liveInto.set(phi, []).set(input, []);
  for (const block of blocks) for (const value of block.liveIn) liveInto.get(value)?.push(block);
  const webs = new Map<Virtual, Web>();
  for (const [value, entered] of liveInto) {
    webs.set(value, { members: [value], segments: segmentsOf(value, entered), conflicts: new Set() });
  }
  return webs;
}

/** `entered` are the blocks into which the value is live. */
function segmentsOf(value: Virtual, entered: readonly MachineBlock[]): Map<MachineBlock, Segment[]> {
  // Even a phi that nothing reads is written.
  const ends = new Map([[value.block as MachineBlock, value.start + 1]]);
  for (let use = value.firstUse; use !== undefined; use = use.next) ends.set(use.block, use.position);
  for (const { predecessors } of entered) for (const { from } of predecessors) ends.set(from, from.end);
  const segments = new Map<MachineBlock, Segment[]>();
  for (const [block, to] of ends)
    segments.set(block, [{ from: block === value.block ? value.start : block.start, to }]);
  return segments;
}

function interfere(small: Web, large: Web): boolean {
  for (const [block, segments] of small.segments) {
    for (const { from, to } of large.segments.get(block) ?? []) {
      if (segments.some((segment) => segment.from < to && from < segment.to)) return true;
    }
  }
  return false;
}

/** Gives each slot its offset. Owners whose intervals do not meet get the same one. */
export function assignSlots({ frame }: Graph, spilled: readonly Virtual[]): void {
  for (const value of spilled) {
    const owner = value.slotOwner;
    owner.start = Math.min(owner.start, value.start);
    owner.end = Math.max(owner.end, value.end);
    if (value.definitionIndex >= 0) continue;
    // A phi without a register is written on the edges into its block.
    for (const { from } of value.block?.predecessors ?? []) {
      owner.start = Math.min(owner.start, from.end);
      owner.end = Math.max(owner.end, from.end);
    }
  }
  const owners = spilled.filter((value) => value.slotOwner === value);
  const byEnd = owners.toSorted((first, second) => first.end - second.end);
  const words: number[] = [];
  const vacant: Record<Width, number[]> = { 4: words, 8: words, 16: [], 32: [] };
  let ended = 0;
  for (const owner of owners.sort((first, second) => first.start - second.start)) {
    for (; byEnd[ended].end < owner.start; ended++)
      vacant[byEnd[ended].size].push(frame.slotOf(byEnd[ended]).displacement);
    frame.slotOf(owner).displacement = vacant[owner.size].pop() ?? frame.reserve(owner.size);
  }
  for (const value of spilled) frame.slotOf(value).displacement = frame.slotOf(value.slotOwner).displacement;
}
