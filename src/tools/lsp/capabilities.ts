/** What the server offers, and in which forms the client takes it. */
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  CodeActionKind,
  type FileSystemWatcher,
  type MarkupKind,
  type ServerCapabilities,
  TextDocumentSyncKind,
  WatchKind,
} from "vscode-languageserver";
import { nameOf } from "../../source/paths.js";

/** Makes a quick fix, for a client that takes commands in place of code actions. */
export const FIX_COMMAND = "ulpc.fix";

export function serverCapabilities(client: ClientCapabilities): ServerCapabilities {
  const { textDocument } = client;
  const { actions } = formsFor(client);
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    hoverProvider: true,
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    documentSymbolProvider: true,
    documentFormattingProvider: true,
    completionProvider: { triggerCharacters: ["."] },
    signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [":", ")"] },
    // Options may be given only to a client that has said that it takes literals.
    codeActionProvider: textDocument?.codeAction?.codeActionLiteralSupport
      ? { codeActionKinds: [CodeActionKind.QuickFix] }
      : actions !== "none",
    executeCommandProvider: actions === "commands" ? { commands: [FIX_COMMAND] } : undefined,
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}

export interface Forms {
  readonly hover: MarkupKind;
  readonly completion: MarkupKind;
  readonly signature: MarkupKind;
  /** Whether a parameter is given by its place in the signature, and not by its text. */
  readonly labelOffsets: boolean;
  /** Whether each signature may have an active parameter of its own. */
  readonly activeParameterEach: boolean;
  readonly actions: "literals" | "commands" | "none";
  readonly preferredActions: boolean;
  readonly nestedSymbols: boolean;
  readonly versionedEdits: boolean;
}

export function formsFor({ textDocument, workspace }: ClientCapabilities): Forms {
  const symbols = textDocument?.documentSymbol;
  const signature = textDocument?.signatureHelp?.signatureInformation;
  const action = textDocument?.codeAction;
  return {
    // Before a client could name formats, the protocol's hovers were Markdown and its completions plain.
    hover: preferred(textDocument?.hover?.contentFormat ?? ["markdown"]),
    completion: preferred(textDocument?.completion?.completionItem?.documentationFormat ?? []),
    signature: preferred(signature?.documentationFormat ?? []),
    labelOffsets: signature?.parameterInformation?.labelOffsetSupport === true,
    activeParameterEach: signature?.activeParameterSupport === true,
    actions: !action || action.codeActionLiteralSupport ? "literals" : workspace?.applyEdit ? "commands" : "none",
    preferredActions: action?.isPreferredSupport === true,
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
  const patterns = [
    { globPattern: "**/*.ul" },
    { globPattern: "**/package.json" },
    { globPattern: "**/*", kind: WatchKind.Create | WatchKind.Delete },
  ];
  const below = (folder: string): FileSystemWatcher[] =>
    patterns.map((each) => ({
      ...each,
      globPattern: { baseUri: pathToFileURL(folder).href, pattern: each.globPattern },
    }));
  return [...patterns, ...(relativePatternSupport ? others.flatMap(below) : [])];
}

/** For an embedded file, by its name alone. The signs that a pattern would read as its own match any one character. */
export function watcherOfEmbedded(path: string): FileSystemWatcher {
  return { globPattern: `**/${nameOf(path).replace(/[*{}[\]]/g, "?")}`, kind: WatchKind.Change };
}
