/** The language server: keeps the editor's documents, and hands each request to the file that answers it. */
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  type Connection,
  createConnection,
  type InitializeParams,
  type InitializeResult,
  type Location,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
  type TextEdit,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Options } from "../../driver/options.js";
import { Diagnostics } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { formatSource } from "../fmt/index.js";
import type { Analysis } from "./analysis.js";
import { complete } from "./completion.js";
import { diagnosticsOf } from "./diagnostics.js";
import { hover } from "./hover.js";
import { offsetOf, rangeOf } from "./positions.js";
import { definitionsAt, RenameError, referencesAt, renamable, renameAt } from "./references.js";
import { documentSymbol } from "./symbols.js";
import { Workspace } from "./workspace.js";

/** How long typing must pause before the diagnostics are made anew. */
const PAUSE_MILLISECONDS = 100;

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream, options: Options): void {
  new Server(createConnection(input, output), options).listen();
}

class Server {
  readonly #documents = new TextDocuments(TextDocument);
  readonly #workspace: Workspace;
  #pause: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly options: Options,
  ) {
    this.#workspace = new Workspace(options);
  }

  listen(): void {
    this.connection.onInitialize((params) => this.#initialise(params));
    this.#followDocuments();
    this.#answerQuestions();
    this.#offerEdits();
    this.#documents.listen(this.connection);
    this.connection.listen();
  }

  #initialise({ workspaceFolders, rootUri }: InitializeParams): InitializeResult {
    const roots = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    this.#workspace.roots = roots.map((uri) => this.#pathOf(uri));
    return {
      serverInfo: { name: "ulpc" },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        hoverProvider: true,
        definitionProvider: true,
        referencesProvider: true,
        renameProvider: { prepareProvider: true },
        documentSymbolProvider: true,
        documentFormattingProvider: true,
        completionProvider: { triggerCharacters: ["."] },
      },
    };
  }

  #followDocuments(): void {
    const changed = (): void => {
      clearTimeout(this.#pause);
      this.#pause = setTimeout(() => this.#publishDiagnostics(), PAUSE_MILLISECONDS);
    };
    const refresh = (): void => {
      this.#workspace.refresh();
      changed();
    };
    this.#documents.onDidChangeContent(({ document }) => {
      this.#workspace.setText(this.#pathOf(document.uri), document.getText());
      changed();
    });
    this.#documents.onDidClose(({ document: { uri } }) => {
      this.#workspace.setText(this.#pathOf(uri), undefined);
      this.connection.sendDiagnostics({ uri, diagnostics: [] });
      changed();
    });
    this.#documents.onDidSave(refresh);
    this.connection.onDidChangeWatchedFiles(refresh);
  }

  /** For all open files, since any of them may import the one that changed. */
  #publishDiagnostics(): void {
    for (const { uri, version } of this.#documents.all()) {
      try {
        const analysis = this.#analysisOf(uri);
        // A file of `std/` is checked only as far as a program uses it.
        const diagnostics = analysis.subject.isStd ? [] : diagnosticsOf(analysis, (span) => this.#locate(span));
        this.connection.sendDiagnostics({ uri, version, diagnostics });
      } catch (error) {
        this.connection.console.error(`cannot check ${uri}: ${error instanceof Error ? error.message : error}`);
      }
    }
  }

  #answerQuestions(): void {
    const { connection } = this;
    const workspace = this.#workspace;
    connection.onHover((params) => hover(...this.#cursor(params)) ?? null);
    connection.onDefinition((params) => definitionsAt(...this.#cursor(params)).map((span) => this.#locate(span)));
    connection.onCompletion((params) => complete(workspace, ...this.#cursor(params)));
    connection.onReferences((params) =>
      referencesAt(workspace, ...this.#cursor(params))
        .filter(({ isDefinition }) => params.context.includeDeclaration || !isDefinition)
        .map(({ span }) => this.#locate(span)),
    );
    connection.onDocumentSymbol(({ textDocument }) => {
      const analysis = this.#analysisOf(textDocument.uri);
      return analysis.outline(analysis.file).map(documentSymbol);
    });
  }

  #offerEdits(): void {
    const { connection } = this;
    const workspace = this.#workspace;
    connection.onPrepareRename((params) =>
      orRefusal(() => rangeOf(renamable(workspace, ...this.#cursor(params)).span)),
    );
    connection.onRenameRequest((params) =>
      orRefusal(() => {
        const changes: Record<string, TextEdit[]> = {};
        for (const { span } of renameAt(workspace, ...this.#cursor(params), params.newName)) {
          const { uri, range } = this.#locate(span);
          changes[uri] ??= [];
          changes[uri].push({ range, newText: params.newName });
        }
        return { changes };
      }),
    );
    connection.onDocumentFormatting(({ textDocument }) => {
      const document = this.#documents.get(textDocument.uri);
      const newText = formatSource(this.#analysisOf(textDocument.uri).file, new Diagnostics());
      if (!document || newText === undefined || newText === document.getText()) return [];
      return [
        { range: { start: document.positionAt(0), end: document.positionAt(document.getText().length) }, newText },
      ];
    });
  }

  #cursor({ textDocument, position }: TextDocumentPositionParams): [Analysis, number] {
    const analysis = this.#analysisOf(textDocument.uri);
    return [analysis, offsetOf(analysis.file, position)];
  }

  #analysisOf(uri: string): Analysis {
    return this.#workspace.analysis(this.#pathOf(uri));
  }

  /** A document that has never been saved gets a path in a folder that does not exist. */
  #pathOf(uri: string): string {
    const path = uri.startsWith("file:") ? fileURLToPath(uri) : `/<unsaved>/${encodeURIComponent(uri)}/main.ul`;
    return this.options.host.canonicalPath(path);
  }

  /** An open file keeps the editor's own spelling of its address. */
  #locate(span: Span): Location {
    const path = this.options.host.canonicalPath(span.file.path);
    const uri = this.#documents.keys().find((each) => this.#pathOf(each) === path) ?? pathToFileURL(path).href;
    return { uri, range: rangeOf(span) };
  }
}

function orRefusal<T>(work: () => T): T | ResponseError<void> {
  try {
    return work();
  } catch (error) {
    if (error instanceof RenameError) return new ResponseError(LSPErrorCodes.RequestFailed, error.message);
    throw error;
  }
}
