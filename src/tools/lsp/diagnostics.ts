/** A file's diagnostics, in the protocol's terms. */
import { type Diagnostic, DiagnosticSeverity, type Location } from "vscode-languageserver";
import type { Span } from "../../source/file.js";
import type { Analysis } from "./analysis.js";
import { rangeOf } from "./positions.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};
const MAX_SHOWN = 200;

export function diagnosticsOf(analysis: Analysis, locate: (span: Span) => Location): Diagnostic[] {
  const isHere = (span: Span): boolean => span.file.path === analysis.file.path;
  const shown = analysis.compilation.diagnostics.flatMap(({ severity, span, message, hints = [], related = [] }) => {
    // An error inside another file's generic is shown at the call here that led to it.
    const place = isHere(span) ? span : related.find((other) => isHere(other.span))?.span;
    if (!place) return [];
    const others = place === span ? related : [{ span, message: "the error is here" }];
    return {
      source: "ulpc",
      severity: SEVERITIES[severity],
      range: rangeOf(place),
      message: [message, ...hints].join("\n"),
      relatedInformation: others.map((other) => ({ location: locate(other.span), message: other.message })),
    };
  });
  return shown.slice(0, MAX_SHOWN);
}
