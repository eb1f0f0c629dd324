/**
 * Checks that each type has a finite size within the limits, and finds the recursive enums, which must lie on the heap.
 */

import type { Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import {
  fixedLengthOf,
  isDraft,
  isMap,
  isNamed,
  isNumber,
  isOverlaid,
  isUnion,
  type NamedType,
  quoted,
  type Type,
} from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Site } from "../state/site.js";
import type { Size } from "../state/tables.js";
import { requireAbility } from "./abilities.js";
import { meetsConstraints } from "./constraints.js";
import { defaultOfField } from "./defaults.js";
import { checkOverlaid } from "./foreign.js";
import { MAX_SCALARS, MAX_VALUE_DEPTH } from "./limits.js";
import { enumShape, fieldsOf, innerValues } from "./records.js";
import { siteInside } from "./resolve.js";

const ONE: Size = { scalars: 1, depth: 0 };
const FAULTY: Size = { ...ONE, isFaulty: true };

/** `site` and `span` are those of the type's first use. */
export function checkShape(site: Site, type: Type, span: Span): void {
  const { checker } = site;
  if (isMap(type) && !requireAbility(site, type.parts[0], "key", span) && !site.file.isStd) checker.blame(span);
  if (isOverlaid(type) && !checkOverlaid(site, type, span)) return;
  measure(site, type, span, 0);
  if (!isNamed(type) || !meetsConstraints(site, type, span) || type.symbol.file.isStd) return;
  if (type.kind === "enum") enumShape(checker, type);
  for (const field of fieldsOf(checker, type)) if (type.parts.length === 0) defaultOfField(checker, type, field);
}

export function isBoxed(checker: Checker, type: NamedType): boolean {
  return remembered(checker.sizes.isBoxed, type, () => containsItself(checker, type));
}

export function containsItself(checker: Checker, type: Type): boolean {
  const inside = new Set(innerValues(checker, type));
  for (const inner of inside) {
    if (inner === type) return true;
    for (const next of innerValues(checker, inner)) inside.add(next);
  }
  return false;
}

function measure(site: Site, type: Type, span: Span, depth: number): Size {
  const { checker } = site;
  const table = checker.sizes.measured;
  const known = table.get(type);
  if (known && known !== "open") return known;
  if (known && type.kind === "struct") {
    siteInside(checker, type.symbol, type).error(
      type.symbol.span,
      `the struct ${quoted(type)} contains itself, so it would have no end`,
      {
        hints: ["make it a `class`, or keep the inner ones in an array"],
      },
    );
    return ONE;
  }
  if (type.kind === "enum" && isBoxed(checker, type)) return ONE;
  if (depth > MAX_VALUE_DEPTH) return { scalars: 1, depth };
  table.set(type, "open");
  const inner = innerValues(checker, type).map((each) => measure(site, each, span, depth + 1));
  let size: Size = {
    scalars: Math.max(1, scalarsIn(checker, type, inner)),
    depth: inner.reduce((deepest, each) => Math.max(deepest, each.depth + 1), 0),
  };
  if (inner.some(({ isFaulty }) => isFaulty)) size = FAULTY;
  // A draft is as large as the class that it is for, which has no limit.
  if (!isDraft(type) && (size.scalars > MAX_SCALARS || size.depth > MAX_VALUE_DEPTH)) {
    const problem =
      size.scalars > MAX_SCALARS
        ? `holds more than ${MAX_SCALARS} numbers and references`
        : `nests values more than ${MAX_VALUE_DEPTH} deep`;
    site.error(span, `the type ${quoted(type)} ${problem}`, { hints: ["keep a part of it in a class or an array"] });
    size = FAULTY;
  }
  table.set(type, size);
  return size;
}

function scalarsIn(checker: Checker, type: Type, inner: readonly Size[]): number {
  if (type.kind === "enum") return largestPayload(checker, type, inner);
  if (isUnion(type)) return inner.reduce((most, { scalars }) => Math.max(most, scalars), 0);
  const [element] = type.parts;
  const length = fixedLengthOf(type);
  if (length === undefined) return total(inner);
  return isNumber(element) ? Math.ceil((length * element.bits) / 64) : length * total(inner);
}

function total(parts: readonly Size[]): number {
  return parts.reduce((sum, part) => sum + part.scalars, 0);
}

function largestPayload(checker: Checker, type: NamedType, inner: readonly Size[]): number {
  let start = 0;
  let largest = 0;
  for (const { payload } of enumShape(checker, type).variants) {
    largest = Math.max(largest, total(inner.slice(start, start + payload.length)));
    start += payload.length;
  }
  return largest;
}
