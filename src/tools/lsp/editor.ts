/** What the editor has open, documents and folders, and the way back from the compiler's spans to its URIs. */
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Location, TextDocuments, type WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Span } from "../../source/file.js";
import type { TextEdit as SourceEdit } from "../../source/fix.js";
import type { Host } from "../../source/host.js";
import { within } from "../../source/paths.js";
import { remembered } from "../../source/remembered.js";
import { localPathOf, pathOf } from "./addresses.js";
import { editOf, rangeOf } from "./positions.js";
import { Refusal } from "./refusal.js";

export class Editor {
  readonly documents = new TextDocuments(TextDocument);
  /** The editor's spelling of each of its folders. */
  readonly #folders = new Set<string>();
  /** By URI, with the one that changed last at the end. */
  readonly #open = new Map<string, { readonly path: string; readonly document: TextDocument }>();

  constructor(private readonly host: Host) {
    this.documents.onDidChangeContent(({ document }) => {
      const path = this.pathOf(document.uri);
      this.#open.delete(document.uri);
      this.#open.set(document.uri, { path, document });
    });
    this.documents.onDidClose(({ document }) => this.#open.delete(document.uri));
  }

  pathOf(uri: string): string {
    return this.#open.get(uri)?.path ?? pathOf(uri, this.host);
  }

  /** By path. Where links let a file be open twice, the later text counts. */
  get texts(): Map<string, string> {
    // The compiler would drop a byte-order mark, but the editor counts it as a column.
    const textOf = (document: TextDocument): string => document.getText().replace(/^\ufeff/, " ");
    return new Map([...this.#open.values()].map(({ path, document }) => [path, textOf(document)]));
  }

  get roots(): string[] {
    return [...this.#folders].map((folder) => this.host.canonicalPath(folder));
  }

  changeFolders(added: readonly string[], removed: readonly string[] = []): void {
    // `resolve` drops a final slash, but not that of a root.
    const localPaths = (uris: readonly string[]): string[] =>
      uris.flatMap((uri) => localPathOf(uri) ?? []).map((path) => resolve(path));
    for (const folder of localPaths(removed)) this.#folders.delete(folder);
    for (const folder of localPaths(added)) this.#folders.add(folder);
  }

  locate(span: Span): Location {
    const path = this.host.canonicalPath(span.file.path);
    return { uri: this.#documentsAt(path).at(-1)?.uri ?? this.#uriOfClosed(path), range: rangeOf(span) };
  }

  edit(edits: readonly SourceEdit[], isVersioned: boolean): WorkspaceEdit {
    const byPath = new Map<string, SourceEdit[]>();
    for (const edit of edits) remembered(byPath, this.host.canonicalPath(edit.span.file.path), () => []).push(edit);
    const documentChanges = [...byPath].map(([path, own]) => {
      const open = this.#documentsAt(path);
      if (new Set(open.map((document) => document.getText())).size > 1) {
        throw new Refusal(`${path} is open under two names, with different texts: close one`);
      }
      const text = open.at(-1)?.getText() ?? new TextDecoder().decode(this.host.readFile(path));
      const textDocument = { uri: this.locate(own[0].span).uri, version: open.at(-1)?.version ?? null };
      return { textDocument, edits: own.map((edit) => editOf(edit, text)) };
    });
    if (isVersioned) return { documentChanges };
    return { changes: Object.fromEntries(documentChanges.map(({ textDocument, edits }) => [textDocument.uri, edits])) };
  }

  #documentsAt(path: string): TextDocument[] {
    return [...this.#open.values()].filter((each) => each.path === path).map(({ document }) => document);
  }

  /** The editor may know its folder by a link, and would take the real path for one outside the project. */
  #uriOfClosed(path: string): string {
    for (const folder of this.#folders) {
      const prefix = within(this.host.canonicalPath(folder), "");
      if (path.startsWith(prefix)) return pathToFileURL(within(folder, path.slice(prefix.length))).href;
    }
    return pathToFileURL(path).href;
  }
}
