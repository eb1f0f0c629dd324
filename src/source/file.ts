/** A place in a file as people count it: from 1, with columns in code points. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A stretch of source, as offsets into the file's text. Every tree node is its own span. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** A decoded source text, whose lines all end in `\n`. */
export class SourceFile {
  #lineStarts: number[] | undefined;
  #hasSurrogates: boolean | undefined;

  constructor(
    /** The path as diagnostics show it. */
    readonly path: string,
    readonly text: string,
  ) {}

  get lineStarts(): readonly number[] {
    if (this.#lineStarts === undefined) {
      this.#lineStarts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) {
        this.#lineStarts.push(at + 1);
      }
    }
    return this.#lineStarts;
  }

  lineAt(offset: number): number {
    const starts = this.lineStarts;
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    const start = this.lineStarts[line - 1];
    this.#hasSurrogates ??= /[\ud800-\udbff]/.test(this.text);
    const pairs = this.#hasSurrogates ? (this.text.slice(start, offset).match(/[\ud800-\udbff]/g)?.length ?? 0) : 0;
    return { line, column: offset - start - pairs + 1 };
  }
}

export function textOf(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}
