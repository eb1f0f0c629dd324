/** From the compiler's spans to the page's ranges. */
import type { SourceFile, Span } from "../../source/file.js";
import type { Range } from "./model.js";

/** Nothing, if the span lies in another file than the one shown. */
export function rangeIn(file: SourceFile, span: Span | undefined): Range | undefined {
  return span?.file === file ? [span.start, span.end] : undefined;
}

/** Code that the compiler makes up, such as that which starts the modules, has an empty span. */
export function isWrittenIn(file: SourceFile, span: Span | undefined): boolean {
  return span?.file === file && span.end > span.start;
}
