/** The language server: follows the editor and the disk, and hands each request to the file that answers it. */
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  type Connection,
  DidChangeWatchedFilesNotification,
  DidChangeWorkspaceFoldersNotification,
  DocumentHighlightKind,
  ErrorCodes,
  type FileSystemWatcher,
  type InitializeParams,
  type InitializeResult,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentIdentifier,
  type WorkspaceFolder,
} from "vscode-languageserver/node.js";
import type { Options } from "../../driver/options.js";
import { Diagnostics } from "../../source/diagnostic.js";
import { UnreadableError } from "../../source/host.js";
import { formatSource } from "../fmt/index.js";
import type { Analysis } from "./analysis.js";
import {
  FIX_COMMAND,
  type Forms,
  formsFor,
  serverCapabilities,
  watcherOfEmbedded,
  watchersFor,
} from "./capabilities.js";
import { complete } from "./completion.js";
import { findingsOf } from "./diagnostics.js";
import { Editor } from "./editor.js";
import { embeddedPaths } from "./embedded-files.js";
import { hover } from "./hover.js";
import { Lifecycle } from "./lifecycle.js";
import { offsetOf, rangeOf } from "./positions.js";
import { quickFixes } from "./quick-fixes.js";
import { definitionsAt, highlightsAt, referencesAt } from "./references.js";
import { Refusal } from "./refusal.js";
import { renamable, renameAt } from "./rename/index.js";
import { signatureHelp } from "./signature-help.js";
import { isForeign } from "./stand-ins.js";
import { documentSymbol, flattened } from "./symbols.js";
import { Workspace } from "./workspace.js";

/** How long typing must pause before the diagnostics are made anew. */
const PAUSE_MILLISECONDS = 100;

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, options: Options): void {
  new Server(new Lifecycle(input, output), options).listen();
}

class Server {
  readonly #connection: Connection;
  readonly #editor: Editor;
  readonly #watched = new Set<string>();
  /** Counts the changes, so that a fix that was offered before one is not made after it. */
  #generation = 0;
  #client: ClientCapabilities = {};
  #workspace: Workspace | undefined;
  #pause: NodeJS.Timeout | undefined;

  constructor(
    private readonly lifecycle: Lifecycle,
    private readonly options: Options,
  ) {
    this.#connection = lifecycle.connection;
    this.#editor = new Editor(options.host);
  }

  get #forms(): Forms {
    return formsFor(this.#client);
  }

  listen(): void {
    this.#followChanges();
    this.#answerQuestions();
    this.#offerEdits();
    this.#offerFixes();
    this.#editor.documents.listen(this.#connection);
    this.lifecycle.listen((params) => this.#initialise(params));
  }

  #initialise({ capabilities, workspaceFolders, rootUri, rootPath }: InitializeParams): InitializeResult {
    const urisOf = (folders: readonly WorkspaceFolder[]): string[] => folders.map(({ uri }) => uri);
    const root = rootUri ?? (rootPath && pathToFileURL(rootPath).href);
    this.#client = capabilities;
    this.#editor.changeFolders(workspaceFolders?.length ? urisOf(workspaceFolders) : root ? [root] : []);
    // Not sooner, or the library would have put its own handler in the place of this one.
    this.#connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event }) => {
      this.#editor.changeFolders(urisOf(event.added), urisOf(event.removed));
      this.#changed();
    });
    return { serverInfo: { name: "ulpc" }, capabilities: serverCapabilities(capabilities) };
  }

  #followChanges(): void {
    const connection = this.#connection;
    const { documents } = this.#editor;
    documents.onDidOpen(() => this.#changed());
    documents.onDidSave(() => this.#changed());
    documents.onDidChangeContent(() => this.#changed(this.#workspace?.retyped(this.#editor.texts)));
    documents.onDidClose(({ document: { uri } }) => {
      connection.sendDiagnostics({ uri, diagnostics: [] });
      this.#changed();
    });
    // An event only prompts new diagnostics. Whether anything has changed is for the disk to say.
    connection.onDidChangeWatchedFiles(() => this.#changed(this.#workspace));
    connection.onInitialized(() => this.#watch(watchersFor(this.#client, this.options.includeFolders ?? [])));
  }

  /** Asks for those that it has not asked for yet. */
  #watch(wanted: readonly FileSystemWatcher[]): void {
    const connection = this.#connection;
    const watchers = wanted.filter((watcher) => {
      const key = JSON.stringify(watcher);
      return !this.#watched.has(key) && this.#watched.add(key);
    });
    if (watchers.length === 0 || !this.#client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {
      connection.console.warn("the editor will not watch files, so diagnostics may lag behind the disk");
    });
  }

  /** With no workspace, the next one starts from nothing. */
  #changed(workspace?: Workspace): void {
    this.#workspace = workspace;
    this.#generation++;
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.#publishDiagnostics(), PAUSE_MILLISECONDS);
  }

  /** A client need not watch files, and may be late, so the disk is asked each time. */
  #current(): Workspace {
    if (this.#workspace?.isStale) this.#changed();
    this.#workspace ??= this.#fresh();
    return this.#workspace;
  }

  #fresh(): Workspace {
    return new Workspace(this.options, this.#editor.roots, this.#editor.texts);
  }

  /** For all open files, since any of them may import the one that changed. */
  #publishDiagnostics(): void {
    if (!this.lifecycle.isServing) return;
    const editor = this.#editor;
    const workspace = this.#current();
    clearTimeout(this.#pause);
    for (const { uri, version } of editor.documents.all()) {
      try {
        const path = editor.pathOf(uri);
        const diagnostics = findingsOf(workspace, path, (span) => editor.locate(span)).map((each) => each.diagnostic);
        if (!isForeign(path)) this.#watch(embeddedPaths(workspace.analysis(path)).map(watcherOfEmbedded));
        this.#connection.sendDiagnostics({ uri, version, diagnostics });
      } catch (error) {
        this.#connection.console.error(`cannot check ${uri}: ${error instanceof Error ? error.message : error}`);
      }
    }
  }

  #answerQuestions(): void {
    const connection = this.#connection;
    const editor = this.#editor;
    connection.onHover(
      this.#handler(({ position }, analysis) => hover(analysis, offsetOf(analysis.file, position), this.#forms.hover)),
    );
    connection.onDefinition(
      this.#handler(({ position }, analysis) =>
        definitionsAt(analysis, offsetOf(analysis.file, position)).map((span) => editor.locate(span)),
      ),
    );
    connection.onCompletion(
      this.#fileHandler(({ position }, path, workspace) => complete(workspace, path, position, this.#forms.completion)),
    );
    connection.onSignatureHelp(
      this.#fileHandler(({ position }, path, workspace) => signatureHelp(workspace, path, position, this.#forms)),
    );
    connection.onDocumentHighlight(
      this.#handler(({ position }, analysis) =>
        highlightsAt(analysis, offsetOf(analysis.file, position)).map(({ span, isDefinition }) => ({
          range: rangeOf(span),
          kind: isDefinition ? DocumentHighlightKind.Write : DocumentHighlightKind.Text,
        })),
      ),
    );
    connection.onReferences(
      this.#projectHandler(({ position, context }, analysis, workspace) =>
        referencesAt(workspace, analysis, offsetOf(analysis.file, position))
          .filter(({ isDefinition }) => context.includeDeclaration || !isDefinition)
          .map(({ span }) => editor.locate(span)),
      ),
    );
    connection.onDocumentSymbol(
      this.#handler(({ textDocument }, analysis) => {
        const symbols = analysis.outline(analysis.file).map(documentSymbol);
        return this.#forms.nestedSymbols ? symbols : flattened(symbols, textDocument.uri);
      }),
    );
  }

  #offerEdits(): void {
    const connection = this.#connection;
    const editor = this.#editor;
    connection.onPrepareRename(
      this.#handler(({ position }, analysis, workspace) =>
        rangeOf(renamable(workspace, analysis, offsetOf(analysis.file, position)).span),
      ),
    );
    connection.onRenameRequest(
      this.#projectHandler(({ position, newName }, analysis, workspace) => {
        const spans = renameAt(workspace, analysis, offsetOf(analysis.file, position), newName ?? "");
        const edits = [...spans.values()].flat().map((span) => ({ span, text: newName }));
        return editor.edit(edits, this.#forms.versionedEdits);
      }),
    );
    connection.onDocumentFormatting(
      this.#handler(({ textDocument }, analysis) => {
        const document = editor.documents.get(textDocument.uri);
        const newText = formatSource(analysis.file, new Diagnostics());
        if (!document || newText === undefined || newText === document.getText()) return [];
        const range = { start: document.positionAt(0), end: document.positionAt(document.getText().length) };
        return [{ range, newText }];
      }),
    );
  }

  #offerFixes(): void {
    const connection = this.#connection;
    connection.onCodeAction(
      this.#fileHandler((params, _, workspace) => {
        const forms = this.#forms;
        const actions = forms.actions === "none" ? [] : quickFixes(workspace, this.#editor, params, forms);
        if (forms.actions === "literals") return actions;
        return actions.map(({ title, edit }) => ({ title, command: FIX_COMMAND, arguments: [this.#generation, edit] }));
      }),
    );
    connection.onExecuteCommand(async ({ command, arguments: [generation, edit] = [] }) => {
      if (command !== FIX_COMMAND) return new ResponseError(ErrorCodes.InvalidParams, `there is no command ${command}`);
      this.#current();
      if (generation !== this.#generation) {
        return new ResponseError(LSPErrorCodes.ContentModified, "the text has changed since this fix was offered");
      }
      await connection.workspace.applyEdit({ edit });
      return null;
    });
  }

  #handler<Params extends AboutDocument, Result>(
    answer: Answer<Params, Result>,
    workspaceToUse?: () => Workspace,
  ): (params: Params) => Result | ResponseError {
    return this.#fileHandler(
      (params, path, workspace) => answer(params, workspace.analysis(path), workspace),
      workspaceToUse,
    );
  }

  #fileHandler<Params extends AboutDocument, Result>(
    answer: (params: Params, path: string, workspace: Workspace) => Result,
    workspaceToUse = () => this.#current(),
  ): (params: Params) => Result | ResponseError {
    return (params) => {
      try {
        return answer(params, this.#editor.pathOf(params.textDocument.uri), workspaceToUse());
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof UnreadableError)) throw error;
        return new ResponseError(LSPErrorCodes.RequestFailed, error.message);
      }
    };
  }

  /** A search gets a workspace of its own: it places each file anew, and what it reads need not be watched after. */
  #projectHandler<Params extends AboutDocument, Result>(
    answer: Answer<Params, Result>,
  ): (params: Params) => Result | ResponseError {
    return this.#handler(answer, () => this.#fresh());
  }
}

interface AboutDocument {
  readonly textDocument: TextDocumentIdentifier;
}

type Answer<Params, Result> = (params: Params, analysis: Analysis, workspace: Workspace) => Result;
