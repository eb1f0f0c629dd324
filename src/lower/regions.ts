/**
 * Tells the optimiser which memory accesses can overlap. ulp has no casts between references, so a field of a class, the
 * elements of an array type and a global are each apart from all else, until some code passes one as `mut`: from then on
 * a `mut` parameter of the same scalar may stand for it.
 */
import { ANYWHERE, type Region, SEALED } from "../ir/ir.js";
import type { Layout, Leaf } from "./layout.js";

interface Traits {
  /** `ANYWHERE` if the runtime also reaches it through raw pointers. */
  readonly parent: Region;
  readonly isFrozen: boolean;
  /** Not where a tag or a table tells what the object is. */
  readonly isField: boolean;
  readonly isElement?: boolean;
}

const SORTS = {
  local: { parent: SEALED, isFrozen: false, isField: false },
  global: { parent: SEALED, isFrozen: false, isField: false },
  /** A variable that closures share. */
  captured: { parent: SEALED, isFrozen: false, isField: true },
  object: { parent: SEALED, isFrozen: false, isField: true },
  /** Of an array. */
  header: { parent: SEALED, isFrozen: false, isField: true },
  element: { parent: ANYWHERE, isFrozen: false, isField: false, isElement: true },
  /** Of a string. */
  bytes: { parent: ANYWHERE, isFrozen: false, isField: false, isElement: true },
  variant: { parent: SEALED, isFrozen: true, isField: false },
  /** The content of an interface value. */
  box: { parent: SEALED, isFrozen: true, isField: false },
  environment: { parent: SEALED, isFrozen: true, isField: false },
  /** Of methods. */
  table: { parent: SEALED, isFrozen: true, isField: false },
} as const satisfies Record<string, Traits>;

export type Sort = keyof typeof SORTS;

/** One sort of object in memory. */
export interface Home {
  regionAt(offset: number, leaf: Leaf): Region;
  /** Notes that the address of a value with this layout at this offset is passed on. */
  expose(offset: number, layout: Layout): void;
}

/** What else a reference may be than the address of an object of its type. */
export type Doubt = "null" | "anything";

type GrowingRegion = { -readonly [Key in keyof Region]: Region[Key] };

export class Homes {
  readonly #families = new Map<string, Region>();
  readonly #homes = new Map<Sort, Map<unknown, Home>>();
  readonly #regions = new Map<Home, ReadonlyMap<number, GrowingRegion>>();
  /** What a `mut` parameter stands for. */
  readonly reference: Home = { regionAt: (_, leaf) => this.#family(leaf), expose: () => {} };
  /** What a `Ptr` points to. */
  readonly raw: Home = { regionAt: () => ANYWHERE, expose: () => {} };

  constructor(private readonly uniqueName: (name: string) => string) {}

  /** The one home of this sort for this type or variable. */
  get(sort: Sort, owner: unknown, describe: () => string): Home {
    const table = this.#homes.get(sort) ?? new Map<unknown, Home>();
    this.#homes.set(sort, table);
    const home = table.get(owner) ?? this.#newHome(sort, this.uniqueName(`${sort} ${describe()}`));
    table.set(owner, home);
    return home;
  }

  /** For when the home has all its regions. */
  doubt(sort: Sort, owner: unknown, doubt: Doubt): void {
    const home = this.#homes.get(sort)?.get(owner);
    for (const region of (home && this.#regions.get(home)?.values()) ?? []) {
      if (doubt === "null") region.isNullable = true;
      else region.isField = false;
    }
  }

  /** Each offset in it is a region. */
  #newHome(sort: Sort, name: string): Home {
    const regions = new Map<number, GrowingRegion>();
    const regionAt = (offset: number, { cell }: Leaf): GrowingRegion => {
      let region = regions.get(offset);
      if (!region) {
        // The only `int`s in the header of an array are its length and its capacity.
        const isNonNegative = sort === "header" && cell === "i32";
        region = { name: offset === 0 ? name : `${name}+${offset}`, ...SORTS[sort], isNonNegative };
        regions.set(offset, region);
      }
      return region;
    };
    const expose = (offset: number, { leaves }: Layout): void => {
      for (const leaf of leaves) regionAt(offset + leaf.offset, leaf).parent = this.#family(leaf);
    };
    const home = { regionAt, expose };
    this.#regions.set(home, regions);
    return home;
  }

  #family({ cell, isPointer }: Leaf): Region {
    const name = `any ${isPointer ? "pointer" : cell}`;
    const family = this.#families.get(name) ?? { name, parent: ANYWHERE, isFrozen: false };
    this.#families.set(name, family);
    return family;
  }
}
