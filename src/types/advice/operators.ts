/** What to suggest when an operator cannot take its operands. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { along, type Change, fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { type Code, call, infix, member, phrase, prefix } from "../../syntax/code.js";
import { enumStyle } from "../declarations/records.js";
import type { Expression } from "../model/tree.js";
import { BOOL, I64, INT, isMap, isNamed, isNumber, type NumberType, STRING, type Type, U8 } from "../model/type.js";
import { canConvert, commonType } from "../rules/conversions.js";
import { findVisibleMethod } from "../rules/members.js";
import { isArithmetic, isShift, type Operator, rightOperand } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { converting, operandAdvice } from "./conversions.js";
import { ancestryAt, isRepeatable, rewriting } from "./rewrites.js";

/** `span` is the operation: a binary expression, or an assignment such as `x += y`. */
export function operatorAdvice(
  context: Context,
  operator: Operator,
  left: Expression,
  right: Expression,
  span: Span,
): Hint {
  const [a, b] = [left.type, right.type];
  const meets = (other: Type) => (result: Type) => commonType(context, result, other) !== undefined;
  const unmeant = operandAdvice(context, left, meets(b)) ?? operandAdvice(context, right, meets(a));
  if (unmeant) return unmeant;
  const isBitwise = operator === "&" || operator === "|" || operator === "^";
  if (isNumber(a) && isNumber(b)) {
    const hasFloat = a.kind === "float" || b.kind === "float";
    if (hasFloat && (isBitwise || isShift(operator))) return `\`${operator}\` works on integers`;
    return mixedNumberAdvice(context, left, right, [a, b], isArithmetic(operator) ? span : undefined);
  }
  if (a === BOOL && b === BOOL && isBitwise) {
    const logical = operator === "&" ? "and" : operator === "|" ? "or" : "!=";
    return fix`write ${withOperands(context, span, (first, second) => infix(first, logical, second))}`;
  }
  if (a === b && isBitwise && a.kind === "enum" && enumStyle(context.checker, a) === "plain") {
    return a.symbol.file.isStd ? undefined : "only the variants of a `@flags` enum can be combined";
  }
  if (a === STRING || b === STRING) {
    if (
      operator === "+" &&
      a.kind !== "function" &&
      b.kind !== "function" &&
      (wantedOf(context, span, a) ?? STRING) === STRING
    ) {
      return fix`to join its text, write ${converting(context, a === STRING ? right : left, STRING)}`;
    }
    if (operator === "%") return 'put values into a string, as in `"x is ${x}"`';
    if (operator === "*" && (a === INT || b === INT)) {
      const repeated = withOperands(context, span, (first, second) =>
        a === STRING ? call(member(first, "repeat"), second) : call(member(second, "repeat"), first),
      );
      return fix`to repeat a string, write ${repeated}`;
    }
    if (a === U8 || b === U8) return "`s[i]` is a byte; a character in single quotes, such as `'a'`, is one too";
  }
  if (a.kind === "array" && operator === "*") return "an element is repeated as in `[x; n]`";
  if (a === BOOL || b === BOOL) {
    const counted =
      isNumber(a) || isNumber(b) ? boolAsNumber(context, a === BOOL ? left : right, a === BOOL ? b : a) : undefined;
    return fix`a \`bool\` is no number; ${counted} makes it 0 or 1`;
  }
  if (!isNamed(a) || a.kind === "interface" || a.symbol.file.isStd) return undefined;
  if (/^[<>]=?$/.test(operator)) {
    return `\`${operator}\` needs a method \`<\` on its ${operator === "<" || operator === ">=" ? "left" : "right"} side`;
  }
  return "+-*/%".includes(operator)
    ? `define it in \`${a.symbol.name}\` with a method \`fn ${operator} …\``
    : undefined;
}

function boolAsNumber(context: Context, value: Expression, other: Type): Change | undefined {
  return converting(context, value, other.kind === "integer" ? other : U8);
}

/** Rewrites a binary expression, or the value that `x op= y` stores. */
function withOperands(
  context: Context,
  span: Span,
  combine: (left: ast.Expression, right: ast.Expression) => Code,
): Change | undefined {
  const node = ancestryAt(context).nodeAt(span);
  if (node?.kind === "assignment" && isRepeatable(node.target)) {
    return replace(node, ...phrase(node.target, " = ", combine(node.target, node.value)).pieces);
  }
  const right = node?.kind === "binary" ? rightOperand(node) : undefined;
  return node?.kind === "binary" && right ? rewriting(context, node, combine(node.left, right)) : undefined;
}

/** The operands must come to one type, and the result of an `operation` to the type that is wanted of it. */
function mixedNumberAdvice(
  context: Context,
  left: Expression,
  right: Expression,
  [a, b]: readonly NumberType[],
  operation: Span | undefined,
): Hint {
  const isSignMixed = a.kind === "integer" && b.kind === "integer" && a.isSigned !== b.isSigned;
  const roomy = isSignMixed ? I64 : b.kind === "float" || (a.kind !== "float" && b.bits > a.bits) ? b : a;
  const wanted = operation && wantedOf(context, operation, a);
  const target = wanted && !canConvert(context, roomy, wanted) ? wanted : roomy;
  const misfits = [left, right].filter(({ type }) => !canConvert(context, type, target));
  const unsigned = a.kind === "integer" && !a.isSigned ? left : right;
  // Once one operand has the type, the other follows by itself.
  const [first, second] = (misfits.length > 0 ? misfits : [isSignMixed ? unsigned : target === a ? right : left]).map(
    (operand) => converting(context, operand, target),
  );
  const cause = isSignMixed ? "one is signed and the other is not" : "neither type holds every value of the other";
  if (!first || (misfits.length > 1 && !second)) return cause;
  const change = second ? { ...along(first, [second]), shown: `${first.shown} and ${second.shown}` } : first;
  return fix`${cause}; convert with ${change}`;
}

function wantedOf(context: Context, operation: Span, leftType: Type): Type | undefined {
  const ancestry = ancestryAt(context);
  for (let node = ancestry.nodeAt(operation); node; node = ancestry.parentOf(node)) {
    if (node === operation && node.kind === "assignment") return leftType;
    if (node === context.calculation?.node) return context.calculation.wanted;
    if (node.kind !== "unary" && (node.kind !== "binary" || !isArithmetic(node.operator))) break;
  }
  return undefined;
}

/**
 * For `x op= y` whose result is wider than `x`. On a map the `op=` must stay, since only it reads a missing key as
 * zero.
 */
export function narrowingAdvice(
  context: Context,
  node: ast.Assignment,
  type: Type,
  right: Expression,
  isInMap: boolean,
): Hint {
  const { operator } = node;
  if (!operator || !isNumber(type) || !isNumber(right.type)) return undefined;
  const whole = isInMap ? undefined : withOperands(context, node, (a, b) => call(type.name, infix(a, operator, b)));
  return fix`the result must fit the variable; write ${whole ?? converting(context, right, type)}`;
}

export function membershipAdvice(context: Context, left: Expression, right: Expression, span: Span): Hint {
  const method = findVisibleMethod(context, right.type, "has");
  const [parameter, ...others] = method?.parameters ?? [];
  const node = ancestryAt(context).nodeAt(span);
  if (method?.result === BOOL && parameter && others.length === 0 && canConvert(context, left.type, parameter.type)) {
    const test = withOperands(context, span, (item, container) => {
      const has = call(member(container, "has"), item);
      return node?.kind === "binary" && node.operator === "not in" ? prefix("not", has) : has;
    });
    return fix`write ${test}`;
  }
  const isContainer = (type: Type): boolean => type === STRING || type.kind === "array" || isMap(type);
  return operandAdvice(context, right, isContainer) ?? "`in` looks into a string, an array, a map or `@flags`";
}

/** For a type of the program's own, names the method that it lacks. */
export function protocolAdvice(type: Type, signature: string): string | undefined {
  return isNamed(type) && !type.symbol.file.isStd ? `it would need a method \`${signature}\`` : undefined;
}
