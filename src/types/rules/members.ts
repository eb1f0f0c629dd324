/** Which fields, methods and variants a type has, and where each is visible. */

import type { TypeSymbol } from "../../scopes/symbols.js";
import type * as ast from "../../syntax/ast.js";
import { isOperatorName } from "../../syntax/kinds.js";
import { embeddedIn, isPassedOn } from "../declarations/embedding.js";
import { methodsOf, signatureOf } from "../declarations/instances.js";
import { enumShape, fieldsOf } from "../declarations/records.js";
import { bind, definitionOf } from "../declarations/resolve.js";
import type { Member } from "../model/tree.js";
import { type FunctionType, INVALID, isDraft, type Type } from "../model/type.js";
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

/** With those that it gets from the records embedded in it. */
export function membersOf(checker: Checker, type: Type): Member[] {
  return reachedMembers(checker, type).map(({ member }) => member);
}

function reachedMembers(checker: Checker, type: Type): { member: Member; owner: Type }[] {
  const reached = declaredMembers(checker, type).map((member) => ({ member, owner: type }));
  const taken = new Set(reached.map(({ member }) => member.name));
  for (const level of embeddedIn(checker, type)) {
    const found = level.flatMap(({ owner }) =>
      declaredMembers(checker, owner, true).map((member) => ({ member, owner })),
    );
    const counts = new Map<string, number>();
    for (const { member } of found) counts.set(member.name, (counts.get(member.name) ?? 0) + 1);
    reached.push(...found.filter(({ member }) => !taken.has(member.name) && counts.get(member.name) === 1));
    for (const name of counts.keys()) taken.add(name);
  }
  return reached;
}

function declaredMembers(checker: Checker, type: Type, isEmbedded = false): Member[] {
  if (isDraft(type)) return [];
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
    if (!owner || isOperatorName(definition.name) || (isEmbedded && !isPassedOn(definition))) continue;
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
  return reachedMembers(context.checker, type).flatMap(({ member, owner }) => {
    const symbol = definitionOf(context.checker, owner);
    return member.isPublic || (symbol && context.seesInside(symbol)) ? [member] : [];
  });
}

/** The type of a method that this code may call on a value. */
export function findVisibleMethod(context: Context, type: Type, name: string): FunctionType | undefined {
  const method = visibleMembers(context, type).find((member) => member.kind === "method" && member.name === name);
  return method?.type.kind === "function" ? method.type : undefined;
}
