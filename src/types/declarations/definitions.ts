/** The rules for definitions themselves, whether or not anything uses them. */

import type { FunctionSymbol, TypeSymbol } from "../../scopes/symbols.js";
import { fix, remove } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { attributeText, hasAttribute } from "../../syntax/attributes.js";
import type { Target } from "../../target.js";
import { BOOL, INVALID, isNumber, quoted, type Type, VOID } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { checkAttributes } from "./attributes.js";
import { instantiate, methodsOf, resultOf, signatureOf, type Template, templateOf } from "./instances.js";
import { enumShape, fieldsOf } from "./records.js";
import { openType } from "./resolve.js";

export function checkDefinition(checker: Checker, symbol: FunctionSymbol | TypeSymbol): void {
  const site = new Site(checker, { file: symbol.file, symbol });
  if (symbol.kind === "function") return checkFunction(site, templateOf(symbol));
  const { definition } = symbol;
  checkAttributes(site, definition, definition.kind === "enum" ? "enum" : "type");
  const type = openType(checker, symbol);
  if (definition.kind === "alias") return;
  const fields = definition.kind === "interface" ? [] : definition.fields;
  const variants = definition.kind === "enum" ? definition.variants : [];
  requireDistinct(
    site,
    [...variants, ...fields, ...definition.methods].sort((a, b) => a.start - b.start),
    symbol.name,
  );
  fieldsOf(checker, type);
  checkFields(site, fields);
  if (definition.kind === "enum" && type.kind === "enum") {
    if (enumShape(checker, type).style === "union" && hasAttribute(definition, "flags")) {
      site.error(definition.name, "the variants of a `@flags` enum cannot have payloads");
    }
    for (const field of fields) {
      site.error(field, "an enum has no fields", { hints: ["give its variants payloads, as in `Num(int value)`"] });
    }
    for (const { name, payload } of variants) {
      requireDistinct(site, payload, name.text);
      for (const part of payload) if (part.isMut) site.error(part, "a payload cannot be `mut`");
    }
  }
  for (const method of methodsOf(symbol)) checkFunction(site, { symbol, definition: method });
}

function requireDistinct(site: Site, members: readonly { readonly name: ast.Name }[], owner: string): void {
  const seen = new Map<string, ast.Name>();
  for (const { name } of members) {
    const earlier = seen.get(name.text);
    if (earlier) {
      site.error(name, `\`${owner}\` already has a member named \`${name.text}\``, {
        related: [{ span: earlier, message: "it is first declared here" }],
      });
    } else {
      seen.set(name.text, name);
    }
  }
}

function checkFields(site: Site, fields: readonly ast.Field[]): void {
  const keys = new Map<string, ast.Field>();
  for (const field of fields) {
    checkAttributes(site, field, "field");
    if (hasAttribute(field, "skip")) continue;
    const key = attributeText(field, "json") ?? field.name.text;
    const twin = keys.get(key)?.name.text;
    if (twin && twin !== field.name.text) {
      site.error(field.name, `\`${field.name.text}\` has the same JSON name as \`${twin}\``);
    }
    keys.set(key, field);
  }
}

function checkFunction(site: Site, template: Template): void {
  const { symbol, definition } = template;
  const { name, modifier } = definition;
  const owner = symbol.kind === "type" ? symbol.definition.kind : undefined;
  checkAttributes(site, definition, owner ? "method" : modifier === "extern" ? "extern function" : "function");
  const signature = signatureOf(site.checker, template);
  if (owner === "class" && modifier === "mut") {
    const start = name.file.text.lastIndexOf("mut", name.start - "mut".length);
    const word = remove({ file: name.file, start, end: start + "mut".length });
    site.error(name, "a method of a class is never a `mut fn`", {
      hints: [fix`remove ${word}: any method may change the fields of its object`],
    });
  }
  if (owner === "interface" && definition.generics.length > 0) {
    site.error(name, "the method of an interface cannot be generic");
  }
  const instance =
    signature.generics.length === 0 && owner !== "interface" ? instantiate(site, template, [], name) : undefined;
  const result = (): Type | undefined => signature.result ?? (instance && resultOf(site, instance));
  if (!/^\w/.test(name.text)) checkOperator(site, definition, owner !== undefined, result());
  else if (name.text === "next" && !owner) site.error(name, "`next` can name a method, but not a function");
  if (modifier === "extern" || hasAttribute(definition, "export")) {
    const problem = foreignProblem(site.checker, template, result(), "C");
    if (problem) {
      site.error(name, `\`${name.text}\` cannot cross to C: ${problem}`, {
        hints: ["only numbers, `bool` and `Ptr<T>` do"],
      });
    }
  }
}

function checkOperator(
  site: Site,
  { name, parameters, modifier }: ast.FunctionDefinition,
  isMethod: boolean,
  result: Type | undefined,
): void {
  const refuse = (rule: string): void => void site.error(name, `the operator \`${name.text}\` ${rule}`);
  if (!isMethod) refuse("must be a method, inside a struct, class or enum");
  else if (modifier) refuse(`cannot be a \`${modifier} fn\``);
  else if (parameters.length !== 1 || parameters[0].isMut) refuse("takes one plain parameter, its right operand");
  else if (result && result !== INVALID && name.text === "<" && result !== BOOL) refuse("must return `bool`");
  else if (result === VOID || result?.kind === "fallible") refuse("must return a value, and cannot fail");
}

type Language = Target["foreignLanguage"];

function crosses(type: Type, language: Language): boolean {
  if (isNumber(type) || type === BOOL || type === INVALID) return true;
  if (language === "C") return type.kind === "pointer";
  return type.kind === "string" || (type.kind === "array" && isNumber(type.element));
}

/** Why the language could not call this function, or be called as it. Undefined if it can. */
export function foreignProblem(
  checker: Checker,
  template: Template,
  result: Type | undefined,
  language: Language,
): string | undefined {
  const { generics, parameters } = signatureOf(checker, template);
  if (generics.length > 0) return "it is generic";
  if (parameters.some(({ isMut }) => isMut)) return "it has a `mut` parameter";
  const unsupported = parameters.find(({ type }) => !crosses(type, language));
  if (unsupported) return `it takes ${quoted(unsupported.type)}`;
  if (result === undefined) return undefined;
  // A failure becomes an exception.
  const value = language === "JavaScript" && result.kind === "fallible" ? result.content : result;
  return value === VOID || crosses(value, language) ? undefined : `it returns ${quoted(result)}`;
}
