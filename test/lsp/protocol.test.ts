/** The life cycle of a session, and the forms of answers that a client can choose among. */
import { describe, expect, test } from "vitest";
import { ulpc } from "../support/process.js";
import { startEditor } from "./client.js";

describe("the life cycle", () => {
  const INITIALIZE = { method: "initialize", params: { processId: process.pid, rootUri: null, capabilities: {} } };
  const SHUTDOWN = { method: "shutdown" };
  const EXIT = { method: "exit", id: undefined };
  const textDocument = { uri: "file:///nowhere/a.ul", languageId: "ulp", version: 1, text: "int n = 1;" };
  const OPEN = { method: "textDocument/didOpen", id: undefined, params: { textDocument } };
  const HOVER = { method: "textDocument/hover", params: { textDocument, position: { line: 0, character: 4 } } };

  /** Sends all the messages at once and closes the input. Gives each reply's error code, or "ok". */
  function session(...messages: (object | string)[]) {
    const input = messages
      .map((each, id) => (typeof each === "string" ? each : JSON.stringify({ jsonrpc: "2.0", id, ...each })))
      .map((body) => `Content-Length: ${body.length}\r\n\r\n${body}`);
    const { status, stdout, stderr } = ulpc(["lsp"], { input: input.join("") });
    expect(stderr).toBe("");
    const [, ...bodies] = stdout.split(/Content-Length: \d+\r\n\r\n/);
    const replies = bodies.map((body) => JSON.parse(body)).filter((message) => "id" in message);
    return { status, replies: replies.map(({ error }) => error?.code ?? "ok") };
  }

  test("takes requests only between initialize and shutdown", () => {
    const unknown = { method: "no/such" };
    expect(session(HOVER, unknown, SHUTDOWN, INITIALIZE, OPEN, HOVER, unknown, INITIALIZE).replies).toEqual([
      ...[-32002, -32002, -32002],
      ...["ok", "ok", -32601, -32600],
    ]);
    expect(session(INITIALIZE, OPEN, SHUTDOWN, HOVER, unknown, SHUTDOWN, INITIALIZE).replies).toEqual([
      ...["ok", "ok"],
      ...[-32600, -32600, -32600, -32600],
    ]);
  });

  test("drops a notification that comes too early", () => {
    expect(session(OPEN, INITIALIZE, HOVER).replies).toEqual(["ok", -32803]);
  });

  test("goes on after a message that is no JSON", () => {
    expect(session("{", INITIALIZE, SHUTDOWN)).toEqual({ status: 0, replies: [-32700, "ok", "ok"] });
  });

  test("ends with 0 only after a shutdown", () => {
    expect(session(INITIALIZE, SHUTDOWN, EXIT, HOVER)).toEqual({ status: 0, replies: ["ok", "ok"] });
    expect(session(INITIALIZE, EXIT)).toEqual({ status: 1, replies: ["ok"] });
    expect(session(INITIALIZE)).toEqual({ status: 1, replies: ["ok"] });
    expect(session(SHUTDOWN, EXIT)).toEqual({ status: 1, replies: [-32002] });
    expect(ulpc(["lsp"], { input: "Content-Length: 900\r\n\r\n{" })).toEqual({ status: 1, stdout: "", stderr: "" });
  });

  test("ends when the client stops reading", async () => {
    expect(await (await startEditor()).hangUp()).toBe(1);
  });
});

describe("the client chooses", () => {
  const TEXT = "/// Does `nothing`.\nfn rest => {}\n‸rest();\n";
  const editorWith = (textDocument: object) => startEditor({}, { capabilities: { textDocument } });

  test.each([
    [["plaintext"], "plaintext"],
    [["plaintext", "markdown"], "plaintext"],
    [["asciidoc", "markdown", "plaintext"], "markdown"],
    [[], "plaintext"],
  ])("among the formats %j", async (formats, kind) => {
    const editor = await editorWith({
      hover: { contentFormat: formats },
      completion: { completionItem: { documentationFormat: formats } },
    });
    const comment = "Does `nothing`.";
    const signature = kind === "markdown" ? "```ulp\nfn rest\n```" : "fn rest";
    expect((await editor.ask("hover", "a.ul", TEXT)).contents).toEqual({ kind, value: `${signature}\n\n${comment}` });
    const { documentation } = (await editor.ask("completion", "a.ul", TEXT)).find(({ label }) => label === "rest");
    expect(documentation).toEqual(kind === "markdown" ? { kind, value: comment } : comment);
  });

  test("a flat list of symbols", async () => {
    const editor = await editorWith({ documentSymbol: {} });
    const symbols = await editor.ask("documentSymbol", "a.ul", "struct P {\n  int n;\n}\n");
    expect(symbols.map(({ name, containerName }) => [name, containerName])).toEqual([
      ["P", undefined],
      ["n", "P"],
    ]);
    expect(editor.show(symbols[1].location)).toBe("a.ul:2:int n;");
  });

  test("to prepare a rename", async () => {
    expect((await editorWith({})).capabilities.renameProvider).toBe(true);
    const editor = await editorWith({ rename: { prepareSupport: true } });
    expect(editor.capabilities.renameProvider).toEqual({ prepareProvider: true });
    const range = await editor.ask("prepareRename", "a.ul", TEXT);
    expect(editor.show({ uri: editor.uriOf("a.ul"), range })).toBe("a.ul:3:rest");
    await expect(editor.ask("prepareRename", "a.ul", "‸println 1;")).rejects.toThrow("not defined in this project");
  });

  test("edits with versions", async () => {
    const capabilities = { workspace: { workspaceEdit: { documentChanges: true } } };
    const editor = await startEditor({ "util.ul": "pub fn f => {}\n" }, { capabilities });
    await editor.write("main.ul", "");
    const edit = await editor.ask("rename", "main.ul", "import util;\nutil.‸f();\n", { newName: "g" });
    expect(Object.keys(edit)).toEqual(["documentChanges"]);
    expect(edit.documentChanges).toMatchObject([
      { textDocument: { uri: editor.uriOf("main.ul"), version: 2 }, edits: [{ newText: "g" }] },
      { textDocument: { uri: editor.uriOf("util.ul"), version: null }, edits: [{ newText: "g" }] },
    ]);
  });
});
