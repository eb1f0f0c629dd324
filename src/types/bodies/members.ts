/** Checks `x.name`: a field or a variant, or the error when there is none of that name. */

import type { ScopeSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type * as ast from "../../syntax/ast.js";
import { call, sketch } from "../../syntax/code.js";
import { listing } from "../advice/conversions.js";
import { memberAdvice, nearestMember } from "../advice/members.js";
import { ancestryAt } from "../advice/rewrites.js";
import { noteUse } from "../declarations/attributes.js";
import { isPromised } from "../declarations/constraints.js";
import {
  type Embedded,
  embedsUnknown,
  findPromoted,
  follow,
  namesAlong,
  type Promoted,
} from "../declarations/embedding.js";
import { findMethod } from "../declarations/instances.js";
import { fieldsOf, variantIndex } from "../declarations/records.js";
import { definitionOf, openType } from "../declarations/resolve.js";
import { field, invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { INVALID, isDraft, isNumber, isPartial, isUnion, isUnknown, quoted, type Type } from "../model/type.js";
import { isHidden, isVisible, visibleMembers } from "../rules/members.js";
import type { Context } from "../state/context.js";
import { checkVariant } from "./constructors.js";
import { checkSymbol, checkValue, symbolNamed } from "./expressions.js";
import { checkLimit } from "./literals.js";
import { checkReflectedField } from "./reflection/members.js";
import { typeWritten } from "./type-arguments.js";
import { requireUnsafe } from "./unsafe.js";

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
  const type = typeWritten(context, node.object);
  if (!type) return checkField(context, checkValue(context, node.object, undefined), node, false);
  if (isNumber(type)) return checkLimit(context, type, node);
  const variant = type.kind === "enum" ? variantIndex(context.checker, type, node.name.text) : undefined;
  if (type.kind === "enum" && variant !== undefined) {
    return checkVariant(context, type, variant, node, undefined, expected);
  }
  return reportNoStatic(context, type, node.name);
}

export function checkField(
  context: Context,
  outer: Expression,
  node: ast.ExpressionOf<"member">,
  isCalled: boolean,
): Expression {
  const { checker } = context;
  const { name } = node;
  if (outer.type === INVALID) return invalid(node);
  const found = findField(context, outer.type, name.text);
  if (found?.kind === "ambiguous") return reportAmbiguous(context, outer.type, name, [found.first, found.second]);
  if (found?.kind !== "field") return reportNoMember(context, outer, name, isCalled);
  const { node: declaration, type } = fieldsOf(checker, found.owner)[found.index];
  const owner = definitionOf(checker, found.owner);
  if (declaration && owner) {
    if (isHidden(context, owner, declaration)) return reportNoMember(context, outer, name, false);
    noteMemberUse(context, owner, declaration, name, type);
  }
  if (isUnion(found.owner)) requireUnsafe(context, node, "reading or writing a field of a union");
  return field(follow(checker, outer, found.path, node), found.index, type, node);
}

function findField(context: Context, owner: Type, name: string): Promoted | undefined {
  if (isDraft(owner)) return undefined;
  const index = fieldsOf(context.checker, owner).findIndex((each) => each.name === name);
  if (index >= 0) return { kind: "field", owner, path: [], index };
  return findMethod(context.checker, owner, name) ? undefined : findPromoted(context, owner, name);
}

function reportAmbiguous(context: Context, type: Type, name: ast.Name, ways: readonly Embedded[]): Expression {
  const [first, second] = ways.map(({ path }) => namesAlong(context.checker, type, path).join("."));
  return context.error(name, `${quoted(type)} gets \`${name.text}\` from both \`${first}\` and \`${second}\``, {
    hints: [`say which, as in \`….${first}.${name.text}\``],
    isUniversal: true,
  });
}

/** Checks that the member may be used here. */
export function noteMemberUse(
  context: Context,
  owner: TypeSymbol,
  member: ast.Field | ast.FunctionDefinition,
  use: ast.Name | ast.Argument,
  type?: Type,
  receiver?: Type,
): void {
  const name = member.name.text;
  context.note(use, type, member.name);
  noteUse(context, member, use, name);
  // `str` is how a value prints, and so needs no `pub`.
  if (isVisible(context, owner, member) || ("body" in member && name === "str")) return;
  if (receiver && isPromised(context, receiver, name)) return;
  const detail = owner.file.isStd
    ? {}
    : { related: [{ span: member.name, message: "it is declared here" }], hints: ["mark it `pub` to use it outside"] };
  context.error(
    use,
    `the ${"body" in member ? "method" : "field"} \`${name}\` of \`${owner.name}\` is private to the module \`${owner.file.module.name}\``,
    detail,
  );
}

export function reportNoMember(context: Context, object: Expression, name: ast.Name, isCalled: boolean): Expression {
  const { type } = object;
  if (type === INVALID || isPartial(type) || embedsUnknown(context.checker, type)) return invalid(name);
  const members = visibleMembers(context, type).filter(({ kind }) => kind === "field" || kind === "method");
  if (!isCalled && members.some((member) => member.name === name.text)) {
    return reportMethodAsValue(context, name);
  }
  return context.error(name, `${quoted(type)} has no ${isCalled ? "method" : "field"} \`${name.text}\``, {
    hints: [memberAdvice(context, object, name, members, isCalled)],
    isUniversal: !isUnknown(type),
  });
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
