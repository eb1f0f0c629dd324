/** Lowers the typed tree to SSA. Only what the program reaches is lowered. */

import { Builder } from "../ir/builder.js";
import { word } from "../ir/data.js";
import type { Func, Module } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { present } from "../source/invariant.js";
import type { TypedFunction, TypedProgram } from "../types/model/tree.js";
import { openEnvironment } from "./calls.js";
import { Counters } from "./coverage.js";
import { attachDebugger } from "./debug.js";
import { lowerEntry, lowerProgram } from "./entry.js";
import { evaluate } from "./expressions.js";
import { lowerExport } from "./foreign.js";
import { Frame } from "./frame.js";
import { fillTables, padTables } from "./interfaces.js";
import { lowerExportToJavaScript } from "./javascript.js";
import { markNullability } from "./nullability.js";
import { outermostBlocks } from "./opaque.js";
import { declare } from "./places.js";
import { fillEnvironmentLists } from "./shapes.js";
import { fillReachedGlobals } from "./tasks.js";
import { Unit } from "./unit.js";

/**
 * Parts of the runtime differ in a program with tasks, and only lowering tells whether it reaches any. So that such a
 * program alone pays for them, it is lowered again once that shows.
 */
export function lower(program: TypedProgram, probes?: readonly Span[]): Module {
  return lowerWith(program, false, probes) ?? present(lowerWith(program, true, probes), "module with tasks");
}

function lowerWith(program: TypedProgram, hasTasks: boolean, probes: readonly Span[] | undefined): Module | undefined {
  const unit = new Unit(program, hasTasks, lowerBody);
  unit.counters = probes && new Counters(probes);
  const lowerPending = (): void => {
    do unit.drain();
    while (!unit.lacksTasks && (fillTables(unit) || fillEnvironmentLists(unit) || fillReachedGlobals(unit)));
  };
  const lowerOne = program.target.foreignLanguage === "C" ? lowerExport : lowerExportToJavaScript;
  for (const [symbol, typed] of program.exports) lowerOne(unit, symbol, typed);
  if (program.options.keepsUncalled) {
    const own = program.functions.filter(({ traits, body }) => traits.isNamed && !traits.isStd && body);
    for (const typed of own) unit.funcOf(typed).linkage = "exported";
  }
  const body = program.options.target === "library" ? undefined : lowerProgram(unit);
  lowerPending();
  if (unit.lacksTasks) return undefined;
  const entry = body && lowerEntry(unit, body);
  lowerPending();
  padTables(unit);
  markNullability(unit);
  unit.roots.push(word(0));
  for (const answer of unit.hostedQuestions) answer.aux = unit.isHosted ? 1n : 0n;
  return {
    target: program.target,
    functions: unit.functions,
    data: unit.data,
    entry: unit.isHosted ? undefined : entry,
    callTable: unit.callTable,
    libraries: [...unit.libraries],
    destructor: unit.destructor,
    debug: program.options.debug ? unit.debug : undefined,
    notesInlining: program.options.recordFacts,
    tasks: unit.taskData,
    counted: unit.counters?.finish(),
    handsOutCode: unit.handsOutCode,
  };
}

function lowerBody(unit: Unit, typed: TypedFunction, func: Func): void {
  const builder = new Builder(func);
  const frame = new Frame(unit, builder, typed.traits.isStd ?? false);
  let next = 0;
  for (const parameter of typed.parameters) {
    const values = builder.params.slice(next, next + unit.scalarsOf(parameter).length);
    next += values.length;
    if (parameter.storage === "reference") {
      frame.variables.set(parameter, { address: values[0], offset: 0, aliasClass: unit.aliasClasses.reference });
    } else {
      declare(frame, parameter, values);
    }
  }
  if (typed.traits.takesPosition) frame.callerPosition = builder.params[next];
  if (typed.captures.size > 0) openEnvironment(frame, typed, builder.params[next]);
  const { target, isOptimised, debug } = unit.program.options;
  // Tests go on after a stack overflow. Without inlining, one could strike while the runtime has an array half changed.
  if (target === "test" && !isOptimised && !frame.isStd) builder.call(unit.runtime("require_stack_for_std"), []);
  if (debug) attachDebugger(frame, typed, func);
  const body = present(typed.body, `body of \`${typed.name}\``);
  if (unit.program.benchmarks.has(typed)) frame.benchmark = new Set(outermostBlocks(body));
  if (typed.traits.isNamed) unit.counters?.count(frame, typed.span);
  else if (typed.traits.isLambda && unit.counters) frame.counted = unit.counters.countedAround(typed.span);
  evaluate(frame, body);
  builder.unreachable();
  builder.finish();
}
