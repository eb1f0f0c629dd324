/**
 * Mod/ref analysis: the regions that each function, with all that it calls, may write (modify) and read (reference).
 *
 * An indirect call may reach any function whose address is taken and whose result types match. Foreign code may touch
 * what a raw pointer can, or everything if it can call back.
 *
 * A summary leaves out what a caller cannot observe: accesses to the function's own frame or to objects that it has
 * just allocated, and the writes of a function that never returns. Passes only remove accesses, so a summary stays true
 * while they run. The exceptions are global optimisation and allocation inlining, before which all are discarded.
 */
import { ANYWHERE, type Func, type Region, SEALED, type Value } from "../ir/ir.js";
import { baseOf, isFresh, isWithin, type MemoryAccess, mayAlias, RegionSet } from "./alias.js";
import type { CallGraph, CallNode } from "./call-graph.js";
import { behaviourOf } from "./values.js";

class ModRef {
  readonly reads = new RegionSet();
  readonly writes = new RegionSet();

  addAll(other: ModRef): void {
    this.reads.addAll(other.reads);
    this.writes.addAll(other.writes);
  }
}

const NOTHING = new ModRef();
const RAW = new ModRef();
RAW.reads.add(ANYWHERE);
RAW.writes.add(ANYWHERE);
const EVERYTHING = new ModRef();
EVERYTHING.reads.addEverything();
EVERYTHING.writes.addEverything();

const READS_EVERYTHING = new ModRef();
READS_EVERYTHING.reads.addEverything();

const isTyped = (region: Region): boolean => region !== ANYWHERE;
const isSealed = (region: Region): boolean => isWithin(region, SEALED);

export class Effects {
  readonly #summaries = new Map<Func | string, ModRef>();
  /** What a check's handler reads, leaving out the raw bytes of its message. */
  readonly #handlers = new Map<Func, ModRef>();

  readonly #foreign: ModRef;

  /** Without a graph, a call may do anything. */
  constructor(
    /** In a module with tasks, `keepAlive` also parts typed accesses from the raw ones that copy a message. */
    readonly hasTasks: boolean,
    graph?: CallGraph,
  ) {
    this.#foreign = graph?.hasCallbacks ? EVERYTHING : RAW;
    for (const component of graph?.components ?? []) this.#summarise(component);
  }

  /** Whether running `value` may write the location of `access`. */
  mayChange(value: Value, access: MemoryAccess): boolean {
    if (value.op === "store") return mayAlias(value, access);
    const { region } = access.aux;
    return !region.isFrozen && this.of(value).writes.overlaps(region);
  }

  /** Whether running `value` may read the location of `access`. */
  mayRead(value: Value, access: MemoryAccess): boolean {
    return value.op === "load" ? mayAlias(value, access) : this.of(value).reads.overlaps(access.aux.region);
  }

  /** What a value other than a load or a store may touch. Do not change the result. */
  of(value: Value): ModRef {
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
        return this.hasTasks ? EVERYTHING : READS_EVERYTHING;
      case "switchStack":
      case "syscallOnStack":
      // Other threads may read and write any memory at these, and a swap gives each global another value.
      case "atomic":
      case "cloneThread":
      case "swapTaskData":
        return EVERYTHING;
      default:
        return NOTHING;
    }
  }

  #ofHandler(handler: Func): ModRef {
    let modRef = this.#handlers.get(handler);
    if (modRef === undefined) {
      modRef = new ModRef();
      modRef.reads.addAll((this.#summaries.get(handler) ?? EVERYTHING).reads, isTyped);
      this.#handlers.set(handler, modRef);
    }
    return modRef;
  }

  #summarise(component: CallNode[]): void {
    const shared = new ModRef();
    for (const { callee } of component) this.#summaries.set(callee, shared);
    for (const { callee, callees, memoryOperations } of component) {
      if (typeof callee === "string") {
        for (const target of callees) shared.addAll(this.#summaries.get(target.callee) ?? EVERYTHING);
      } else if (callee.linkage === "external") shared.addAll(this.#foreign);
      else this.#addVisible(shared, memoryOperations);
    }
    for (const { callee } of component) {
      if (typeof callee === "string" || (!callee.noReturn && callee.role === undefined)) continue;
      const own = new ModRef();
      // Of the program's own memory, an allocator reads only what it copies.
      own.reads.addAll(shared.reads, callee.role === "allocate" ? isSealed : undefined);
      this.#summaries.set(callee, own);
    }
  }

  #addVisible(modRef: ModRef, memoryOperations: readonly Value[]): void {
    for (const value of memoryOperations) {
      if (value.op === "load" || value.op === "store") {
        if (isFresh(baseOf(value.args[0]))) continue;
        (value.op === "load" ? modRef.reads : modRef.writes).add(value.aux.region);
      } else if (value.op === "check") {
        // Not `#ofHandler`, which caches: the handler may be in this component, whose summary is incomplete.
        modRef.reads.addAll((this.#summaries.get(value.aux) ?? EVERYTHING).reads, isTyped);
      } else if (behaviourOf(value.op) === "effect") modRef.addAll(this.of(value));
    }
  }
}
