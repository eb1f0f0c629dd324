/** Calls whose callee is known and whose arguments are checked, whether they are written or stand for an operator. */
import type { Span } from "../../source/file.js";
import { isOperatorName, methodKey } from "../../syntax/kinds.js";
import { noteUse } from "../declarations/attributes.js";
import { defaultOfParameter } from "../declarations/defaults.js";
import { callInstance, instantiate, signatureOf, type Template } from "../declarations/instances.js";
import { resultRule } from "../declarations/operator-rules.js";
import { admit } from "../declarations/resolve.js";
import { call, invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { INVALID, isUnknown, NEVER, quoted, type Type, VOID } from "../model/type.js";
import type { Context } from "../state/context.js";
import { convert, convertQuietly } from "./conversions.js";
import { knownFrom } from "./pairing.js";
import { describeUnsafe, isUnsafe, requireUnsafe } from "./unsafe.js";

/** The arguments are converted already. `given` has the index of the parameter of each; the others take defaults. */
export function callResolved(
  context: Context,
  template: Template,
  typeArguments: readonly Type[],
  self: Expression | undefined,
  args: readonly Expression[],
  span: Span,
  given: readonly number[],
): Expression {
  const { definition, symbol } = template;
  if (isUnsafe(definition)) requireUnsafe(context, span, `calling ${describeUnsafe(definition)}`);
  if (self && symbol.definition.kind === "interface") {
    const result = knownFrom(context, template, self.type).apply(signatureOf(context.checker, template).result ?? VOID);
    const method = methodKey(definition);
    return { kind: "callInterface", type: admit(context, result, span), span, object: self, method, args };
  }
  const instance = instantiate(context, template, typeArguments, span);
  if (!instance) return invalid(span);
  if (context.file.isStd && !symbol.file.isStd && isUnsafe(definition)) {
    context.checker.unsafeCallsInStd.set(context.owner, instance.typed);
  }
  const values = self ? [self, ...args] : [...args];
  const positions = self ? [0, ...given.map((index) => index + 1)] : [...given];
  for (const index of args.length < instance.parameters.length ? instance.parameters.keys() : []) {
    const compute = given.includes(index) ? undefined : defaultOfParameter(context.checker, instance, index);
    if (!compute) continue;
    values.push(call(compute, [], span));
    positions.push(self ? index + 1 : index);
  }
  const isInOrder = positions.every((position, at) => position === at);
  return callInstance(context, instance, values, span, isInOrder ? undefined : positions);
}

/** Whether the parameter is an index or a size for one of the library's collections. */
export function takesIndex({ symbol, definition }: Template, position: number): boolean {
  return (
    symbol.file.isStd && symbol.kind === "type" && /^(index|count)$/.test(definition.parameters[position].name.text)
  );
}

/** The type that a method wants for a parameter, unless that is for the arguments to tell. */
export function parameterType(context: Context, method: Template, owner: Type, index: number): Type | undefined {
  const declared = signatureOf(context.checker, method).parameters.at(index)?.type ?? INVALID;
  const type = knownFrom(context, method, owner).apply(declared);
  return type.isOpen ? undefined : type;
}

/** Calls the method that an operator or a loop stands for. One with a wrong signature is reported at its definition. */
export function callImplied(
  context: Context,
  method: Template,
  self: Expression,
  operands: readonly Expression[],
  span: Span,
): Expression {
  const { name, modifier } = method.definition;
  const { generics, parameters, result } = signatureOf(context.checker, method);
  const isWellFormed = parameters.length === operands.length && parameters.every(({ isMut }) => !isMut);
  if (!isWellFormed || modifier !== (self.kind === "reference" ? "mut" : undefined)) return invalid(span);
  noteUse(context, method.definition, span, name.text);
  context.note(span, undefined, name);
  const known = knownFrom(context, method, self.type);
  for (const [index, { type }] of operands.entries()) known.unify(parameters[index].type, type, true);
  const args = operands.map((operand, index) =>
    (takesIndex(method, index) ? convertQuietly : convert)(context, operand, known.apply(parameters[index].type)),
  );
  const missing = generics.find((symbol) => !known.bound.has(symbol));
  if (missing && args.every(({ type }) => type !== INVALID)) {
    return context.error(span, `nothing tells what \`${missing.name}\` is in this use of \`${name.text}\``);
  }
  const typeArguments = generics.map((symbol) => known.bound.get(symbol) ?? INVALID);
  const value = callResolved(context, method, typeArguments, self, args, span, [...args.keys()]);
  if (!isOperatorName(name) || value.type === NEVER || isUnknown(value.type)) return value;
  const broken = resultRule(name.text, value.type);
  // What a generic infers is known only now, so its definition has not been refused.
  if (broken && !result && generics.length > 0) {
    context.error(span, `the operator \`${name.text}\` ${broken}, but here it returns ${quoted(value.type)}`, {
      related: [{ span: name, message: "it is declared here" }],
    });
  }
  return broken ? invalid(span) : value;
}
