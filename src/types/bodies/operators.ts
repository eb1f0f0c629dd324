/** Checks the operands of unary and binary operators. The type of one operand guides the literals in the other. */

import type * as ast from "../../syntax/ast.js";
import { NEGATION } from "../../syntax/kinds.js";
import { operandAdvice } from "../advice/conversions.js";
import { protocolAdvice } from "../advice/operators.js";
import { containsMethod } from "../declarations/protocols.js";
import { invalid, not, sequence } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { BOOL, I64, INT, INVALID, isMap, isNumber, quoted, type Type, withoutOptions } from "../model/type.js";
import { integerRankOf, LiteralRank, literalRankOf } from "../rules/literals.js";
import { isArithmetic, isShift, type Operator, operatorMethod, rightOperand } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { checkAnyInteger, checkAs, checkFallible, checkValue, requireValue } from "./expressions.js";
import { checkOr, requireHandled } from "./failures.js";
import { applyOperator } from "./operations.js";
import { callImplied, parameterType } from "./resolved-calls.js";
import { reportMissingDot } from "./type-arguments.js";

/** A long chain is cut into steps of this many operators, which keeps the typed tree shallow. */
const MAX_CHAIN_DEPTH = 16;

export function checkUnary(context: Context, node: ast.ExpressionOf<"unary">, expected: Type | undefined): Expression {
  const { operator } = node;
  if (operator === "not") return not(checkAs(context, node.operand, BOOL), node);
  const isLone = operator === "-" && (node.operand.kind === "integer" || node.operand.kind === "float");
  const operand = checkValue(context, node.operand, isLone ? expected : literalType(node, expected));
  const { type } = operand;
  if (type.kind === "integer" || (operator === "-" && isNumber(type))) {
    return { kind: "unary", type, span: node, operator, operand };
  }
  if (type === INVALID) return invalid(node);
  const method = operator === "-" && operatorMethod(context, type, NEGATION);
  if (method) return callImplied(context, method, operand, [], node);
  const hint =
    type === BOOL
      ? "the opposite of a `bool` is made with `not`"
      : operandAdvice(
          context,
          operand,
          (result) => result.kind === "integer" || (operator === "-" && isNumber(result)),
        );
  return context.error(
    node,
    `\`${operator}\` needs ${operator === "-" ? "a number" : "an integer"}, but this is ${quoted(type)}`,
    { hints: [hint ?? (operator === "-" ? protocolAdvice(type, "fn - -> T") : undefined)] },
  );
}

/** The type to give an expression that is made only of integer literals. Undefined for any other. */
function literalType(node: ast.Expression, expected: Type | undefined): Type | undefined {
  const rank = integerRankOf(node, true);
  const target = withoutOptions(expected);
  if (rank === LiteralRank.typed) return undefined;
  if (target?.kind === "integer") return target;
  return rank === LiteralRank.largeInteger ? I64 : rank === LiteralRank.integer ? INT : undefined;
}

/** How many operators at the start of a chain have only integer literals as operands. */
function literalPrefix(first: ast.Expression, chain: readonly ast.Binary[]): number {
  if (integerRankOf(first, true) === LiteralRank.typed) return 0;
  const length = chain.findIndex((step) => {
    const right = rightOperand(step);
    if (!right || !isArithmetic(step.operator)) return true;
    return !isShift(step.operator) && integerRankOf(right, true) === LiteralRank.typed;
  });
  return length < 0 ? chain.length : length;
}

export function checkBinary(
  context: Context,
  node: ast.Binary,
  expected: Type | undefined,
  isStatement = false,
): Expression {
  if (reportMissingDot(context, node)) return invalid(node);
  const { calculation } = context;
  const wanted = withoutOptions(expected);
  if (wanted && isNumber(wanted)) context.calculation = { node, wanted };
  const value = checkChain(context, node, expected, isStatement);
  context.calculation = calculation;
  return value;
}

function checkChain(context: Context, node: ast.Binary, expected: Type | undefined, isStatement: boolean): Expression {
  let chain: ast.Binary[] = [];
  let first: ast.Expression = node;
  for (; first.kind === "binary"; first = first.left) chain.push(first);
  chain.reverse();
  const prefix = literalPrefix(first, chain);
  let firstType = prefix === chain.length ? literalType(node, expected) : undefined;
  if (prefix > 0 && prefix < chain.length) [first, chain] = [chain[prefix - 1], chain.slice(prefix)];
  if (chain.every(({ operator }) => operator === "or")) {
    firstType = expected;
  } else if (withoutOptions(expected)?.kind === "integer" && chain.every(({ operator }) => isShift(operator))) {
    firstType = expected;
  }

  const steps: Expression[] = [];
  let [value, right] = firstType
    ? [checkFallible(context, first, firstType), undefined]
    : checkFirstPair(context, first, chain[0]);
  for (const [index, step] of chain.entries()) {
    if (index % MAX_CHAIN_DEPTH === MAX_CHAIN_DEPTH - 1) value = context.hold(value, steps);
    const operand = rightOperand(step);
    if (step.operator === "or" || !operand) {
      value = checkOr(context, value, step, step === node ? expected : undefined, isStatement);
    } else {
      const left = requireValue(context, requireHandled(context, value));
      value = applyOperator(
        context,
        step.operator,
        left,
        right ?? checkRight(context, step.operator, left, operand),
        step,
      );
    }
    right = undefined;
    if (step !== node) context.note(step, value.type);
  }
  return sequence(steps, value);
}

/** Checks the left operand of the first operator, and before it the right one if the left needs its type. */
export function checkFirstPair(
  context: Context,
  left: ast.Expression,
  step: ast.Binary,
): [Expression, Expression | undefined] {
  const { operator } = step;
  const node = rightOperand(step);
  const rank = literalRankOf(context, left);
  const isMembership = operator === "in" || operator === "not in";
  const isIndependent =
    !node || operator === "or" || operator === "and" || isShift(operator) || rank === LiteralRank.typed;
  if (isIndependent || rank >= literalRankOf(context, node))
    return [checkFallible(context, left, undefined), undefined];
  const right = checkValue(context, node, undefined);
  const { type } = right;
  return [checkFallible(context, left, isMembership ? soughtIn(context, type) : type), right];
}

/** The type that `in` looks for in this one. */
function soughtIn(context: Context, type: Type): Type | undefined {
  if (type.kind === "array" || isMap(type)) return type.parts[0];
  const method = containsMethod(context, type);
  return method ? parameterType(context, method, method.owner, 0) : type;
}

export function checkRight(context: Context, operator: Operator, left: Expression, node: ast.Expression): Expression {
  const { type } = left;
  if (operator === "and") return checkAs(context, node, BOOL);
  if (isShift(operator)) return checkAnyInteger(context, node, "the count of a shift");
  if (operator === "in" || operator === "not in") {
    return checkValue(context, node, node.kind === "array" ? context.types.array(type) : undefined);
  }
  const method = operatorMethod(context, type, operator);
  if (!method) return checkValue(context, node, type.kind === "pointer" && isArithmetic(operator) ? I64 : type);
  return checkValue(context, node, parameterType(context, method, type, 0));
}
