/** Classifies the binary operators. */
import type * as ast from "../../syntax/ast.js";
import { isLeaving, type NEGATION } from "../../syntax/kinds.js";
import { findMethod, type Template } from "../declarations/instances.js";
import { isNamed, type Type } from "../model/type.js";
import type { Context } from "../state/context.js";

export function isShift(operator: ast.BinaryOperator): boolean {
  return operator === "<<" || operator === ">>";
}

export function isArithmetic(operator: ast.BinaryOperator): operator is ast.ArithmeticOperator {
  return isShift(operator) || (operator.length === 1 && "+-*/%&|^".includes(operator));
}

export function rightOperand(node: ast.Binary): ast.Expression | undefined {
  return isLeaving(node.right) ? undefined : node.right;
}

export type Operator = Exclude<ast.BinaryOperator, "or">;
export type Ordering = "<" | "<=" | ">" | ">=";

export function isOrdering(operator: string): operator is Ordering {
  return operator === "<" || operator === "<=" || operator === ">" || operator === ">=";
}

export function operatorMethod(
  context: Context,
  type: Type,
  operator: Operator | "[]" | "[]=" | typeof NEGATION,
): Template | undefined {
  return isNamed(type) ? findMethod(context.checker, type, isOrdering(operator) ? "<" : operator) : undefined;
}
