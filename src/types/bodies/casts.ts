/** Explicit conversions: `T(x)`. */
import type * as ast from "../../syntax/ast.js";
import { conversionAdvice } from "../advice/conversions.js";
import { enumStyle } from "../declarations/records.js";
import { apply, invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { BOOL, INVALID, isNumber, quoted, STRING, type Type } from "../model/type.js";
import { integerRankOf, LiteralRank } from "../rules/literals.js";
import type { Context } from "../state/context.js";
import { checkValue } from "./expressions.js";
import { checkFloat } from "./literals.js";
import { textOfValue } from "./text.js";

/** `T(x)`. */
export function checkConversion(
  context: Context,
  to: Type,
  operand: ast.Expression,
  node: ast.ExpressionOf<"conversion" | "call">,
): Expression {
  if (to === STRING) return textOfValue(context, checkValue(context, operand, undefined), node);
  if (operand.kind === "integer" && to.kind === "float") return checkFloat(context, operand, String(operand.value), to);
  const isExpecting = operand.kind === "float" || integerRankOf(operand, false) < LiteralRank.typed;
  const value = checkValue(context, operand, isExpecting && isNumber(to) ? to : undefined);
  const from = value.type;
  if (from === to && !isNumber(to)) return value;
  const isCountable = from === BOOL || (from.kind === "enum" && enumStyle(context.checker, from) !== "union");
  if (isNumber(to) && (isNumber(from) || (isCountable && to.kind === "integer"))) {
    return apply("convert", value, to, node);
  }
  if (from === INVALID) return invalid(node);
  const hint = conversionAdvice(context, value, to, node);
  return context.error(node, `${quoted(from)} cannot be converted to ${quoted(to)}`, { hints: [hint] });
}
