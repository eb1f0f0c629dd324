/**
 * Checks arguments against parameters, and infers type arguments on the way. They are taken from these, in order: the
 * expected type, where no conversion could lead to it; the parameter types that a lambda writes out; arguments with a
 * type of their own; literals; the rest of each lambda; and last the expected type in any other case.
 */

import type { TypeParameterSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix, remove, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { phrase } from "../../syntax/code.js";
import { channelTypeAdvice } from "../advice/tasks.js";
import { constraintsOf } from "../declarations/constraints.js";
import { lookUpMethod } from "../declarations/embedding.js";
import { interfaceMethods, isEligible, offeredType } from "../declarations/interfaces.js";
import { resolveType } from "../declarations/resolve.js";
import { invalid, referTo } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import {
  INVALID,
  isChannel,
  isNamed,
  isValue,
  type Parameter,
  quoted,
  type Type,
  VOID,
  withoutFailure,
  withoutOptions,
} from "../model/type.js";
import { canConvert, commonType } from "../rules/conversions.js";
import { LiteralRank, literalRankOf } from "../rules/literals.js";
import type { Context } from "../state/context.js";
import { convert, convertQuietly, reportMismatch } from "./conversions.js";
import { check, checkValue, requireValue, symbolNamed } from "./expressions.js";
import { isPlace, requirePlace } from "./places.js";
import { checkLambda } from "./returns.js";

export class TypeArguments {
  readonly bound = new Map<TypeParameterSymbol, Type>();
  /** Bound from a value that could still convert to something wider. */
  readonly #loose = new Set<TypeParameterSymbol>();

  constructor(private readonly context: Context) {}

  apply(type: Type): Type {
    return this.context.types.substitute(type, this.bound);
  }

  /** Binds the type parameters in `pattern` from `actual`. A mismatch is reported later, by the conversion. */
  unify(pattern: Type, actual: Type, mayConvert: boolean): void {
    if (!pattern.isOpen || actual.isOpen) return;
    if (pattern.kind === "parameter") return this.#bind(pattern.symbol, actual, mayConvert);
    if (pattern.kind === "option" && actual.kind !== "option") return this.unify(pattern.content, actual, mayConvert);
    if (pattern.kind === actual.kind && (!isNamed(pattern) || !isNamed(actual) || pattern.symbol === actual.symbol)) {
      if (pattern.parts.length !== actual.parts.length) return;
      const partsConvert = mayConvert && (pattern.kind === "option" || pattern.kind === "tuple");
      for (const [index, part] of pattern.parts.entries()) this.unify(part, actual.parts[index], partsConvert);
    } else if (pattern.kind === "interface" && mayConvert) {
      for (const wanted of interfaceMethods(this.context, pattern)) {
        const method = lookUpMethod(this.context, actual, wanted.name);
        if (!method || !isEligible(method) || wanted.type.kind !== "function") continue;
        this.unify(wanted.type, offeredType(this.context, method, wanted.type), false);
      }
    }
  }

  #bind(symbol: TypeParameterSymbol, actual: Type, mayConvert: boolean): void {
    const earlier = this.bound.get(symbol);
    if (!isValue(actual) || (earlier && !this.#loose.has(symbol))) return;
    this.bound.set(symbol, earlier && mayConvert ? (commonType(this.context, earlier, actual) ?? earlier) : actual);
    if (mayConvert) this.#loose.add(symbol);
    else this.#loose.delete(symbol);
    // In `<S: Source<T>, T>`, the methods of `S` tell what `T` is.
    if (!earlier)
      for (const constraint of constraintsOf(this.context.checker, symbol)) this.unify(constraint, actual, true);
  }
}

export interface Pairing {
  readonly parameter: Parameter;
  readonly argument: ast.Argument;
  readonly isIndex?: boolean;
}

export interface Goal {
  /** What is being called, for messages. */
  readonly name: string;
  readonly span: Span;
  readonly generics: readonly TypeParameterSymbol[];
  readonly result: Type | undefined;
  readonly expected: Type | undefined;
}

export interface CheckedArguments {
  readonly args: Expression[];
  /** Absent if they could not be inferred. */
  readonly typeArguments: Type[] | undefined;
}

export function checkArguments(
  context: Context,
  pairings: readonly Pairing[],
  goal: Goal,
  known: TypeArguments,
): CheckedArguments {
  const hints = expectations(context, goal, known);
  const values = new Array<Expression>(pairings.length);
  const order = pairings.map((_, index) => index);
  if (goal.generics.some((symbol) => !known.bound.has(symbol))) {
    for (const pairing of pairings) learnFromLambdaHead(context, pairing, known);
    const priority = pairings.map(({ argument }) => priorityOf(context, argument.value));
    order.sort((a, b) => priority[b] - priority[a]);
  }
  let isSilenced = goal.expected === INVALID;
  for (const index of order) {
    const { parameter, argument } = pairings[index];
    values[index] = checkArgument(context, argument.value, known.apply(parameter.type), hints, isSilenced);
    isSilenced ||= values[index].type === INVALID;
    known.unify(parameter.type, values[index].type, !parameter.isMut);
  }
  for (const [symbol, type] of hints.bound) if (!known.bound.has(symbol)) known.bound.set(symbol, type);
  const typeArguments = goal.generics.map((symbol) => known.bound.get(symbol) ?? INVALID);
  if (typeArguments.includes(INVALID)) {
    reportUninferred(context, pairings, values, goal, known);
    return { args: values, typeArguments: undefined };
  }
  const args = pairings.map(({ parameter, argument, isIndex }, index) =>
    isIndex && !argument.isMut
      ? convertQuietly(context, values[index], known.apply(parameter.type))
      : pass(context, values[index], argument, known.apply(parameter.type), parameter.isMut),
  );
  return { args, typeArguments };
}

/** Binds in `known` the type parameters that the expected type forces, and returns those that it only suggests. */
function expectations(context: Context, { result, expected }: Goal, known: TypeArguments): TypeArguments {
  const hints = new TypeArguments(context);
  if (!result?.isOpen || !expected || expected === INVALID) return hints;
  const wanted = withoutFailure(result);
  const core = withoutOptions(wanted) ?? wanted;
  if (core.kind === "parameter") hints.unify(wanted, expected, true);
  else (core.kind === "tuple" ? hints : known).unify(core, withoutOptions(expected) ?? expected, false);
  return hints;
}

function learnFromLambdaHead(context: Context, { parameter, argument }: Pairing, known: TypeArguments): void {
  const wanted = withoutOptions(parameter.type);
  if (argument.value.kind !== "lambda" || wanted?.kind !== "function") return;
  const written = argument.value.parameters;
  if (written.length !== wanted.parameters.length) return;
  for (const [index, { type }] of written.entries()) {
    if (type) known.unify(wanted.parameters[index].type, resolveType(context, type), false);
  }
}

function takesOpenType(context: Context, node: ast.Expression): boolean {
  const symbol = symbolNamed(context, node);
  if (symbol?.kind !== "function") return node.kind === "lambda";
  return symbol.definition.generics.length > 0 || symbol.definition.parameters.at(-1)?.initial !== undefined;
}

function priorityOf(context: Context, node: ast.Expression): number {
  return takesOpenType(context, node) ? LiteralRank.character / 2 : literalRankOf(context, node);
}

function checkArgument(
  context: Context,
  node: ast.Expression,
  wanted: Type,
  hints: TypeArguments,
  isSilenced: boolean,
): Expression {
  if (!wanted.isOpen) {
    const value = check(context, node, wanted);
    return value.type === VOID ? requireValue(context, value) : value;
  }
  const hinted = hints.apply(wanted);
  if (node.kind !== "lambda") {
    const expected = takesOpenType(context, node) ? wanted : hinted.isOpen ? undefined : hinted;
    return checkValue(
      context,
      node,
      expected ?? (isSilenced && literalRankOf(context, node) === LiteralRank.untyped ? INVALID : undefined),
    );
  }
  const [open, suggested] = [withoutOptions(wanted), withoutOptions(hinted)];
  if (open?.kind !== "function" || suggested?.kind !== "function") {
    return checkLambda(context, node, hinted.isOpen ? undefined : hinted);
  }
  if (isSilenced && suggested.parameters.some(({ type }) => type.isOpen)) return checkLambda(context, node, INVALID);
  // A suggested result type only guides the lambda's literals, unless a parameter has the same type parameter.
  const taken = new TypeArguments(context);
  for (const [index, { type }] of open.parameters.entries()) taken.unify(type, suggested.parameters[index].type, false);
  const resultHint = suggested.result.isOpen ? undefined : withoutFailure(suggested.result);
  return checkLambda(context, node, context.types.function(suggested.parameters, taken.apply(open.result)), resultHint);
}

function reportUninferred(
  context: Context,
  pairings: readonly Pairing[],
  values: readonly Expression[],
  goal: Goal,
  known: TypeArguments,
): void {
  if (goal.expected === INVALID || values.some((value) => value.type === INVALID)) return;
  const culprit = pairings.findIndex(({ parameter }) => known.apply(parameter.type).isOpen);
  if (culprit >= 0) return void reportMismatch(context, values[culprit], known.apply(pairings[culprit].parameter.type));
  const missing = goal.generics.find((symbol) => !known.bound.has(symbol));
  if (goal.name === "Channel" && goal.result && isChannel(goal.result)) {
    const hints = [channelTypeAdvice(context, goal.span)];
    return void context.error(goal.span, "nothing tells what this `Channel` carries", { hints });
  }
  context.error(goal.span, `nothing tells what \`${missing?.name}\` is in this use of \`${goal.name}\``, {
    hints: [
      `write the type argument${goal.generics.length > 1 ? "s" : ""} after a dot, as in \`${goal.name}.<…>\`, or give the result to a variable whose type is written out`,
    ],
  });
}

function pass(context: Context, value: Expression, argument: ast.Argument, type: Type, isMut: boolean): Expression {
  if (value.type === INVALID || type === INVALID) return invalid(argument);
  if (argument.isMut !== isMut) {
    const message = isMut ? "this parameter is `mut`, and the call must say so" : "this parameter is not `mut`";
    return context.error(argument, message, { hints: [mutAdvice(context, value, argument, type)] });
  }
  if (!isMut) return convert(context, value, type);
  if (value.type === type) return reference(context, value, argument.value, "passed as `mut`");
  return context.error(
    argument.value,
    `a \`mut\` argument must be exactly ${quoted(type)}, but this is ${quoted(value.type)}`,
  );
}

function mutAdvice(context: Context, value: Expression, argument: ast.Argument, type: Type): Hint {
  if (argument.isMut) {
    const { file, label } = argument;
    const start = file.text.indexOf("mut", label?.end ?? argument.start);
    const word = canConvert(context, value.type, type) ? remove({ file, start, end: start + "mut".length }) : undefined;
    return fix`remove ${word} here, unless the function is to change it`;
  }
  if (value.type !== type || !isPlace(context, value, argument.value)) {
    return `it takes a variable, field or element of type ${quoted(type)} that can be changed`;
  }
  const unnamed = argument.label ? argument.value : argument;
  return fix`write ${replace(unnamed, ...phrase("mut ", argument.value).pieces)}`;
}

export function reference(context: Context, place: Expression, node: ast.Expression, action: string): Expression {
  return requirePlace(context, place, node, action) ? referTo(place, node) : invalid(node);
}

/** Looks for errors in the arguments of a call that has already gone wrong. */
export function skimArguments(context: Context, args: readonly ast.Argument[]): void {
  for (const argument of args) check(context, argument.value, INVALID);
}

export function countText(count: number, noun: string): string {
  return `${count === 0 ? "no" : count} ${noun}${count === 1 ? "" : "s"}`;
}
