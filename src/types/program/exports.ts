/** The functions that C or JavaScript may call, and their symbols. */
import type { FunctionSymbol } from "../../scopes/symbols.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { foreignProblem } from "../declarations/definitions.js";
import { externalName, instantiate, resultOf, templateOf } from "../declarations/instances.js";
import type { TypedFunction } from "../model/tree.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";

function functionsOf(checker: Checker): FunctionSymbol[] {
  return [...checker.scopes.modules.values()].flatMap(({ definitions }) =>
    definitions.filter((symbol) => symbol.kind === "function"),
  );
}

function collectExternalNames(checker: Checker): Set<string> {
  const externs = functionsOf(checker).filter(
    ({ definition }) =>
      definition.modifier === "extern" && !["intrinsic", "builtin"].some((each) => hasAttribute(definition, each)),
  );
  return new Set(externs.map(({ definition }) => externalName(definition)));
}

export function collectExports(checker: Checker): Map<string, TypedFunction> {
  const exports = new Map<string, TypedFunction>();
  const { target, linkWithC } = checker.options;
  const { entry, target: machine } = checker.scopes.graph;
  const language = machine.foreignLanguage;
  if (target !== "library" && !(linkWithC && language === "C")) return exports;
  const externalNames = collectExternalNames(checker);
  for (const symbol of functionsOf(checker)) {
    const { definition, file, span } = symbol;
    const isBare = hasAttribute(definition, "export");
    // An ES module has one set of names, which are the entry module's.
    const isOffering = language === "C" ? !file.module.isDependency : file.module === entry;
    const isOffered = definition.isPublic && target === "library" && isOffering;
    if (file.isStd || !definition.body || !(isBare || isOffered)) continue;
    const site = new Site(checker, { file });
    const template = templateOf(symbol);
    const instance = definition.generics.length === 0 ? instantiate(site, template, [], span) : undefined;
    const problem = foreignProblem(checker, template, instance && resultOf(site, instance), language);
    if (problem || !instance) {
      if (isBare ? language !== "C" : file.module === entry) {
        site.report("note", span, `\`${symbol.name}\` is not exported to ${language}: ${problem}`);
      }
      continue;
    }
    const isPlain = isBare || language === "JavaScript";
    const name = isPlain
      ? symbol.name
      : `${file.module.name.replace(/\W/g, "_").replace(/^\d/, "_$&")}__${symbol.name}`;
    const twin = exports.get(name);
    if (twin) {
      site.error(span, `two functions would be exported as \`${name}\``, {
        related: [{ span: twin.span, message: "this is the other" }],
      });
    } else if (language === "C" && (externalNames.has(name) || (name === "main" && target !== "library"))) {
      site.error(span, `\`${name}\` cannot be exported: the program needs C's own \`${name}\``);
    } else {
      exports.set(name, instance.typed);
    }
  }
  return exports;
}
