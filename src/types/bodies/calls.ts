/** Calls as they are written: finds out what is called, and checks the arguments. */

import type { TypeSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { noteBytesWritten } from "../advice/notes.js";
import { isRepeatable } from "../advice/rewrites.js";
import { noteUse } from "../declarations/attributes.js";
import { follow, lookUpMethod } from "../declarations/embedding.js";
import { findMethod, signatureOf, type Template, templateOf } from "../declarations/instances.js";
import { variantIndex } from "../declarations/records.js";
import { runtimeType } from "../declarations/resolve.js";
import { invalid, read, referTo } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { builtinName, INVALID, type Type } from "../model/type.js";
import { isHidden } from "../rules/members.js";
import type { Context } from "../state/context.js";
import { checkArguments, reference } from "./arguments.js";
import { checkBuiltin } from "./builtins.js";
import { checkConstruction, checkVariant } from "./constructors.js";
import { checkCrossingCall } from "./crossing.js";
import { checkValue, symbolNamed } from "./expressions.js";
import { passOnIfCovered } from "./failures.js";
import { checkFurtherArgument } from "./foreign.js";
import { callValue } from "./function-values.js";
import { checkField, noteMemberUse, reportNoStatic } from "./members.js";
import { abandon, knownFrom, pairUp } from "./pairing.js";
import { checkReflectedCall } from "./reflection/members.js";
import { checkReflection } from "./reflection/questions.js";
import { callResolved } from "./resolved-calls.js";
import { callRuntime } from "./runtime-calls.js";
import { checkWaitedCall } from "./spawn.js";
import { refuseTypeArguments, typeArgumentsFor, typeWritten } from "./type-arguments.js";

export function checkCall(context: Context, node: ast.Call, expected: Type | undefined): Expression {
  return passOnIfCovered(context, node, resolveCall(context, node, expected));
}

/** A call, with the `.<…>` taken off its callee. */
interface Invocation {
  readonly node: ast.Call;
  readonly callee: ast.Expression;
  readonly application: ast.ExpressionOf<"typeApplication"> | undefined;
  readonly expected: Type | undefined;
}

/** A failure of the call itself is left unhandled. */
export function resolveCall(context: Context, node: ast.Call, expected: Type | undefined): Expression {
  const application = node.callee.kind === "typeApplication" ? node.callee : undefined;
  const callee = application?.object ?? node.callee;
  const call: Invocation = { node, callee, application, expected };
  const symbol = symbolNamed(context, callee);
  if (symbol?.kind === "builtin") {
    if (!application) return checkBuiltin(context, symbol.name, node);
    refuseTypeArguments(context, application);
    return abandon(context, node);
  }
  if (symbol?.kind === "function") {
    noteUse(context, symbol.definition, callee, symbol.name);
    if (builtinName(symbol)) return checkReflection(context, symbol, node);
    return callTemplate(context, templateOf(symbol), undefined, undefined, call);
  }
  const built = typeWritten(context, node.callee);
  if (built) return checkConstruction(context, built, node, expected);
  const owner = callee.kind === "member" ? symbolNamed(context, callee.object) : undefined;
  if (callee.kind !== "member" || owner?.kind === "module") {
    return callValue(context, checkValue(context, node.callee, undefined), node);
  }
  const reflected = owner && context.reflected.get(owner);
  if (reflected && !application) return checkReflectedCall(context, reflected, callee.name, node);
  const type = typeWritten(context, callee.object);
  return type ? callStatic(context, type, callee, call) : callMethod(context, callee, call);
}

function callStatic(context: Context, type: Type, callee: ast.ExpressionOf<"member">, call: Invocation): Expression {
  const { node, application, expected } = call;
  const variant = type.kind === "enum" ? variantIndex(context.checker, type, callee.name.text) : undefined;
  if (type.kind === "enum" && variant !== undefined) {
    if (!application) return checkVariant(context, type, variant, callee, node, expected);
    refuseTypeArguments(context, application);
    return abandon(context, node);
  }
  const method = findMethod(context.checker, type, callee.name.text);
  if (method?.definition.modifier !== "static" || method.symbol.kind !== "type") {
    reportNoStatic(context, type, callee.name);
    return abandon(context, node);
  }
  noteMemberUse(context, method.symbol, method.definition, callee.name);
  return callTemplate(context, method, type, undefined, call);
}

function callMethod(context: Context, callee: ast.ExpressionOf<"member">, call: Invocation): Expression {
  const { node, application } = call;
  const { name } = callee;
  const isWaited = name.text === "wait" && callee.object.kind === "call" && !context.file.isStd;
  const outer = isWaited ? checkWaitedCall(context, callee) : checkValue(context, callee.object, undefined);
  const method = lookUpMethod(context, outer.type, name.text);
  if (method?.symbol.kind !== "type" || isHidden(context, method.symbol, method.definition)) {
    const value = checkField(context, outer, callee, true);
    return callValue(
      context,
      application && value.type !== INVALID ? refuseTypeArguments(context, application) : value,
      node,
    );
  }
  const { modifier } = method.definition;
  noteMemberUse(context, method.symbol, method.definition, name, undefined, outer.type);
  if (modifier === "static") {
    context.error(name, `\`${name.text}\` is a \`static fn\``, {
      hints: [staticAdvice(context, callee, method.symbol)],
    });
    return abandon(context, node);
  }
  const object = follow(context.checker, outer, method.path, callee.object);
  const self =
    modifier === "mut"
      ? reference(context, object, callee.object, `changed by the \`mut fn\` \`${name.text}\``)
      : object;
  return callTemplate(context, method, object.type, self, call);
}

function staticAdvice(context: Context, callee: ast.ExpressionOf<"member">, owner: TypeSymbol): Hint {
  const isNamedHere = owner.file.module === context.file.module && owner.definition.generics.length === 0;
  if (!isNamedHere || !isRepeatable(callee.object)) return "call it on the type, not on a value";
  return fix`call it on the type: ${replace(callee, owner.name, ".", callee.name)}`;
}

function callTemplate(
  context: Context,
  template: Template,
  owner: Type | undefined,
  self: Expression | undefined,
  { node, callee, application, expected }: Invocation,
): Expression {
  const { definition } = template;
  const name = definition.name.text;
  const { generics, parameters, result } = signatureOf(context.checker, template);
  const written = application ? typeArgumentsFor(context, definition, application) : [];
  if (!written) return abandon(context, node);
  const known = knownFrom(context, template, owner, written);
  const use = callee.kind === "member" ? callee.name : callee;
  const shown = parameters.map(({ type, isMut }) =>
    type.isOpen ? { type: known.apply(type), isMut } : { type, isMut },
  );
  const isVariadic = definition.ellipsis !== undefined;
  const named = isVariadic ? { ...node, args: node.args.slice(0, parameters.length) } : node;
  const paired = pairUp(context, shown, named, `\`${name}\``, template);
  if (!paired) return abandon(context, node);
  const { args, typeArguments } = checkArguments(
    context,
    paired.pairings,
    { name, span: node, generics, result, expected },
    known,
  );
  if (!typeArguments) return invalid(node);
  // A panic in a chain of methods points at the method, which may be lines below where the chain starts.
  const span =
    self && node.file.text.lastIndexOf("\n", use.start) > node.start
      ? { file: node.file, start: use.start, end: node.end }
      : node;
  const further = isVariadic
    ? node.args.slice(parameters.length).map((each) => checkFurtherArgument(context, each))
    : [];
  const positions = isVariadic
    ? [...paired.positions, ...further.map((_, index) => args.length + index)]
    : paired.positions;
  const value = callResolved(
    context,
    template,
    typeArguments,
    self,
    isVariadic ? [...args, ...further] : args,
    span,
    positions,
  );
  noteBytesWritten(context, template, args);
  if (hasAttribute(definition, "crosses")) checkCrossingCall(context, name, value);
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

/** Keeps the memory behind a pointer until the enclosing block ends. */
function pin(context: Context, pointer: Expression): Expression {
  const { block } = context;
  const { span, type } = pointer;
  if (type.kind !== "pointer") return pointer;
  if (!block) return callRuntime(context, "pin_for_good", type.parts, [pointer], span);
  block.pins ??= context.temporary(context.types.option(runtimeType(context, "Pin", span)));
  block.pins.isAssigned = true;
  const list = referTo(read(block.pins, span), span);
  return callRuntime(context, "pin", type.parts, [list, pointer], span);
}
