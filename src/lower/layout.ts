/** How each type splits into scalars, and where those lie in memory. docs/runtime.md has the table. */

import { CELL_SIZE, scalarOf } from "../ir/builder.js";
import type { Scalar, ScalarCell } from "../ir/ir.js";
import { alignUp } from "../source/bytes.js";
import { unreachable } from "../source/invariant.js";
import { remembered } from "../source/remembered.js";
import type { TypedProgram } from "../types/model/tree.js";
import { fixedLengthOf, type IntegerType, isOverlaid, type NamedType, type Type } from "../types/model/type.js";

export interface Leaf {
  readonly cell: ScalarCell;
  readonly offset: number;
  /** Whether the collector must see it. */
  readonly isPointer: boolean;
  /** It is a stretch of the bytes of a union or a fixed array, whose parts are accessed in other cells. */
  readonly isOverlaid?: boolean;
}

export interface Layout {
  readonly leaves: readonly Leaf[];
  readonly scalars: readonly Scalar[];
  readonly size: number;
  readonly align: number;
  /** For each field: the index of its first leaf, and its offset. */
  readonly fields: readonly { readonly first: number; readonly offset: number }[];
  /** A leaf that is never zero, so that an option needs no flag. */
  readonly niche: number | undefined;
}

/** An enum with payloads that is not boxed. Its first leaf is the tag. */
export interface UnionLayout {
  readonly whole: Layout;
  /** For each variant and each of its leaves, the index of the leaf of `whole` that holds it. */
  readonly positions: readonly (readonly number[])[];
}

function single(cell: ScalarCell, isPointer = false, isNeverZero = false): Layout {
  const size = CELL_SIZE[cell];
  return {
    leaves: [{ cell, offset: 0, isPointer }],
    scalars: [scalarOf(cell)],
    size,
    align: size,
    fields: [],
    niche: isNeverZero ? 0 : undefined,
  };
}

export const TAG = single("i32");
export const REFERENCE = single("i64", true, true);
export const FLAG = single("u8");
const POINTER = single("i64", true);
const STATIC_ADDRESS = single("i64", false, true);

/** Lays parts out one after another, as C does. */
export function record(parts: readonly Layout[]): Layout {
  const leaves: Leaf[] = [];
  const fields: { first: number; offset: number }[] = [];
  let niche: number | undefined;
  let end = 0;
  let align = 1;
  for (const part of parts) {
    const offset = alignUp(end, part.align);
    if (part.niche !== undefined) niche ??= leaves.length + part.niche;
    fields.push({ first: leaves.length, offset });
    for (const leaf of part.leaves) leaves.push({ ...leaf, offset: offset + leaf.offset });
    end = offset + part.size;
    align = Math.max(align, part.align);
  }
  return { leaves, scalars: leaves.map(({ cell }) => scalarOf(cell)), size: alignUp(end, align), align, fields, niche };
}

/** Lays parts over one another, as C does in a union. The first stands for `count` of its kind in a row. */
function overlay(parts: readonly Layout[], count: number): Layout {
  const align = parts.reduce((most, part) => Math.max(most, part.align), 1);
  const size =
    count *
    alignUp(
      parts.reduce((most, part) => Math.max(most, part.size), 0),
      align,
    );
  const isPointer = parts.some(holdsPointers);
  const leaves: Leaf[] = [];
  let offset = 0;
  for (const cell of ["i64", "i32", "u16", "u8"] as const) {
    for (; offset + CELL_SIZE[cell] <= size; offset += CELL_SIZE[cell])
      leaves.push({ cell, offset, isPointer, isOverlaid: true });
  }
  const fields = parts.map(() => ({ first: 0, offset: 0 }));
  return { leaves, scalars: leaves.map(({ cell }) => scalarOf(cell)), size, align, fields, niche: undefined };
}

export function holdsPointers(layout: Layout): boolean {
  return layout.leaves.some((leaf) => leaf.isPointer);
}

/** Such a value is best kept in memory, through which its parts are reached. */
export function holdsOverlaid(layout: Layout): boolean {
  return layout.leaves.some((leaf) => leaf.isOverlaid);
}

/** The distance between the elements of an array, which is never zero. */
export function strideOf(layout: Layout): number {
  return Math.max(1, layout.size);
}

function cellOf({ bits, isSigned }: IntegerType): ScalarCell {
  return bits === 64 ? "i64" : bits === 32 ? "i32" : bits === 16 ? (isSigned ? "i16" : "u16") : isSigned ? "i8" : "u8";
}

export class Layouts {
  /** The options, fallible results and enums that have a layout. */
  readonly sums: Type[] = [];
  readonly #values: Layout[] = [];
  readonly #objects = new Map<Type, Layout>();
  readonly #unions = new Map<Type, UnionLayout>();

  constructor(private readonly program: TypedProgram) {}

  of(type: Type): Layout {
    this.#values[type.id] ??= this.#compute(type);
    return this.#values[type.id];
  }

  /** The fields of a type side by side: for a class or an array, what its reference points to. */
  fieldsOf(type: Type): Layout {
    return remembered(this.#objects, type, () => {
      const parts = this.program.fieldsOf(type).map((field) => this.of(field.type));
      return isOverlaid(type) ? overlay(parts, fixedLengthOf(type) ?? 1) : record(parts);
    });
  }

  /** The tag and then the payload, which is what a boxed enum points to. */
  variantOf(type: NamedType, variant: number): Layout {
    return record([TAG, ...this.program.enumShape(type).variants[variant].payload.map((field) => this.of(field.type))]);
  }

  /** The variants share leaves: floats of one width, and integers and pointers wherever they fit. */
  unionOf(type: NamedType): UnionLayout {
    return remembered(this.#unions, type, () => this.#computeUnion(type));
  }

  #computeUnion(type: NamedType): UnionLayout {
    const payloads = this.program.enumShape(type).variants.map((_, index) => this.variantOf(type, index));
    const count = ({ scalars }: Layout, scalar: Scalar): number => scalars.filter((each) => each === scalar).length;
    const most = (need: (payload: Layout) => number): number =>
      payloads.reduce((largest, payload) => Math.max(largest, need(payload)), 0);
    const wide = most((payload) => count(payload, "i64"));
    const narrow = most((payload) => count(payload, "i32") + count(payload, "i64") - wide);
    const kinds: [Scalar, number][] = [
      ["i32", Math.max(1, narrow)],
      ["f32", most((each) => count(each, "f32"))],
      ["i64", wide],
      ["f64", most((each) => count(each, "f64"))],
    ];
    const cells = kinds.flatMap(([scalar, amount]) => new Array<Scalar>(amount).fill(scalar));
    const pointers = new Set<number>();
    const positions = payloads.map(({ leaves, scalars }) => {
      const free: (Scalar | undefined)[] = [...cells];
      const take = (scalar: Scalar): number => {
        const position = free.indexOf(scalar);
        if (position >= 0) free[position] = undefined;
        return position;
      };
      const taken = scalars.map(take).map((position) => (position >= 0 ? position : take("i64")));
      for (const [index, position] of taken.entries()) if (leaves[index].isPointer) pointers.add(position);
      return taken;
    });
    return { whole: record(cells.map((cell, position) => single(cell, pointers.has(position)))), positions };
  }

  #compute(type: Type): Layout {
    if (type.kind === "option" || type.kind === "fallible" || type.kind === "enum") this.sums.push(type);
    switch (type.kind) {
      case "integer":
        return single(cellOf(type));
      case "float":
        return single(type.bits === 32 ? "f32" : "f64");
      case "bool":
        return FLAG;
      case "void":
      case "never":
      case "length":
        return record([]);
      case "pointer":
        return POINTER;
      case "array":
      case "class":
        return REFERENCE;
      case "string":
      case "struct":
      case "tuple":
        return this.fieldsOf(type);
      case "function":
      case "interface":
        return record([STATIC_ADDRESS, POINTER]);
      case "option": {
        const content = this.of(type.content);
        return { ...(content.niche === undefined ? record([FLAG, content]) : content), niche: undefined };
      }
      case "fallible":
        return { ...record([this.of(this.program.errorType), this.of(type.content)]), niche: undefined };
      case "enum": {
        const { style, base } = this.program.enumShape(type);
        return style !== "union" ? this.of(base) : this.program.isBoxed(type) ? REFERENCE : this.unionOf(type).whole;
      }
      case "parameter":
      case "invalid":
        throw new Error("a type that was never settled reached the lowering");
      default:
        return unreachable(type);
    }
  }
}
