/** What the server offers, and in which forms the client takes it. */
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  type FileSystemWatcher,
  type MarkupKind,
  type ServerCapabilities,
  TextDocumentSyncKind,
  WatchKind,
} from "vscode-languageserver";

export function serverCapabilities({ textDocument }: ClientCapabilities): ServerCapabilities {
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    documentSymbolProvider: true,
    documentFormattingProvider: true,
    completionProvider: { triggerCharacters: ["."] },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

export interface Forms {
  readonly hover: MarkupKind;
  readonly completion: MarkupKind;
  readonly nestedSymbols: boolean;
  readonly versionedEdits: boolean;
}

export function formsFor({ textDocument, workspace }: ClientCapabilities): Forms {
  const symbols = textDocument?.documentSymbol;
  return {
    // Before a client could name formats, the protocol's hovers were Markdown and its completions plain.
    hover: preferred(textDocument?.hover?.contentFormat ?? ["markdown"]),
    completion: preferred(textDocument?.completion?.completionItem?.documentationFormat ?? []),
    nestedSymbols: !symbols || symbols.hierarchicalDocumentSymbolSupport === true,
    versionedEdits: workspace?.workspaceEdit?.documentChanges === true,
  };
}

function preferred(formats: readonly string[]): MarkupKind {
  return formats.find((format) => format === "markdown" || format === "plaintext") ?? "plaintext";
}

/** None if the client cannot be asked to watch. A bare pattern covers only its own folders, and not `others`. */
export function watchersFor({ workspace }: ClientCapabilities, others: readonly string[]): FileSystemWatcher[] {
  const { dynamicRegistration, relativePatternSupport } = workspace?.didChangeWatchedFiles ?? {};
  if (!dynamicRegistration) return [];
  // When a folder is moved or deleted, the files in it get no events of their own.
  const patterns = [{ globPattern: "**/*.ul" }, { globPattern: "**/*", kind: WatchKind.Create | WatchKind.Delete }];
  const below = (folder: string): FileSystemWatcher[] =>
    patterns.map((each) => ({
      ...each,
      globPattern: { baseUri: pathToFileURL(folder).href, pattern: each.globPattern },
    }));
  return [...patterns, ...(relativePatternSupport ? others.flatMap(below) : [])];
}
