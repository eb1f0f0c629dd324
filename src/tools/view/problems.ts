/** Diagnostics, as the page shows them. */
import type { Diagnostic } from "../../source/diagnostic.js";
import type { SourceFile, Span } from "../../source/file.js";
import { visible } from "../../source/unicode.js";
import type { Place, Problem } from "./model.js";

const MAX_SHOWN = 200;

export function describeProblems(
  diagnostics: readonly Diagnostic[],
  isShown: (file: SourceFile) => boolean,
): Problem[] {
  return diagnostics.slice(0, MAX_SHOWN).map(({ severity, span, message, hints = [], related = [], fixes = [] }) => {
    // An error inside a generic of the library is shown at the call that led to it.
    const shown = [span, ...related.map((other) => other.span)].find(({ file }) => isShown(file));
    return {
      severity,
      place: shown && placeOf(shown),
      position: positionOf(shown ?? span),
      message: visible(message),
      hints: [...hints, ...related.map((other) => `${positionOf(other.span)}: ${other.message}`)].map(visible),
      fixes: fixes.map(({ title, edits }) => ({
        title,
        edits: edits.map((edit) => ({ ...placeOf(edit.span), text: edit.text })),
      })),
    };
  });
}

function placeOf({ file, start, end }: Span): Place {
  return { path: file.path, start, end };
}

function positionOf({ file, start }: Span): string {
  const { line, column } = file.positionAt(start);
  return `${visible(file.path)}:${line}:${column}`;
}
