/** Calls of functions, methods and function values, and named functions as values. */

import { describeSymbol, type TypeSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import { type Span, textOf } from "../../source/file.js";
import { described, fix, quote, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { isBareCall } from "../../syntax/code.js";
import { lostSemicolon, withoutParentheses } from "../advice/conversions.js";
import { isRepeatable, isStatement } from "../advice/rewrites.js";
import { noteUse } from "../declarations/attributes.js";
import {
  callInstance,
  findMethod,
  instantiate,
  resultOf,
  signatureOf,
  type Template,
  templateOf,
} from "../declarations/instances.js";
import { fieldsOf, variantIndex } from "../declarations/records.js";
import { admit, runtimeType } from "../declarations/resolve.js";
import { blank, invalid, read } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { INVALID, type Parameter, quoted, type Type, typeText, VOID, withoutOptions } from "../model/type.js";
import { isHidden } from "../rules/members.js";
import type { Context } from "../state/context.js";
import { checkArguments, countText, type Pairing, reference, skimArguments, TypeArguments } from "./arguments.js";
import { checkBuiltin } from "./builtins.js";
import { checkConstruction, checkVariant } from "./constructors.js";
import { checkValue, symbolNamed } from "./expressions.js";
import { passOnIfCovered } from "./failures.js";
import { checkField, noteMemberUse, reportNoMember, reportNoStatic, typeNamed } from "./members.js";
import { checkReflectedCall } from "./reflection.js";
import { callRuntime } from "./runtime-calls.js";
import { describeUnsafe, isUnsafe, requireUnsafe } from "./unsafe.js";

export function checkCall(context: Context, node: ast.Call, expected: Type | undefined): Expression {
  return passOnIfCovered(context, node, resolveCall(context, node, expected));
}

function resolveCall(context: Context, node: ast.Call, expected: Type | undefined): Expression {
  const { callee } = node;
  const symbol = symbolNamed(context, callee);
  if (symbol?.kind === "builtin") return checkBuiltin(context, symbol.name, node);
  if (symbol?.kind === "function") {
    noteUse(context, symbol.definition, callee, symbol.name);
    return callTemplate(context, templateOf(symbol), undefined, undefined, node, expected);
  }
  const built = typeNamed(context, symbol, callee);
  if (built) return checkConstruction(context, built, node, expected);
  const owner = callee.kind === "member" ? symbolNamed(context, callee.object) : undefined;
  if (callee.kind !== "member" || owner?.kind === "module") {
    return callValue(context, checkValue(context, callee, undefined), node);
  }
  const reflected = owner && context.reflected.get(owner);
  if (reflected) return checkReflectedCall(context, reflected, callee.name, node);
  const type = typeNamed(context, owner, callee.object);
  return type ? callStatic(context, type, callee, node, expected) : callMethod(context, callee, node, expected);
}

function abandon(context: Context, node: ast.Call): Expression {
  skimArguments(context, node.args);
  return invalid(node);
}

function callStatic(
  context: Context,
  type: Type,
  callee: ast.ExpressionOf<"member">,
  node: ast.Call,
  expected: Type | undefined,
): Expression {
  const variant = type.kind === "enum" ? variantIndex(context.checker, type, callee.name.text) : undefined;
  if (type.kind === "enum" && variant !== undefined) {
    return checkVariant(context, type, variant, callee, node, expected);
  }
  const method = findMethod(context.checker, type, callee.name.text);
  if (method?.definition.modifier !== "static" || method.symbol.kind !== "type") {
    reportNoStatic(context, type, callee.name);
    return abandon(context, node);
  }
  noteMemberUse(context, method.symbol, method.definition, callee.name);
  return callTemplate(context, method, type, undefined, node, expected);
}

function callMethod(
  context: Context,
  callee: ast.ExpressionOf<"member">,
  node: ast.Call,
  expected: Type | undefined,
): Expression {
  const { name } = callee;
  const object = checkValue(context, callee.object, undefined);
  const method = findMethod(context.checker, object.type, name.text);
  if (method?.symbol.kind !== "type" || isHidden(context, method.symbol, method.definition)) {
    const isField = fieldsOf(context.checker, object.type).some((field) => field.name === name.text);
    return callValue(
      context,
      isField ? checkField(context, object, callee) : reportNoMember(context, object, name, true),
      node,
    );
  }
  const { modifier } = method.definition;
  noteMemberUse(context, method.symbol, method.definition, name);
  if (modifier === "static") {
    context.error(name, `\`${name.text}\` is a \`static fn\``, {
      hints: [staticAdvice(context, callee, method.symbol)],
    });
    return abandon(context, node);
  }
  const self =
    modifier === "mut"
      ? reference(context, object, callee.object, `changed by the \`mut fn\` \`${name.text}\``)
      : object;
  return callTemplate(context, method, object.type, self, node, expected);
}

function staticAdvice(context: Context, callee: ast.ExpressionOf<"member">, owner: TypeSymbol): Hint {
  const isNamedHere = owner.file.module === context.file.module && owner.definition.generics.length === 0;
  if (!isNamedHere || !isRepeatable(callee.object)) return "call it on the type, not on a value";
  return fix`call it on the type: ${replace(callee, owner.name, ".", callee.name)}`;
}

/** Pairs each argument with its parameter, or reports that it cannot. */
function pairUp(
  context: Context,
  parameters: readonly Parameter[],
  node: ast.Call,
  name: string,
  definition?: Span,
): Pairing[] | undefined {
  const { args } = node;
  const label = args.find((argument) => argument.label)?.label;
  if (label) {
    return void context.error(label, "the arguments of a function have no names", {
      hints: ["pass them in order; only fields are given by name"],
    });
  }
  if (args.length === parameters.length) {
    return args.map((argument, index) => ({ parameter: parameters[index], argument }));
  }
  const list = parameters.map(({ type, isMut }) => `${isMut ? "mut " : ""}${typeText(type)}`).join(", ");
  context.error(
    node,
    `${name} takes ${countText(parameters.length, "argument")}, but is given ${args.length || "none"}`,
    {
      related: definition ? [{ span: definition, message: "it is declared here" }] : [],
      hints:
        definition || parameters.every(({ type }) => type.kind === "parameter")
          ? []
          : [`it takes ${quote("(", list, ")")}`],
    },
  );
  return undefined;
}

/** The type arguments that a method gets from its owner's type. */
function knownFrom(context: Context, template: Template, owner: Type | undefined): TypeArguments {
  const known = new TypeArguments(context);
  const { generics } = signatureOf(context.checker, template);
  for (const [index, part] of owner?.parts.entries() ?? []) if (!part.isOpen) known.bound.set(generics[index], part);
  return known;
}

function callTemplate(
  context: Context,
  template: Template,
  owner: Type | undefined,
  self: Expression | undefined,
  node: ast.Call,
  expected: Type | undefined,
): Expression {
  const { definition, symbol } = template;
  const name = definition.name.text;
  const { generics, parameters, result } = signatureOf(context.checker, template);
  const known = knownFrom(context, template, owner);
  const use = node.callee.kind === "member" ? node.callee.name : node.callee;
  const shown = parameters.map(({ type, isMut }) =>
    type.isOpen ? { type: known.apply(type), isMut } : { type, isMut },
  );
  const pairings = pairUp(context, shown, node, `\`${name}\``, symbol.file.isStd ? undefined : definition.name);
  if (!pairings) return abandon(context, node);
  const { args, typeArguments } = checkArguments(
    context,
    pairings,
    { name, span: node, generics, result, expected },
    known,
  );
  if (!typeArguments) return invalid(node);
  // A panic in a chain of methods points at the method, which may be lines below where the chain starts.
  const span =
    self && node.file.text.lastIndexOf("\n", use.start) > node.start
      ? { file: node.file, start: use.start, end: node.end }
      : node;
  const value = callResolved(context, template, typeArguments, self, args, span);
  if (context.checker.options.recordFacts) {
    context.note(
      use,
      context.types.function(
        parameters.map(({ type, isMut }) => ({ type: known.apply(type), isMut })),
        value.type,
      ),
    );
  }
  return hasAttribute(definition, "pinned") ? pin(context, value) : value;
}

/** Calls a function or a method with arguments that are checked and converted. */
export function callResolved(
  context: Context,
  template: Template,
  typeArguments: readonly Type[],
  self: Expression | undefined,
  args: readonly Expression[],
  span: Span,
): Expression {
  const { definition, symbol } = template;
  if (isUnsafe(definition)) requireUnsafe(context, span, `calling ${describeUnsafe(definition)}`);
  if (!self || symbol.definition.kind !== "interface") {
    const instance = instantiate(context, template, typeArguments, span);
    if (instance && context.file.isStd && !symbol.file.isStd && isUnsafe(definition)) {
      context.checker.unsafeCallsInStd.set(context.owner, instance.typed);
    }
    return callInstance(context, instance, self ? [self, ...args] : args, span);
  }
  const result = knownFrom(context, template, self.type).apply(signatureOf(context.checker, template).result ?? VOID);
  return {
    kind: "callInterface",
    type: admit(context, result, span),
    span,
    object: self,
    method: definition.name.text,
    args,
  };
}

/** Keeps the memory behind a pointer until the enclosing block ends. */
function pin(context: Context, pointer: Expression): Expression {
  const { block } = context;
  const { span, type } = pointer;
  if (type.kind !== "pointer") return pointer;
  if (!block) return callRuntime(context, "pin_for_good", type.parts, [pointer], span);
  block.pins ??= context.temporary(context.types.option(runtimeType(context, "Pin", span)));
  block.pins.isAssigned = true;
  const list: Expression = { kind: "reference", type: block.pins.type, span, place: read(block.pins, span) };
  return callRuntime(context, "pin", type.parts, [list, pointer], span);
}

function callValue(context: Context, callee: Expression, node: ast.Call): Expression {
  const { type } = callee;
  const isName = node.callee.kind === "name" || node.callee.kind === "member";
  const name = isName ? `\`${textOf(node.callee.kind === "member" ? node.callee.name : node.callee)}\`` : "this";
  if (type.kind !== "function") {
    if (type !== INVALID) reportNotCallable(context, callee, name, node);
    return abandon(context, node);
  }
  const pairings = pairUp(context, type.parameters, node, name);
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
): Expression {
  const { definition } = template;
  const name = definition.name.text;
  noteUse(context, definition, span, name);
  if (isUnsafe(definition)) {
    return context.error(span, `${describeUnsafe(definition)} is not a value`, {
      hints: ["wrap the call in a function with an `unsafe` block"],
    });
  }
  const { generics, parameters, result } = signatureOf(context.checker, template);
  const known = new TypeArguments(context);
  const target = withoutOptions(expected);
  if (target?.kind === "function") {
    for (const [index, { type }] of target.parameters.slice(0, parameters.length).entries()) {
      known.unify(parameters[index].type, type, false);
    }
    if (result) known.unify(result, target.result, false);
  }
  const missing = generics.find((symbol) => !known.bound.has(symbol));
  if (missing) {
    const hints = ["state the function type that is wanted, as in `fn(int) -> int f = …;`"];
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
  const type = instance ? context.types.function(instance.parameters, resultOf(context, instance)) : INVALID;
  return instance ? { kind: "closure", type, span, function: instance.typed } : blank(type, span);
}
