/** What definitions do by virtue of their names alone, with no use in the source to show it. */

import type { FunctionSymbol, TypeSymbol } from "../../../scopes/symbols.js";
import { isTestFile } from "../../../source/paths.js";
import type * as ast from "../../../syntax/ast.js";
import { hasAttribute } from "../../../syntax/attributes.js";
import { methodsOf } from "../../../types/declarations/instances.js";
import { isNamed, STRING } from "../../../types/model/type.js";
import type { Analysis } from "../analysis.js";
import { placeOf } from "../mentions.js";
import { conformances } from "./conformance.js";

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
  const inJson = typesInJson(analysis);
  const own = [...analysis.scopes.modules.values()]
    .flatMap(({ definitions }) => definitions)
    .filter(({ file }) => !file.isStd)
    .flatMap((symbol) => {
      const parts =
        symbol.kind === "function"
          ? partsOfFunction(symbol)
          : [...partsInPrinting(analysis, symbol), ...(inJson.has(symbol) ? partsInJson(symbol) : [])];
      return parts.map(([name, predicate]) => role(name, symbol.name, predicate));
    });
  const met = conformances(analysis, words).map(({ type, wanted }) =>
    role(type.definition.name, type.name, `meet the interface \`${wanted.name}\``, placeOf(analysis, wanted.span).key),
  );
  return [...own, ...met];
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
        .filter((field) => !hasAttribute(field, "json") && !hasAttribute(field, "skip"))
        .map(({ name }) => [
          name,
          `have the key "${name.text}" in JSON: first mark the field \`@json("${name.text}")\``,
        ]);
    case "enum":
      return definition.variants.map(({ name }) => [name, `have the value "${name.text}" in JSON`]);
    case "interface":
    case "alias":
      return [];
  }
}

/** The module `json` has an instance of some function for each type that it reads or writes, however deep that lies. */
function typesInJson({ files, typed }: Analysis): Set<TypeSymbol> {
  const json = files.filter(({ module, isStd }) => isStd && module.name === "json").map(({ program }) => program.file);
  return new Set(
    typed.functions
      .filter(({ span }) => json.includes(span.file))
      .flatMap(({ parameters }) => parameters.flatMap(({ type }) => (isNamed(type) ? type.symbol : []))),
  );
}
