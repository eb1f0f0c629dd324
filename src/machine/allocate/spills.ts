/** Stores each value that is read from memory, where that costs least. */
import type { Graph, Site } from "../graph.js";
import type { Register } from "../registers.js";
import type { StorePoint, Virtual } from "../steps.js";
import { assignSlots } from "./slots.js";

interface Store {
  readonly index: number;
  readonly register: Register;
  readonly value: Virtual;
}

export function placeSpills(graph: Graph): void {
  const spilled = graph.virtuals.filter((value) => value.slot !== undefined);
  if (spilled.length === 0) return;
  assignSlots(graph, spilled);
  const storesBySite = new Map<Site, Store[]>();
  for (const value of spilled) {
    for (const { site, index, register } of storePointsOf(value)) {
      const store = { index, register, value };
      if (storesBySite.get(site)?.push(store) === undefined) storesBySite.set(site, [store]);
    }
  }
  for (const [site, stores] of storesBySite) insertStores(graph, site, stores);
}

/** A value never changes, so one store at its definition does as well as one at each eviction. */
function storePointsOf({ block, evictions = [], definitionIndex, definitionRegister }: Virtual): StorePoint[] {
  if (block === undefined || definitionIndex < 0) return [];
  const cost = evictions.reduce((sum, { site }) => sum + site.frequency, 0);
  return cost <= block.frequency ? evictions : [{ site: block, index: definitionIndex, register: definitionRegister }];
}

function insertStores(graph: Graph, site: Site, stores: Store[]): void {
  const { emitter, frame } = graph;
  const old = site.code;
  let copied = 0;
  site.code = emitter.code = [];
  for (const { index, register, value } of stores.sort((first, second) => first.index - second.index)) {
    while (copied < index) site.code.push(old[copied++]);
    emitter.origin = old[Math.max(index - 1, 0)]?.origin;
    graph.store(frame.slotOf(value), register, value.size);
  }
  while (copied < old.length) site.code.push(old[copied++]);
}
