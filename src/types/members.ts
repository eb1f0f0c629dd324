/** `x.name`: fields, variants, and what to say when there is no such thing. */
import type { ScopeSymbol, TypeSymbol } from "../scopes/symbols.js";
import { closest } from "../source/suggest.js";
import type * as ast from "../syntax/ast.js";
import { heldTypeAdvice, listing, operandAdvice, snippet, UNWRAP_HINT } from "./advice.js";
import { noteUse } from "./attributes.js";
import { field, invalid } from "./build.js";
import { checkVariant } from "./constructors.js";
import type { Checker, Context, Site } from "./context.js";
import { checkSymbol, checkValue, symbolNamed } from "./expressions.js";
import { findMethod, methodsOf, signatureOf } from "./instances.js";
import { checkLimit } from "./literals.js";
import { enumShape, fieldsOf, variantIndex } from "./records.js";
import { checkReflectedField } from "./reflection.js";
import { bind, definitionOf, isMap, isPartial, openType } from "./resolve.js";
import type { Expression, Member } from "./tree.js";
import { INVALID, isNumber, quoted, type Type } from "./type.js";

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

/** What other languages call the members of strings, arrays and maps. */
const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  len: "length size count Length",
  push: "append add push_back",
  extend: "concat addAll",
  find: "indexOf index index_of",
  upper: "toUpperCase to_upper",
  lower: "toLowerCase to_lower",
  trim: "strip",
  starts_with: "startsWith startswith",
  ends_with: "endsWith endswith",
  lines: "splitlines",
  remove: "delete erase splice",
  any: "some",
  all: "every",
  copy: "clone",
};

function habitHint(object: Expression, name: string): string | undefined {
  const source = snippet(object);
  if (["contains", "includes", "has", "containsKey", "contains_key"].includes(name)) return `write \`x in ${source}\``;
  if (name === "join" && object.type.kind === "string") return `the array comes first: \`xs.join(${source})\``;
  if (["toString", "to_string", "String"].includes(name)) return `write \`string(${source})\``;
  if (["slice", "substring", "substr"].includes(name)) return `write \`${source}[a..b]\``;
  if (["isEmpty", "is_empty", "empty"].includes(name)) return `write \`${source}.len == 0\``;
  if (["set", "put", "insert"].includes(name) && isMap(object.type)) return `write \`${source}[key] = value;\``;
  if (["items", "entries", "forEach"].includes(name)) {
    return `write \`for ${isMap(object.type) ? "key, value" : "x"} in ${source}:\``;
  }
  return name === "charAt" ? `\`${source}[i]\` is a byte, and \`${source}[i..i + 1]\` a string` : undefined;
}

export function reportNoMember(context: Context, object: Expression, name: ast.Name, isCalled: boolean): Expression {
  const { type } = object;
  if (type === INVALID || isPartial(type)) return invalid(name);
  const members = visibleMembers(context, type).filter(({ kind }) => kind === "field" || kind === "method");
  if (!isCalled && members.some((member) => member.name === name.text)) {
    return context.error(name, `\`${name.text}\` is a method, and a method is not a value`, {
      hints: [`call it as \`${snippet(object)}.${name.text}(…)\`, or wrap the call in a lambda`],
    });
  }
  const foreign = members.find(
    (member) => Object.hasOwn(FOREIGN_NAMES, member.name) && FOREIGN_NAMES[member.name].split(" ").includes(name.text),
  );
  const near =
    foreign?.name ??
    closest(
      name.text,
      members.map((member) => member.name),
    );
  const isField = members.some((member) => member.name === near && member.kind === "field");
  const suggestion = near && `did you mean \`${near}\`${isCalled && isField ? ", a field, with no parentheses" : ""}?`;
  const payloadHint =
    type.kind === "enum" && !isCalled ? "the payload of a variant is reached with `match`" : undefined;
  const innerHint = type.kind === "interface" ? heldTypeAdvice(object) : (payloadHint ?? operandAdvice(object));
  const hint =
    type.kind === "option"
      ? UNWRAP_HINT
      : (habitHint(object, name.text) ??
        suggestion ??
        innerHint ??
        listing(
          isCalled ? "methods" : "fields",
          members.filter(({ kind }) => (kind === "method") === isCalled),
        ));
  return context.error(name, `${quoted(type)} has no ${isCalled ? "method" : "field"} \`${name.text}\``, {
    hints: hint ? [hint] : [],
  });
}

export function reportNoStatic(context: Context, type: Type, name: ast.Name): Expression {
  if (type === INVALID || isPartial(type)) return invalid(name);
  const method = findMethod(context.checker, type, name.text)?.definition;
  if (method?.modifier === "static") {
    return context.error(name, `\`${name.text}\` is a method, and a method is not a value`, {
      hints: ["call it, or wrap the call in a lambda"],
    });
  }
  if (method) {
    return context.error(name, `\`${name.text}\` needs an object`, {
      hints: ["call it on a value, or declare it as a `static fn`"],
    });
  }
  const candidates = visibleMembers(context, type).filter(({ kind }) => kind === "variant" || kind === "static method");
  const near = closest(
    name.text,
    candidates.map((member) => member.name),
  );
  const what = type.kind === "enum" ? "variant" : "static method";
  const hint = near ? `did you mean \`${near}\`?` : listing(`${what}s`, candidates);
  return context.error(name, `${quoted(type)} has no ${what} \`${name.text}\``, { hints: hint ? [hint] : [] });
}
