/**
 * Looks for faults in the generic code that nothing uses, which is otherwise never checked. Each piece is tried once,
 * with a type of which nothing is known for each type parameter. An error that names such a type might go away with the
 * right argument, so `Site` drops it. The rest become notes, since a program that has them still compiles.
 */
import type { FunctionSymbol, TypeParameterSymbol, TypeSymbol } from "../../scopes/symbols.js";
import { Diagnostics } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import {
  checkInstance,
  methodsOf,
  signatureOf,
  type Template,
  templateOf,
  trialInstance,
} from "../declarations/instances.js";
import { bind, genericsOf, resolveType } from "../declarations/resolve.js";
import { newFunction } from "../model/build.js";
import { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";

/** The body of a function, or the default of a parameter or a field. */
interface GenericCode {
  readonly generics: readonly TypeParameterSymbol[];
  /** That of the function which is made of it when it is used. */
  readonly span: Span;
  readonly extent: Span;
  /** For messages. */
  readonly name: string;
  check(trial: Checker): void;
}

export function noteFaultsInUnusedGenerics(checker: Checker): void {
  const used = new Set(checker.functions.map(({ span }) => span));
  const unused = genericsOfProgram(checker).filter(({ span }) => !used.has(span));
  for (const fault of faultsIn(checker, unused).all) checker.diagnostics.add(fault);
}

export function genericsOfProgram(checker: Checker): GenericCode[] {
  return [...checker.scopes.modules.values()]
    .flatMap(({ definitions }) => definitions.filter(({ file }) => !file.isStd))
    .flatMap((symbol) =>
      symbol.kind === "function" ? codeOfFunction(checker, templateOf(symbol)) : codeOfType(checker, symbol),
    );
}

function codeOfType(checker: Checker, symbol: TypeSymbol): GenericCode[] {
  const fields = "fields" in symbol.definition ? symbol.definition.fields : [];
  return [
    ...defaultsIn(symbol, genericsOf(checker, symbol), fields),
    ...methodsOf(symbol).flatMap((definition) => codeOfFunction(checker, { symbol, definition })),
  ];
}

function codeOfFunction(checker: Checker, template: Template): GenericCode[] {
  const { name, body, parameters } = template.definition;
  const { generics } = signatureOf(checker, template);
  if (!body || generics.length === 0) return [];
  const check = (trial: Checker): void => checkInstance(trial, trialInstance(trial, template));
  return [
    { generics, span: name, extent: template.definition, name: `\`${name.text}\``, check },
    ...defaultsIn(template.symbol, generics, parameters),
  ];
}

function defaultsIn(
  symbol: FunctionSymbol | TypeSymbol,
  generics: readonly TypeParameterSymbol[],
  owners: readonly (ast.Field | ast.Parameter)[],
): GenericCode[] {
  return owners.flatMap(({ type, initial }) => {
    if (!type || !initial || generics.length === 0) return [];
    const check = (trial: Checker): void => {
      const bindings = bind(
        generics,
        generics.map((each) => trial.types.unknown(each)),
      );
      const context = new Context(trial, { file: symbol.file, symbol, bindings }, newFunction("", initial, {}));
      context.owner.result = resolveType(context, type);
      trial.checkBody(context, { kind: "value", value: initial });
    };
    return [{ generics, span: initial, extent: initial, name: "this default", check }];
  });
}

/** The trial has a checker of its own, so that what it instantiates is no part of the program. */
export function faultsIn({ scopes, options, checkBody }: Checker, pieces: readonly GenericCode[]): Diagnostics {
  const [found, notes] = [new Diagnostics(), new Diagnostics()];
  const trial = new Checker(scopes, { ...options, recordFacts: false }, found, checkBody);
  for (const { generics, extent, name, check } of pieces) {
    const first = found.all.length;
    trial.unknowns = generics.map((each) => each.name);
    check(trial);
    for (const { severity, span, message, hints = [], related } of found.all.slice(first)) {
      if (severity !== "error" || !isInside(span, extent)) continue;
      const reason = `this becomes an error once ${name} is used`;
      notes.add({ severity: "note", span, message, hints: [...hints, reason], related });
    }
  }
  return notes;
}

function isInside(span: Span, outer: Span): boolean {
  return span.file === outer.file && outer.start <= span.start && span.end <= outer.end;
}
