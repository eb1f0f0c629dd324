/** The types that C and JavaScript know too, and the rules for unions and fixed arrays. */
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import type { Target } from "../../target.js";
import {
  BOOL,
  INVALID,
  isFixedArray,
  isNumber,
  isUnion,
  isUnknown,
  type Parameter,
  pointedFunction,
  quoted,
  type Type,
  VOID,
} from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Site } from "../state/site.js";
import { fieldsOf } from "./records.js";

export type Language = Target["foreignLanguage"];

export const C_TYPES = "C knows numbers, `bool`, `Ptr<T>`, `c.Array<T, N>`, and structs and unions of those";

/** Whether C has a type with the same layout. A struct of `std/` may change, so none is promised. */
export function isCType(checker: Checker, type: Type): boolean {
  if (type.kind !== "struct")
    return isNumber(type) || type === BOOL || type === INVALID || type.kind === "pointer" || isUnknown(type);
  const { cTypes } = checker.records;
  if (!cTypes.has(type)) {
    // A struct that contains itself is reported elsewhere.
    cTypes.set(type, true);
    const fields = fieldsOf(checker, type);
    const isOwn = !type.symbol.file.isStd || isFixedArray(type);
    cTypes.set(type, isOwn && fields.length > 0 && fields.every((field) => isCType(checker, field.type)));
  }
  return cTypes.get(type) === true;
}

/** C passes a pointer in the place of an array. */
export function crosses(checker: Checker, type: Type, language: Language): boolean {
  if (language === "C") return isCType(checker, type) && !isFixedArray(type);
  return (
    isNumber(type) ||
    type === BOOL ||
    type === INVALID ||
    type.kind === "string" ||
    (type.kind === "array" && isNumber(type.element))
  );
}

/** Why a function of this signature cannot cross to the language. Undefined if it can. */
export function signatureProblem(
  checker: Checker,
  parameters: readonly Parameter[],
  result: Type | undefined,
  language: Language,
): string | undefined {
  if (parameters.some(({ isMut }) => isMut)) return "it has a `mut` parameter";
  const unsupported = parameters.find(({ type }) => !crosses(checker, type, language));
  if (unsupported) return `it takes ${quoted(unsupported.type)}`;
  if (result === undefined) return undefined;
  // A failure becomes an exception.
  const value = language === "JavaScript" && result.kind === "fallible" ? result.content : result;
  return value === VOID || crosses(checker, value, language) ? undefined : `it returns ${quoted(result)}`;
}

/** For code that makes or calls a pointer to a function. Gives whether C could have such a function. */
export function requireCFunction(site: Site, pointer: Type, span: Span): boolean {
  const type = pointedFunction(pointer);
  const problem = type && signatureProblem(site.checker, type.parameters, type.result, "C");
  if (problem) site.error(span, `${quoted(type)} cannot be a function of C: ${problem}`, { hints: [C_TYPES] });
  return !problem;
}

/** Gives whether a fixed array or a union holds only what C can. Those are moved as plain bytes. */
export function checkOverlaid(site: Site, type: Type, span: Span): boolean {
  const [, length] = isFixedArray(type) ? type.parts : [];
  if (length !== undefined && length.kind !== "length" && !isUnknown(length)) {
    site.error(span, `the length of a \`c.Array\` is a number, not ${quoted(length)}`, {
      hints: ["write it as in `c.Array<u8, 16>`"],
    });
    return false;
  }
  const alien = fieldsOf(site.checker, type).find((field) => !isCType(site.checker, field.type));
  if (alien === undefined) return true;
  const [place, holder] = isUnion(type) ? [alien.node?.type ?? span, "a union"] : [span, "a `c.Array`"];
  site.error(place, `${holder} cannot hold ${quoted(alien.type)}`, { hints: [C_TYPES] });
  return false;
}

export function checkUnionDefinition(site: Site, { name, fields, generics }: ast.RecordDefinition): void {
  if (fields.length === 0) site.error(name, "a union needs a field");
  if (generics.length > 0) site.error(generics[0], "a union cannot be generic");
  for (const field of fields) {
    if (field.isEmbedded) site.error(field, "a union cannot embed", { hints: ["give the field a name"] });
    else if (field.initial) site.error(field.initial, "the field of a union has no default: a union starts as zeros");
  }
}
