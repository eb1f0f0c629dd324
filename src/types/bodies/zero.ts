/** Builds the value that a variable or field has when it is given none. */

import type { Span } from "../../source/file.js";
import { blank } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { isMap, type Type } from "../model/type.js";
import type { Context } from "../state/context.js";
import { callRuntime } from "./runtime-calls.js";

/** The zero value of a type that has one. */
export function zeroOf(context: Context, type: Type, span: Span): Expression {
  if (type.kind === "array") return { kind: "array", type, span, elements: [] };
  if (isMap(type)) return callRuntime(context, "new_map", type.parts, [], span);
  if (type.kind !== "tuple") return blank(type, span);
  return { kind: "construct", type, span, fields: type.parts.map((part) => zeroOf(context, part, span)) };
}
