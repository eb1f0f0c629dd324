/** Turns written types into types. */

import type { TopLevelSymbol, TypeParameterSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import { quote } from "../../source/fix.js";
import { present, unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { attributeText } from "../../syntax/attributes.js";
import type { Bindings } from "../model/table.js";
import {
  builtinName,
  fixedLengthOf,
  INVALID,
  isNamed,
  PRIMITIVES,
  STRING,
  type Type,
  typeText,
  VOID,
} from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { noteUse } from "./attributes.js";
import { constraintMisused, isBuiltinConstraint, requireConstraints } from "./constraints.js";
import { admitInstance, limited, MAX_FIXED_BYTES, MAX_VALUE_DEPTH } from "./limits.js";
import { checkShape } from "./sizes.js";

function findBuiltins(checker: Checker): Map<string | undefined, TypeSymbol> {
  const symbols = new Map<string | undefined, TypeSymbol>();
  for (const symbol of checker.scopes.modules.get(checker.scopes.graph.runtime)?.definitions ?? []) {
    if (symbol.kind === "type") symbols.set(attributeText(symbol.definition, "builtin"), symbol);
  }
  return symbols;
}

export function builtinSymbol(checker: Checker, name: "string" | "array" | "map" | "ptr" | "slots"): TypeSymbol {
  checker.resolved.builtins ??= findBuiltins(checker);
  return present(checker.resolved.builtins.get(name), `built-in type ${name}`);
}

export function runtimeSymbol(checker: Checker, name: string): TopLevelSymbol {
  const symbol = checker.scopes.modules.get(checker.scopes.graph.runtime)?.scope.own(name);
  return present(symbol && "definition" in symbol ? symbol : undefined, `\`${name}\` in the runtime`);
}

export function runtimeType(site: Site, name: string, span: Span): Type {
  const symbol = runtimeSymbol(site.checker, name);
  return symbol.kind === "type" ? instantiateType(site, symbol, [], span) : INVALID;
}

/** The definition that gives a type its fields and methods. Its arguments are the type's parts. */
export function definitionOf(checker: Checker, type: Type): TypeSymbol | undefined {
  if (isNamed(type)) return type.symbol;
  if (type.kind === "pointer") return builtinSymbol(checker, type.isSlots ? "slots" : "ptr");
  return type.kind === "string" || type.kind === "array" ? builtinSymbol(checker, type.kind) : undefined;
}

export function typeParameters(checker: Checker, parameters: readonly ast.TypeParameter[]): TypeParameterSymbol[] {
  return parameters.flatMap(({ name }) => {
    const symbol = checker.scopes.symbolOf.get(name);
    return symbol?.kind === "type parameter" ? [symbol] : [];
  });
}

export function genericsOf(checker: Checker, symbol: TypeSymbol): TypeParameterSymbol[] {
  checker.scopes.prepare(symbol);
  return typeParameters(checker, symbol.definition.generics);
}

export function bind(parameters: readonly TypeParameterSymbol[], args: readonly Type[]): Bindings {
  return new Map(args.map((type, index) => [parameters[index], type]));
}

/** The site in which to resolve the members of one instance of a type. */
export function siteInside(checker: Checker, symbol: TypeSymbol, type: Type): Site {
  const bindings = bind(genericsOf(checker, symbol), type.parts);
  return new Site(checker, { file: symbol.file, symbol, bindings, request: checker.resolved.admitted.get(type) });
}

/** A generic type applied to its own parameters. */
export function openType(checker: Checker, symbol: TypeSymbol): Type {
  const args = genericsOf(checker, symbol).map((parameter) => checker.types.parameter(parameter));
  return instantiateType(new Site(checker, { file: symbol.file, symbol }), symbol, args, symbol.span);
}

export function instantiateType(site: Site, symbol: TypeSymbol, args: readonly Type[], span: Span): Type {
  const { definition } = symbol;
  if (definition.kind === "alias") {
    if (!requireConstraints(site, genericsOf(site.checker, symbol), args, span, symbol.name)) return INVALID;
    return admit(
      site,
      site.types.substitute(expandAlias(site, symbol, definition), bind(genericsOf(site.checker, symbol), args)),
      span,
    );
  }
  const builtin = builtinName(symbol);
  if (builtin === "string") return STRING;
  if (builtin === "array") return site.types.array(args[0]);
  if (builtin === "ptr" || builtin === "slots") return site.types.pointer(args[0], builtin === "slots");
  return admit(site, site.types.named(definition.kind, symbol, args), span);
}

/**
 * Records that the program uses a type, or gives `invalid` if it passes a limit. At the first use of each type, a check
 * of its size and members is queued.
 */
export function admit(site: Site, type: Type, span: Span): Type {
  const known = site.checker.resolved.admitted;
  if (type.kind === "length")
    return site.error(span, `the length ${type.value} stands in the place of a type here`).type;
  if (type.parts.length === 0 && !isNamed(type)) return type;
  if (known.has(type)) return type;
  const parts = fixedLengthOf(type) === undefined ? type.parts : [type.parts[0]];
  if (limited(site, type, span) === INVALID || parts.some((part) => admit(site, part, span) === INVALID)) {
    return INVALID;
  }
  if (type.isOpen) return type;
  if (isNamed(type) && !admitInstance(site, type.parts, span)) return INVALID;
  known.set(type, isNamed(type) && type.parts.length > 0 ? site.requestAt(span, () => typeText(type)) : undefined);
  const reporter = new Site(site.checker, { file: site.file, request: site.request });
  site.checker.later(() => checkShape(reporter, type, span));
  return type;
}

function expandAlias(site: Site, symbol: TypeSymbol, definition: ast.AliasDefinition): Type {
  const { aliases: known, openAliases: open } = site.checker.resolved;
  let type = known.get(symbol);
  if (type) return type;
  site.checker.scopes.prepare(symbol);
  const inside = new Site(site.checker, { file: symbol.file, symbol });
  if (open.has(symbol) || open.size > MAX_VALUE_DEPTH) {
    const problem = open.has(symbol) ? "is defined by itself" : `lies more than ${MAX_VALUE_DEPTH} aliases deep`;
    return inside.error(symbol.span, `the alias \`${symbol.name}\` ${problem}`, {
      hints: ["a type that holds itself is a class or an enum"],
    }).type;
  }
  open.add(symbol);
  type = resolveType(inside, definition.type);
  open.delete(symbol);
  known.set(symbol, type);
  return type;
}

export function resolveType(site: Site, node: ast.TypeExpression): Type {
  const { types } = site;
  switch (node.kind) {
    case "primitiveType":
      return PRIMITIVES[node.name];
    case "namedType":
      return resolveNamed(site, node, false);
    case "arrayType":
      return admit(site, types.array(resolveType(site, node.element)), node);
    case "optionType":
      return admit(site, types.option(resolveType(site, node.content)), node);
    case "tupleType":
      return admit(site, types.tuple(node.elements.map((element) => resolveType(site, element))), node);
    case "lengthType":
      return site.error(node, "a number is a type argument only as the length of a `c.Array`").type;
    case "functionType": {
      const parameters = node.parameters.map(({ type, isMut }) => ({ type: resolveType(site, type), isMut }));
      return admit(site, types.function(parameters, node.result ? resolveResult(site, node.result) : VOID), node);
    }
    default:
      return unreachable(node);
  }
}

export function resolveResult(site: Site, node: ast.Result): Type {
  const type = node.type ? resolveType(site, node.type) : VOID;
  return node.canFail ? site.types.fallible(type) : type;
}

export function resolveNamed(site: Site, node: ast.NamedType, isConstraint: boolean): Type {
  const name = node.path[node.path.length - 1];
  const symbol = site.symbolOf(name);
  const takesLength = symbol?.kind === "type" && builtinName(symbol) === "fixed array";
  const args = node.args.map((argument, index) =>
    (takesLength && index === 1 ? resolveLength : resolveType)(site, argument),
  );
  if (symbol?.kind !== "type" && symbol?.kind !== "type parameter") return INVALID;
  if (symbol.kind === "type" && !isConstraint && isBuiltinConstraint(symbol)) return constraintMisused(site, name);
  const bare = symbol.kind === "type" && args.length === 0 ? builtinName(symbol) : undefined;
  if (bare === "channel") {
    const hints = ["give it between `<` and `>`, as in `Channel<int>`"];
    return site.error(node, "`Channel` needs the type of its messages", { hints }).type;
  }
  return applyType(site, symbol, bare === "task" ? [VOID] : args, name, node);
}

/** A number, or a type parameter that may stand for one. */
function resolveLength(site: Site, node: ast.TypeExpression): Type {
  const symbol = node.kind === "namedType" ? site.symbolOf(node.path[node.path.length - 1]) : undefined;
  const bound = symbol?.kind === "type parameter" ? site.bindings.get(symbol) : undefined;
  if (node.kind !== "lengthType") return bound ?? resolveType(site, node);
  if (node.value >= 1n && node.value <= MAX_FIXED_BYTES) return site.types.length(Number(node.value));
  return site.error(node, `the length of a \`c.Array\` is from 1 to ${MAX_FIXED_BYTES}`).type;
}

/** A type with the arguments that are written for it. */
export function applyType(
  site: Site,
  symbol: TypeSymbol | TypeParameterSymbol,
  args: readonly Type[],
  name: Span,
  span: Span,
): Type {
  const generics = symbol.kind === "type" ? symbol.definition.generics : [];
  if (!hasArguments(site, symbol.name, generics, args.length, span)) return INVALID;
  if (symbol.kind === "type parameter") {
    const bound = site.bindings.get(symbol) ?? site.types.parameter(symbol);
    return bound.kind === "length" ? admit(site, bound, span) : bound;
  }
  noteUse(site, symbol.definition, name, symbol.name);
  return instantiateType(site, symbol, args, span);
}

/** Whether as many type arguments are written as there are type parameters. Reports it if not. */
export function hasArguments(
  site: Site,
  name: string,
  generics: readonly ast.TypeParameter[],
  count: number,
  span: Span,
): boolean {
  if (count === generics.length) return true;
  const wanted = `${generics.length || "no"} type argument${generics.length === 1 ? "" : "s"}`;
  const list = generics.map((each) => each.name.text).join(", ");
  const hints = generics.length > 0 ? [`it is declared as ${quote(name, "<", list, ">")}`] : [];
  if (generics.length === 0 && (name === "Task" || name === "Channel")) {
    hints.push(`this \`${name}\` is the program's own, which hides the built-in one`);
  }
  site.error(span, `\`${name}\` takes ${wanted}, but has ${count || "none"} here`, { hints });
  return false;
}
