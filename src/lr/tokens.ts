/** What a lexer hands to a parser: parallel arrays, since an object for each token would cost more than the parse. */
import type { SourceFile, Span } from "../source/file.js";
import type { Grammar } from "./grammar.js";

export class Tokens<Label extends string = string> {
  /** Terminal numbers. A finished list ends with `END`. */
  kinds: Int32Array;
  starts: Int32Array;
  ends: Int32Array;
  count = 0;

  constructor(
    readonly grammar: Grammar<Label>,
    readonly file: SourceFile,
    readonly comments: Span[] = [],
    capacity: number = 16 + (file.text.length >> 2),
  ) {
    this.kinds = new Int32Array(capacity);
    this.starts = new Int32Array(capacity);
    this.ends = new Int32Array(capacity);
  }

  push(kind: number, start: number, end: number): void {
    if (this.count === this.kinds.length) {
      this.kinds = doubled(this.kinds);
      this.starts = doubled(this.starts);
      this.ends = doubled(this.ends);
    }
    this.kinds[this.count] = kind;
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  label(index: number): Label {
    return this.grammar.terminals[this.kinds[index]];
  }

  text(index: number): string {
    return this.file.text.slice(this.starts[index], this.ends[index]);
  }

  span(index: number): Span {
    return { file: this.file, start: this.starts[index], end: this.ends[index] };
  }
}

export function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(array.length * 2 + 16);
  larger.set(array);
  return larger;
}
