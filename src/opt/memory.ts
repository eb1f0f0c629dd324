/**
 * What memory is known to hold, along the walk of `simplify`, so that a load can take the value of an earlier load or
 * store of its place.
 *
 * A fact holds until something may change its place. At a join, those hold that do on every way in, through a phi if
 * the values differ. Into a loop go only those that nothing in the loop may change. Only the newest few are kept, which
 * bounds the work for each instruction.
 */
import { newValue } from "../ir/builder.js";
import { table } from "../ir/cfg.js";
import type { Block, Value } from "../ir/ir.js";
import type { Loop } from "../ir/loops.js";
import { isFresh, isSamePlace, type MemoryAccess, objectOf, RegionSet } from "./alias.js";
import type { Body } from "./body.js";
import type { Effects } from "./effects.js";

const MOST_FACTS = 40;

interface Fact {
  readonly place: MemoryAccess;
  /** Of a narrow cell, only the low bits count. */
  readonly value: Value;
}

const NO_FACTS: readonly Fact[] = [];

export class KnownMemory {
  /** Never changed in place, since blocks share it. */
  #facts = NO_FACTS;
  readonly #atEnd: (readonly Fact[])[];
  #loopWrites: Map<Loop, RegionSet> | undefined = undefined;

  constructor(
    readonly body: Body,
    readonly effects: Effects,
  ) {
    this.#atEnd = table(body.func.blockCount, NO_FACTS);
  }

  /** Gives the phis that the block's facts need. Call it while the block still holds its values. */
  enter(block: Block): Value[] {
    const { predecessors } = block;
    this.#facts = this.#atEnd[predecessors[0].id];
    if (predecessors.length === 1) return [];
    const { dominators } = this.body;
    const entering = predecessors.filter((predecessor) => !dominators.dominates(block, predecessor));
    const ways = entering.map(({ id }) => this.#atEnd[id]);
    this.#facts = ways[0];
    if (this.#facts.length === 0) return [];
    const isHeader = entering.length < predecessors.length;
    const written = isHeader ? this.#writtenInLoop(block) : undefined;
    const phis: Value[] = [];
    const facts: Fact[] = [];
    for (const fact of ways[0]) {
      const { region } = fact.place.aux;
      if (!region.isFrozen && written?.overlaps(region)) continue;
      const inputs = valuesOnAllWays(ways, fact);
      if (inputs === undefined) continue;
      if (inputs.every((input) => input === fact.value)) facts.push(fact);
      else if (!isHeader) {
        const value = newValue(this.body.func, block, "phi", fact.value.type, inputs, undefined, undefined);
        phis.push(value);
        facts.push({ place: fact.place, value });
      }
    }
    this.#facts = facts;
    return phis;
  }

  leave(block: Block): void {
    this.#atEnd[block.id] = this.#facts;
  }

  /** What the place of an access holds, if that is known. */
  find(access: MemoryAccess): Value | undefined {
    return valueAt(this.#facts, access);
  }

  learn(place: MemoryAccess, value: Value): void {
    const facts = this.#facts.slice(this.#facts.length < MOST_FACTS ? 0 : 1);
    facts.push({ place, value });
    this.#facts = facts;
  }

  /** Forgets what running the value may change. */
  pass(value: Value): void {
    if (this.#facts.length === 0) return;
    if (value.op !== "store" && this.effects.of(value).writes.isEmpty) return;
    this.#facts = this.#facts.filter(({ place }) => !this.effects.mayChange(value, place));
  }

  #writtenInLoop(header: Block): RegionSet | undefined {
    const { loops } = this.body;
    if (this.#loopWrites === undefined) {
      const writes = new Map(loops.all.map((loop) => [loop, new RegionSet()]));
      for (const [loop, written] of writes) {
        for (const block of loop.blocks) if (loops.of(block) === loop) this.#addWrites(written, block, loop);
        if (loop.parent !== undefined) writes.get(loop.parent)?.addAll(written);
      }
      this.#loopWrites = writes;
    }
    const loop = loops.of(header);
    return loop && this.#loopWrites.get(loop);
  }

  #addWrites(written: RegionSet, block: Block, loop: Loop): void {
    for (const value of block.values) {
      if (value.op !== "store") {
        written.addAll(this.effects.of(value).writes);
        continue;
      }
      // No fact from before the loop is about an object that is made in it.
      const object = objectOf(value.args[0]);
      if (!isFresh(object) || !this.body.loops.contains(loop, object.block)) written.add(value.aux.region);
    }
  }
}

function valueAt(facts: readonly Fact[], access: MemoryAccess): Value | undefined {
  for (const { place, value } of facts) if (isSamePlace(place, access)) return value;
  return undefined;
}

function valuesOnAllWays(ways: (readonly Fact[])[], { place, value: first }: Fact): Value[] | undefined {
  const values: Value[] = [];
  for (const facts of ways) {
    const value = facts === ways[0] ? first : valueAt(facts, place);
    if (value?.type !== first.type) return undefined;
    values.push(value);
  }
  return values;
}
