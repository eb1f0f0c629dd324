/**
 * An editable copy of the tokens of a file with errors. It keeps the parser's stack before each token reached so far.
 */
import type { Label } from "../../generated/ulp.js";
import type { Grammar } from "../../lr/grammar.js";
import { advance, EMPTY_STACK, type Stack } from "../../lr/recognizer.js";
import { Tokens } from "../../lr/tokens.js";
import type { SourceFile, Span } from "../../source/file.js";
import { type Change, type Fix, fix, remove, replace } from "../../source/fix.js";
import type { UlpTokens } from "../lexer.js";
import type { Fault } from "../literals.js";
import { leadsItsStatement } from "./prefixes.js";

export interface Token {
  readonly label: Label;
  readonly start: number;
  readonly end: number;
  /** The indentation of its line. */
  readonly indent: number;
  readonly startsLine: boolean;
  /** An invalid token straight from the lexer, which is not yet a whole statement. */
  readonly isFragment?: boolean;
  /** A `:` or `static` before a statement that a label or `static` can mark. */
  readonly mayBePrefix?: boolean;
}

/** Replaces the tokens from `from` up to but not including `to`. A label stands for a new token. */
export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly insert: readonly (Label | Token)[];
}

/** Where the parser is stuck: the token that it refuses, and the first of the statement, member or arm around it. */
export interface Site {
  readonly draft: Draft;
  readonly at: number;
  readonly start: number;
}

export interface Finding extends Fault {
  readonly span: Span;
  /** Given only if it is surely what was meant, since later stages will check the result. */
  readonly repair?: Edit | undefined;
}

const TAB_WIDTH = 4;

export class Draft {
  readonly file: SourceFile;
  readonly grammar: Grammar<Label>;
  readonly tokens: Token[] = [];
  readonly #stacks: Stack[] = [EMPTY_STACK];
  readonly #kinds: ReadonlyMap<Label, number>;

  constructor(private readonly original: UlpTokens) {
    this.file = original.file;
    this.grammar = original.grammar;
    this.#kinds = new Map(this.grammar.terminals.map((label, kind) => [label, kind]));
    const { text, lineStarts } = this.file;
    for (let index = 0, line = -1, indent = 0; index < original.count; index++) {
      const start = original.starts[index];
      const startsLine = start >= lineStarts[line + 1];
      if (startsLine) {
        while (start >= lineStarts[line + 1]) line++;
        indent = 0;
        for (let at = lineStarts[line]; text[at] === " " || text[at] === "\t"; at++) {
          indent += text[at] === " " ? 1 : TAB_WIDTH;
        }
      }
      const label = original.label(index);
      this.tokens.push({
        label,
        start,
        end: original.ends[index],
        indent,
        startsLine,
        isFragment: label === "INVALID",
        mayBePrefix: leadsItsStatement(original, index),
      });
    }
  }

  /** Parses on, and gives the index of the next token refused, or undefined at the end. */
  nextError(): number | undefined {
    for (let index = this.#stacks.length - 1; index < this.tokens.length; index++) {
      const stack = this.#shift(this.#stacks[index], this.tokens[index]);
      if (stack === undefined) return index;
      this.#stacks.push(stack);
    }
    return undefined;
  }

  /** Whether such a token could stand at an index that the parser has reached. */
  accepts(index: number, label: Label): boolean {
    return this.#shift(this.#stacks.at(index), label) !== undefined;
  }

  /** Whether the parser, after the edit, would take every token up to and including the one now at `last`. */
  wouldReach(edit: Edit, last: number): boolean {
    return this.reach(edit, last) > Math.max(last, edit.to - 1);
  }

  /** The first token that the parser would refuse after the edit, looking no further than `last`. */
  reach({ from, to, insert }: Edit, last: number): number {
    let stack = this.#stacks.at(from);
    for (const token of insert) stack = this.#shift(stack, token);
    if (stack === undefined) return to - 1;
    for (let index = to; index <= last && index < this.tokens.length; index++) {
      stack = this.#shift(stack, this.tokens[index]);
      if (stack === undefined) return index;
    }
    return Math.max(last + 1, to);
  }

  /** The text that an edit stands for. */
  change({ from, to, insert }: Edit): Change {
    if (insert.length === 0) return remove(this.span(from, to));
    const spaced = insert.map((token, index) => {
      const word = typeof token === "string" ? token : this.file.text.slice(token.start, token.end);
      const isTight = (index === 0 && from < to) || /^(?:[,:;)\]]|\+\+|--)$/.test(word);
      return isTight ? word : ` ${word}`;
    });
    return replace(this.span(from, to), ...spaced);
  }

  /** An edit that a message spells out, as a fix. */
  remedy(edit: Edit): Fix | undefined {
    return fix`${edit.insert.length === 0 ? "remove" : "write"} ${this.change(edit)}`;
  }

  apply({ from, to, insert }: Edit): void {
    const { start, end } = this.span(from, to);
    const { indent, startsLine } = this.tokens[from];
    const made = insert.map((item, index): Token => {
      if (typeof item !== "string") return item;
      return { label: item, start, end, indent, startsLine: startsLine && index === 0 && from < to };
    });
    this.tokens.splice(from, to - from, ...made);
    this.#stacks.length = Math.min(this.#stacks.length, from + 1);
  }

  finish(): UlpTokens {
    const tokens = new Tokens(this.grammar, this.file, this.original.comments, this.tokens.length);
    for (const { label, start, end } of this.tokens) tokens.push(this.#kinds.get(label) ?? 0, start, end);
    return tokens;
  }

  /** `END` outside the file. */
  label(index: number): Label {
    return this.tokens[index]?.label ?? "END";
  }

  is(index: number, ...labels: Label[]): boolean {
    return labels.includes(this.label(index));
  }

  text(index: number): string {
    return this.file.text.slice(this.tokens[index].start, this.tokens[index].end);
  }

  line(index: number): number {
    return this.file.lineAt(this.tokens[index].start);
  }

  /** Of the tokens from `from` up to `to`. If there are none, the place just after the token before. */
  span(from: number, to = from + 1): Span {
    const end = to === 0 ? 0 : this.tokens[to - 1].end;
    return { file: this.file, start: from < to ? this.tokens[from].start : end, end };
  }

  #shift(stack: Stack | undefined, token: Label | Token): Stack | undefined {
    if (stack === undefined || (typeof token !== "string" && token.isFragment)) return undefined;
    const label = typeof token === "string" ? token : token.label;
    const after = this.#advance(stack, label);
    if ((label !== ":" && label !== "static") || (typeof token !== "string" && token.mayBePrefix)) return after;
    // It is a prefix if a statement could start in its place, or in that of the name before the `:`.
    const before = label === ":" ? after?.below?.below : stack;
    return before !== undefined && this.#advance(before, "loop") !== undefined ? undefined : after;
  }

  #advance(stack: Stack, label: Label): Stack | undefined {
    return advance(this.grammar, stack, this.#kinds.get(label) ?? 0);
  }
}
