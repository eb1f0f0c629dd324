/** Checks expressions that must come to one type. */

import type * as ast from "../../syntax/ast.js";
import { isLeaving } from "../../syntax/kinds.js";
import type { Expression } from "../model/tree.js";
import { INVALID, isValue, NEVER, quoted, type Type, VOID } from "../model/type.js";
import { canConvert, commonType } from "../rules/conversions.js";
import { fits, LiteralRank, literalRankOf } from "../rules/literals.js";
import type { Context } from "../state/context.js";
import { convert } from "./conversions.js";
import { check } from "./expressions.js";
import { checkStatement } from "./statements.js";

/** Checks the branches of an `if`, the elements of an array and the like, which must come to one type. */
export function checkAlike(
  context: Context,
  nodes: readonly ast.Outcome[],
  expected: Type | undefined,
  role: "branches" | "elements",
): { type: Type; values: Expression[] } {
  const values = new Array<Expression>(nodes.length);
  let common = NEVER;
  const order = nodes.map((_, index) => index);
  if (!expected) {
    const ranks = nodes.map((node) => (isLeaving(node) ? LiteralRank.typed : literalRankOf(context, node)));
    order.sort((a, b) => ranks[b] - ranks[a]);
  }
  for (const index of order) {
    const node = nodes[index];
    // A literal expects the type of the others, unless it does not fit in that type.
    const isFree =
      common === NEVER || (node.kind === "integer" && common.kind === "integer" && !fits(node.value, common));
    values[index] = isLeaving(node)
      ? checkLeaving(context, node)
      : check(context, node, expected ?? (isFree ? undefined : common));
    common = commonType(context, common, values[index].type) ?? common;
  }
  const fitting = (type: Type): number => values.filter((value) => canConvert(context, value.type, type)).length;
  // If they disagree, the error assumes that the first is right, unless more of them fit another type.
  const first = values.at(0)?.type;
  if (first && isValue(first) && fitting(common) < values.length && fitting(first) >= fitting(common)) common = first;
  // The expected type may be only a suggestion, so a type that suits all the values wins over it. But elements take it
  // if they can, since a collection cannot be converted afterwards.
  const keepsExpected =
    expected &&
    common !== NEVER &&
    (fitting(common) < values.length || (role === "elements" && fitting(expected) === values.length));
  const type = keepsExpected ? expected : common;
  const advice = keepsExpected
    ? undefined
    : `${type === first ? "the first is" : "the others are"} ${quoted(type)}, and all must have one type`;
  const converted = values.map((value) => convert(context, value, type, advice));
  return { type: converted.some((value) => value.type === INVALID) ? INVALID : type, values: converted };
}

function checkLeaving(context: Context, node: ast.Block | ast.Jump): Expression {
  const code = checkStatement(context, node);
  if (code.type !== VOID) return code;
  return context.error(node, "this block must leave, since it has no value to give", {
    hints: ["end it with `return`, `break`, `next`, `fail`, `panic` or `exit`, or give a value with no braces"],
  });
}
