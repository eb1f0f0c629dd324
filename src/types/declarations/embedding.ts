/** Finds the fields and methods that a type has by itself, or through the records that are embedded in it. */
import type { TypeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { isOperatorName } from "../../syntax/kinds.js";
import { field } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { INVALID, isPartial, type NamedType, type Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Site } from "../state/site.js";
import { findMethod, instantiate, resultOf, signatureOf, type Template } from "./instances.js";
import { fieldsOf } from "./records.js";
import { bind } from "./resolve.js";

/** A record, and the way to it from the outermost one. */
export interface Embedded {
  readonly owner: Type;
  /** The indexes of the embedded fields that lead to it. */
  readonly path: readonly number[];
}

export interface Method extends Template, Embedded {}

export type Promoted =
  | ({ readonly kind: "field"; readonly index: number } & Embedded)
  | ({ readonly kind: "method" } & Method)
  | { readonly kind: "ambiguous"; readonly first: Embedded; readonly second: Embedded };

export function isRecord(type: Type): type is NamedType {
  return type.kind === "struct" || type.kind === "class";
}

/** Whether an outer type gets this method of one that it embeds. */
export function isPassedOn({ name, modifier }: ast.FunctionDefinition): boolean {
  return modifier !== "static" && !isOperatorName(name) && name.text !== "str" && name.text !== "hash";
}

/**
 * The embedded records, one list for each depth. A type that a shallower list has could add no name, and is left out.
 * Two ways to one type make all its names ambiguous, so no list has it more than twice.
 */
export function* embeddedIn(checker: Checker, type: Type): Generator<readonly Embedded[]> {
  if (!isRecord(type)) return;
  const seen = new Set<TypeSymbol>([type.symbol]);
  for (let level: Embedded[] = [{ owner: type, path: [] }]; level.length > 0; ) {
    const counts = new Map<TypeSymbol, number>();
    level = level.flatMap(({ owner, path }) =>
      fieldsOf(checker, owner).flatMap(({ type: inner, node }, index) => {
        if (!node?.isEmbedded || !isRecord(inner) || seen.has(inner.symbol)) return [];
        const count = counts.get(inner.symbol) ?? 0;
        counts.set(inner.symbol, count + 1);
        return count < 2 ? [{ owner: inner, path: [...path, index] }] : [];
      }),
    );
    for (const symbol of counts.keys()) seen.add(symbol);
    if (level.length > 0) yield level;
  }
}

/** Whether an error has left it open which members the type gets. */
export function embedsUnknown(checker: Checker, type: Type): boolean {
  const owners = [type, ...[...embeddedIn(checker, type)].flat().map(({ owner }) => owner)];
  return owners.some((owner) =>
    fieldsOf(checker, owner).some((each) => each.node?.isEmbedded && (each.type === INVALID || isPartial(each.type))),
  );
}

/** For a name that the type does not declare itself. The shallowest wins. */
export function findPromoted(site: Site, type: Type, name: string): Promoted | undefined {
  for (const level of embeddedIn(site.checker, type)) {
    const [first, second] = level.flatMap((embedded) => declaredIn(site, embedded, name) ?? []);
    if (first) return second ? { kind: "ambiguous", first, second } : first;
  }
  return undefined;
}

function declaredIn(site: Site, embedded: Embedded, name: string): (Promoted & Embedded) | undefined {
  const { owner } = embedded;
  const isOffered = (marks: ast.Marks | undefined): boolean =>
    marks !== undefined && (marks.isPublic || site.file.isStd || !isRecord(owner) || !owner.symbol.file.isStd);
  const index = fieldsOf(site.checker, owner).findIndex((each) => each.name === name && isOffered(each.node));
  if (index >= 0) return { kind: "field", index, ...embedded };
  const method = findMethod(site.checker, owner, name);
  return method && isPassedOn(method.definition) && isOffered(method.definition)
    ? { kind: "method", ...method, ...embedded }
    : undefined;
}

/** The method that `x.name(…)` would call. */
export function lookUpMethod(site: Site, type: Type, name: string): Method | undefined {
  const own = findMethod(site.checker, type, name);
  if (own) return { symbol: own.symbol, definition: own.definition, owner: type, path: [] };
  if (fieldsOf(site.checker, type).some((each) => each.name === name)) return undefined;
  const promoted = findPromoted(site, type, name);
  return promoted?.kind === "method" ? promoted : undefined;
}

/** The type of a method that has no type parameters of its own, without its `self`. */
export function methodType(site: Site, method: Method): Type {
  const { owner, definition } = method;
  const { generics, parameters, result } = signatureOf(site.checker, method);
  const instance = result ? undefined : instantiate(site, method, owner.parts, definition.name);
  const type = site.types.function(parameters, result ?? (instance ? resultOf(site, instance) : INVALID));
  return site.types.substitute(type, bind(generics, owner.parts));
}

/** The field of `object` at the end of the path. */
export function follow(checker: Checker, object: Expression, path: readonly number[], span: Span): Expression {
  return path.reduce((outer, index) => field(outer, index, fieldsOf(checker, outer.type)[index].type, span), object);
}

/** The names of the fields along the path. */
export function namesAlong(checker: Checker, type: Type, path: readonly number[]): string[] {
  let owner = type;
  return path.map((index) => {
    const next = fieldsOf(checker, owner)[index];
    owner = next.type;
    return next.name;
  });
}
