/** Fix-its: hints that carry edits. The code that a hint shows and its edits are made from the same pieces. */
import { type Span, textOf } from "./file.js";

export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

/** One way to mend a fault. Its edits do not overlap, and are made together. */
export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
}

/** Edits, and how a hint names them. */
export interface Change {
  readonly shown: string;
  readonly edits: readonly TextEdit[];
}

/** New text, or source text to keep. */
export type Piece = string | Span;

const MAX_SHOWN = 40;

/**
 * A template tag that makes a fix from text and changes. Gives undefined if any part is, such as a change that cannot
 * be made.
 */
export function fix(words: TemplateStringsArray, ...parts: (Change | string | undefined)[]): Fix | undefined {
  let [title] = words;
  const edits: TextEdit[] = [];
  for (const [index, part] of parts.entries()) {
    if (part === undefined) return undefined;
    if (typeof part !== "string") edits.push(...part.edits);
    title += (typeof part === "string" ? part : part.shown) + words[index + 1];
  }
  return { title, edits };
}

/** Code as a hint shows it, with `…` for source text that is too long to repeat. */
export function quote(...pieces: readonly Piece[]): string {
  const shown = pieces.map((piece) => (typeof piece === "string" ? piece : abridged(piece)));
  return `\`${shown.join("").trim()}\``;
}

function abridged(span: Span): string {
  return span.end - span.start <= MAX_SHOWN && !textOf(span).includes("\n") ? textOf(span) : "…";
}

export function replace({ file, start, end }: Span, ...pieces: readonly Piece[]): Change {
  const text = pieces.map((piece) => (typeof piece === "string" ? piece : textOf(piece))).join("");
  // Two words must not run together, as they would with `and` for the `&&` in `a&&b`.
  const gap = (left = "", right = ""): string => (/^\w\w$/.test(left + right) ? " " : "");
  const [before, after] = [file.text[start - 1], file.text[end]];
  const spaced = text === "" ? gap(before, after) : gap(before, text[0]) + text + gap(text.at(-1), after);
  return { shown: quote(...pieces), edits: [{ span: { file, start, end }, text: spaced }] };
}

export function insertBefore({ file, start }: Span, text: string): Change {
  return replace({ file, start, end: start }, text);
}

export function insertAfter({ file, end }: Span, text: string): Change {
  return replace({ file, start: end, end }, text);
}

/** Also removes the spaces after the text. */
export function remove(span: Span): Change {
  let { end } = span;
  while (span.file.text[end] === " ") end++;
  return { shown: quote(span), edits: replace({ file: span.file, start: span.start, end }).edits };
}

/** A change that the hint describes in words, such as "the parentheses". */
export function described(words: string, change: Change | undefined): Change | undefined {
  return change && { shown: words, edits: change.edits };
}

/** A change with others that follow from it, and that the hint need not show. */
export function along(change: Change, others: readonly Change[]): Change {
  return { shown: change.shown, edits: [change, ...others].flatMap(({ edits }) => edits) };
}
