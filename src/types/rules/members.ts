/** `x.name`: fields, variants, and what to say when there is no such thing. */
import type { ScopeSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import type * as ast from "../../syntax/ast.js";
import { call, sketch } from "../../syntax/code.js";
import { heldTypeAdvice, listing, operandAdvice } from "../advice/conversions.js";
import { unwrapAdvice } from "../advice/failures.js";
import { foreignMethodAdvice, nearestMember } from "../advice/members.js";
import { ancestryAt } from "../advice/rewrites.js";
import { checkVariant } from "../bodies/constructors.js";
import { checkSymbol, checkValue, symbolNamed } from "../bodies/expressions.js";
import { checkReflectedField } from "../bodies/reflection.js";
import { noteUse } from "../declarations/attributes.js";
import { findMethod, methodsOf, signatureOf } from "../declarations/instances.js";
import { enumShape, fieldsOf, variantIndex } from "../declarations/records.js";
import { bind, definitionOf, isPartial, openType } from "../declarations/resolve.js";
import { field, invalid } from "../model/build.js";
import type { Expression, Member } from "../model/tree.js";
import { type FunctionType, INVALID, isNumber, quoted, type Type } from "../model/type.js";
import type { Checker, Context, Site } from "../state/context.js";
import { checkLimit } from "./literals.js";

/** The type that a name stands for, with its parameters open if it is generic. */
export function typeNamed(
  context: Context,
  symbol: ScopeSymbol | undefined,
  use: ast.Expression | ast.Pattern,
): Type | undefined {
  if (symbol?.kind === "type parameter") return context.bindings.get(symbol) ?? INVALID;
  if (symbol?.kind !== "type") return undefined;
  noteUse(context, symbol.definition, use, symbol.name);
  return openType(context.checker, symbol);
}

export function checkMember(
  context: Context,
  node: ast.ExpressionOf<"member">,
  expected: Type | undefined,
): Expression {
  const owner = symbolNamed(context, node.object);
  if (owner?.kind === "module") return checkSymbol(context, context.symbolOf(node.name), node, expected);
  const reflected = owner && context.reflected.get(owner);
  if (reflected) return checkReflectedField(context, reflected, node);
  const type = typeNamed(context, owner, node.object);
  if (!type) return checkField(context, checkValue(context, node.object, undefined), node);
  if (isNumber(type)) return checkLimit(context, type, node);
  const variant = type.kind === "enum" ? variantIndex(context.checker, type, node.name.text) : undefined;
  if (type.kind === "enum" && variant !== undefined) {
    return checkVariant(context, type, variant, node, undefined, expected);
  }
  return reportNoStatic(context, type, node.name);
}

export function checkField(context: Context, object: Expression, node: ast.ExpressionOf<"member">): Expression {
  const { type } = object;
  const { name } = node;
  if (type === INVALID) return invalid(node);
  const fields = fieldsOf(context.checker, type);
  const index = fields.findIndex((each) => each.name === name.text);
  const declaration = fields[index]?.node;
  const owner = definitionOf(context.checker, type);
  if (index < 0 || (declaration && owner && isHidden(context, owner, declaration))) {
    return reportNoMember(context, object, name, false);
  }
  if (declaration && owner) noteMemberUse(context, owner, declaration, name, fields[index].type);
  return field(object, index, fields[index].type, node);
}

/** The private members of the standard library's types are not even mentioned to programs. */
export function isHidden(context: Context, owner: TypeSymbol, member: ast.Marks): boolean {
  return owner.file.isStd && !isVisible(context, owner, member);
}

function isVisible(site: Site, owner: TypeSymbol, member: ast.Marks): boolean {
  return member.isPublic || owner.definition.kind === "interface" || site.seesInside(owner);
}

/** Checks that the member may be used here. */
export function noteMemberUse(
  context: Context,
  owner: TypeSymbol,
  member: ast.Field | ast.FunctionDefinition,
  use: ast.Name | ast.Argument,
  type?: Type,
): void {
  const name = member.name.text;
  context.note(use, type, member.name);
  noteUse(context, member, use, name);
  // `str` is how a value prints, and so needs no `pub`.
  if (isVisible(context, owner, member) || ("body" in member && name === "str")) return;
  const detail = owner.file.isStd
    ? {}
    : { related: [{ span: member.name, message: "it is declared here" }], hints: ["mark it `pub` to use it outside"] };
  context.error(
    use,
    `the ${"body" in member ? "method" : "field"} \`${name}\` of \`${owner.name}\` is private to the module \`${owner.file.module.name}\``,
    detail,
  );
}

export function membersOf(checker: Checker, type: Type): Member[] {
  const owner = definitionOf(checker, type);
  const members: Member[] = fieldsOf(checker, type).map(({ name, type, node }) => ({
    kind: "field",
    name,
    type,
    definition: node?.name,
    isPublic: node?.isPublic ?? true,
  }));
  for (const { name, span } of type.kind === "enum" ? enumShape(checker, type).variants : []) {
    members.push({ kind: "variant", name, type, definition: span, isPublic: true });
  }
  for (const definition of methodsOf(owner)) {
    if (!owner || !/^\w/.test(definition.name.text)) continue;
    const { generics, parameters, result } = signatureOf(checker, { symbol: owner, definition });
    const declared = checker.types.function(parameters, result ?? INVALID);
    members.push({
      kind: definition.modifier === "static" ? "static method" : "method",
      name: definition.name.text,
      type: checker.types.substitute(declared, bind(generics, type.parts)),
      definition: definition.name,
      isPublic: definition.isPublic || type.kind === "interface",
    });
  }
  return members;
}

function visibleMembers(context: Context, type: Type): Member[] {
  const owner = definitionOf(context.checker, type);
  return membersOf(context.checker, type).filter((member) => member.isPublic || (owner && context.seesInside(owner)));
}

/** The type of a method that this code may call on a value. */
export function findVisibleMethod(context: Context, type: Type, name: string): FunctionType | undefined {
  const method = visibleMembers(context, type).find((member) => member.kind === "method" && member.name === name);
  return method?.type.kind === "function" ? method.type : undefined;
}

export function reportNoMember(context: Context, object: Expression, name: ast.Name, isCalled: boolean): Expression {
  const { type } = object;
  if (type === INVALID || isPartial(type)) return invalid(name);
  const members = visibleMembers(context, type).filter(({ kind }) => kind === "field" || kind === "method");
  if (!isCalled && members.some((member) => member.name === name.text)) {
    return reportMethodAsValue(context, name);
  }
  return context.error(name, `${quoted(type)} has no ${isCalled ? "method" : "field"} \`${name.text}\``, {
    hints: [memberAdvice(context, object, name, members, isCalled)],
  });
}

function memberAdvice(
  context: Context,
  object: Expression,
  name: ast.Name,
  members: readonly Member[],
  isCalled: boolean,
): Hint {
  const { type } = object;
  if (type.kind === "option") return unwrapAdvice(context, object);
  const likely = foreignMethodAdvice(context, type, name) ?? nearestMember(context, name, members);
  if (likely) return likely;
  if (type.kind === "interface") return heldTypeAdvice(context, object);
  if (type.kind === "enum" && !isCalled) return "the payload of a variant is reached with `match`";
  const hasIt = (result: Type): boolean => visibleMembers(context, result).some((member) => member.name === name.text);
  const alike = members.filter(({ kind }) => (kind === "method") === isCalled);
  return operandAdvice(context, object, hasIt) ?? listing(isCalled ? "methods" : "fields", alike);
}

function reportMethodAsValue(context: Context, name: ast.Name): Expression {
  const method = ancestryAt(context).parentOf(name);
  const called = sketch(call(method?.kind === "member" ? method : name, "…"));
  return context.error(name, `\`${name.text}\` is a method, and a method is not a value`, {
    hints: [`call it as ${called}, or wrap the call in a lambda`],
  });
}

export function reportNoStatic(context: Context, type: Type, name: ast.Name): Expression {
  if (type === INVALID || isPartial(type)) return invalid(name);
  const method = findMethod(context.checker, type, name.text)?.definition;
  if (method?.modifier === "static") return reportMethodAsValue(context, name);
  if (method) {
    return context.error(name, `\`${name.text}\` needs an object`, {
      hints: ["call it on a value, or declare it as a `static fn`"],
    });
  }
  const candidates = visibleMembers(context, type).filter(({ kind }) => kind === "variant" || kind === "static method");
  const what = type.kind === "enum" ? "variant" : "static method";
  const hint = nearestMember(context, name, candidates) ?? listing(`${what}s`, candidates);
  return context.error(name, `${quoted(type)} has no ${what} \`${name.text}\``, { hints: [hint] });
}
