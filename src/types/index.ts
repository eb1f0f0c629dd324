/** The type checker: from resolved modules to the typed tree. */

import type { Scopes } from "../scopes/symbols.js";
import type { Diagnostics } from "../source/diagnostic.js";
import { present } from "../source/invariant.js";
import { checkBody } from "./bodies/returns.js";
import { checkDefinition } from "./declarations/definitions.js";
import { findMethod, instantiate, runtimeTemplate, templateOf } from "./declarations/instances.js";
import { implement } from "./declarations/interfaces.js";
import { enumShape, fieldsOf } from "./declarations/records.js";
import { runtimeType } from "./declarations/resolve.js";
import { isBoxed } from "./declarations/sizes.js";
import type { CheckOptions, TypedFunction, TypedProgram } from "./model/tree.js";
import { noteDroppedResults } from "./program/dropped-results.js";
import { collectExports } from "./program/exports.js";
import { checkCallsOfC } from "./program/foreign-calls.js";
import { noteLostChanges } from "./program/lost-changes.js";
import { Startup } from "./program/startup.js";
import { checkTasksInLibrary } from "./program/task-uses.js";
import { checkCallsThroughStd } from "./program/unsafe-calls.js";
import { noteFaultsInUnusedGenerics } from "./program/unused-generics.js";
import { membersOf } from "./rules/members.js";
import { Checker } from "./state/checker.js";
import { Site } from "./state/site.js";

export type { CheckOptions, TypedProgram } from "./model/tree.js";

/** A checker that has checked nothing yet. */
export function newChecker(scopes: Scopes, options: CheckOptions, diagnostics: Diagnostics): Checker {
  return new Checker(scopes, options, diagnostics, checkBody);
}

export function checkTypes(scopes: Scopes, options: CheckOptions, diagnostics: Diagnostics): TypedProgram {
  const checker = newChecker(scopes, options, diagnostics);
  const startup = new Startup(checker);
  for (const [module, contents] of scopes.modules) {
    startup.checkModule(module, contents);
    for (const symbol of contents.definitions) if (!symbol.file.isStd) checkDefinition(checker, symbol);
    if (module === scopes.graph.entry && options.target === "test") startup.addTests(contents);
    checker.drain();
  }
  const exports = collectExports(checker);
  checker.drain();
  const declaresC =
    checker.usesC ||
    checker.functions.some(({ traits }) => traits.library || (traits.external !== undefined && !traits.isStd));
  startup.finish(declaresC && exports.size > 0);
  checker.drain();
  checkCallsThroughStd(checker);
  const roots = [startup.start, startup.cleanUp, ...exports.values()];
  if (declaresC) checkCallsOfC(checker, roots);
  checkTasksInLibrary(checker, roots);
  if (!diagnostics.hasErrors) {
    noteDroppedResults(checker);
    noteLostChanges(checker);
    noteFaultsInUnusedGenerics(checker);
  }
  diagnostics.withdraw((fix) => checker.agreement.isDisputed(fix));

  const { span } = startup.start;
  const site = new Site(checker, { file: scopes.graph.runtime.files[0] });
  const onDemand = (made: TypedFunction | undefined, name: string): TypedFunction => {
    checker.drain();
    const fault = diagnostics.hasErrors ? diagnostics.all.find(({ severity }) => severity === "error") : undefined;
    if (fault) throw new Error(`${fault.span.file.path}:${fault.span.file.lineAt(fault.span.start)}: ${fault.message}`);
    return present(made, `instance of \`${name}\``);
  };
  const shortPaths = new Map(
    scopes.graph.modules.flatMap(({ files }) =>
      files.map(({ program, shortPath }) => [program.file, shortPath] as const),
    ),
  );
  return {
    options,
    target: scopes.graph.target,
    exports,
    benchmarks: startup.benchmarks,
    declaresC,
    start: startup.start,
    cleanUp: startup.cleanUp,
    functions: checker.functions,
    facts: checker.facts,
    errorType: runtimeType(site, "Error", span),
    fieldsOf: (type) => fieldsOf(checker, type),
    enumShape: (type) => enumShape(checker, type),
    isBoxed: (type) => isBoxed(checker, type),
    membersOf: (type) => membersOf(checker, type),
    runtimeFunction: (name, typeArguments = []) =>
      onDemand(instantiate(site, runtimeTemplate(checker, name), typeArguments, span)?.typed, name),
    instanceOf: (symbol) => onDemand(instantiate(site, templateOf(symbol), [], span)?.typed, symbol.name),
    implementation: (content, target, name) => {
      const { definition } = present(findMethod(checker, target, name), `method \`${name}\``);
      return onDemand(implement(site, content, target, definition, span), name);
    },
    shortPath: (file) => shortPaths.get(file) ?? file.path,
  };
}
