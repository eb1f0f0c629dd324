/**
 * Type-based alias analysis: tells the optimiser which memory accesses can overlap. ulp has no casts between
 * references, so a field of a class, the elements of an array type and a global each overlap nothing else. The
 * exception is a place that some code passes as `mut`: it may overlap any `mut` parameter of the same scalar type.
 */
import { ANYWHERE, type Region, SEALED } from "../ir/ir.js";
import { remembered } from "../source/remembered.js";
import type { Layout, Leaf } from "./layout.js";

interface Traits {
  /** `ANYWHERE` if the runtime also reaches it through raw pointers. */
  readonly parent: Region;
  readonly isFrozen: boolean;
  /**
   * Whether a load is safe wherever the address is at hand. It is not if a tag or a method table must first be tested
   * to know the object's type.
   */
  readonly isField: boolean;
  readonly isElement?: boolean;
}

const MEMORY_KINDS = {
  local: { parent: SEALED, isFrozen: false, isField: false },
  global: { parent: SEALED, isFrozen: false, isField: false },
  /** A variable that closures share. */
  captured: { parent: SEALED, isFrozen: false, isField: true },
  object: { parent: SEALED, isFrozen: false, isField: true },
  /** The fields of an array itself, such as its length. */
  header: { parent: SEALED, isFrozen: false, isField: true },
  element: { parent: ANYWHERE, isFrozen: false, isField: false, isElement: true },
  /** The bytes of a string. */
  bytes: { parent: ANYWHERE, isFrozen: false, isField: false, isElement: true },
  variant: { parent: SEALED, isFrozen: true, isField: false },
  /** The content of an interface value. */
  box: { parent: SEALED, isFrozen: true, isField: false },
  environment: { parent: SEALED, isFrozen: true, isField: false },
  /** The method table of an interface value. */
  table: { parent: SEALED, isFrozen: true, isField: false },
} as const satisfies Record<string, Traits>;

export type MemoryKind = keyof typeof MEMORY_KINDS;

/** The objects of one kind and type. Objects of different alias classes never overlap. */
export interface AliasClass {
  regionAt(offset: number, leaf: Leaf): Region;
  /** Notes that the address of a value with this layout at this offset is passed on. */
  expose(offset: number, layout: Layout): void;
}

/** What a reference may hold other than the address of an object of its type: null, or any bits at all. */
export type Nullability = "nullable" | "unknown";

type GrowingRegion = { -readonly [Key in keyof Region]: Region[Key] };

export class AliasClasses {
  readonly #families = new Map<string, Region>();
  readonly #classes = new Map<MemoryKind, Map<unknown, AliasClass>>();
  readonly #regions = new Map<AliasClass, ReadonlyMap<number, GrowingRegion>>();
  /** What a `mut` parameter stands for. */
  readonly reference: AliasClass = { regionAt: (_, leaf) => this.#family(leaf), expose: () => {} };
  /** What a `Ptr` points to. */
  readonly raw: AliasClass = { regionAt: () => ANYWHERE, expose: () => {} };

  constructor(private readonly uniqueName: (name: string) => string) {}

  /** The alias class of this kind for this type or variable. */
  get(kind: MemoryKind, owner: unknown, describe: () => string): AliasClass {
    const table = remembered(this.#classes, kind, () => new Map());
    return remembered(table, owner, () => this.#newClass(kind, this.uniqueName(`${kind} ${describe()}`)));
  }

  /** Call it only after the alias class has all its regions. */
  setNullability(kind: MemoryKind, owner: unknown, nullability: Nullability): void {
    const aliasClass = this.#classes.get(kind)?.get(owner);
    for (const region of (aliasClass && this.#regions.get(aliasClass)?.values()) ?? []) {
      if (nullability === "nullable") region.isNullable = true;
      else region.isField = false;
    }
  }

  /** Each offset in an alias class is a region of its own. */
  #newClass(kind: MemoryKind, name: string): AliasClass {
    const regions = new Map<number, GrowingRegion>();
    const regionAt = (offset: number, { cell }: Leaf): GrowingRegion =>
      remembered(regions, offset, () => {
        // The only `int`s in the header of an array are its length and its capacity.
        const isNonNegative = kind === "header" && cell === "i32";
        const { parent, isFrozen, isField, isElement = false }: Traits = MEMORY_KINDS[kind];
        const place = offset === 0 ? name : `${name}+${offset}`;
        // With every field from the start, all have one shape, which keeps the optimiser's reads fast.
        return {
          name: place,
          parent,
          isFrozen,
          isNonNegative,
          isField,
          isNullable: false,
          isElement,
          elements: undefined,
        };
      });
    const expose = (offset: number, { leaves }: Layout): void => {
      for (const leaf of leaves) if (!leaf.isOverlaid) regionAt(offset + leaf.offset, leaf).parent = this.#family(leaf);
    };
    const aliasClass = { regionAt, expose };
    this.#regions.set(aliasClass, regions);
    return aliasClass;
  }

  #family({ cell, isPointer }: Leaf): Region {
    const name = `any ${isPointer ? "pointer" : cell}`;
    return remembered(this.#families, name, () => ({ name, parent: ANYWHERE, isFrozen: false }));
  }
}
