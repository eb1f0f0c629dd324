/**
 * Redundant load elimination and store-to-load forwarding. It tracks what memory holds during the walk of `simplify`,
 * so that a load can take the value of an earlier load or store of the same location.
 *
 * A fact holds until something may write its location. A join keeps the facts that hold in every predecessor, with a
 * phi if the values differ. A loop header keeps those that nothing in the loop may change. Only the newest few are
 * kept, which bounds the work for each instruction.
 */
import { newValue } from "../ir/builder.js";
import { table } from "../ir/cfg.js";
import type { Block, Value } from "../ir/ir.js";
import type { Loop } from "../ir/loops.js";
import { baseOf, isFresh, isSameLocation, type MemoryAccess, RegionSet } from "./alias.js";
import type { Body } from "./body.js";
import type { Effects } from "./mod-ref.js";

const MOST_FACTS = 40;

interface Fact {
  readonly location: MemoryAccess;
  /** Of a narrow cell, only the low bits count. */
  readonly value: Value;
}

const NO_FACTS: readonly Fact[] = [];

export class AvailableLoads {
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

  /** Starts a block, and returns the new phis that merge its facts. Call it before changing `block.values`. */
  enter(block: Block): Value[] {
    const { predecessors } = block;
    this.#facts = this.#atEnd[predecessors[0].id];
    if (predecessors.length === 1) return [];
    const { dominators } = this.body;
    const entering = predecessors.filter((predecessor) => !dominators.dominates(block, predecessor));
    const incoming = entering.map(({ id }) => this.#atEnd[id]);
    this.#facts = incoming[0];
    if (this.#facts.length === 0) return [];
    const isHeader = entering.length < predecessors.length;
    const written = isHeader ? this.#writtenInLoop(block) : undefined;
    const phis: Value[] = [];
    const facts: Fact[] = [];
    for (const fact of incoming[0]) {
      const { region } = fact.location.aux;
      if (!region.isFrozen && written?.overlaps(region)) continue;
      const inputs = valuesOnAllEdges(incoming, fact);
      if (inputs === undefined) continue;
      if (inputs.every((input) => input === fact.value)) facts.push(fact);
      else if (!isHeader) {
        const value = newValue(this.body.func, block, "phi", fact.value.type, inputs, undefined, undefined);
        phis.push(value);
        facts.push({ location: fact.location, value });
      }
    }
    this.#facts = facts;
    return phis;
  }

  leave(block: Block): void {
    this.#atEnd[block.id] = this.#facts;
  }

  /** What the location of an access holds, if that is known. */
  find(access: MemoryAccess): Value | undefined {
    return valueAt(this.#facts, access);
  }

  learn(location: MemoryAccess, value: Value): void {
    const facts = this.#facts.slice(this.#facts.length < MOST_FACTS ? 0 : 1);
    facts.push({ location, value });
    this.#facts = facts;
  }

  /** Forgets what running the value may change. */
  pass(value: Value): void {
    if (this.#facts.length === 0) return;
    if (value.op !== "store" && this.effects.of(value).writes.isEmpty) return;
    this.#facts = this.#facts.filter(({ location }) => !this.effects.mayChange(value, location));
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
      const object = baseOf(value.args[0]);
      if (!isFresh(object) || !this.body.loops.contains(loop, object.block)) written.add(value.aux.region);
    }
  }
}

function valueAt(facts: readonly Fact[], access: MemoryAccess): Value | undefined {
  for (const { location, value } of facts) if (isSameLocation(location, access)) return value;
  return undefined;
}

function valuesOnAllEdges(incoming: (readonly Fact[])[], { location, value: first }: Fact): Value[] | undefined {
  const values: Value[] = [];
  for (const facts of incoming) {
    const value = facts === incoming[0] ? first : valueAt(facts, location);
    if (value?.type !== first.type) return undefined;
    values.push(value);
  }
  return values;
}
