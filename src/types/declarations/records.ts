/** The fields of structs, classes and tuples, and the variants of enums, for each instance. */

import { present } from "../../source/invariant.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { newFunction } from "../model/build.js";
import { fold } from "../model/constants.js";
import type { EnumShape, Field, Variant } from "../model/tree.js";
import { I64, INT, INVALID, isDraft, type NamedType, type Type, U32, U64 } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";
import type { Site } from "../state/site.js";
import { definitionOf, resolveType, siteInside } from "./resolve.js";
import { draftFields } from "./slots.js";

export function fieldsOf(checker: Checker, type: Type): readonly Field[] {
  return remembered(checker.records.fields, type, () => resolveFields(checker, type));
}

function resolveFields(checker: Checker, type: Type): Field[] {
  if (type.kind === "tuple") return type.parts.map((part, index) => ({ name: String(index), type: part }));
  if (isDraft(type)) return draftFields(checker, type.parts[0]);
  const symbol = definitionOf(checker, type);
  if (symbol?.definition.kind !== "struct" && symbol?.definition.kind !== "class") return [];
  const site = siteInside(checker, symbol, type);
  return symbol.definition.fields.map((node) => ({ name: node.name.text, type: resolveType(site, node.type), node }));
}

export function enumShape(checker: Checker, type: NamedType): EnumShape {
  const table = checker.records.enums;
  const known = table.get(type);
  const { definition } = type.symbol;
  if (known || definition.kind !== "enum") {
    return known ?? { variants: [], indexOfValue: new Map(), style: "plain", base: INT };
  }
  const site = siteInside(checker, type.symbol, type);
  const hasPayload = definition.variants.some((variant) => variant.payload.length > 0);
  const style = hasPayload ? "union" : hasAttribute(definition, "flags") ? "flags" : "plain";
  // A variant's number may refer to the variants above it, so the unfinished shape is entered first.
  const variants: Variant[] = [];
  const indexOfValue = new Map<bigint, number>();
  table.set(type, { variants, indexOfValue, style, base: style === "flags" ? U64 : I64 });
  for (const node of definition.variants) {
    const payload = node.payload.map(({ name, type }) => ({
      name: name.text,
      type: type ? resolveType(site, type) : INVALID,
    }));
    const previous = variants.at(-1)?.value;
    const next = style === "flags" ? (previous === undefined ? 1n : previous * 2n) : (previous ?? -1n) + 1n;
    const value = givenNumber(site, node, style) ?? next;
    const twin = indexOfValue.get(value);
    if (twin !== undefined) {
      site.error(node, `\`${node.name.text}\` has the same number as \`${variants[twin].name}\`, ${value}`);
    } else {
      indexOfValue.set(value, variants.length);
    }
    if (value === (style === "flags" ? U64 : I64).max + 1n) {
      site.error(node, `the number of \`${node.name.text}\` does not fit in 64 bits`);
    }
    variants.push({ name: node.name.text, span: node.name, value, payload });
  }
  const [narrow, wide] = style === "flags" ? [U32, U64] : [INT, I64];
  const base = variants.every(({ value }) => value >= narrow.min && value <= narrow.max) ? narrow : wide;
  const shape: EnumShape = { variants, indexOfValue, style, base };
  table.set(type, shape);
  return shape;
}

function givenNumber(site: Site, { value: node }: ast.Variant, style: EnumShape["style"]): bigint | undefined {
  if (!node) return undefined;
  if (style === "union") return void site.error(node, "the variants of an enum with payloads have no numbers");
  const computed = newFunction("", node, {});
  computed.result = style === "flags" ? U64 : I64;
  site.checker.checkBody(new Context(site.checker, site, computed), { kind: "value", value: node });
  const checked = present(computed.body?.kind === "return" ? computed.body.value : undefined, "number of a variant");
  const constant = fold(checked);
  if (checked.type === INVALID) return undefined;
  if (constant?.kind !== "integer") {
    return void site.error(node, "the number of a variant must be made of literals and constants");
  }
  if (style === "plain" || (constant.value !== 0n && (constant.value & (constant.value - 1n)) === 0n)) {
    return constant.value;
  }
  return void site.error(node, `each variant of a \`@flags\` enum is one bit, and ${constant.value} is not`);
}

export function variantIndex(checker: Checker, type: NamedType, name: string): number | undefined {
  const shape = enumShape(checker, type);
  let indexes = checker.records.variantIndexes.get(shape);
  if (indexes?.size !== shape.variants.length) {
    indexes = new Map(shape.variants.map((variant, index) => [variant.name, index]));
    checker.records.variantIndexes.set(shape, indexes);
  }
  return indexes.get(name);
}

export function enumStyle(checker: Checker, type: Type): EnumShape["style"] | undefined {
  return type.kind === "enum" ? enumShape(checker, type).style : undefined;
}

/** The types of the values that lie directly inside a value. */
export function innerValues(checker: Checker, type: Type): readonly Type[] {
  if (type.kind === "option" || type.kind === "tuple") return type.parts;
  if (type.kind === "struct") return fieldsOf(checker, type).map((field) => field.type);
  if (type.kind !== "enum") return [];
  return enumShape(checker, type).variants.flatMap((variant) => variant.payload.map((field) => field.type));
}
