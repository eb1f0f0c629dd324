/** Alias analysis: whether two accesses can touch the same bytes, by their alias classes and their base pointers. */
import { CELL_SIZE } from "../ir/builder.js";
import { ANYWHERE, type Region, SEALED, type Value, type ValueOf } from "../ir/ir.js";
import { allocatorOf } from "./values.js";

export type MemoryAccess = ValueOf<"load"> | ValueOf<"store">;

export function isWithin(inner: Region, outer: Region): boolean {
  for (let at: Region | undefined = inner; at !== undefined; at = at.parent) if (at === outer) return true;
  return false;
}

export function regionsOverlap(a: Region, b: Region): boolean {
  return isWithin(a, b) || isWithin(b, a);
}

/** The base pointer of an address: what remains when all offsets are stripped. */
export function baseOf(address: Value): Value {
  let object = address;
  while (object.op === "offset") object = object.args[0];
  return object;
}

/** Whether a pointer is to memory that did not exist when the function was called. */
export function isFresh(object: Value): boolean {
  return object.op === "slot" || allocatorOf(object) !== undefined;
}

function areDistinctObjects(a: Value, b: Value): boolean {
  if (a === b) return false;
  if (isFresh(a)) return isFresh(b) || b.op === "address" || b.op === "param";
  if (isFresh(b)) return a.op === "address" || a.op === "param";
  return a.op === "address" && b.op === "address";
}

/**
 * Assumes that an address operand which both accesses share has the same value in both. In a loop, they must therefore
 * belong to one iteration, or the address must be invariant.
 */
export function mayAlias(a: MemoryAccess, b: MemoryAccess): boolean {
  if (!regionsOverlap(a.aux.region, b.aux.region)) return false;
  if (a.args[0] !== b.args[0]) return !areDistinctObjects(baseOf(a.args[0]), baseOf(b.args[0]));
  const distance = b.aux.offset - a.aux.offset;
  return distance < CELL_SIZE[a.aux.cell] && -distance < CELL_SIZE[b.aux.cell];
}

export function isSameLocation(a: MemoryAccess, b: MemoryAccess): boolean {
  return a.args[0] === b.args[0] && a.aux.offset === b.aux.offset && CELL_SIZE[a.aux.cell] === CELL_SIZE[b.aux.cell];
}

const MOST_REGIONS = 64;

/** A set of regions of bounded size. When it grows too large it over-approximates, by taking their parents. */
export class RegionSet {
  #members: Region[] = [];

  get isEverything(): boolean {
    return this.#members[0] === SEALED;
  }

  get isEmpty(): boolean {
    return this.#members.length === 0;
  }

  overlaps(region: Region): boolean {
    for (const member of this.#members) if (regionsOverlap(member, region)) return true;
    return false;
  }

  add(region: Region): void {
    if (this.isEverything || this.#members.includes(region)) return;
    this.#members.push(region);
    if (this.#members.length > MOST_REGIONS) this.#coarsen();
  }

  addAll(other: RegionSet, isWanted?: (region: Region) => boolean): void {
    if (other.isEverything) this.addEverything();
    else for (const member of other.#members) if (isWanted?.(member) ?? true) this.add(member);
  }

  addEverything(): void {
    this.#members = [SEALED, ANYWHERE];
  }

  #coarsen(): void {
    const wider = new Set(this.#members.map((member) => (member.parent?.parent ? member.parent : member)));
    if (wider.size > MOST_REGIONS * 0.75) this.addEverything();
    else this.#members = [...wider];
  }
}
