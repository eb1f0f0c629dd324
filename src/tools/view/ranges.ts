/** From the compiler's spans to the page's ranges. */
import type { Origin } from "../../ir/debug.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { Linked, Range } from "./model.js";

/** The files that are shown, laid end to end. */
export class Ranges {
  readonly #starts = new Map<SourceFile, number>();

  constructor(files: readonly SourceFile[]) {
    let start = 0;
    for (const file of files) {
      this.#starts.set(file, start);
      // The gap keeps the end of one file apart from the start of the next.
      start += file.text.length + 1;
    }
  }

  /** Nothing, if the file is not shown. */
  startOf(file: SourceFile): number | undefined {
    return this.#starts.get(file);
  }

  of(span: Span | undefined): Range | undefined {
    const base = span && this.startOf(span.file);
    return span && base !== undefined ? [base + span.start, base + span.end] : undefined;
  }

  /** Code that the compiler makes up, such as that which starts the modules, has an empty span. */
  isWritten(span: Span | undefined): boolean {
    return span !== undefined && this.#starts.has(span.file) && span.end > span.start;
  }

  /** What an instruction of this origin stands for. */
  link(origin: Origin | undefined): Linked {
    const calls = origin?.calls?.map((call) => this.of(call)).filter((call) => call !== undefined);
    return { range: this.of(origin), calls: calls?.length ? calls : undefined };
  }
}
