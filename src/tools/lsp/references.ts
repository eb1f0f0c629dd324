/** Where a name is defined and used, across a whole project, and how to give it another. */
import { type Span, textOf } from "../../source/file.js";
import { KEYWORDS, PRIMITIVES, RESERVED } from "../../syntax/words.js";
import type { Entry } from "../doc/outline.js";
import type { Analysis, Occurrence } from "./analysis.js";
import type { Workspace } from "./workspace.js";

export interface Reference {
  readonly path: string;
  readonly span: Span;
  readonly isDefinition: boolean;
}

/** The message says why, to the user. */
export class RenameError extends Error {}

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

/** Each analysis has its own copy of a file, so across them a name is known by its path and offset. */
function keyOf(analysis: Analysis, { file, start }: Span): string {
  return `${start}:${analysis.pathOf(file)}`;
}

/** The analyses of all the files in which this may occur. */
function analysesFor(workspace: Workspace, analysis: Analysis, { span, symbol }: Occurrence): Analysis[] {
  const word = textOf(span);
  const isLocal = symbol?.kind === "local" || symbol?.kind === "type parameter" || symbol?.kind === "module";
  if (isLocal || !/^\w+$/.test(word)) return [analysis];
  return workspace.filesMentioning(word, analysis.path).map((path) => workspace.analysis(path));
}

function keysOf(analysis: Analysis, spans: readonly Span[]): string[] {
  return spans.map((span) => keyOf(analysis, span));
}

function referencesTo(keys: ReadonlySet<string>, word: string, analyses: readonly Analysis[]): Reference[] {
  return analyses.flatMap((analysis) =>
    analysis.occurrences
      .filter(
        ({ span, definitions }) => textOf(span) === word && keysOf(analysis, definitions).some((key) => keys.has(key)),
      )
      .map(({ span }) => ({ path: analysis.path, span, isDefinition: keys.has(keyOf(analysis, span)) })),
  );
}

export function referencesAt(workspace: Workspace, analysis: Analysis, offset: number): Reference[] {
  const occurrence = analysis.occurrenceAt(offset);
  if (!occurrence) return [];
  const keys = new Set(keysOf(analysis, occurrence.definitions));
  return referencesTo(keys, textOf(occurrence.span), analysesFor(workspace, analysis, occurrence));
}

/** The name at this place, if it can be renamed. */
export function renamable(workspace: Workspace, analysis: Analysis, offset: number): Occurrence {
  const occurrence = analysis.occurrenceAt(offset);
  const word = occurrence ? textOf(occurrence.span) : "";
  if (!occurrence || !/^\w+$/.test(word)) throw new RenameError("there is no name here to rename");
  if (occurrence.definitions.length === 0) throw new RenameError(`\`${word}\` is not defined in this project`);
  if (occurrence.definitions.some(({ file }) => workspace.isStandard(analysis.pathOf(file)))) {
    throw new RenameError(`\`${word}\` is part of the standard library`);
  }
  const { symbol } = occurrence;
  if (symbol?.kind === "module" && ![...analysis.subject.imports.keys()].some(({ alias }) => alias === symbol.span)) {
    throw new RenameError(`a module is named after its file: rename that, or import it with \`as\``);
  }
  return occurrence;
}

/** The places to write `name` in. A rename that would break the program is refused. */
export function renameAt(workspace: Workspace, analysis: Analysis, offset: number, name: string): Reference[] {
  const occurrence = renamable(workspace, analysis, offset);
  if (!/^[A-Za-z_]\w*$/.test(name) || ["_", ...KEYWORDS, ...PRIMITIVES, ...RESERVED].includes(name)) {
    throw new RenameError(`\`${name}\` cannot be a name`);
  }
  const word = textOf(occurrence.span);
  const analyses = analysesFor(workspace, analysis, occurrence);
  const keys = new Set(keysOf(analysis, occurrence.definitions));
  const groups = analyses.flatMap((each) => groupsNamed(word, each).map((group) => keysOf(each, group)));
  for (let size = 0; size < keys.size; ) {
    size = keys.size;
    for (const group of groups) if (group.some((key) => keys.has(key))) for (const key of group) keys.add(key);
  }
  const references = referencesTo(keys, word, analyses).filter(({ path }) => !workspace.isStandard(path));

  const texts = new Map<string, string>();
  for (const { path, span } of references.toReversed()) {
    const text = texts.get(path) ?? span.file.text;
    texts.set(path, text.slice(0, span.start) + name + text.slice(span.end));
  }
  for (const before of analyses) {
    const errors = errorsOf(workspace.analyseWith(before.path, texts));
    const known = errorsOf(before);
    if (errors.length <= known.length) continue;
    throw new RenameError(
      `this rename would cause an error: ${errors.find((each) => !known.includes(each)) ?? errors[0]}`,
    );
  }
  return references;
}

function errorsOf({ compilation }: Analysis): string[] {
  return compilation.diagnostics.filter(({ severity }) => severity === "error").map(({ message }) => message);
}

/** Members that must keep one name: those that one use in a generic means, and those that meet one interface. */
function groupsNamed(word: string, analysis: Analysis): (readonly Span[])[] {
  const methodOf = ({ members }: Entry, text: string): Span | undefined =>
    members.find(({ kind, name }) => kind === "method" && name.text === text)?.name;
  const owners = analysis.allEntries().filter((entry) => methodOf(entry, word));
  const byInterface = owners
    .filter(({ kind }) => kind === "interface")
    .map(({ members }) => owners.filter((owner) => members.every(({ name }) => methodOf(owner, name.text))))
    .map((meeting) => meeting.flatMap((owner) => methodOf(owner, word) ?? []));
  const byUse = analysis.occurrences.filter(({ span }) => textOf(span) === word).map(({ definitions }) => definitions);
  return [...byInterface, ...byUse];
}
