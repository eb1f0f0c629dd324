/** Where a name is defined and used, across a whole project. */
import { type Span, textOf } from "../../source/file.js";
import { isForeign } from "./addresses.js";
import type { Analysis } from "./analysis.js";
import { byPlace, mentionsOf, placeOf, refersTo } from "./mentions.js";
import { isLocal } from "./occurrences.js";
import { Search } from "./search.js";
import type { Workspace } from "./workspace.js";

export interface Reference {
  readonly span: Span;
  readonly isDefinition: boolean;
}

export function definitionsAt(analysis: Analysis, offset: number): readonly Span[] {
  const imports = [...analysis.subject.imports];
  const occurrence = analysis.occurrenceAt(offset);
  const module =
    occurrence?.symbol?.kind === "module"
      ? occurrence.symbol.module
      : imports.find(([{ start, end }]) => start <= offset && offset < end)?.[1];
  return (
    module?.files.map(({ program }) => ({ file: program.file, start: 0, end: 0 })) ?? occurrence?.definitions ?? []
  );
}

export function referencesAt(workspace: Workspace, analysis: Analysis, offset: number): Reference[] {
  const occurrence = analysis.occurrenceAt(offset);
  if (!occurrence) return [];
  const word = textOf(occurrence.span);
  const analyses = new Set([analysis]);
  if (!isLocal(occurrence) && !isForeign(analysis.path)) {
    for (const path of new Search(workspace, analysis.path).mentioning(word)) analyses.add(workspace.analysis(path));
  }
  const keys = new Set(occurrence.definitions.map((span) => placeOf(analysis, span).key));
  return [...mentionsOf([word], analyses).values()]
    .filter((mention) => refersTo(mention, keys))
    .sort(byPlace)
    .map(({ key, span }) => ({ span, isDefinition: keys.has(key) }));
}
