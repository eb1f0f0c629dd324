/**
 * What each function may read and write, with all that it calls.
 *
 * An indirect call may reach any function with its result types whose address is taken, and foreign code may do
 * all that a raw pointer can, or anything if it can call back. What a function does to its own frame, or to memory that it has just allocated, its caller cannot have seen
 * before; nor does a caller see what a function writes if it never returns. Passes only take accesses away, so a
 * summary stays true while they run.
 */
import { ANYWHERE, type Func, type Region, SEALED, type Value } from "../ir/ir.js";
import { isFresh, isWithin, type MemoryAccess, mayAlias, objectOf, RegionSet } from "./alias.js";
import type { CallGraph, CallNode } from "./call-graph.js";
import { behaviourOf } from "./values.js";

class Footprint {
  readonly reads = new RegionSet();
  readonly writes = new RegionSet();

  addAll(other: Footprint): void {
    this.reads.addAll(other.reads);
    this.writes.addAll(other.writes);
  }
}

const NOTHING = new Footprint();
const RAW = new Footprint();
RAW.reads.add(ANYWHERE);
RAW.writes.add(ANYWHERE);
const EVERYTHING = new Footprint();
EVERYTHING.reads.addEverything();
EVERYTHING.writes.addEverything();

const READS_EVERYTHING = new Footprint();
READS_EVERYTHING.reads.addEverything();

const isTyped = (region: Region): boolean => region !== ANYWHERE;
const isSealed = (region: Region): boolean => isWithin(region, SEALED);

export class Effects {
  readonly #summaries = new Map<Func | string, Footprint>();
  /** What a check's handler reads, leaving out the raw bytes of its message. */
  readonly #handlers = new Map<Func, Footprint>();

  readonly #foreign: Footprint;

  constructor(graph?: CallGraph) {
    this.#foreign = graph?.hasCallbacks ? EVERYTHING : RAW;
    for (const group of graph?.groups ?? []) this.#summarise(group);
  }

  /** Whether running `value` may change what `access` finds. */
  mayChange(value: Value, access: MemoryAccess): boolean {
    if (value.op === "store") return mayAlias(value, access);
    const { region } = access.aux;
    return !region.isFrozen && this.of(value).writes.overlaps(region);
  }

  /** Whether running `value` may read what `access` leaves. */
  mayRead(value: Value, access: MemoryAccess): boolean {
    return value.op === "load" ? mayAlias(value, access) : this.of(value).reads.overlaps(access.aux.region);
  }

  /** What a value other than a load or a store may touch. Do not change the result. */
  of(value: Value): Footprint {
    switch (value.op) {
      case "call":
        return this.#summaries.get(value.aux) ?? EVERYTHING;
      case "callIndirect":
        return this.#summaries.get(value.aux.join()) ?? EVERYTHING;
      case "check":
        return this.#ofHandler(value.aux);
      case "copyBytes":
      case "fillBytes":
      case "syscall":
      case "callForeign":
        return RAW;
      // The collector may follow any pointer from the object, so the stores that put them there must stay.
      case "keepAlive":
        return READS_EVERYTHING;
      case "switchStack":
        return EVERYTHING;
      default:
        return NOTHING;
    }
  }

  #ofHandler(handler: Func): Footprint {
    let footprint = this.#handlers.get(handler);
    if (footprint === undefined) {
      footprint = new Footprint();
      footprint.reads.addAll((this.#summaries.get(handler) ?? EVERYTHING).reads, isTyped);
      this.#handlers.set(handler, footprint);
    }
    return footprint;
  }

  #summarise(group: CallNode[]): void {
    const shared = new Footprint();
    for (const { callee } of group) this.#summaries.set(callee, shared);
    for (const { callee, callees, contacts } of group) {
      if (typeof callee === "string") {
        for (const target of callees) shared.addAll(this.#summaries.get(target.callee) ?? EVERYTHING);
      } else if (callee.linkage === "external") shared.addAll(this.#foreign);
      else this.#addVisible(shared, contacts);
    }
    for (const { callee } of group) {
      if (typeof callee === "string" || (!callee.noReturn && callee.role === undefined)) continue;
      const own = new Footprint();
      // Of the program's own memory, an allocator reads only what it copies.
      own.reads.addAll(shared.reads, callee.role === "allocate" ? isSealed : undefined);
      this.#summaries.set(callee, own);
    }
  }

  #addVisible(footprint: Footprint, contacts: readonly Value[]): void {
    for (const value of contacts) {
      if (value.op === "load" || value.op === "store") {
        if (isFresh(objectOf(value.args[0]))) continue;
        (value.op === "load" ? footprint.reads : footprint.writes).add(value.aux.region);
      } else if (value.op === "check") {
        // The handler may be in the group that is being summarised, and what it reads not yet be known.
        footprint.reads.addAll((this.#summaries.get(value.aux) ?? EVERYTHING).reads, isTyped);
      } else if (behaviourOf(value.op) === "effect") footprint.addAll(this.of(value));
    }
  }
}
