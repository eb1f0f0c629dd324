/**
 * Tells the optimiser which memory accesses can overlap. ulp has no casts between references, so a field of a class, the
 * elements of an array type and a global are each apart from all else, except from a `mut` parameter of the same scalar.
 */
import { ANYWHERE, type Region } from "../ir/ir.js";
import type { Leaf } from "./layout.js";

export type HomeKind =
  /** Variables, fields and elements, which a `mut` parameter may stand for. */
  | "place"
  /** What a `mut` parameter stands for. */
  | "reference"
  /** The headers of arrays and the bytes of strings, which no `mut` parameter stands for. */
  | "private"
  /** Payloads, boxes, environments and method tables, which never change. */
  | "frozen"
  /** What a `Ptr` points to. */
  | "raw";

/** One sort of object in memory. Each offset in it is a region. */
export class Home {
  readonly #regions = new Map<number, Region>();

  constructor(
    readonly kind: HomeKind,
    private readonly name: string,
    private readonly families: Map<string, Region>,
  ) {}

  regionAt(offset: number, leaf: Leaf): Region {
    if (this.kind === "raw") return ANYWHERE;
    if (this.kind === "reference") return this.#family(leaf);
    let region = this.#regions.get(offset);
    if (!region) {
      const parent = this.kind === "place" ? this.#family(leaf) : ANYWHERE;
      region = { name: offset === 0 ? this.name : `${this.name}+${offset}`, parent, isFrozen: this.kind === "frozen" };
      // The only `int`s in the header of an array are its length and its capacity.
      if (this.kind === "private" && leaf.cell === "i32") region = { ...region, isNonNegative: true };
      this.#regions.set(offset, region);
    }
    return region;
  }

  #family({ cell, isPointer }: Leaf): Region {
    const name = `any ${isPointer ? "pointer" : cell}`;
    const family = this.families.get(name) ?? { name, parent: ANYWHERE, isFrozen: false };
    this.families.set(name, family);
    return family;
  }
}

export class Homes {
  readonly #families = new Map<string, Region>();
  readonly #homes = new Map<string, Map<unknown, Home>>();
  readonly reference = new Home("reference", "", this.#families);
  readonly raw = new Home("raw", "", this.#families);

  constructor(private readonly uniqueName: (name: string) => string) {}

  /** The one home of this sort for this type or variable. */
  get(kind: HomeKind, sort: string, owner: unknown, describe: () => string): Home {
    const table = this.#homes.get(sort) ?? new Map<unknown, Home>();
    this.#homes.set(sort, table);
    const home = table.get(owner) ?? new Home(kind, this.uniqueName(`${sort} ${describe()}`), this.#families);
    table.set(owner, home);
    return home;
  }
}
