/** The bodies of functions and lambdas, and their `return`s. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import { unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { hasPrelude } from "../advice/rewrites.js";
import { admit, resolveResult, resolveType } from "../declarations/resolve.js";
import { apply, invalid, leave, newFunction, nothing, sequence, statements } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import {
  type FunctionType,
  INVALID,
  NEVER,
  quoted,
  type Type,
  VOID,
  withoutFailure,
  withoutOptions,
} from "../model/type.js";
import { isLiteral, LiteralRank, literalRankOf } from "../rules/literals.js";
import type { Body } from "../state/checker.js";
import { Context, type Returns } from "../state/context.js";
import type { Instance } from "../state/tables.js";
import { convert } from "./conversions.js";
import { check, checkAs } from "./expressions.js";
import { checkScoped } from "./statements.js";

/** Fills in the function that owns the context. Gives false if its result type could not be inferred yet. */
export function checkBody(context: Context, body: Body): boolean {
  switch (body.kind) {
    case "function":
      return checkFunctionBody(context, body.definition, body.instance, body.result);
    case "value":
      context.owner.body = leave(checkAs(context, body.value, context.owner.result), body.value);
      return true;
    default:
      return unreachable(body);
  }
}

function checkFunctionBody(
  context: Context,
  definition: ast.FunctionDefinition,
  instance: Instance,
  result: Type | undefined,
): boolean {
  const { owner } = context;
  const declare = (span: Span, { type, isMut }: Instance["parameters"][number]) =>
    context.declare(span, type, isMut ? "reference" : "local");
  owner.parameters = instance.parameters.map((parameter, index) =>
    declare(definition.parameters[index].name, parameter),
  );
  if (instance.self) owner.parameters.unshift(declare(definition, instance.self));
  if (!definition.body) return true;
  const returns: Returns = {
    type: result,
    isInferred: !definition.result,
    mayBeVoid: context.checker.scopes.returnsValue.get(definition) === "perhaps",
    canFail: false,
    isOptional: false,
    hint: undefined,
    waiting: [],
    earlyExits: [],
  };
  context.returns = returns;
  context.isUnsafe ||= hasAttribute(definition, "unsafe");
  context.assertsContinue = hasAttribute(definition, "assert_continues");
  context.isTest =
    context.checker.options.target === "test" && !context.file.isStd && /^test(_|suite_)/.test(definition.name.text);
  const body = checkScoped(context, definition.body);
  settle(context, returns);
  if (!returns.type && context.attempt?.metPending) return false;
  owner.result = returns.type ?? INVALID;
  context.note(definition.name, context.types.function(instance.parameters, owner.result));
  if (!context.attempt?.metPending) owner.body = finish(context, body, definition.body, definition.name);
  return true;
}

/**
 * Checks the returned literals that waited for the result type. If it is still unknown, the first of them decides it.
 */
function settle(context: Context, returns: Returns): void {
  // `none` and `[]` cannot decide, so they come last.
  const rank = (node: ast.Expression): number => Number(literalRankOf(context, node) === LiteralRank.untyped);
  returns.waiting.sort((a, b) => rank(a.node) - rank(b.node));
  for (const { node, fill } of returns.waiting) fill(returnedValue(context, returns, node, returns.hint));
  settleAsVoid(context, returns);
  if (returns.type) for (const complete of returns.earlyExits) complete(returns.type);
}

function settleAsVoid({ types }: Context, returns: Returns): void {
  if (returns.mayBeVoid) returns.type ??= returns.canFail ? types.fallible(VOID) : VOID;
}

/** Leaves the function with a value of its result type, which may only be known later. */
export function leaveWith(returns: Returns, span: Span, valueFor: (result: Type) => Expression): Expression {
  if (returns.type) return leave(valueFor(returns.type), span);
  const steps: Expression[] = [];
  returns.earlyExits.push((result) => steps.push(leave(valueFor(result), span)));
  return { kind: "block", type: NEVER, span, steps, isScope: false };
}

/** If control can reach the end of the body, adds the implicit `return` or reports the missing one. */
function finish(context: Context, body: Expression, node: ast.Statement, name: Span): Expression {
  const { result, traits } = context.owner;
  if (body.type !== VOID || result === INVALID) return body;
  const end: Span = { file: node.file, start: node.end - 1, end: node.end };
  const subject = traits.isLambda ? "this lambda" : `\`${name.file.text.slice(name.start, name.end)}\``;
  if (traits.noReturn) {
    return context.error(name, `${subject} is marked \`@noreturn\` but can reach its end`, {
      hints: ["end each path with `panic`, `exit`, a `loop` with no `break`, or another `@noreturn` call"],
    });
  }
  if (withoutFailure(result) === VOID) return statements([body, leave(succeed(nothing(end), result), end)], node);
  const last = node.kind === "block" ? node.statements.at(-1) : node;
  const head = last?.kind === "while" && last === context.endlessWhile ? { ...last, end: last.body.start } : undefined;
  return context.error(name, `${subject} must return ${quoted(withoutFailure(result))} on every path`, {
    isUniversal: true,
    related: [{ span: end, message: "it can reach this end without a `return`" }],
    hints: [
      fix`write ${head && replace(head, "loop ")} in place of \`while true:\`, and the compiler knows that it does not end`,
    ],
  });
}

export function succeed(value: Expression, result: Type): Expression {
  return result.kind === "fallible" ? apply("present", value, result) : value;
}

/** The function that a `return`, `try` or `fail` would leave. Reports an error if it cannot leave one. */
export function functionToLeave(
  context: Context,
  span: Span,
  word: string,
  instead: () => readonly Hint[] = () => [],
): Returns | undefined {
  const { returns, isInDefer, owner } = context;
  if (returns && !isInDefer && !owner.traits.noReturn) return returns;
  const problem = isInDefer
    ? "cannot jump out of a `defer`"
    : returns
      ? "cannot leave a function marked `@noreturn`"
      : "is outside any function";
  return void context.error(span, `\`${word}\` ${problem}`, { hints: instead() });
}

function exitAdvice(context: Context, value: ast.Expression | undefined, span: Span): Hint {
  if (context.returns || context.isInDefer || !hasPrelude(context, "exit")) return undefined;
  const status = value?.kind === "integer" && value.value >= 0n && value.value < 256n ? value.value : undefined;
  if (value && status === undefined) return "`exit` ends the program";
  return fix`end the program with ${replace(span, `exit(${status ?? 0})`)}`;
}

export function checkReturn(context: Context, node: ast.Expression | undefined, span: Span): Expression {
  const returns = functionToLeave(context, span, "return", () => [exitAdvice(context, node, span)]);
  if (!returns) return leave(node ? check(context, node, INVALID) : invalid(span), span);
  if (node) returns.mayBeVoid = false;
  else settleAsVoid(context, returns);
  if (node && (returns.type || !isLiteral(context, node))) {
    return leave(returnedValue(context, returns, node, undefined), span);
  }
  if (node) {
    const steps: Expression[] = [];
    returns.waiting.push({ node, fill: (value) => steps.push(leave(value, span)) });
    return { kind: "block", type: NEVER, span, steps, isScope: false };
  }
  const wanted = returns.type && withoutFailure(returns.type);
  if (wanted !== VOID && wanted !== INVALID) {
    const hint =
      wanted?.kind === "option"
        ? fix`to return no value, write ${replace(span, "return none")}`
        : "the function returns a value elsewhere or declares one";
    context.error(span, `this \`return\` needs a value${wanted ? ` of type ${quoted(wanted)}` : ""}`, {
      hints: [hint],
    });
  }
  return leave(succeed(nothing(span), returns.type ?? VOID), span);
}

function returnedValue(context: Context, returns: Returns, node: ast.Expression, hint: Type | undefined): Expression {
  const value = check(context, node, returns.type ? withoutFailure(returns.type) : hint);
  if (!returns.type && value.type !== INVALID) {
    let type = value.type === NEVER ? VOID : value.type;
    if (returns.isOptional && type !== VOID && type.kind !== "option") type = context.types.option(type);
    returns.type = returns.canFail ? context.types.fallible(type) : type;
  }
  if (!returns.type) return value;
  const wanted = withoutFailure(returns.type);
  if (wanted === VOID && value.type !== VOID && value.type !== NEVER && value.type !== INVALID) {
    return context.error(node, "this function returns no value", {
      hints: [
        context.outer ? undefined : `to return one, it needs a result type after \`->\`, and a value on every path`,
      ],
    });
  }
  const advice = returns.isInferred
    ? `the result type was inferred as ${quoted(wanted)}; state the one you mean with \`->\``
    : undefined;
  return succeed(convert(context, value, wanted, advice), returns.type);
}

/** The expected type may be open: the lambda takes from it what is known, and settles the rest. */
export function checkLambda(
  outer: Context,
  node: ast.Lambda,
  expectation: Type | undefined,
  resultHint?: Type,
): Expression {
  const target = withoutOptions(expectation);
  let expected = target?.kind === "function" ? target : undefined;
  let isSilenced = expectation === INVALID;
  if (expected && expected.parameters.length !== node.parameters.length) {
    const count = expected.parameters.length;
    outer.error(
      node,
      `this lambda must take ${count} parameter${count === 1 ? "" : "s"}, but takes ${node.parameters.length}`,
      {
        hints: [`${quoted(expected)} is expected here`],
      },
    );
    [expected, isSilenced] = [undefined, true];
  }
  const owner = newFunction(`${outer.owner.name}.lambda`, node, { isLambda: true, isStd: outer.file.isStd });
  const context = new Context(outer.checker, outer, owner, outer);
  owner.parameters = node.parameters.map((parameter, index) => {
    const type = parameter.type ? resolveType(context, parameter.type) : expected?.parameters[index].type;
    if (type && !type.isOpen) return context.declare(parameter.name, type);
    const { text } = parameter.name;
    if (!isSilenced) {
      context.error(parameter, `nothing tells the type of \`${text}\``, {
        hints: ["write it before the name, as in `fn int x => x * 2`"],
      });
    }
    return context.declare(parameter.name, INVALID);
  });
  const returns = lambdaReturns(context, node, expected, resultHint);
  context.returns = returns;
  const body =
    node.body.kind === "block" ? checkScoped(context, node.body) : expressionBody(context, returns, node.body);
  settle(context, returns);
  owner.result = returns.type ?? INVALID;
  owner.body =
    node.body.kind === "block"
      ? finish(context, body, node.body, { file: node.file, start: node.start, end: node.start + 2 })
      : body;
  const type = context.types.function(
    owner.parameters.map(({ type }) => ({ type, isMut: false })),
    owner.result,
  );
  return isSilenced ? invalid(node) : { kind: "closure", type: admit(outer, type, node), span: node, function: owner };
}

function lambdaReturns(
  context: Context,
  node: ast.Lambda,
  expected: FunctionType | undefined,
  hint: Type | undefined,
): Returns {
  const canFail = expected?.result.kind === "fallible";
  let type = node.result ? resolveResult(context, node.result) : expected?.result;
  if (type?.isOpen) type = undefined;
  const isInferred = type === undefined;
  if (isInferred && node.body.kind === "block" && !context.checker.scopes.returnsValue.has(node)) {
    type = canFail ? context.types.fallible(VOID) : VOID;
  }
  const isOptional = expected !== undefined && withoutFailure(expected.result).kind === "option";
  const mayBeVoid = context.checker.scopes.returnsValue.get(node) === "perhaps";
  return { type, isInferred, mayBeVoid, canFail, isOptional, hint, waiting: [], earlyExits: [] };
}

function expressionBody(context: Context, returns: Returns, node: ast.Expression): Expression {
  const { type } = returns;
  const dropsResult = type && withoutFailure(type) === VOID && ["call", "try", "spawn"].includes(node.kind);
  if (!dropsResult) return leave(returnedValue(context, returns, node, returns.hint), node);
  return sequence([check(context, node, undefined)], leave(succeed(nothing(node), type), node));
}
