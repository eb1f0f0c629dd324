/** From a layout to text: one pass over the tokens, which chooses the line breaks and puts the comments back. */
import { type Span, textOf } from "../../source/file.js";
import { displayWidth } from "../../source/unicode.js";
import type { UlpTokens } from "../../syntax/lexer.js";
import type { Frame, Gap, Layout } from "./layout.js";
import { Lines } from "./lines.js";

const LINE_WIDTH = 120;
const INDENT = 2;

interface OpenFrame {
  readonly last: number;
  /** The indentation around it. */
  readonly outer: number;
  /** Deeper than `outer` only from its first line break on. */
  inner: number;
  readonly fits: boolean;
}

export function print(tokens: UlpTokens, layout: Layout): string {
  return new Printer(tokens, layout).run();
}

class Printer {
  readonly #lines = new Lines();
  /** The comments before each token that has any. */
  readonly #comments = new Map<number, Span[]>();
  /** Where each token would start and end if the whole file were one line. A raw string counts up to its first break. */
  readonly #starts: Float64Array;
  readonly #ends: Float64Array;
  /** For each token, the next one before which the line may end, and the next before which it must. */
  readonly #nextPossible: Int32Array;
  readonly #nextCertain: Int32Array;

  constructor(
    private readonly tokens: UlpTokens,
    private readonly layout: Layout,
  ) {
    const { count, comments, starts } = tokens;
    for (let token = 0, next = 0; token < count; token = this.#lastOf(token) + 1) {
      const first = next;
      while (next < comments.length && comments[next].start < starts[token]) next++;
      // Those inside a string are printed with it.
      const before = comments.slice(first, next).filter(({ start }) => start >= this.#gapStart(token));
      if (before.length > 0) this.#comments.set(token, before);
    }

    const tallEnds = new Set<number>();
    this.#starts = new Float64Array(count);
    this.#ends = new Float64Array(count);
    for (let token = 0, column = 0; token < count; token = this.#lastOf(token) + 1) {
      column += Number(layout.gaps[token].hasSpace);
      for (const comment of this.#comments.get(token) ?? []) column += displayWidth(textOf(comment)) + 1;
      this.#starts[token] = column;
      const [firstLine, ...more] = this.#textOf(token).split("\n", 2);
      if (more.length > 0) tallEnds.add(this.#lastOf(token));
      column += displayWidth(firstLine);
      this.#ends[this.#lastOf(token)] = column;
    }

    this.#nextPossible = new Int32Array(count);
    this.#nextCertain = new Int32Array(count);
    for (let token = count - 1, possible = count, certain = count; token >= 0; token--) {
      // What follows a string of several lines is on another line than what precedes it.
      if (tallEnds.has(token)) certain = token + 1;
      this.#nextPossible[token] = possible;
      this.#nextCertain[token] = certain;
      const { breaks } = layout.gaps[token];
      if (breaks === "always" || this.#isSplitByComment(token)) certain = token;
      if (breaks !== "never" || certain === token) possible = token;
    }
  }

  run(): string {
    const { count } = this.tokens;
    const { frames } = this.layout;
    const open: OpenFrame[] = [{ last: count, outer: -INDENT, inner: 0, fits: false }];
    for (let token = 0, next = 0; token < count; token = this.#lastOf(token) + 1) {
      while (open[open.length - 1].last < token) open.pop();
      this.#printGap(token, open[open.length - 1]);
      for (; frames[next]?.first === token; next++) {
        const outer = open[open.length - 1].inner;
        open.push({ last: frames[next].last, outer, inner: outer, fits: this.#frameFits(frames[next]) });
      }
      this.#lines.write(this.#textOf(token));
    }
    return this.#lines.finish();
  }

  #frameFits({ first, last, fitsUpTo }: Frame): boolean {
    if (fitsUpTo === undefined && this.#nextCertain[first] <= last) return false;
    return this.#fits(this.#lines.column, first, fitsUpTo ?? last);
  }

  /** Counts what must follow `last` on its line, and nothing after a certain break. */
  #fits(column: number, first: number, last: number): boolean {
    const end = Math.min(this.#nextPossible[last], this.#nextCertain[first]);
    return column + this.#ends[end - 1] - this.#starts[first] <= LINE_WIDTH;
  }

  #takesBreak(token: number, { breaks, pieceEnd }: Gap, frame: OpenFrame): boolean {
    if (breaks !== "asNeeded") return breaks === "always" || (breaks === "together" && !frame.fits);
    if (this.#isSplitByComment(token)) return true;
    const here = this.#lines.column + this.#starts[token] - this.#ends[token - 1];
    const below = frame.outer + INDENT;
    if (here <= below || this.#fits(here, token, pieceEnd)) return false;
    return this.#fits(below, token, pieceEnd) || !this.#fits(here, token, token);
  }

  #printGap(token: number, frame: OpenFrame): void {
    const { tokens } = this;
    const lines = this.#lines;
    const gap = this.layout.gaps[token];
    const takesBreak = this.#takesBreak(token, gap, frame);
    const comments = this.#comments.get(token) ?? [];
    if (takesBreak) frame.inner = frame.outer + INDENT;
    else if (comments.length === 0) return lines.write(gap.hasSpace ? " " : "");

    const isOpening = gap.edge === "opening" || gap.edge === "both";
    const isClosing = gap.edge === "closing" || gap.edge === "both";
    const isFlush = gap.breaks !== "never" || ["else", "{"].includes(tokens.label(token));
    const indent = isClosing || gap.breaks === "together" ? frame.outer + INDENT : frame.inner + (isFlush ? 0 : INDENT);

    // The stretches of white space before, between and after the comments.
    const ends = [this.#gapStart(token), ...comments.map(({ end }) => end)];
    const newlines = ends.map((end, index) => this.#newlines(end, comments[index]?.start ?? tokens.starts[token]));
    const mayBeBlank = comments.length > 0 || gap.breaks === "always";
    const hasNewline = newlines.some((count) => count > 0);
    if (isClosing && (takesBreak || hasNewline)) newlines[comments.length] = 1;
    else if (takesBreak && !hasNewline) newlines[0] = 1;

    for (const [index, count] of newlines.entries()) {
      const comment = comments.at(index);
      if (count > 0) {
        const isAfterBlank = count > 1 && mayBeBlank && !(index === 0 && isOpening);
        lines.startLine(comment === undefined && isClosing ? Math.max(frame.outer, 0) : indent, isAfterBlank);
      }
      if (comment === undefined) {
        if (count === 0 && !/^[,;)\]]$/.test(tokens.label(token))) lines.write(" ");
      } else if (count === 0 && token > 0 && newlines[index + 1] > 0) {
        lines.writeTrailing(textOf(comment).trimEnd(), comment.file.positionAt(comment.start).column);
      } else {
        const isFirstOnLine = count > 0 || (index === 0 && (token === 0 || /^[([]$/.test(tokens.text(token - 1))));
        lines.write(`${isFirstOnLine ? "" : " "}${textOf(comment).trimEnd()}`);
      }
    }
  }

  #isSplitByComment(token: number): boolean {
    return this.#comments.has(token) && this.#newlines(this.#gapStart(token), this.tokens.starts[token]) > 0;
  }

  #newlines(start: number, end: number): number {
    return this.tokens.file.lineAt(end) - this.tokens.file.lineAt(start);
  }

  #gapStart(token: number): number {
    return token === 0 ? 0 : this.tokens.ends[token - 1];
  }

  #lastOf(token: number): number {
    return this.layout.verbatim.get(token) ?? token;
  }

  #textOf(token: number): string {
    const { file, starts, ends } = this.tokens;
    return file.text.slice(starts[token], ends[this.#lastOf(token)]);
  }
}
