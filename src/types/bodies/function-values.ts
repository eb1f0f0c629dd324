/** Named functions as values, and calls through values. */

import { describeSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import { type Span, textOf } from "../../source/file.js";
import { described, fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { isBareCall } from "../../syntax/code.js";
import { takesOnly } from "../../syntax/kinds.js";
import { lostSemicolon, withoutParentheses } from "../advice/conversions.js";
import { isStatement } from "../advice/rewrites.js";
import { noteUse } from "../declarations/attributes.js";
import { forwarder } from "../declarations/defaults.js";
import { requireCFunction } from "../declarations/foreign.js";
import { instantiate, resultOf, signatureOf, type Template } from "../declarations/instances.js";
import { invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { builtinName, INVALID, pointedFunction, quoted, type Type, withoutOptions } from "../model/type.js";
import type { Context } from "../state/context.js";
import { checkArguments, TypeArguments } from "./arguments.js";
import { symbolNamed } from "./expressions.js";
import { abandon, knownFrom, pairUp } from "./pairing.js";
import { describeUnsafe, isUnsafe, requireUnsafe } from "./unsafe.js";

export function callValue(context: Context, callee: Expression, node: ast.Call): Expression {
  const pointed = pointedFunction(callee.type);
  const type = pointed ?? callee.type;
  const isName = node.callee.kind === "name" || node.callee.kind === "member";
  const name = isName ? `\`${textOf(node.callee.kind === "member" ? node.callee.name : node.callee)}\`` : "this";
  if (type.kind !== "function") {
    if (type !== INVALID) reportNotCallable(context, callee, name, node);
    return abandon(context, node);
  }
  if (pointed) requireUnsafe(context, node, "calling through a `Ptr`");
  if (pointed && !requireCFunction(context, callee.type, node.callee)) return abandon(context, node);
  context.checker.usesC ||= pointed !== undefined;
  const pairings = pairUp(context, type.parameters, node, name, undefined)?.pairings;
  if (!pairings) return abandon(context, node);
  const goal = { name, span: node, generics: [], result: undefined, expected: undefined };
  return {
    kind: "callValue",
    type: type.result,
    span: node,
    callee,
    args: checkArguments(context, pairings, goal, new TypeArguments(context)).args,
  };
}

function reportNotCallable(context: Context, { type }: Expression, name: string, node: ast.Call): void {
  const symbol = symbolNamed(context, node.callee);
  const role = symbol
    ? `a ${describeSymbol(symbol)} of type `
    : node.callee.kind === "member"
      ? "a field of type "
      : "";
  const hints = [notCallableAdvice(context, type, node)];
  context.error(node.callee, `${name} is ${role}${quoted(type)}, not a function`, { hints });
}

function notCallableAdvice(context: Context, type: Type, node: ast.Call): Hint {
  const { file, callee, args } = node;
  if (type.kind === "option" && type.content.kind === "function") {
    return "it may be `none`: get at the function with `if var` or `or`";
  }
  if (node.end === callee.end) return "a statement must do something, such as call or assign";
  if (isStatement(context, node)) {
    // `rows [0].clear();` passes an array, where `rows[0].clear();` would index.
    const indexes =
      isBareCall(node) && args.length === 1 && args[0].value.kind === "call" && file.text[args[0].start] === "[";
    const gap = indexes ? replace({ file, start: callee.end, end: args[0].start }) : undefined;
    return fix`to index it, remove ${described("the space", gap)} before the \`[\``;
  }
  const isField = callee.kind === "member" && args.length === 0;
  return lostSemicolon(context, node, callee) ?? (isField ? withoutParentheses(node) : undefined);
}

/** The expected type may be open. */
export function checkFunctionValue(
  context: Context,
  template: Template,
  span: Span,
  expected: Type | undefined,
  written?: readonly Type[],
  { mayBeUnsafe = false } = {},
): Expression {
  const { definition } = template;
  const name = definition.name.text;
  noteUse(context, definition, span, name);
  if (builtinName(template.symbol)) return context.error(span, `\`${name}\` can only be called`);
  if (isUnsafe(definition) && !mayBeUnsafe) {
    return context.error(span, `${describeUnsafe(definition)} is not a value`, {
      hints: ["wrap the call in a function with an `unsafe` block"],
    });
  }
  const { generics, parameters, result } = signatureOf(context.checker, template);
  const known = knownFrom(context, template, undefined, written);
  const target = withoutOptions(expected);
  if (target?.kind === "function") {
    for (const [index, { type }] of target.parameters.slice(0, parameters.length).entries()) {
      known.unify(parameters[index].type, type, false);
    }
    if (result) known.unify(result, target.result, false);
  }
  const missing = generics.find((symbol) => !known.bound.has(symbol));
  if (missing) {
    const hints = [`write the type arguments, as in \`${name}.<…>\`, or state the function type that is wanted`];
    return expected === INVALID
      ? invalid(span)
      : context.error(span, `nothing tells what \`${missing.name}\` is in this use of \`${name}\``, { hints });
  }
  const instance = instantiate(
    context,
    template,
    generics.map((symbol) => known.bound.get(symbol) ?? INVALID),
    span,
  );
  if (!instance) return invalid(span);
  const isShorter = target?.kind === "function" && takesOnly(definition, target.parameters.length);
  const count = isShorter ? target.parameters.length : parameters.length;
  const type = context.types.function(instance.parameters.slice(0, count), resultOf(context, instance));
  return { kind: "closure", type, span, function: forwarder(context.checker, instance, count) };
}
