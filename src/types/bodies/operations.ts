/** What each binary operator means for each type of operand. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call, member } from "../../syntax/code.js";
import { membershipAdvice, operatorAdvice, protocolAdvice } from "../advice/operators.js";
import { wrapping } from "../advice/rewrites.js";
import { hasCustomEquality, requireAbility } from "../declarations/abilities.js";
import { follow, lookUpMethod } from "../declarations/embedding.js";
import { comparesItself, containsMethod } from "../declarations/protocols.js";
import { enumStyle } from "../declarations/records.js";
import { apply, arithmetic, blank, compare, invalid, logical, not, numberAs, sequence, truth } from "../model/build.js";
import { foldEquality, foldTexts, joinConstants } from "../model/constants.js";
import type { Expression } from "../model/tree.js";
import {
  BOOL,
  F32,
  FLOAT,
  I64,
  INVALID,
  isMap,
  isNumber,
  isUnknown,
  NEVER,
  quoted,
  STRING,
  U8,
} from "../model/type.js";
import { commonType } from "../rules/conversions.js";
import { isArithmetic, isOrdering, isShift, type Operator, type Ordering, operatorMethod } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { convert, isNoneLiteral, widen } from "./conversions.js";
import { callImplied } from "./resolved-calls.js";
import { callRuntime, callRuntimeMethod } from "./runtime-calls.js";

export function applyOperator(
  context: Context,
  operator: Operator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  if (operator === "and") return logical("and", convert(context, left, BOOL), right, span);
  if (left.type === INVALID || right.type === INVALID) return invalid(span);
  if (isArithmetic(operator)) return applyArithmetic(context, operator, left, right, span);
  if (isOrdering(operator)) return applyOrdering(context, operator, left, right, span);
  if (operator === "==" || operator === "!=") return applyEquality(context, operator, left, right, span);
  const isIn = applyMembership(context, left, right, span);
  return operator === "in" ? isIn : not(isIn, span);
}

function applyArithmetic(
  context: Context,
  operator: ast.ArithmeticOperator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  const { type } = left;
  const isBitwise = operator === "&" || operator === "|" || operator === "^";
  if (type.kind === "integer" && isShift(operator)) return arithmetic(operator, left, right, span);
  if (isNumber(type) && isNumber(right.type) && !isShift(operator)) {
    const common = commonType(context, type, right.type);
    if (!common || (isBitwise && common.kind === "float")) return refuse(context, operator, left, right, span);
    if (operator !== "%" || common.kind !== "float") {
      return arithmetic(operator, widen(context, left, common), widen(context, right, common), span);
    }
    // The remainder is exact, so it is the same in either precision.
    return numberAs(
      callRuntime(context, "float_remainder", [], [numberAs(left, FLOAT), numberAs(right, FLOAT)], span),
      common === F32 ? F32 : FLOAT,
    );
  }
  const method = operatorMethod(context, type, operator);
  if (method) return callImplied(context, method, left, [right], span);
  if (operator === "+" && type === right.type && (type === STRING || type.kind === "array")) {
    const joined = joinConstants(left, right);
    return joined ? { ...joined, span } : callRuntimeMethod(context, left, "concat", [right], span);
  }
  if (isBitwise && type === right.type && enumStyle(context.checker, type) === "flags") {
    return arithmetic(operator, left, right, span);
  }
  if (type.kind === "pointer" && right.type.kind === "integer" && (operator === "+" || operator === "-")) {
    return arithmetic(operator, left, numberAs(right, I64), span);
  }
  return refuse(context, operator, left, right, span);
}

function applyOrdering(
  context: Context,
  operator: Ordering,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  const steps: Expression[] = [];
  const held = (isSwapped: boolean, a: Expression, b: Expression): Expression[] =>
    isSwapped ? [context.hold(a, steps), context.hold(b, steps)].reverse() : [a, b];
  const asksRight = operator === ">" || operator === "<=";
  const method = operatorMethod(context, (asksRight ? right : left).type, "<");
  if (method) {
    const [self, operand] = held(asksRight, left, right);
    const isLess = callImplied(context, method, self, [operand], span);
    return isLess.type === BOOL ? sequence(steps, operator.length === 1 ? isLess : not(isLess, span)) : invalid(span);
  }
  const type = commonType(context, left.type, right.type);
  if (!type || type.kind === "option") return refuse(context, operator, left, right, span);
  const [a, b] = [convert(context, left, type), convert(context, right, type)];
  if (isNumber(type) || (type.kind === "pointer" && context.file.isStd)) return compare(operator, a, b, span);
  if (!requireAbility(context, type, "order", span)) return blank(BOOL, span);
  const known = foldTexts(operator, a, b);
  if (known !== undefined) return truth(known, span);
  const operands = held(operator.startsWith(">"), a, b);
  return sequence(
    steps,
    callRuntime(context, operator.length === 1 ? "less" : "less_or_equal", [type], operands, span),
  );
}

export function applyEquality(
  context: Context,
  operator: "==" | "!=",
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  if (isNoneLiteral(left) || isNoneLiteral(right)) {
    const tested = isNoneLiteral(right) ? left : right;
    if (tested.type.kind !== "option") {
      return context.error(span, `${quoted(tested.type)} is never \`none\``, {
        hints: ["only an option can be compared with `none`"],
      });
    }
    const isPresent = apply("isPresent", tested, BOOL, span);
    return operator === "!=" ? isPresent : not(isPresent, span);
  }
  const type = commonType(context, left.type, right.type);
  if (!type) return refuse(context, operator, left, right, span);
  const [a, b] = [convert(context, left, type), convert(context, right, type)];
  const method = comparesItself(context.checker, type, "==") && operatorMethod(context, type, "==");
  if (method) {
    const isEqual = callImplied(context, method, a, [b], span);
    return operator === "==" ? isEqual : not(isEqual, span);
  }
  const isScalar =
    type.kind === "enum"
      ? enumStyle(context.checker, type) !== "union"
      : type.kind === "class"
        ? !isMap(type)
        : type === BOOL || type.kind === "pointer";
  if (isNumber(type) || isScalar) return compare(operator, a, b, span);
  if (!requireAbility(context, type, "equality", span)) return blank(BOOL, span);
  const known = foldEquality(a, b);
  if (known !== undefined && !hasCustomEquality(context.checker, type))
    return truth(known === (operator === "=="), span);
  const isEqual = callRuntime(context, "equal", [type], [a, b], span);
  return operator === "==" ? isEqual : not(isEqual, span);
}

function applyMembership(context: Context, left: Expression, right: Expression, span: Span): Expression {
  const { type } = right;
  const steps: Expression[] = [];
  if (enumStyle(context.checker, type) === "flags" && (left.type === type || !containsMethod(context, type))) {
    const wanted = context.hold(convert(context, left, type), steps);
    return sequence(steps, compare("==", arithmetic("&", wanted, right, span), wanted, span));
  }
  if (type !== STRING && type.kind !== "array" && !isMap(type)) {
    const method = containsMethod(context, type);
    if (method) {
      const sought = context.hold(left, steps);
      const isIn = callImplied(context, method, follow(context.checker, right, method.path, span), [sought], span);
      // What a generic method infers is known only now.
      if ([BOOL, NEVER, INVALID].includes(isIn.type) || isUnknown(isIn.type)) return sequence(steps, isIn);
    }
    return context.error(right.span, `${quoted(type)} holds nothing to look for`, {
      hints: containsAdvice(context, left, right, span),
    });
  }
  const isPart = foldTexts("in", left, right);
  if (isPart !== undefined) return truth(isPart, span);
  const advice =
    type === STRING && left.type === U8
      ? fix`\`in\` looks for a string in a string; a byte is found in ${wrapping(context, right, (text) => call(member(text, "bytes")))}`
      : undefined;
  const sought = context.hold(convert(context, left, type === STRING ? STRING : type.parts[0], advice), steps);
  if (type.kind === "array" && !requireAbility(context, type.element, "equality", span)) return blank(BOOL, span);
  const isPlain = right.kind === "array" && steps.length === 0 && !hasCustomEquality(context.checker, sought.type);
  const known = isPlain ? right.elements.map((each) => foldEquality(sought, each)) : [undefined];
  if (!known.includes(undefined)) return truth(known.includes(true), span);
  return sequence(steps, callRuntimeMethod(context, right, "contains", [sought], span));
}

function containsAdvice(context: Context, left: Expression, right: Expression, span: Span): Hint[] {
  const signature = "fn contains T x -> bool";
  const wanted = protocolAdvice(right.type, signature);
  return wanted && lookUpMethod(context, right.type, "contains")
    ? [`its \`contains\` does not count: that is \`${signature}\``]
    : [membershipAdvice(context, left, right, span), wanted];
}

function refuse(context: Context, operator: Operator, left: Expression, right: Expression, span: Span): Expression {
  const operands =
    left.type === right.type ? `two ${quoted(left.type)} values` : `${quoted(left.type)} and ${quoted(right.type)}`;
  const hints = [operatorAdvice(context, operator, left, right, span)];
  return context.error(span, `\`${operator}\` cannot be used on ${operands}`, { hints });
}
