/** The text being written, line by line. */
import { displayWidth } from "../../source/unicode.js";

interface Line {
  code: string;
  /** The column at which `code` ends. */
  width: number;
  /** A comment that ends the line, and its column in the source. */
  trailing?: { readonly text: string; readonly sourceColumn: number };
}

export class Lines {
  readonly #done: Line[] = [];
  #line: Line = { code: "", width: 0 };

  get column(): number {
    return this.#line.width;
  }

  /** Only a comment or a raw string can hold a line break. */
  write(text: string): void {
    const lastLine = text.lastIndexOf("\n") + 1;
    this.#line.code += text;
    this.#line.width = (lastLine > 0 ? 0 : this.#line.width) + displayWidth(text.slice(lastLine));
  }

  writeTrailing(text: string, sourceColumn: number): void {
    this.#line.trailing = { text, sourceColumn };
  }

  /** Does nothing at the start of the file. */
  startLine(indent: number, isAfterBlank: boolean): void {
    if (this.#line.code === "") return;
    this.#done.push(this.#line);
    if (isAfterBlank) this.#done.push({ code: "", width: 0 });
    this.#line = { code: " ".repeat(indent), width: indent };
  }

  /** Comments that stood one above the other at the ends of lines still do. */
  finish(): string {
    const lines = this.#done;
    let text = "";
    for (let first = 0, end = 1; first < lines.length; first = end++) {
      const column = lines[first].trailing?.sourceColumn;
      while (column !== undefined && lines[end]?.trailing?.sourceColumn === column) end++;
      const run = lines.slice(first, end);
      const widest = run.reduce((most, { width }) => Math.max(most, width), 0);
      for (const { code, width, trailing } of run) {
        text += trailing === undefined ? `${code}\n` : `${code}${" ".repeat(widest - width + 1)}${trailing.text}\n`;
      }
    }
    return text;
  }
}
