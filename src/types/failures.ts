/** Options and failures: `try`, `or`, `if var` and `fail`. */
import type { Span } from "../source/file.js";
import type * as ast from "../syntax/ast.js";
import { snippet } from "./advice.js";
import { functionToLeave, leaveWith, succeed } from "./bodies.js";
import {
  apply,
  blank,
  conditional,
  define,
  invalid,
  leave,
  logical,
  nothing,
  sequence,
  statements,
  when,
} from "./build.js";
import type { Context } from "./context.js";
import { canConvert, commonType, convert } from "./conversions.js";
import { check, checkAs, checkFallible, checkValue } from "./expressions.js";
import { callRuntime } from "./instances.js";
import { rightOperand } from "./literals.js";
import { runtimeType } from "./resolve.js";
import { bindNames, checkStatement } from "./statements.js";
import { textOfValue } from "./text.js";
import type { Expression } from "./tree.js";
import {
  BOOL,
  type FallibleType,
  INVALID,
  NEVER,
  type OptionType,
  quoted,
  STRING,
  type Type,
  typeText,
  VOID,
  withoutFailure,
} from "./type.js";

function hasContent(type: Type): type is OptionType | FallibleType {
  return type.kind === "option" || type.kind === "fallible";
}

export function requireHandled(context: Context, value: Expression): Expression {
  if (value.type.kind !== "fallible") return value;
  const call = snippet(value) === "…" ? "f()" : snippet(value);
  context.unhandledCount++;
  const hasValue = value.type.content !== VOID;
  context.error(value.span, "this call can fail, and nothing handles the failure", {
    hints: [
      context.returns
        ? `pass it on, from a function declared \`-> T!\`: \`try ${call}\``
        : `panic if it fails: \`try ${call}\``,
      ...(hasValue ? [`give a default: \`${call} or value\``] : []),
      `or deal with it: \`${call} or { … }\`${hasValue ? ` or \`if var v = ${call}: … else …\`` : ""}, where \`err\` is the failure`,
    ],
  });
  return blank(value.type.content, value.span);
}

function errorIn(context: Context, held: Expression): Expression {
  return apply("errorOf", held, runtimeType(context, "Error", held.span));
}

/** Gives the content, or else does what `otherwise` makes of the empty option or the failure. */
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

export function checkTry(context: Context, node: ast.ExpressionOf<"try">, expected: Type | undefined): Expression {
  const calls: ast.Call[] = [];
  for (
    let link = node.operand;
    link.kind === "call" || "object" in link;
    link = link.kind === "call" ? link.callee : link.object
  ) {
    if (link.kind === "call") calls.push(link);
  }
  for (const call of calls) context.covered.set(call, false);
  const unhandledBefore = context.unhandledCount;
  const value = checkFallible(context, node.operand, expected);
  const { type } = value;
  if (type.kind === "fallible") return passOn(context, value, node);
  if (type === INVALID || calls.some((call) => context.covered.get(call))) return value;

  if (type.kind === "option") return contentOr(context, value, node, () => returnNone(context, node));
  if (context.unhandledCount > unhandledBefore) return value;
  context.error(node, `\`try\` has nothing to do: this is ${quoted(type)}, and cannot fail`, {
    hints: ["remove `try`"],
  });
  return value;
}

export function passOnIfCovered(context: Context, node: ast.Call, value: Expression): Expression {
  if (value.type.kind !== "fallible" || !context.covered.has(node)) return value;
  context.covered.set(node, true);
  return passOn(context, value, node);
}

function passOn(context: Context, value: Expression, span: Span): Expression {
  return contentOr(context, value, span, (held) => {
    const error = errorIn(context, held);
    const isTopLevel = !context.returns;
    return isTopLevel
      ? callRuntime(context, "panic_with", [], [messageOf(error)], span)
      : failWith(context, error, span, "try");
  });
}

function messageOf(error: Expression): Expression {
  return { kind: "callInterface", type: STRING, span: error.span, object: error, method: "message", args: [] };
}

function returnNone(context: Context, span: Span): Expression {
  const returns = context.returns && functionToLeave(context, span, "try");
  const result = returns?.type;
  if (returns && (result ? withoutFailure(result).kind === "option" : returns.isOptional)) {
    return leaveWith(returns, span, (type) => succeed(blank(withoutFailure(type), span), type));
  }
  if (result === INVALID || (context.returns && (context.isInDefer || context.owner.traits.noReturn))) {
    return invalid(span);
  }
  return context.error(span, "`try` on an option needs a function that returns an option", {
    hints: ['say what to do about `none`, as in `x or 0`, `x or fail "why"` or `x or panic("why")`'],
  });
}

function failWith(context: Context, error: Expression, span: Span, word: "try" | "fail"): Expression {
  const returns = functionToLeave(context, span, word);
  if (returns && returns.type?.kind !== "fallible" && returns.type !== INVALID && !returns.canFail) {
    const declared = returns.type ? typeText(context.types.fallible(returns.type)) : "T!";
    const hints = [
      `declare it with \`-> ${declared}\`${word === "try" ? ", or handle the failure here with `or`" : ""}`,
    ];
    context.error(span, `\`${word}\` is in a function that cannot fail`, { hints });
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
      hints: ['write `fail "${x}";`'],
    });
  }
  const error =
    value.type === STRING || isPlain
      ? callRuntime(context, "failure_from_text", [], [textOfValue(context, value, node)], node)
      : convert(context, value, errorType);
  return failWith(context, error, node, "fail");
}

/** Declares the `err` of an `or` or an `if var`, if what it tests can fail. */
function declareErr(context: Context, owner: Span, held: Expression): Expression[] {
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
  const held = context.hold(hasContent(left.type) || left.type === INVALID ? left : refuseOr(context, left), steps);
  const content = held.type.parts.at(0) ?? INVALID;
  const err = declareErr(context, node, held);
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
  // What is expected may be a mere hint for a type argument, so it decides only if the two sides have no common type.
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

function refuseOr(context: Context, left: Expression): Expression {
  if (left.type === BOOL) {
    return context.error(left.span, "after a `bool`, `or` takes another `bool`", {
      hints: [`write \`if not ${snippet(left)}: …\``],
    });
  }
  return context.error(
    left.span,
    `\`or\` follows a \`bool\`, an option or a call that can fail, but this is ${quoted(left.type)}`,
  );
}

export interface Condition {
  readonly test: Expression;
  /** Run when the test holds. */
  readonly bindings: Expression[];
}

export function checkCondition(context: Context, node: ast.Condition): Condition {
  if (node.kind !== "unwrap") return { test: checkAs(context, node, BOOL), bindings: [] };
  let value = checkFallible(context, node.value, undefined);
  if (!hasContent(value.type) && value.type !== INVALID) {
    value = context.error(
      node.value,
      `\`var\` in a condition needs an option or a call that can fail, but this is ${quoted(value.type)}`,
    );
  }
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  let content = apply("content", held, held.type.parts.at(0) ?? INVALID);
  if (content.type === VOID && node.binder.names.some(({ text }) => text !== "_")) {
    content = context.error(node.binder, "this call gives no value to name", {
      hints: ["write `var _ =`, or handle the failure with `or`"],
    });
  }
  steps.push(...declareErr(context, node, held));
  const bindings = [bindNames(context, node.binder, content)];
  return { test: sequence(steps, apply("isPresent", held, BOOL)), bindings };
}
