/** The fixes that diagnostics carry, as code actions. Each request works them out from the present text. */
import { isDeepStrictEqual } from "node:util";
import { type CodeAction, CodeActionKind, type CodeActionParams, type Position } from "vscode-languageserver";
import type { Forms } from "./capabilities.js";
import { findingsOf } from "./diagnostics.js";
import type { Editor } from "./editor.js";
import { isForeign } from "./stand-ins.js";
import type { Workspace } from "./workspace.js";

export function quickFixes(
  workspace: Workspace,
  editor: Editor,
  { textDocument, range, context }: CodeActionParams,
  forms: Forms,
): CodeAction[] {
  const path = editor.pathOf(textDocument.uri);
  const isWanted = context?.only?.some((kind) => kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty);
  if (isWanted === false || isForeign(path)) return [];
  return findingsOf(workspace, path, (span) => editor.locate(span)).flatMap(({ diagnostic, fixes }) => {
    const isTouched = !isBefore(diagnostic.range.end, range.start) && !isBefore(range.end, diagnostic.range.start);
    // A client may name the diagnostics of the whole line. One that no longer holds matches nothing.
    const isNamed = context?.diagnostics?.some(
      (other) => other.message === diagnostic.message && isDeepStrictEqual(other.range, diagnostic.range),
    );
    if (!isTouched && !isNamed) return [];
    return fixes
      .filter(({ edits }) =>
        edits.every(({ span }) => !workspace.isStandard(workspace.host.canonicalPath(span.file.path))),
      )
      .map(({ title, edits }) => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [diagnostic],
        ...(forms.preferredActions && fixes.length === 1 && { isPreferred: true }),
        edit: editor.edit(edits, forms.versionedEdits),
      }));
  });
}

function isBefore(a: Position, b: Position): boolean {
  return a.line < b.line || (a.line === b.line && a.character < b.character);
}
