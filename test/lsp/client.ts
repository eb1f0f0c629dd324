/** An editor, as far as the language server can tell. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, realpathSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createProtocolConnection } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { scratch } from "../support/files.js";
import { ULPC } from "../support/process.js";

export async function startEditor(files: Record<string, string> = {}) {
  const folder = realpathSync(scratch(files));
  const server = spawn(process.execPath, [ULPC, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createProtocolConnection(server.stdout, server.stdin);
  onTestFinished(() => {
    connection.dispose();
    server.kill();
  });
  const waiting = new Map();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });

  const uriOf = (name: string) => (name.includes(":") ? name : pathToFileURL(join(folder, name)).href);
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

  return {
    write,
    /** The next that are published for a file. */
    diagnostics: (name: string) => new Promise((done) => waiting.set(uriOf(name), done)),
    /** Writes the text, and asks about the place that `‸` marks in it. */
    async ask(method: string, name: string, marked: string, more = {}) {
      await write(name, marked.replace("‸", ""));
      const position = documentOf(uriOf(name)).positionAt(Math.max(marked.indexOf("‸"), 0));
      return connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uriOf(name) },
        position,
        ...more,
      });
    },
    /** `file:line:text`, with lines from 1. */
    show: ({ uri, range }) =>
      `${relative(folder, fileURLToPath(uri))}:${range.start.line + 1}:${documentOf(uri).getText(range)}`,
    edited: (name: string, { changes }) => TextDocument.applyEdits(documentOf(uriOf(name)), changes[uriOf(name)] ?? []),
    async quit(): Promise<number> {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      return (await once(server, "exit"))[0];
    },
  };
}
