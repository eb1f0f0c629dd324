/** Which fields, methods and variants a type has, and where each is visible. */

import type { TypeSymbol } from "../../scopes/symbols.js";
import type * as ast from "../../syntax/ast.js";
import { methodsOf, signatureOf } from "../declarations/instances.js";
import { enumShape, fieldsOf } from "../declarations/records.js";
import { bind, definitionOf } from "../declarations/resolve.js";
import type { Member } from "../model/tree.js";
import { type FunctionType, INVALID, type Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Context } from "../state/context.js";
import type { Site } from "../state/site.js";

/** Whether a member is private to `std/`. Messages treat such a member as if it did not exist. */
export function isHidden(context: Context, owner: TypeSymbol, member: ast.Marks): boolean {
  return owner.file.isStd && !isVisible(context, owner, member);
}

export function isVisible(site: Site, owner: TypeSymbol, member: ast.Marks): boolean {
  return member.isPublic || owner.definition.kind === "interface" || site.seesInside(owner);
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

export function visibleMembers(context: Context, type: Type): Member[] {
  const owner = definitionOf(context.checker, type);
  return membersOf(context.checker, type).filter((member) => member.isPublic || (owner && context.seesInside(owner)));
}

/** The type of a method that this code may call on a value. */
export function findVisibleMethod(context: Context, type: Type, name: string): FunctionType | undefined {
  const method = visibleMembers(context, type).find((member) => member.kind === "method" && member.name === name);
  return method?.type.kind === "function" ? method.type : undefined;
}
