/** Options and failures: `try`, `or` and `fail`. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { type Change, fix, quote, remove } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { converting } from "../advice/conversions.js";
import {
  canTry,
  comparedFallback,
  conditionAdvice,
  fallbackAdvice,
  panicAdvice,
  regrouping,
  unhandledAdvice,
} from "../advice/failures.js";
import { ancestryAt } from "../advice/rewrites.js";
import { failureAdvice } from "../advice/tasks.js";
import { runtimeType } from "../declarations/resolve.js";
import {
  apply,
  blank,
  conditional,
  define,
  invalid,
  leave,
  logical,
  messageOf,
  nothing,
  sequence,
  statements,
  when,
} from "../model/build.js";
import type { Expression } from "../model/tree.js";
import {
  BOOL,
  type FallibleType,
  INVALID,
  isUnknown,
  NEVER,
  type OptionType,
  quoted,
  STRING,
  type Type,
  typeText,
  VOID,
  withoutFailure,
} from "../model/type.js";
import { canConvert, commonType } from "../rules/conversions.js";
import { rightOperand } from "../rules/operators.js";
import type { Context, Unhandled } from "../state/context.js";
import { convert, reportMismatch } from "./conversions.js";
import { check, checkAs, checkFallible, checkValue } from "./expressions.js";
import { functionToLeave, leaveWith, succeed } from "./returns.js";
import { callRuntime } from "./runtime-calls.js";
import { checkStatement } from "./statements.js";
import { textOfValue } from "./text.js";

export function hasContent(type: Type): type is OptionType | FallibleType {
  return type.kind === "option" || type.kind === "fallible";
}

export function requireHandled(context: Context, value: Expression): Expression {
  if (value.type.kind !== "fallible") return value;
  const regrouped = regrouping(context, value);
  const unhandled = {
    span: placeOfFailure(context, value.span),
    hints: regrouped ? [regrouped] : unhandledAdvice(context, value),
  };
  if (context.uncovered) context.uncovered.push(unhandled);
  else reportUnhandled(context, unhandled);
  // The `or` that was meant for this call is not a second mistake.
  return blank(regrouped ? INVALID : value.type.content, value.span);
}

/**
 * All the calls of a chain start at one position, which shows only one error. So later ones are reported at their
 * method's name.
 */
function placeOfFailure(context: Context, span: Span): Span {
  const isLater = context.unhandled?.start === span.start && context.unhandled.end < span.end;
  const call = isLater ? ancestryAt(context).expressionAt(span) : undefined;
  context.unhandled = span;
  if (call?.kind !== "call") return span;
  return {
    file: span.file,
    start: call.callee.kind === "member" ? call.callee.name.start : call.callee.end,
    end: span.end,
  };
}

function reportUnhandled(context: Context, { span, hints }: Unhandled): void {
  context.error(span, "this call can fail, and nothing handles the failure", { hints });
}

function errorIn(context: Context, held: Expression): Expression {
  return apply("errorOf", held, runtimeType(context, "Error", held.span));
}

/**
 * Unwraps an option or a fallible result. If it is empty or failed, the code from `otherwise` runs, which must leave.
 */
function contentOr(
  context: Context,
  value: Expression,
  span: Span,
  otherwise: (held: Expression) => Expression,
): Expression {
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  steps.push(when(apply("isPresent", held, BOOL), nothing(span), otherwise(held), span));
  return sequence(steps, apply("content", held, value.type.parts[0], span));
}

/** Checks the operand of a `try`, and tells whether the `try` handled any call of the chain before the last. */
export function covering<Checked>(
  context: Context,
  node: ast.ExpressionOf<"try">,
  checkOperand: () => Checked,
): [Checked, boolean] {
  const calls: ast.Call[] = [];
  for (
    let link = node.operand;
    link.kind === "call" || "object" in link;
    link = link.kind === "call" ? link.callee : link.object
  ) {
    if (link.kind === "call" && link !== node.operand) calls.push(link);
  }
  for (const call of calls) context.covered.set(call, false);
  return [checkOperand(), calls.some((call) => context.covered.get(call))];
}

export function checkTry(context: Context, node: ast.ExpressionOf<"try">, expected: Type | undefined): Expression {
  const outer = context.uncovered;
  const uncovered: Unhandled[] = [];
  context.uncovered = uncovered;
  const [value, isInUse] = covering(context, node, () => checkFallible(context, node.operand, expected));
  context.uncovered = outer;
  const { type } = value;
  const isIdle = !isInUse && !hasContent(type) && type !== INVALID;
  for (const [index, { span, hints }] of uncovered.entries()) {
    reportUnhandled(context, {
      span,
      hints: isIdle && index === 0 ? hints.map((hint) => withoutTry(hint, node)) : hints,
    });
  }
  if (isIdle && uncovered.length === 0) reportIdleTry(context, node, type);
  const fallbacks = (): Hint[] => (isInUse ? [] : fallbackAdvice(context, node, node.operand, type));
  // A failure is passed on at the call, which is where a panic points.
  const place = node.operand.kind === "call" ? node.operand : node;
  if (type.kind === "fallible") return passOn(context, value, place, canTry(context) ? [] : fallbacks());
  if (type.kind !== "option" || isInUse) return value;
  return contentOr(context, value, node, () => returnNone(context, node, fallbacks));
}

function tryRemoved(node: ast.ExpressionOf<"try">): Change {
  return remove({ ...node, end: node.start + "try".length });
}

/** In `try abs(parse())` the `try` was meant for the argument, and has nothing to do once that is handled. */
function withoutTry(hint: Hint, node: ast.ExpressionOf<"try">): Hint {
  if (typeof hint !== "object") return hint;
  return fix`${{ shown: hint.title, edits: hint.edits }}, and remove the outer ${tryRemoved(node)}, which covers no argument`;
}

export function reportIdleTry(context: Context, node: ast.ExpressionOf<"try">, type: Type): void {
  context.error(node, `\`try\` has nothing to do: this is ${quoted(type)}, and cannot fail`, {
    hints: [fix`remove ${tryRemoved(node)}`, failureAdvice(type)],
  });
}

export function passOnIfCovered(context: Context, node: ast.Call, value: Expression): Expression {
  if (value.type.kind !== "fallible" || !context.covered.has(node)) return value;
  context.covered.set(node, true);
  return passOn(context, value, node, []);
}

function passOn(context: Context, value: Expression, span: Span, hints: readonly Hint[]): Expression {
  return contentOr(context, value, span, (held) => {
    const error = errorIn(context, held);
    const isTopLevel = !context.returns;
    return isTopLevel
      ? callRuntime(context, "panic_with", [], [messageOf(error)], span)
      : failWith(context, error, span, "try", hints);
  });
}

function returnNone(context: Context, span: Span, fallbacks: () => Hint[]): Expression {
  const returns = context.returns && functionToLeave(context, span, "try");
  const result = returns?.type;
  if (returns && (result ? withoutFailure(result).kind === "option" : returns.isOptional)) {
    return leaveWith(returns, span, (type) => succeed(blank(withoutFailure(type), span), type));
  }
  if (
    result === INVALID ||
    isUnknown(result && withoutFailure(result)) ||
    (context.returns && (context.isInDefer || context.owner.traits.noReturn))
  ) {
    return invalid(span);
  }
  return context.error(span, "`try` on an option needs a function that returns an option", {
    hints: fallbacks(),
  });
}

function failWith(
  context: Context,
  error: Expression,
  span: Span,
  word: "try" | "fail",
  instead: readonly Hint[],
): Expression {
  const returns = functionToLeave(context, span, word, () => instead);
  if (returns && returns.type?.kind !== "fallible" && returns.type !== INVALID && !returns.canFail) {
    const result = quote("-> ", returns.type ? typeText(context.types.fallible(returns.type)) : "T!");
    // What a lambda gives is up to the code that takes it.
    const declaring = context.outer
      ? undefined
      : `a function declared ${result} can fail, and each call of it must then handle that`;
    context.error(span, `\`${word}\` is in a function that cannot fail`, { hints: [...instead, declaring] });
  }
  const steps: Expression[] = [];
  const held = context.hold(error, steps);
  if (context.isTest) steps.push(callRuntime(context, "note_failure", [], [], span));
  const failure = (result: Type): Expression => apply("failure", held, result, span);
  return statements([...steps, returns ? leaveWith(returns, span, failure) : leave(failure(INVALID), span)], span);
}

export function checkFail(context: Context, node: ast.StatementOf<"fail">): Expression {
  const errorType = runtimeType(context, "Error", node);
  const value = checkValue(context, node.value, undefined);
  const isPlain =
    value.type !== STRING &&
    value.type.kind !== "struct" &&
    value.type.kind !== "class" &&
    value.type.kind !== "enum" &&
    value.type.kind !== "interface";
  if (isPlain && value.type !== INVALID) {
    context.error(node.value, `\`fail\` takes a string or an \`Error\`, but this is ${quoted(value.type)}`, {
      hints: [fix`${converting(context, value, STRING)} is its text`],
    });
  }
  const error =
    value.type === STRING || isPlain
      ? callRuntime(context, "failure_from_text", [], [textOfValue(context, value, node)], node)
      : convert(context, value, errorType);
  return failWith(context, error, node, "fail", context.returns && canTry(context) ? [] : [panicAdvice(context, node)]);
}

/** Declares the `err` of an `or` or an `if var`, if what it tests can fail. */
export function declareErr(context: Context, owner: Span, held: Expression): Expression[] {
  if (held.type.kind !== "fallible" && held.type !== INVALID) return [];
  const error = held.type === INVALID ? held : errorIn(context, held);
  return [define(context.declare(owner, error.type), error, owner)];
}

export function checkOr(
  context: Context,
  left: Expression,
  node: ast.Binary,
  expected: Type | undefined,
  isStatement: boolean,
): Expression {
  const operand = rightOperand(node);
  if (left.type === BOOL && operand) return logical("or", left, checkAs(context, operand, BOOL), node);
  const steps: Expression[] = [];
  const held = context.hold(
    hasContent(left.type) || left.type === INVALID ? left : refuseOr(context, left, node),
    steps,
  );
  const content = held.type.parts.at(0) ?? INVALID;
  const err = declareErr(context, node, held);
  context.unwrapping = node;
  const target = expected && content !== VOID && canConvert(context, content, expected) ? expected : content;
  const fallback = operand
    ? (isStatement ? check : checkFallible)(context, operand, target === VOID ? undefined : target)
    : checkStatement(context, node.right as ast.Statement);
  const isPresent = apply("isPresent", held, BOOL);
  if (isStatement) {
    return statements([...steps, when(isPresent, nothing(node), statements([...err, fallback], node), node)], node);
  }
  if (!operand && fallback.type === VOID) {
    context.error(node.right, "this block must leave, since it has no value to give", {
      hints: [
        "end it with `return`, `break`, `next`, `fail`, `panic` or `exit`, or give a value after `or` with no braces",
      ],
    });
  }
  const given = operand ? withoutFailure(fallback.type) : NEVER;
  if (content === INVALID) return invalid(node);
  const regrouped = given === BOOL && !canConvert(context, BOOL, content) ? comparedFallback(node) : undefined;
  if (regrouped) return reportMismatch(context, fallback, content, regrouped);
  // The expected type may be only a suggestion for a type argument, so it is used only if the two sides have no common
  // type.
  const type = commonType(context, content, given) ?? (canConvert(context, given, target) ? target : content);
  const result = fallback.type.kind === "fallible" ? context.types.fallible(type) : type;
  const body = succeed(convert(context, apply("content", held, content), type), result);
  const otherwise = operand ? widen(context, fallback, type) : fallback;
  return sequence(steps, conditional([{ condition: isPresent, body }], sequence(err, otherwise), result, node));
}

/** Converts a value, or the value inside the result of a call that can fail. */
function widen(context: Context, value: Expression, type: Type): Expression {
  if (value.type.kind !== "fallible") return convert(context, value, type);
  if (value.type.content === type) return value;
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  const result = context.types.fallible(type);
  const body = apply("present", convert(context, apply("content", held, value.type.content), type), result);
  const branches = [{ condition: apply("isPresent", held, BOOL), body }];
  return sequence(steps, conditional(branches, apply("failure", errorIn(context, held), result), result, value.span));
}

function refuseOr(context: Context, left: Expression, node: ast.Binary): Expression {
  if (left.type === BOOL) {
    return context.error(left.span, "after a `bool`, `or` takes another `bool`", {
      hints: [conditionAdvice(context, node)],
    });
  }
  return context.error(
    left.span,
    `\`or\` follows a \`bool\`, an option or a call that can fail, but this is ${quoted(left.type)}`,
    { hints: [failureAdvice(left.type)] },
  );
}
