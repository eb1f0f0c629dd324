/** Asks the type checker about a project's types, whether or not its code does. */
import type { TypeSymbol } from "../../../scopes/symbols.js";
import { Diagnostics } from "../../../source/diagnostic.js";
import { newChecker } from "../../../types/index.js";
import { Site } from "../../../types/state/site.js";
import type { Analysis } from "../analysis.js";

/** It has a checker of its own, so that what it instantiates or reports is no part of the program. */
export function probeOf({ scopes, typed, subject }: Analysis): Site {
  const checker = newChecker(scopes, { ...typed.options, recordFacts: false }, new Diagnostics());
  // This makes it a trial, which marks no static branch as taken.
  checker.unknowns = ["_"];
  return new Site(checker, { file: subject });
}

/** All but the aliases, with those of `std/`. */
export function typesOf({ scopes }: Analysis): TypeSymbol[] {
  return [...scopes.modules.values()]
    .flatMap(({ definitions }) => definitions.filter((symbol) => symbol.kind === "type"))
    .filter(({ definition }) => definition.kind !== "alias");
}
