/** What the checkers found out about the file: its symbol tables, and the type of each expression. */
import { describeSymbol, type Scope, type ScopeSymbol, type Scopes } from "../../scopes/symbols.js";
import type { SourceFile } from "../../source/file.js";
import type { TypedProgram } from "../../types/model/tree.js";
import { INVALID, typeText, VOID } from "../../types/model/type.js";
import type { Entry, Range } from "./model.js";
import { isWrittenIn, rangeIn } from "./ranges.js";
import { excerpt } from "./syntax.js";

interface Typing {
  readonly range: Range;
  /** Code in a generic has a type for each instance. */
  readonly types: Set<string>;
}

/** By range, as `start,end`. */
export type Typings = ReadonlyMap<string, Typing>;

export function typingsIn(file: SourceFile, typed: TypedProgram | undefined): Typings {
  const typings = new Map<string, Typing>();
  for (const { span, type } of typed?.facts ?? []) {
    if (!isWrittenIn(file, span) || type === undefined || type === VOID || type === INVALID) continue;
    const range: Range = [span.start, span.end];
    const typing = typings.get(String(range)) ?? { range, types: new Set() };
    typing.types.add(typeText(type));
    typings.set(String(range), typing);
  }
  return typings;
}

function textOfTypes(typing: Typing | undefined): string | undefined {
  return typing && [...typing.types].join(" | ");
}

/** In the order of the source, each expression indented below the one that holds it. */
export function describeTypes(file: SourceFile, typings: Typings): Entry[] {
  const sorted = [...typings.values()].sort((a, b) => a.range[0] - b.range[0] || b.range[1] - a.range[1]);
  const openEnds: number[] = [];
  return sorted.map((typing) => {
    const { range } = typing;
    while (openEnds.length > 0 && openEnds[openEnds.length - 1] < range[1]) openEnds.pop();
    const depth = openEnds.push(range[1]) - 1;
    return { depth, name: excerpt(file.text.slice(...range)), type: textOfTypes(typing), range };
  });
}

export function describeScopes(file: SourceFile, scopes: Scopes, typings: Typings): Entry[] {
  const uses = usesIn(file, scopes);
  // A label is in no symbol table, and starts where its loop does.
  const labels = new Map<number | undefined, ScopeSymbol>();
  for (const symbol of uses.keys()) if (symbol.kind === "label") labels.set(symbol.span.start, symbol);
  const entries: Entry[] = [];
  const describe = (scope: Scope, depth: number): void => {
    if (scope.span !== undefined && scope.span.file !== file) return;
    const line = scope.span === undefined || scope.kind === "file" ? "" : `, line ${file.lineAt(scope.span.start)}`;
    entries.push({ depth, name: scope.kind + line, range: rangeIn(file, scope.span) });
    const label = scope.kind === "loop" ? labels.get(scope.span?.start) : undefined;
    for (const symbol of label ? [label, ...scope.symbols] : scope.symbols) {
      if (symbol.kind === "builtin" || (symbol.kind === "local" && symbol.role === "err" && !symbol.isRead)) continue;
      const range = rangeIn(file, symbol.span);
      const type = textOfTypes(typings.get(String(range)));
      const kind = describeSymbol(symbol);
      entries.push({ depth: depth + 1, name: symbol.name, kind, type, range, uses: uses.get(symbol) });
    }
    const children = scope.children.toSorted((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
    for (const child of children) describe(child, depth + 1);
  };
  const entry = scopes.modules.get(scopes.graph.entry);
  if (entry !== undefined) describe(entry.scope, 0);
  return entries;
}

function usesIn(file: SourceFile, scopes: Scopes): Map<ScopeSymbol, Range[]> {
  const uses = new Map<ScopeSymbol, Range[]>();
  for (const [span, symbol] of scopes.symbolOf) {
    const range = rangeIn(file, span);
    // A whole method leads to its `self`, and a whole `or` to its `err`, but those are no uses.
    if (range === undefined || span.end - span.start !== symbol.name.length) continue;
    const known = uses.get(symbol);
    if (known === undefined) uses.set(symbol, [range]);
    else known.push(range);
  }
  return uses;
}
