/** Where a name is defined and used, across a whole project. */
import { SourceFile, type Span, textOf } from "../../source/file.js";
import type { Analysis } from "./analysis.js";
import { embeddingAt } from "./embedded-files.js";
import { byPlace, mentionsOf, type Place, placeOf, refersTo } from "./mentions.js";
import { isLocal, type Occurrence } from "./occurrences.js";
import { Programs } from "./programs.js";
import { Search } from "./search.js";
import { IMPLIED_METHODS } from "./signs.js";
import { isForeign } from "./stand-ins.js";
import type { Workspace } from "./workspace.js";

export interface Reference {
  readonly span: Span;
  readonly isDefinition: boolean;
}

export function definitionsAt(analysis: Analysis, offset: number): readonly Span[] {
  const startOf = (file: SourceFile): Span => ({ file, start: 0, end: 0 });
  const embedding = embeddingAt(analysis, offset);
  if (embedding) return [startOf(new SourceFile(embedding.path, ""))];
  const { symbol, definitions = [] } = analysis.meaningAt(offset) ?? {};
  // In `embed Widget;` the field is defined on the spot, so only its type is somewhere to go.
  if (symbol?.kind === "type") return [symbol.span];
  if (symbol?.kind !== "module" && definitions.length > 0) return definitions;
  const module =
    symbol?.kind === "module"
      ? symbol.module
      : [...analysis.subject.imports].find(([{ start, end }]) => start <= offset && offset < end)?.[1];
  return module?.files.map(({ program }) => startOf(program.file)) ?? definitions;
}

export function referencesAt(workspace: Workspace, analysis: Analysis, offset: number): Reference[] {
  const occurrence = analysis.meaningAt(offset);
  if (!occurrence) return [];
  const words = [...new Set(occurrence.definitions.map(textOf))];
  const analyses = programsFor(workspace, analysis, occurrence, words);
  const keys = new Set(occurrence.definitions.map((span) => placeOf(analysis, span).key));
  const named = [...mentionsOf(words, analyses).values()].filter((mention) => refersTo(mention, keys));
  const signs = words.some(mayBeImplied) ? signsFor(keys, analyses) : [];
  return [...named.map((place) => ({ ...place, isDefinition: keys.has(place.key) })), ...signs]
    .sort(byPlace)
    .map(({ span, isDefinition }) => ({ span, isDefinition }));
}

/** The references in the file itself. */
export function highlightsAt(analysis: Analysis, offset: number): Reference[] {
  const { subject } = analysis;
  const { symbol, definitions = [] } = analysis.meaningAt(offset) ?? {};
  const isOne = (span: Span): boolean => definitions.includes(span);
  const isSame = (other: Occurrence): boolean =>
    definitions.length === 0
      ? symbol !== undefined && other.symbol === symbol
      : other.definitions.some(isOne) && (other.isCertain || other.definitions.every(isOne));
  const isDefinition = ({ file, start }: Span): boolean =>
    definitions.some((each) => each.file === file && each.start === start);
  return [...analysis.occurrencesIn(subject), ...analysis.signsIn(subject)]
    .filter(isSame)
    .map(({ span }) => ({ span, isDefinition: isDefinition(span) }))
    .sort((a, b) => a.span.start - b.span.start);
}

function mayBeImplied(word: string): boolean {
  return IMPLIED_METHODS.includes(word) || !/^\w/.test(word);
}

function programsFor(workspace: Workspace, first: Analysis, occurrence: Occurrence, words: string[]): Set<Analysis> {
  const analyses = new Set([first]);
  if (isLocal(first, occurrence) || isForeign(first.path) || words.length === 0) return analyses;
  const search = new Search(workspace, first.path);
  // An argument is named only where its function is.
  const owner = first.parameterNamed(occurrence.definitions[0])?.owner.name.text;
  for (const path of words.flatMap((word) => search.mentioning(word))) {
    if (owner === undefined || search.skim(path).mentions(owner)) analyses.add(workspace.analysis(path));
  }
  if (!words.some(mayBeImplied)) return analyses;
  // No word shows where such a method is called, so the imports must lead there.
  const programs = new Programs(workspace, search, words, first);
  programs.seek(occurrence.definitions.map(({ file }) => first.pathOf(file)));
  return new Set([...analyses, ...programs.all]);
}

function signsFor(keys: ReadonlySet<string>, analyses: Iterable<Analysis>): (Place & Reference)[] {
  const places = new Map<string, Place & Reference>();
  for (const analysis of analyses) {
    for (const { span, definitions } of analysis.files.flatMap((file) => analysis.signsIn(file))) {
      const place = { ...placeOf(analysis, span), isDefinition: false };
      if (definitions.some((name) => keys.has(placeOf(analysis, name).key))) places.set(place.key, place);
    }
  }
  return [...places.values()];
}
