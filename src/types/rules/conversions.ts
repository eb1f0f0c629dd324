/** Which types convert to which implicitly. */
import { missingFrom } from "../declarations/interfaces.js";
import { INVALID, isNumber, isValue, NEVER, type NumberType, type Type } from "../model/type.js";
import type { Context } from "../state/context.js";

function fitsExactly(from: NumberType, to: NumberType): boolean {
  if (from.kind === "float") return to.kind === "float" && to.bits >= from.bits;
  return to.kind === "float" ? from.bits * 2 <= to.bits : to.min <= from.min && to.max >= from.max;
}

export function optionDepth(type: Type): number {
  return type.kind === "option" ? 1 + optionDepth(type.content) : 0;
}

export function canConvert(context: Context, from: Type, to: Type): boolean {
  if (from === to || from === NEVER || from === INVALID || to === INVALID) return true;
  if (!isValue(from)) return false;
  if (isNumber(from) && isNumber(to)) return fitsExactly(from, to);
  if (to.kind === "option") {
    return canConvert(context, optionDepth(from) < optionDepth(to) ? from : from.parts[0], to.content);
  }
  if (to.kind === "interface") return missingFrom(context, from, to) === undefined;
  if (from.kind !== "tuple" || to.kind !== "tuple" || from.parts.length !== to.parts.length) return false;
  return from.parts.every((part, index) => canConvert(context, part, to.parts[index]));
}

/** Whichever of the two types the other converts to. */
export function commonType(context: Context, a: Type, b: Type): Type | undefined {
  if (a === INVALID || b === INVALID) return INVALID;
  return canConvert(context, b, a) ? a : canConvert(context, a, b) ? b : undefined;
}
