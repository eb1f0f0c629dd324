/** The rules for definitions themselves, whether or not anything uses them. */

import type { FunctionSymbol, TypeSymbol } from "../../scopes/symbols.js";
import { fix, remove } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute, tagText } from "../../syntax/attributes.js";
import { isOperatorName, methodKey } from "../../syntax/kinds.js";
import type { Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { checkAttributes } from "./attributes.js";
import { constraintsOf } from "./constraints.js";
import { defaultOfParameter } from "./defaults.js";
import { checkEmbeddedFields } from "./embedding-rules.js";
import { C_TYPES, checkUnionDefinition, type Language, requireCFunction, signatureProblem } from "./foreign.js";
import { instantiate, methodsOf, resultOf, signatureOf, type Template, templateOf } from "./instances.js";
import { checkOperator } from "./operator-rules.js";
import { enumShape, fieldsOf } from "./records.js";
import { genericsOf, openType } from "./resolve.js";

export function checkDefinition(checker: Checker, symbol: FunctionSymbol | TypeSymbol): void {
  const site = new Site(checker, { file: symbol.file, symbol });
  if (symbol.kind === "function") return checkFunction(site, templateOf(symbol));
  const { definition } = symbol;
  checkAttributes(
    site,
    definition,
    definition.kind === "enum" || definition.kind === "struct" ? definition.kind : "type",
  );
  if (definition.kind === "struct" && hasAttribute(definition, "union")) checkUnionDefinition(site, definition);
  const type = openType(checker, symbol);
  for (const parameter of genericsOf(checker, symbol)) constraintsOf(checker, parameter);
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
  checkEmbeddedFields(site, type);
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
      refuseDefaults(site, payload, "a payload");
    }
  }
  for (const method of methodsOf(symbol)) checkFunction(site, { symbol, definition: method });
}

function requireDistinct(
  site: Site,
  members: readonly (ast.FunctionDefinition | { readonly name: ast.Name })[],
  owner: string,
): void {
  const seen = new Map<string, ast.Name>();
  for (const member of members) {
    const { name } = member;
    const key = "body" in member ? methodKey(member) : name.text;
    const earlier = seen.get(key);
    if (earlier) {
      site.error(name, `\`${owner}\` already has a member named \`${name.text}\``, {
        related: [{ span: earlier, message: "it is first declared here" }],
      });
    } else {
      seen.set(key, name);
    }
  }
}

function checkFields(site: Site, fields: readonly ast.Field[]): void {
  const keys = new Map<string, ast.Field>();
  for (const field of fields) {
    checkAttributes(site, field, "field");
    if (hasAttribute(field, "skip")) continue;
    const key = tagText(field, "json") ?? (field.isEmbedded ? undefined : field.name.text);
    if (key === undefined) continue;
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
  for (const parameter of signature.generics) constraintsOf(site.checker, parameter);
  checkDefaults(site, definition, owner);
  if (instance) for (const index of definition.parameters.keys()) defaultOfParameter(site.checker, instance, index);
  if (isOperatorName(name)) checkOperator(site, template, result());
  else if (name.text === "next" && !owner) site.error(name, "`next` can name a method, but not a function");
  if (modifier === "extern" || hasAttribute(definition, "export")) {
    const problem = foreignProblem(site.checker, template, result(), "C");
    if (problem) {
      site.error(name, `\`${name.text}\` cannot cross to C: ${problem}`, {
        hints: [C_TYPES],
      });
    }
    for (const [index, { type }] of definition.parameters.entries()) {
      // A `Ptr` that is written out may point to anything.
      if (type && type.kind !== "namedType") requireCFunction(site, signature.parameters[index].type, type);
    }
  }
}

function checkDefaults(site: Site, { name, parameters, modifier }: ast.FunctionDefinition, owner?: string): void {
  if (owner === "interface") return refuseDefaults(site, parameters, "the method of an interface");
  if (modifier === "extern") return refuseDefaults(site, parameters, "an `extern` function");
  if (isOperatorName(name)) return refuseDefaults(site, parameters, "an operator");
  for (const [index, parameter] of parameters.entries()) {
    if (parameter.initial && parameter.isMut) {
      site.error(parameter, "a `mut` parameter cannot have a default", {
        hints: ["it is the caller's own variable, so each call must name one"],
      });
    } else if (!parameter.initial && parameters[index - 1]?.initial) {
      site.error(parameter, `\`${parameter.name.text}\` needs a default, since the parameter before it has one`, {
        hints: ["parameters with defaults come last"],
      });
    }
  }
}

function refuseDefaults(site: Site, parameters: readonly ast.Parameter[], owner: string): void {
  for (const { initial } of parameters) if (initial) site.error(initial, `${owner} cannot have defaults`);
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
  return signatureProblem(checker, parameters, result, language);
}
