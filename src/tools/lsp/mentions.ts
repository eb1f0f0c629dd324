/** The occurrences of some words in several programs. Each has its own copy of a file, so they are joined by place. */
import { type Span, textOf } from "../../source/file.js";
import type { Analysis } from "./analysis.js";

export interface Place {
  readonly key: string;
  readonly path: string;
  readonly span: Span;
}

export interface Mention extends Place {
  /** If no program is certain, they are the candidates. */
  readonly definitions: readonly Place[];
  readonly isCertain: boolean;
}

/** The key counts no letters or digits, so it stays the same when names are changed. */
export function placeOf(analysis: Analysis, span: Span): Place {
  const { file, start } = span;
  const path = analysis.pathOf(file);
  const line = file.lineAt(start);
  const signs = file.text.slice(file.lineStarts[line - 1], start).replace(/\w/g, "").length;
  return { key: `${path}:${line}:${signs}`, path, span };
}

/** By key. */
export function mentionsOf(words: readonly string[], analyses: Iterable<Analysis>): Map<string, Mention> {
  const mentions = new Map<string, Mention>();
  for (const analysis of analyses) {
    for (const file of analysis.files) {
      if (!words.some((word) => file.program.file.text.includes(word))) continue;
      for (const { span, definitions, isCertain } of analysis.occurrencesIn(file)) {
        if (!words.includes(textOf(span))) continue;
        const place = placeOf(analysis, span);
        const mention = { ...place, definitions: definitions.map((each) => placeOf(analysis, each)), isCertain };
        mentions.set(place.key, joined(mention, mentions.get(place.key)));
      }
    }
  }
  return mentions;
}

function joined(mention: Mention, other: Mention | undefined): Mention {
  if (!other || other.isCertain !== mention.isCertain) return other?.isCertain ? other : mention;
  const definitions = new Map([...other.definitions, ...mention.definitions].map((place) => [place.key, place]));
  return { ...other, definitions: [...definitions.values()] };
}

/** Whether it stands for one of these definitions, or else could stand for nothing but them. */
export function refersTo({ definitions, isCertain }: Mention, keys: ReadonlySet<string>): boolean {
  const isOne = ({ key }: Place): boolean => keys.has(key);
  return definitions.some(isOne) && (isCertain || definitions.every(isOne));
}

export function byPlace(a: Place, b: Place): number {
  return a.path === b.path ? a.span.start - b.span.start : a.path < b.path ? -1 : 1;
}
