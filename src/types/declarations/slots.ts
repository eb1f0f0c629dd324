/** The fields of a type as reflection lists them. A `reflect.Draft` has an option for each. */
import { remembered } from "../../source/remembered.js";
import { hasAttribute, tagText } from "../../syntax/attributes.js";
import type { Field } from "../model/tree.js";
import { isDraft, isMap, isNamed, isUnion, type NamedType, type Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Slot } from "../state/tables.js";
import { isRecord } from "./embedding.js";
import { MAX_EMBEDDED_FIELDS, MAX_VALUE_DEPTH } from "./limits.js";
import { enumShape, fieldsOf } from "./records.js";

/** The private fields of a type of `std/` obey rules on which its unchecked code relies. */
export function isSealed(checker: Checker, type: Type): boolean {
  if (isUnion(type)) return true;
  if (!isRecord(type) || !type.symbol.file.isStd) return false;
  return isDraft(type) || fieldsOf(checker, type).some(({ node }) => !node?.isPublic);
}

/** Whether its fields count as those of the outer type. One with a key of its own in JSON, or with none, stays whole. */
export function isOpened(checker: Checker, { node, type }: Field): boolean {
  if (!node?.isEmbedded || hasAttribute(node, "skip") || tagText(node, "json") !== undefined) return false;
  return isRecord(type) && !isMap(type) && !isSealed(checker, type);
}

/** In the order of declaration, each embedded record before its own fields. Past the limit, records stay whole. */
export function slotsOf(checker: Checker, type: Type): readonly Slot[] {
  return remembered(checker.records.slots, type, () => {
    const all: Slot[] = [];
    const add = (owner: Type, fields: readonly Field[], outer: readonly number[], variant?: number): Slot[] =>
      fields.map((field, index) => {
        const slot: Slot = { field, owner, variant, path: [...outer, index], number: all.length, inner: undefined };
        all.push(slot);
        if (isOpened(checker, field) && all.length <= MAX_EMBEDDED_FIELDS && outer.length < MAX_VALUE_DEPTH) {
          slot.inner = add(field.type, fieldsOf(checker, field.type), slot.path);
        }
        return slot;
      });
    if (type.kind === "enum") {
      for (const [index, { payload }] of enumShape(checker, type).variants.entries()) add(type, payload, [], index);
    } else if (isNamed(type) || type.kind === "tuple") {
      add(type, fieldsOf(checker, type), []);
    }
    return all;
  });
}

/** The slots of one variant's payload. They lie side by side, and the variants are in order. */
export function slotsOfVariant(checker: Checker, type: NamedType, variant: number): readonly Slot[] {
  const all = slotsOf(checker, type);
  let [low, high] = [0, all.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((all[middle].variant ?? 0) < variant) low = middle + 1;
    else high = middle;
  }
  return all.slice(low, low + enumShape(checker, type).variants[variant].payload.length);
}

export function draftFields(checker: Checker, subject: Type): Field[] {
  if (isSealed(checker, subject)) return [];
  return slotsOf(checker, subject).map(({ field }) => ({ name: field.name, type: checker.types.option(field.type) }));
}
