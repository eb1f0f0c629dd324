/** The conversions that happen by themselves, and `T(x)`. */

import type { Hint } from "../../source/diagnostic.js";
import type * as ast from "../../syntax/ast.js";
import { conversionAdvice } from "../advice/conversions.js";
import { check, checkValue } from "../bodies/expressions.js";
import { box, missingFrom } from "../declarations/interfaces.js";
import { enumStyle } from "../declarations/records.js";
import { apply, blank, conditional, field, invalid, numberAs, sequence } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import {
  BOOL,
  INVALID,
  isNumber,
  isValue,
  NEVER,
  type NumberType,
  quoted,
  STRING,
  type Type,
  withoutOptions,
} from "../model/type.js";
import type { Context } from "../state/context.js";
import { checkFloat, Firmness, firmnessOf, fits, integerFirmness } from "./literals.js";
import { textOfValue } from "./text.js";

function fitsExactly(from: NumberType, to: NumberType): boolean {
  if (from.kind === "float") return to.kind === "float" && to.bits >= from.bits;
  return to.kind === "float" ? from.bits * 2 <= to.bits : to.min <= from.min && to.max >= from.max;
}

function optionDepth(type: Type): number {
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

/** The one of two types to which the other converts. */
export function commonType(context: Context, a: Type, b: Type): Type | undefined {
  if (a === INVALID || b === INVALID) return INVALID;
  return canConvert(context, b, a) ? a : canConvert(context, a, b) ? b : undefined;
}

export function convert(context: Context, value: Expression, to: Type, advice?: Hint): Expression {
  const { type: from, span } = value;
  if (from === to) return value;
  if (from === INVALID || to === INVALID) return invalid(span);
  if (from === NEVER) return sequence([value], blank(to, span));
  if (!canConvert(context, from, to)) return reportMismatch(context, value, to, advice);
  if (isNumber(to)) return numberAs(value, to);
  if (to.kind === "interface") return box(context, value, to);
  if (to.kind === "option" && optionDepth(from) < optionDepth(to)) {
    return apply("present", convert(context, value, to.content), to);
  }
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  if (to.kind === "option") {
    const body = apply("present", convert(context, apply("content", held, from.parts[0]), to.content), to);
    return sequence(
      steps,
      conditional([{ condition: apply("isPresent", held, BOOL), body }], blank(to, span), to, span),
    );
  }
  const fields = to.parts.map((part, index) => convert(context, field(held, index, from.parts[index], span), part));
  return sequence(steps, { kind: "construct", type: to, span, fields });
}

export function reportMismatch(context: Context, value: Expression, to: Type, advice?: Hint): Expression {
  const { type: from, span } = value;
  const target = withoutOptions(to);
  const missing =
    target?.kind === "interface" &&
    !target.isOpen &&
    isValue(from) &&
    from.kind !== "option" &&
    missingFrom(context, from, target);
  if (missing) {
    return context.error(
      span,
      `${quoted(from)} does not meet the interface ${quoted(target)}: ${missing.problem}`,
      missing.detail,
    );
  }
  const isNone = value.kind === "blank" && from.kind === "option";
  const hint =
    advice ??
    (isNone
      ? `only an option such as ${quoted(context.types.option(to))} can hold \`none\``
      : conversionAdvice(context, value, to));
  const found = isNone ? "`none`" : quoted(from);
  const [fromModule, toModule] = [from, to].map((type) =>
    "symbol" in type && "file" in type.symbol ? type.symbol.file.module.name : "",
  );
  const homes =
    found === quoted(to) ? [`one is from the module \`${toModule}\` and the other from \`${fromModule}\``] : [];
  return context.error(span, `expected ${quoted(to)}, but found ${found}`, { hints: hint ? [hint] : homes });
}

/** `T(x)`. */
export function checkConversion(
  context: Context,
  to: Type,
  operand: ast.Expression,
  node: ast.ExpressionOf<"conversion" | "call">,
): Expression {
  if (to === STRING) return textOfValue(context, checkValue(context, operand, undefined), node);
  if (operand.kind === "integer" && to.kind === "float") return checkFloat(context, operand, String(operand.value), to);
  const isExpecting = operand.kind === "float" || integerFirmness(operand, false) < Firmness.settled;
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

/** Checks the branches of an `if`, the elements of an array and the like, which must come to one type. */
export function checkAlike(
  context: Context,
  nodes: readonly ast.Expression[],
  expected: Type | undefined,
  role: "branches" | "elements",
): { type: Type; values: Expression[] } {
  const values = new Array<Expression>(nodes.length);
  let common = NEVER;
  const order = nodes.map((_, index) => index);
  if (!expected) {
    const firmness = nodes.map((node) => firmnessOf(context, node));
    order.sort((a, b) => firmness[b] - firmness[a]);
  }
  for (const index of order) {
    const node = nodes[index];
    // The others guide a literal, but do not force it into a type too small for it.
    const isFree =
      common === NEVER || (node.kind === "integer" && common.kind === "integer" && !fits(node.value, common));
    values[index] = check(context, node, expected ?? (isFree ? undefined : common));
    common = commonType(context, common, values[index].type) ?? common;
  }
  const fitting = (type: Type): number => values.filter((value) => canConvert(context, value.type, type)).length;
  // Where they disagree, a reader takes the first for the right one, unless more of them speak for another type.
  const first = values.at(0)?.type;
  if (first && isValue(first) && fitting(common) < values.length && fitting(first) >= fitting(common)) common = first;
  // What is expected may be no more than a hint, which gives way to a type that suits all the values.
  // Elements must take it now if they can, since no conversion reaches into a collection later.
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
