/** Which of a project's types meet which interfaces, whether or not any value is converted yet. */

import type { TypeSymbol } from "../../../scopes/symbols.js";
import type * as ast from "../../../syntax/ast.js";
import { methodKey, takesOnly } from "../../../syntax/kinds.js";
import { lookUpMethod, type Method } from "../../../types/declarations/embedding.js";
import { methodsOf, signatureOf, type Template } from "../../../types/declarations/instances.js";
import { bind, openType } from "../../../types/declarations/resolve.js";
import { INVALID, type Type, typeText } from "../../../types/model/type.js";
import type { Checker } from "../../../types/state/checker.js";
import type { Facts } from "../../doc/facts.js";
import type { Analysis } from "../analysis.js";
import { probeOf, typesOf } from "./probe.js";

export interface Conformance {
  readonly type: TypeSymbol;
  readonly wanted: TypeSymbol;
  /** The name of each method in the interface, and in the type or one that it embeds. */
  readonly methods: readonly (readonly [ast.Name, ast.Name])[];
}

/** For the interfaces that have a method of one of these names. A generic counts if some instance of it might. */
export function conformances(analysis: Analysis, words: readonly string[]): Conformance[] {
  const types = typesOf(analysis);
  const site = probeOf(analysis);
  const { checker } = site;
  const conformance = (type: TypeSymbol, wanted: TypeSymbol): Conformance[] => {
    const methods: [ast.Name, ast.Name][] = [];
    for (const definition of methodsOf(wanted)) {
      const own = lookUpMethod(site, openType(checker, type), methodKey(definition));
      if (!own || !mayMeet(checker, analysis.facts, own, { symbol: wanted, definition })) return [];
      methods.push([definition.name, own.definition.name]);
    }
    return [{ type, wanted, methods }];
  };
  return types
    .filter(({ definition }) => definition.kind === "interface")
    .filter((wanted) => methodsOf(wanted).some(({ name }) => words.includes(name.text)))
    .flatMap((wanted) =>
      types.flatMap((type) => (type === wanted || type.file.isStd ? [] : conformance(type, wanted))),
    );
}

function mayMeet(checker: Checker, facts: Facts, method: Method, wanted: Template): boolean {
  if (method.definition.modifier || method.definition.generics.length > 0) return false;
  const [own, other] = [signatureOf(checker, method), signatureOf(checker, wanted)];
  const instances = facts.typesAt(method.definition.name);
  const inferred = instances.length === 1 && own.generics.length === 0 ? instances[0].parts.at(-1) : undefined;
  const close = (type: Type): Type => checker.types.substitute(type, bind(own.generics, method.owner.parts));
  return (
    takesOnly(method.definition, other.parameters.length) &&
    other.parameters.every(({ type }, index) => mayBeSame(type, close(own.parameters[index].type))) &&
    mayBeSame(own.result ? close(own.result) : inferred, other.result)
  );
}

/** By their text, since they may come from different checkers. */
function mayBeSame(a: Type | undefined, b: Type | undefined): boolean {
  return !a || !b || [a, b].some((type) => type.isOpen || type === INVALID) || typeText(a) === typeText(b);
}
