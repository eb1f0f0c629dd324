/** The constraints of type parameters, as in `<T: Shape + Hashable>`, and whether type arguments meet them. */
import type { TypeParameterSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type { Detail } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { FOREIGN_TYPES } from "../../syntax/words.js";
import { builtinName, holdsUnknown, INVALID, isNumber, type NamedType, quoted, type Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { lackOf } from "./abilities.js";
import { methodsOf } from "./instances.js";
import { missingFrom, type Shortfall } from "./interfaces.js";
import { bind, genericsOf, resolveNamed, resolveType } from "./resolve.js";

type Test = (site: Site, type: Type) => Shortfall | undefined;

/** The prelude's constraints that no list of methods could state, by the name in their `@builtin`. */
const BUILT_IN: Readonly<Record<string, Test | undefined>> = {
  number: (_, type) => (isNumber(type) ? undefined : { problem: "it is no integer or float", detail: {} }),
  integer: (_, type) => (type.kind === "integer" ? undefined : { problem: "it is no integer", detail: {} }),
  ordered: (site, type) => lackOf(site, type, "order", "it"),
  equatable: (site, type) => lackOf(site, type, "equality", "it"),
  hashable: (site, type) => lackOf(site, type, "key", "it"),
};

export function isBuiltinConstraint(symbol: TypeSymbol): boolean {
  return symbol.definition.kind === "interface" && builtinName(symbol) !== undefined;
}

export function constraintMisused(site: Site, name: ast.Name): Type {
  const primitive = FOREIGN_TYPES.get(name.text);
  return site.error(name, `\`${name.text}\` is a constraint, not a type`, {
    hints: [
      primitive && fix`for a number, write ${replace(name, primitive)}`,
      "it stands after a type parameter, as in `<T: Ordered>`",
    ],
  }).type;
}

/** Each is an interface, whose arguments may be open. */
export function constraintsOf(checker: Checker, symbol: TypeParameterSymbol): readonly Type[] {
  if (symbol.constraints.length === 0) return [];
  const table = checker.constraints.resolved;
  const known = table.get(symbol);
  if (known) return known;
  // A constraint may name the very alias whose parameter it constrains.
  table.set(symbol, []);
  const site = new Site(checker, { file: symbol.file });
  const resolved = symbol.constraints.flatMap((node) => {
    const type = node.kind === "namedType" ? resolveNamed(site, node, true) : resolveType(site, node);
    if (type.kind === "interface") return [type];
    if (type !== INVALID) {
      site.error(node, `${quoted(type)} is no constraint`, {
        hints: ["a constraint is an interface, or `Number`, `Integer`, `Ordered`, `Equatable` or `Hashable`"],
      });
    }
    return [];
  });
  table.set(symbol, resolved);
  return resolved;
}

/** Reports the first type argument that misses a constraint, at the use. `owner` names the generic. */
export function requireConstraints(
  site: Site,
  generics: readonly TypeParameterSymbol[],
  args: readonly Type[],
  span: Span,
  owner: string,
  first = 0,
): boolean {
  for (let index = first; index < generics.length; index++) {
    const [symbol, type] = [generics[index], args[index]];
    if (type.isOpen || type === INVALID || (site.checker.isTrial && holdsUnknown(type))) continue;
    for (const open of constraintsOf(site.checker, symbol)) {
      const constraint = site.types.substitute(open, bind(generics, args));
      const shortfall = constraint.kind === "interface" && shortfallOf(site, type, constraint);
      if (!shortfall) continue;
      const message = `${quoted(type)} does not meet the constraint ${quoted(constraint)} of \`${owner}\``;
      site.error(span, `${message}: ${shortfall.problem}`, withOrigin(shortfall.detail, symbol));
      return false;
    }
  }
  return true;
}

function shortfallOf(site: Site, type: Type, constraint: NamedType): Shortfall | undefined {
  if (constraint.isOpen) return undefined;
  const test = BUILT_IN[builtinName(constraint.symbol) ?? ""];
  return test ? test(site, type) : missingFrom(site, type, constraint);
}

function withOrigin({ hints, related = [] }: Detail, { file, name, span }: TypeParameterSymbol): Detail {
  return { hints, related: file.isStd ? related : [...related, { span, message: `\`${name}\` is constrained here` }] };
}

/** The same for an instance of a generic type, which is reported once, however often it is used. */
export function meetsConstraints({ checker, file, request }: Site, type: NamedType, span: Span): boolean {
  const generics = genericsOf(checker, type.symbol);
  if (generics.every(({ constraints }) => constraints.length === 0)) return true;
  const { isMet } = checker.constraints;
  return remembered(isMet, type, () => {
    // Asking for a method of an argument may lead back here.
    isMet.set(type, true);
    return requireConstraints(new Site(checker, { file, request }), generics, type.parts, span, type.symbol.name);
  });
}

/** Whether a constraint in force here promises the method. It can then be called, as through that interface. */
export function isPromised(site: Site, type: Type, method: string): boolean {
  const lists = (constraint: Type): boolean =>
    constraint.kind === "interface" && methodsOf(constraint.symbol).some(({ name }) => name.text === method);
  return [...site.bindings].some(
    ([symbol, bound]) => bound === type && constraintsOf(site.checker, symbol).some(lists),
  );
}
