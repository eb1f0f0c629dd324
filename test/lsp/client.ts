/** An editor, as far as the language server can tell. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, onTestFinished } from "vitest";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { ROOT, scratch } from "../support/files.js";
import { ULPC } from "../support/process.js";

type Files = Record<string, string | Uint8Array>;

interface Setup {
  readonly capabilities?: object;
  /** The editor's folders, below the one that holds the files. The default is that one, as a `rootUri`. */
  readonly folders?: readonly string[];
  readonly args?: readonly string[];
  /** Runs before the server starts. */
  readonly prepare?: (folder: string) => void;
}

const asFolder = (uri: string) => ({ name: uri, uri });

async function startServer(cwd: string, args: readonly string[], params: object) {
  const server = spawn(process.execPath, [ULPC, "lsp", "--stdio", ...args], {
    cwd,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const waiting = new Map();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  const registrations = [];
  connection.onRequest("client/registerCapability", (asked) => void registrations.push(...asked.registrations));
  const applied = [];
  connection.onRequest("workspace/applyEdit", ({ edit }) => ({ applied: applied.push(edit) > 0 }));
  connection.listen();
  const { capabilities } = await connection.sendRequest("initialize", { processId: null, ...params });
  await connection.sendNotification("initialized", {});
  const stop = (): void => {
    connection.dispose();
    server.kill();
  };
  return { server, connection, waiting, registrations, applied, capabilities, stop };
}

type Server = Awaited<ReturnType<typeof startServer>>;

export async function startEditor(files: Files = {}, setup: Setup = {}) {
  const folder = realpathSync(scratch(files));
  setup.prepare?.(folder);
  const started = await startServer(folder, setup.args ?? [], {
    rootUri: setup.folders ? null : uriIn(folder, ""),
    workspaceFolders: setup.folders?.map((name) => asFolder(uriIn(folder, name))),
    capabilities: setup.capabilities ?? {},
  });
  onTestFinished(started.stop);
  return editorOf(folder, started);
}

/**
 * Gives a `startEditor` whose editors share one server, which saves starting and warming up one for each test. While a
 * test runs, its folder is the only one, and only its documents are open.
 */
export function sharedServer(): (files?: Files) => Promise<ReturnType<typeof editorOf>> {
  let shared: Server | undefined;
  afterAll(() => shared?.stop());
  return async (files = {}) => {
    shared ??= await startServer(ROOT, [], { rootUri: null, capabilities: {} });
    const editor = editorOf(realpathSync(scratch(files)), shared);
    await editor.changeFolders([""], []);
    onTestFinished(async () => {
      for (const uri of editor.openUris()) await editor.close(uri);
      await editor.changeFolders([], [""]);
    });
    return editor;
  };
}

function uriIn(folder: string, name: string): string {
  return name.includes(":") ? name : pathToFileURL(join(folder, name)).href;
}

function editorOf(folder: string, { server, connection, waiting, registrations, applied, capabilities }: Server) {
  const uriOf = (name: string) => uriIn(folder, name);
  const nameOf = (uri: string) => (uri.startsWith("file:") ? relative(folder, fileURLToPath(uri)) : uri);
  const asFolders = (names: readonly string[]) => names.map(uriOf).map(asFolder);

  const texts = new Map<string, string>();
  const documentOf = (uri: string) =>
    TextDocument.create(uri, "ulp", 0, texts.get(uri) ?? readFileSync(fileURLToPath(uri), "utf8"));
  let version = 0;

  /** Opens or changes a file. */
  function write(name: string, text: string): Promise<void> {
    const textDocument = { uri: uriOf(name), version: ++version, languageId: "ulp", text };
    const method = texts.has(textDocument.uri) ? "didChange" : "didOpen";
    texts.set(textDocument.uri, text);
    return connection.sendNotification(`textDocument/${method}`, { textDocument, contentChanges: [{ text }] });
  }

  /** Asks about a file, open or not. */
  function askAt(method: string, name: string, offset: number, more = {}) {
    const position = documentOf(uriOf(name)).positionAt(offset);
    return connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, position, ...more });
  }

  return {
    folder,
    capabilities,
    registrations,
    uriOf,
    write,
    askAt,
    openUris: () => [...texts.keys()],
    close(name: string): Promise<void> {
      texts.delete(uriOf(name));
      return connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(name) } });
    },
    /** As another program would, without a word to the server. */
    writeToDisk(name: string, text: string): void {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
    },
    reportFileEvent: (name: string, type: number) =>
      connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uriOf(name), type }] }),
    changeFolders: (added: string[], removed: string[]) =>
      connection.sendNotification("workspace/didChangeWorkspaceFolders", {
        event: { added: asFolders(added), removed: asFolders(removed) },
      }),
    /** The next that are published for a file. */
    diagnostics: (name: string) => new Promise((done) => waiting.set(uriOf(name), done)),
    /** Writes the text, and asks about the place that `‸` marks in it. */
    async ask(method: string, name: string, marked: string, more = {}) {
      await write(name, marked.replace("‸", ""));
      return askAt(method, name, Math.max(marked.indexOf("‸"), 0), more);
    },
    /** Gives the edits that the server then asks for. */
    async execute(command: object) {
      await connection.sendRequest("workspace/executeCommand", command);
      return applied.splice(0);
    },
    /** `file:line:text`, with lines from 1. */
    show: ({ uri, range }) => `${nameOf(uri)}:${range.start.line + 1}:${documentOf(uri).getText(range)}`,
    /** The new text of each file that an edit changes. */
    edited: ({ changes }): Record<string, string> =>
      Object.fromEntries(
        Object.keys(changes).map((uri) => [nameOf(uri), TextDocument.applyEdits(documentOf(uri), changes[uri])]),
      ),
    /** Stops reading, and gives the status with which the server then ends. */
    async hangUp(): Promise<number> {
      server.stdout.destroy();
      await write("last.ul", "");
      return (await once(server, "exit"))[0];
    },
    async quit(): Promise<number> {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      return (await once(server, "exit"))[0];
    },
  };
}
