/**
 * Looks for faults in the generics that nothing uses, which are otherwise never checked. Each body is tried once, with
 * a type of which nothing is known for each type parameter. An error that names such a type might go away with the
 * right argument, so `Site` drops it. The rest become notes, since a program that has them still compiles.
 */
import { Diagnostics } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import {
  checkInstance,
  methodsOf,
  signatureOf,
  type Template,
  templateOf,
  trialInstance,
} from "../declarations/instances.js";
import { Checker } from "../state/checker.js";

export function noteFaultsInUnusedGenerics(checker: Checker): void {
  const unused = genericsOfProgram(checker).filter(
    ({ definition }) => !checker.templates.instances.get(definition)?.size,
  );
  for (const fault of faultsIn(checker, unused).all) checker.diagnostics.add(fault);
}

export function genericsOfProgram(checker: Checker): Template[] {
  return [...checker.scopes.modules.values()]
    .flatMap(({ definitions }) => definitions.filter(({ file }) => !file.isStd))
    .flatMap((symbol): Template[] =>
      symbol.kind === "function"
        ? [templateOf(symbol)]
        : methodsOf(symbol).map((definition) => ({ symbol, definition })),
    )
    .filter((template) => template.definition.body && signatureOf(checker, template).generics.length > 0);
}

/** The trial has a checker of its own, so that what it instantiates is no part of the program. */
export function faultsIn({ scopes, options, checkBody }: Checker, templates: readonly Template[]): Diagnostics {
  const [found, notes] = [new Diagnostics(), new Diagnostics()];
  const trial = new Checker(scopes, { ...options, recordFacts: false }, found, checkBody);
  trial.isTrial = true;
  for (const template of templates) {
    const { definition } = template;
    const first = found.all.length;
    checkInstance(trial, trialInstance(trial, template));
    for (const { severity, span, message, hints = [], related } of found.all.slice(first)) {
      if (severity !== "error" || !isInside(span, definition)) continue;
      const reason = `this becomes an error once \`${definition.name.text}\` is used`;
      notes.add({ severity: "note", span, message, hints: [...hints, reason], related });
    }
  }
  return notes;
}

function isInside(span: Span, outer: Span): boolean {
  return span.file === outer.file && outer.start <= span.start && span.end <= outer.end;
}
