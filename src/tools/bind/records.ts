/** Lays out a struct or union of C with the fields that ulp can state, and bytes in the place of the others. */
import { alignUp } from "../../source/bytes.js";
import { MAX_SCALARS } from "../../types/declarations/limits.js";
import { Names } from "./names.js";

/** A type of ulp. */
export interface Translated {
  readonly text: string;
  /** For a number, the built-in type that the text stands for. */
  readonly number?: string;
  readonly size: number;
  readonly align: number;
  /** As the type checker counts them. */
  readonly scalars: number;
  readonly kind: "number" | "bool" | "pointer" | "array" | "struct" | "union";
  /** Whether C passes it as ulp would. It may not if bytes stand for some of its fields. */
  readonly isExact: boolean;
}

/** Why something has no translation. */
export type Reason = string;

export interface Member {
  readonly name: string;
  /** Whether its fields count as the outer record's. */
  readonly isAnonymous: boolean;
  readonly offset: number | undefined;
  readonly type: Translated | Reason;
}

export interface Shape {
  readonly name: string;
  readonly isUnion: boolean;
  readonly size: number;
  readonly align: number;
  readonly members: readonly Member[];
}

export interface LaidOut {
  readonly type: Translated;
  readonly fields: readonly string[];
  readonly omitted: readonly (readonly [field: string, reason: Reason])[];
}

const WORD = 8;

export function numberType(text: string, size: number): Translated {
  return {
    text,
    number: text,
    size,
    align: size,
    scalars: 1,
    kind: text === "bool" ? "bool" : "number",
    isExact: true,
  };
}

export function arrayOf(element: Translated, length: number): Translated {
  const size = element.size * length;
  const scalars = element.kind === "number" ? Math.ceil(size / WORD) : element.scalars * length;
  return { ...element, text: `c.Array<${element.text}, ${length}>`, size, scalars, kind: "array" };
}

export function layOut(shape: Shape): LaidOut | Reason {
  const { name, isUnion, size, align } = shape;
  if (size === 0) return "it is empty";
  if (align > WORD) return `it is aligned to ${align} bytes`;
  const names = new Names();
  const fields: string[] = [];
  const types: Translated[] = [];
  const omitted: [string, Reason][] = [];
  let end = 0;
  let hasGap = false;
  const add = (wanted: string, type: Translated, offset: number, isEmbedded = false): void => {
    // `next` is a keyword, but a field may have that name.
    const field = wanted === "next" ? wanted : names.take(wanted);
    const initial = type.kind === "struct" && !isUnion ? ` = ${type.text}()` : "";
    fields.push(isEmbedded ? `pub embed ${type.text};` : `pub ${type.text} ${field}${initial};`);
    types.push(type);
    end = Math.max(end, offset + type.size);
  };
  const fill = (from: number, to: number): void => {
    const unit = [8, 4, 2, 1].find((bytes) => bytes <= align && from % bytes === 0 && to % bytes === 0) ?? 1;
    if (to > from)
      add(
        `bytes_at_${from}`,
        { ...arrayOf(numberType(`u${8 * unit}`, unit), (to - from) / unit), isExact: false },
        from,
      );
    hasGap = false;
  };
  const widest = (): number => types.reduce((most, type) => Math.max(most, type.align), 1);

  for (const { name: field, isAnonymous, offset, type } of shape.members) {
    if (typeof type === "string" || offset === undefined) {
      if (field !== "") omitted.push([field, typeof type === "string" ? type : "clang does not tell its offset"]);
      hasGap = true;
      continue;
    }
    const isAligned = type.align <= align && offset % type.align === 0;
    if (!isAligned) omitted.push([field, `it is packed, so ${type.size} bytes stand for its \`${type.text}\``]);
    const placed = isAligned ? type : { ...arrayOf(numberType("u8", 1), type.size), isExact: false };
    if (!isUnion && (hasGap || alignUp(end, placed.align) !== offset)) fill(end, offset);
    add(field, placed, offset, isAnonymous && !isUnion && placed.kind === "union");
  }
  if (hasGap || alignUp(end, widest()) !== size) fill(isUnion ? 0 : end, size);
  // The field that sets the alignment may be one that is left out.
  if (widest() !== align) {
    [fields.length, types.length] = [0, 0];
    omitted.push(["*", `no other field is aligned to ${align} bytes, so an array stands for them all`]);
    fill(0, size);
  }
  const scalars = types.reduce((count, type) => (isUnion ? Math.max(count, type.scalars) : count + type.scalars), 0);
  if (scalars > MAX_SCALARS) return `it has ${size} bytes, more than a value can hold`;
  const isExact = types.every((type) => type.isExact);
  return { type: { text: name, size, align, scalars, kind: isUnion ? "union" : "struct", isExact }, fields, omitted };
}
