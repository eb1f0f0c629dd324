/** A file's diagnostics, in the protocol's terms. */
import { type Diagnostic, DiagnosticSeverity, type Location } from "vscode-languageserver";
import { MANIFEST } from "../../scopes/manifest.js";
import type { Diagnostic as Reported } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type { Fix } from "../../source/fix.js";
import { nameOf } from "../../source/paths.js";
import { rangeOf } from "./positions.js";
import { Skim } from "./skim.js";
import { isForeign } from "./stand-ins.js";
import type { Workspace } from "./workspace.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};
const MAX_SHOWN = 200;

export interface Finding {
  readonly diagnostic: Diagnostic;
  readonly fixes: readonly Fix[];
}

export function findingsOf(workspace: Workspace, path: string, locate: (span: Span) => Location): Finding[] {
  const isHere = (span: Span): boolean => workspace.host.canonicalPath(span.file.path) === path;
  const shown = reportedFor(workspace, path).flatMap(
    ({ severity, span, message, hints = [], related = [], fixes = [] }) => {
      // An error inside another file's generic is shown at the call here that led to it.
      const cause = related.find((other) => isHere(other.span))?.span;
      // One in the manifest stops the build of every file.
      const top = nameOf(span.file.path) === MANIFEST ? { file: workspace.source(path), start: 0, end: 0 } : undefined;
      const place = isHere(span) ? span : (cause ?? top);
      if (!place) return [];
      const others = place === span ? related : [{ span, message: "the error is here" }];
      const diagnostic = {
        source: "ulpc",
        severity: SEVERITIES[severity],
        range: rangeOf(place),
        message: [place === top ? `${workspace.describe(span)}: ${message}` : message, ...hints].join("\n"),
        relatedInformation: others.map((other) => ({ location: locate(other.span), message: other.message })),
      };
      return { diagnostic, fixes };
    },
  );
  return shown.slice(0, MAX_SHOWN);
}

function reportedFor(workspace: Workspace, path: string): readonly Reported[] {
  // Without its neighbours, nothing but its syntax can be judged.
  if (isForeign(path)) return new Skim(path, workspace.host).syntaxErrors;
  const { subject, compilation } = workspace.analysis(path);
  // A file of `std/` is checked only as far as a program uses it.
  return subject.isStd ? [] : compilation.diagnostics;
}
