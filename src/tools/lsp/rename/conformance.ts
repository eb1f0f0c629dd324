/** Which of a project's types meet which interfaces, whether or not any value is converted yet. */

import type { TypeSymbol } from "../../../scopes/symbols.js";
import { Diagnostics } from "../../../source/diagnostic.js";
import type * as ast from "../../../syntax/ast.js";
import { methodsOf, signatureOf, type Template } from "../../../types/declarations/instances.js";
import { newChecker } from "../../../types/index.js";
import { INVALID, type Type, typeText } from "../../../types/model/type.js";
import type { Checker } from "../../../types/state/checker.js";
import type { Facts } from "../../doc/facts.js";
import type { Analysis } from "../analysis.js";

export interface Conformance {
  readonly type: TypeSymbol;
  readonly wanted: TypeSymbol;
  /** The name of each method in the interface, and in the type. */
  readonly methods: readonly (readonly [ast.Name, ast.Name])[];
}

/** For the interfaces that have a method of one of these names. A generic counts if some instance of it might. */
export function conformances({ scopes, typed, facts }: Analysis, words: readonly string[]): Conformance[] {
  const types = [...scopes.modules.values()]
    .flatMap(({ definitions }) => definitions.filter((symbol) => symbol.kind === "type"))
    .filter((symbol) => methodsOf(symbol).some(({ name }) => words.includes(name.text)));
  const checker = newChecker(scopes, { ...typed.options, recordFacts: false }, new Diagnostics());
  const conformance = (type: TypeSymbol, wanted: TypeSymbol): Conformance[] => {
    const methods: [ast.Name, ast.Name][] = [];
    for (const definition of methodsOf(wanted)) {
      const own = methodsOf(type).find(({ name }) => name.text === definition.name.text);
      if (!own || !mayMeet(checker, facts, { symbol: type, definition: own }, { symbol: wanted, definition }))
        return [];
      methods.push([definition.name, own.name]);
    }
    return [{ type, wanted, methods }];
  };
  return types
    .filter(({ definition }) => definition.kind === "interface")
    .flatMap((wanted) =>
      types.flatMap((type) => (type === wanted || type.file.isStd ? [] : conformance(type, wanted))),
    );
}

function mayMeet(checker: Checker, facts: Facts, method: Template, wanted: Template): boolean {
  if (method.definition.modifier || method.definition.generics.length > 0) return false;
  const [own, other] = [signatureOf(checker, method), signatureOf(checker, wanted)];
  const instances = facts.typesAt(method.definition.name);
  const inferred = instances.length === 1 && own.generics.length === 0 ? instances[0].parts.at(-1) : undefined;
  return (
    own.parameters.length === other.parameters.length &&
    own.parameters.every(({ type }, index) => mayBeSame(type, other.parameters[index].type)) &&
    mayBeSame(own.result ?? inferred, other.result)
  );
}

/** By their text, since they may come from different checkers. */
function mayBeSame(a: Type | undefined, b: Type | undefined): boolean {
  return !a || !b || [a, b].some((type) => type.isOpen || type === INVALID) || typeText(a) === typeText(b);
}
