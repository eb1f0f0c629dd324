/** What a file defines, as people read it: each name with its signature, its comment and its members. */

import { type SourceFile, type Span, textOf } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { isOperatorName } from "../../syntax/kinds.js";

export type EntryKind = ast.Definition["kind"] | "constant" | "variable" | "field" | "method" | "variant";

export interface Described {
  readonly signature: string;
  readonly comment: string;
}

export interface Entry extends Described {
  readonly kind: EntryKind;
  readonly name: ast.Name;
  /** The whole definition. */
  readonly span: Span;
  readonly isPublic: boolean;
  /** For a method: it is called on the type. */
  readonly isStatic: boolean;
  /** For a function or method: its signature says what it returns. */
  readonly hasResult: boolean;
  /** For a method: an operator, or one that the language calls by itself, as `for` does `next`. */
  readonly isSpecial: boolean;
  /** For a field: the members of its type are reached through the outer one. */
  readonly isEmbedded: boolean;
  readonly attributes: readonly ast.Attribute[];
  readonly members: readonly Entry[];
}

/** The attributes that a user of the name needs to know of. */
const SHOWN_ATTRIBUTES = ["union", "deprecated", "unsafe", "noreturn", "flags"];
const MAX_VALUE_SHOWN = 60;

export function outlineOf(program: ast.Program): Entry[] {
  return program.items.flatMap((item) => {
    switch (item.kind) {
      case "function":
        return [functionEntry("function", item)];
      case "struct":
      case "class":
      case "enum":
      case "interface":
        return [entry(item.kind, item.name, item, `${item.kind} ${generic(item)}`, membersOf(item))];
      case "alias":
        return [entry("alias", item.name, item, `alias ${generic(item)} = ${oneLine(item.type)}`)];
      case "declaration":
        return item.binder.names.filter(({ text }) => text !== "_").map((name) => globalEntry(name, item));
      default:
        return [];
    }
  });
}

function membersOf(type: ast.RecordDefinition | ast.EnumDefinition | ast.InterfaceDefinition): Entry[] {
  const methods = type.methods.map((method) => functionEntry("method", method));
  if (type.kind === "interface") return methods.map((method) => ({ ...method, isPublic: true }));
  const variants = (type.kind === "enum" ? type.variants : []).map((variant) => {
    const parts = variant.payload.map((part) => entry("field", part.name, part, oneLine(part)));
    return entry("variant", variant.name, variant, oneLine(variant), parts);
  });
  const fields = type.fields.map((field) => {
    const { name, type, initial, isEmbedded } = field;
    const signature = isEmbedded ? `embed ${oneLine(type)}` : `${oneLine(type)} ${name.text}${shortValue(initial)}`;
    return { ...entry("field", name, field, signature), isEmbedded };
  });
  return [...variants, ...fields, ...methods];
}

function functionEntry(kind: EntryKind, definition: ast.FunctionDefinition): Entry {
  const { modifier, parameters, ellipsis, result } = definition;
  const taken = [...parameters.map(parameterText), ...(ellipsis ? ["..."] : [])].join(", ");
  // That the compiler provides a function is nothing to its users.
  const isBuiltIn = definition.attributes.some(({ name }) => name.text === "builtin");
  const given = result && `-> ${resultText(result)}`;
  const signature = [!isBuiltIn && modifier, "fn", generic(definition), taken, given].filter(Boolean).join(" ");
  return {
    ...entry(kind, definition.name, definition, signature),
    isStatic: modifier === "static",
    hasResult: result !== undefined,
    isSpecial: kind === "method" && isSpecial(definition),
  };
}

function parameterText(parameter: ast.Parameter): string {
  const { name, initial } = parameter;
  return oneLine({ ...parameter, end: name.end }) + (initial ? shortValue(initial) || " = …" : "");
}

/** With another signature, a method of one of these names is an ordinary one. */
function isSpecial({ name, modifier, parameters, result }: ast.FunctionDefinition): boolean {
  if (isOperatorName(name)) return true;
  if (modifier === "static" || result?.canFail) return false;
  const needed = parameters.filter(({ initial }) => initial === undefined).length;
  const gives = (type: string): boolean => result?.type === undefined || textOf(result.type) === type;
  switch (name.text) {
    case "next":
      return needed === 0 && result?.type?.kind === "optionType";
    case "iter":
      return needed === 0;
    case "contains":
      return needed === 1 && gives("bool");
    case "hash":
      return needed === 0 && gives("u64");
    default:
      return false;
  }
}

function globalEntry(name: ast.Name, declaration: ast.Declaration): Entry {
  const { isConst, type, binder, value } = declaration;
  // The standard library's `platform` is no module that a program could look into.
  const isShown = isConst && !binder.isTuple && !(value && textOf(value).startsWith("platform."));
  const words = [isConst ? "const" : !type && "var", type && oneLine(type), name.text].filter(Boolean);
  const signature = words.join(" ") + (isShown ? shortValue(value) : "");
  return entry(isConst ? "constant" : "variable", name, declaration, signature);
}

function entry(
  kind: EntryKind,
  name: ast.Name,
  node: Span & Partial<ast.Marks>,
  text: string,
  members: Entry[] = [],
): Entry {
  const { isPublic = true, attributes = [] } = node;
  const shown = attributes.filter((attribute) => SHOWN_ATTRIBUTES.includes(attribute.name.text));
  const span = { file: node.file, start: Math.min(node.start, attributes[0]?.start ?? node.start), end: node.end };
  const signature = [...shown.map(oneLine), text].join(" ");
  return {
    kind,
    name,
    span,
    signature,
    comment: commentOn(span),
    isPublic,
    isStatic: false,
    hasResult: false,
    isSpecial: false,
    isEmbedded: false,
    attributes,
    members,
  };
}

function generic({
  name,
  generics,
}: {
  readonly name: ast.Name;
  readonly generics: readonly ast.TypeParameter[];
}): string {
  return generics.length === 0 ? name.text : `${name.text}<${generics.map(oneLine).join(", ")}>`;
}

/** What follows the `->`. */
export function resultText(result: ast.Result): string {
  return oneLine(result).replace(/^->\s*/, "");
}

export function oneLine(span: Span): string {
  return textOf(span).replace(/\s*\n\s*/g, " ");
}

/** On one line, a raw string of several would show another value. */
function shortValue(value: ast.Expression | undefined): string {
  if (!value || value.end - value.start > MAX_VALUE_SHOWN) return "";
  return textOf(value).includes("`") && textOf(value).includes("\n") ? "" : ` = ${oneLine(value)}`;
}

/** The comment that ends right above something that starts its line, or else the one behind it on its only line. */
function commentOn({ file, start, end }: Span): string {
  const lineAt = (index: number): string => file.text.slice(file.lineStarts[index], file.lineStarts[index + 1]).trim();
  const line = file.lineAt(start) - 1;
  if (!/^\s*(pub\s+)?$/.test(file.text.slice(file.lineStarts[line], start))) return "";
  const lines: string[] = [];
  for (let above = line - 1; above >= 0 && lineAt(above).startsWith("//"); above--) lines.push(lineAt(above));
  if (lines.length > 0) return withoutSlashes(lines.reverse());

  if (line > 0 && lineAt(line - 1).endsWith("*/")) {
    const opening = file.text.lastIndexOf("/*", start);
    const isAlone = opening >= 0 && lineAt(file.lineAt(opening) - 1).startsWith("/*");
    if (isAlone) return withoutStars(file.text.slice(opening, file.lineStarts[line]).trimEnd());
  }
  const rest = file.lineAt(end) === line + 1 ? file.text.slice(end, file.lineStarts[line + 1]) : "";
  return withoutSlashes(/^[,;]?\s*(\/\/.*)/.exec(rest)?.slice(1) ?? []);
}

/** The comments that open a module's files, where a blank line parts them from what follows. */
export function moduleComment(files: readonly SourceFile[]): string {
  const opening = ({ text }: SourceFile): string[] =>
    /^(?:#!.*\r?\n)?\s*((?:\/\/.*\r?\n)+)(?:\r?\n|$)/.exec(text)?.[1].split(/\r?\n/) ?? [];
  const blocks = files.map(opening);
  const documenting = blocks.filter((lines) => lines.some(isDocumenting));
  return (documenting.length > 0 ? documenting : blocks).map(withoutSlashes).filter(Boolean).join("\n\n");
}

/** Where there are `///` lines, the `//` lines among them are notes for the maintainer. */
function isDocumenting(line: string): boolean {
  return line.startsWith("///");
}

function withoutSlashes(lines: readonly string[]): string {
  return (lines.some(isDocumenting) ? lines.filter(isDocumenting) : lines)
    .map((line) => line.replace(/^\/{2,3} ?/, ""))
    .join("\n")
    .trim();
}

function withoutStars(comment: string): string {
  return comment
    .replace(/^\/\*+|\*\/$/g, "")
    .split(/\r?\n/)
    .map((line) => line.replace(/^\s*(\* ?)?/, ""))
    .join("\n")
    .trim();
}
