/** What definitions do by virtue of their names alone, with no use in the source to show it. */

import type { FunctionSymbol, TypeSymbol } from "../../../scopes/symbols.js";
import type { Span } from "../../../source/file.js";
import { isTestFile } from "../../../source/paths.js";
import type * as ast from "../../../syntax/ast.js";
import { hasAttribute, tagText } from "../../../syntax/attributes.js";
import { methodsOf } from "../../../types/declarations/instances.js";
import { isNamed, STRING, type Type } from "../../../types/model/type.js";
import type { Analysis } from "../analysis.js";
import { placeOf } from "../mentions.js";
import { conformances } from "./conformance.js";
import { typesOf } from "./probe.js";
import { protocolUses } from "./protocols.js";

export interface Role {
  /** The same before and after a rename that keeps the role. */
  readonly key: string;
  /** With `predicate`, reads as "`P` would … print with its method `str`". */
  readonly subject: string;
  readonly predicate: string;
}

/** At least those that depend on one of these names. */
export function rolesOf(analysis: Analysis, words: readonly string[]): Role[] {
  const role = (name: ast.Name, subject: string, predicate: string, what = predicate): Role => ({
    key: `${placeOf(analysis, name).key} ${what}`,
    subject: `\`${subject}\``,
    predicate,
  });
  const inJson = typesReflectedBy("json", analysis);
  const inFlags = typesReflectedBy("flags", analysis);
  const own = [...analysis.scopes.modules.values()]
    .flatMap(({ definitions }) => definitions)
    .filter(({ file }) => !file.isStd)
    .flatMap((symbol) => {
      const parts =
        symbol.kind === "function"
          ? partsOfFunction(symbol)
          : [
              ...partsInPrinting(analysis, symbol),
              ...(inJson.has(symbol) ? partsInJson(symbol) : []),
              ...(inFlags.has(symbol) ? partsInFlags(symbol) : []),
            ];
      return parts.map(([name, predicate]) => role(name, symbol.name, predicate));
    });
  const keyOf = (name: Span): string => placeOf(analysis, name).key;
  const methodText = (name: ast.Name): string =>
    `\`${analysis.entryAround(name.start, name.file)?.name.text}.${name.text}\``;
  const met = conformances(analysis, words).flatMap(({ type, wanted, methods }) => {
    const meets = `meet the interface \`${wanted.name}\``;
    return [
      role(type.definition.name, type.name, meets, keyOf(wanted.span)),
      ...methods.map(([asked, given]) =>
        role(type.definition.name, type.name, `${meets} with ${methodText(given)}`, keyOf(asked) + keyOf(given)),
      ),
    ];
  });
  const served = protocolUses(analysis, words).map(({ type, method, use }) =>
    role(type.definition.name, type.name, `${use} through ${methodText(method)}`, use + keyOf(method)),
  );
  const asked = namesAskedFor(analysis, words);
  const found = typesOf(analysis)
    .filter(({ file }) => !file.isStd)
    .flatMap((type) =>
      methodsOf(type)
        .filter(({ name }) => asked.includes(name.text))
        .map(({ name }) =>
          role(name, type.name, `have the method "${name.text}", for which \`reflect.has_method\` asks`),
        ),
    );
  return [...own, ...met, ...served, ...found];
}

/** Those of the words that are a string in a file that asks for a method by its name. */
function namesAskedFor({ files }: Analysis, words: readonly string[]): string[] {
  const texts = files.filter(({ isStd }) => !isStd).map(({ program }) => program.file.text);
  const asking = texts.filter((text) => /\bhas_method\b/.test(text));
  return words.filter((word) => asking.some((text) => new RegExp(`(["'\`])${word}\\1`).test(text)));
}

/** A name, and what it makes its top-level definition do. */
type Part = readonly [ast.Name, string];

function partsOfFunction({ definition, file }: FunctionSymbol): Part[] {
  const { name, modifier } = definition;
  if (modifier === "extern") return [[name, `call the C function \`${name.text}\``]];
  const parts: Part[] = hasAttribute(definition, "export") ? [[name, `be known to C as \`${name.text}\``]] : [];
  if (!isTestFile(file.shortPath)) return parts;
  if (name.text.startsWith("test_")) parts.push([name, "run as a test"]);
  if (name.text === "testsuite_begin") parts.push([name, "run before the tests"]);
  if (name.text === "testsuite_end") parts.push([name, "run after the tests"]);
  return parts;
}

function partsInPrinting({ facts }: Analysis, symbol: TypeSymbol): Part[] {
  const method = methodsOf(symbol).find(({ name }) => name.text === "str");
  if (!method?.body || method.modifier || method.generics.length + method.parameters.length > 0) return [];
  const types = facts.typesAt(method.name);
  const mayGiveString = types.length === 0 || types.some((type) => type.kind === "function" && type.result === STRING);
  return mayGiveString ? [[method.name, "print with a method `str`"]] : [];
}

function partsInJson({ definition }: TypeSymbol): Part[] {
  switch (definition.kind) {
    case "struct":
    case "class":
      return definition.fields
        .filter((field) => !field.isEmbedded && tagText(field, "json") === undefined && !hasAttribute(field, "skip"))
        .map(({ name }) => [
          name,
          `have the key "${name.text}" in JSON: first mark the field \`@json("${name.text}")\``,
        ]);
    case "enum":
      return definition.variants.flatMap(({ name, payload }): Part[] => [
        [name, `have the value "${name.text}" in JSON`],
        ...payload.map((part): Part => [part.name, `have the key "${part.name.text}" in JSON`]),
      ]);
    case "interface":
    case "alias":
      return [];
  }
}

function partsInFlags({ definition }: TypeSymbol): Part[] {
  const onCommandLine = (name: ast.Name, advice = ""): Part => [
    name,
    `have "${name.text}" on its command line${advice}`,
  ];
  switch (definition.kind) {
    case "struct":
    case "class":
      return definition.fields
        .filter((field) => !field.isEmbedded && !hasAttribute(field, "skip"))
        .filter((field) => ["long", "positional", "command"].every((key) => tagText(field, key) === undefined))
        .map(({ name }) =>
          onCommandLine(name, `: first mark the field \`@tag("long", "${name.text.replaceAll("_", "-")}")\``),
        );
    case "enum":
      return definition.variants.map(({ name }) => onCommandLine(name));
    case "interface":
    case "alias":
      return [];
  }
}

/**
 * The modules `json` and `flags` have an instance of some function for each type that they read or write, however deep
 * that lies. Only an embedded record has none, since its fields count as those of the outer one.
 */
function typesReflectedBy(moduleName: string, { files, typed }: Analysis): Set<TypeSymbol> {
  const sources = files
    .filter(({ module, isStd }) => isStd && module.name === moduleName)
    .map(({ program }) => program.file);
  const types = new Set<Type>(
    typed.functions
      .filter(({ span }) => sources.includes(span.file))
      .flatMap(({ parameters, result }) => [result, ...parameters.map(({ type }) => type)]),
  );
  for (const type of types) {
    if (!isNamed(type)) for (const part of type.parts) types.add(part);
    const definition = isNamed(type) ? type.symbol.definition : undefined;
    if (definition?.kind !== "struct" && definition?.kind !== "class") continue;
    for (const field of definition.fields.filter((each) => each.isEmbedded && !hasAttribute(each, "skip"))) {
      const inner = typed.fieldsOf(type).find(({ name }) => name === field.name.text);
      if (inner) types.add(inner.type);
    }
  }
  return new Set([...types].flatMap((type) => (isNamed(type) ? type.symbol : [])));
}
