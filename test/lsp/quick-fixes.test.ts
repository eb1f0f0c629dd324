/** The fixes of diagnostics, as code actions. */
import { expect, test } from "vitest";
import { startEditor } from "./client.js";

type Editor = Awaited<ReturnType<typeof startEditor>>;

/** `‸` is the cursor. */
async function actionsAt(editor: Editor, marked: string, context = {}, name = "a.ul") {
  const lines = marked.slice(0, marked.indexOf("‸")).split("\n");
  const position = { line: lines.length - 1, character: lines[lines.length - 1].length };
  const range = { start: position, end: position };
  return editor.ask("codeAction", name, marked, { range, context: { diagnostics: [], ...context } });
}

test("a fix mends an error, a warning or a note, and keeps the document's line endings", async () => {
  const editor = await startEditor();
  const cases = [
    ['int total = 1;\r\nprintln "😀é", to‸tl, total;\r\n', 'int total = 1;\r\nprintln "😀é", total, total;\r\n', 1],
    ["// Top.\r\nprintln ‸math.pi;\r\n", "import math;\r\n// Top.\r\nprintln math.pi;\r\n", 1],
    ["\ufeffprintln ‸math.pi;", "\ufeffimport math;\nprintln math.pi;", 1],
    ["println 1‸", "println 1;", 1],
    ["import ‸mth;\nprintln mth.pi, mth.e;\n", "import math;\nprintln math.pi, math.e;\n", 1],
    ["import math.{‸sqrt, pi};\nprintln pi;\n", "import math.{pi};\nprintln pi;\n", 2],
    [
      "int s = 3;\ni64 ns = ‸s * 1_000_000_000;\nprintln ns;\n",
      "int s = 3;\ni64 ns = i64(s) * 1_000_000_000;\nprintln ns;\n",
      3,
    ],
  ] as const;
  for (const [before, after, severity] of cases) {
    const [action] = await actionsAt(editor, before);
    expect.soft(action, before).toMatchObject({ kind: "quickfix", diagnostics: [{ severity }] });
    expect.soft(action && editor.edited(action.edit)).toEqual({ "a.ul": after });
  }
});

test("only the fixes that are asked for, and that hold for the present text, are offered", async () => {
  const editor = await startEditor();
  const TYPO = "int total = 1;\nprintln total, ‸totl;\n";
  const [{ diagnostics }] = await actionsAt(editor, TYPO, { only: ["quickfix"] });
  expect(await actionsAt(editor, TYPO, { only: ["refactor"] })).toEqual([]);
  const elsewhere = `‸${TYPO.replace("‸", "")}`;
  expect(await actionsAt(editor, elsewhere)).toEqual([]);
  expect(await actionsAt(editor, elsewhere, { diagnostics })).toHaveLength(1);
  expect(await actionsAt(editor, TYPO.replace("totl", "total"), { diagnostics })).toEqual([]);
  const [moved] = await actionsAt(editor, `\n\n${TYPO}`, { diagnostics });
  expect(editor.edited(moved.edit)).toEqual({ "a.ul": "\n\nint total = 1;\nprintln total, total;\n" });
  expect(await actionsAt(editor, "println 1‸", {}, "git:/a.ul")).toEqual([]);
});

test("a fix has the document's version, and is preferred, if the client knows of those", async () => {
  const codeAction = { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } }, isPreferredSupport: true };
  const capabilities = { textDocument: { codeAction }, workspace: { workspaceEdit: { documentChanges: true } } };
  const editor = await startEditor({}, { capabilities });
  expect(editor.capabilities.codeActionProvider).toEqual({ codeActionKinds: ["quickfix"] });
  expect(await actionsAt(editor, "println 1‸")).toMatchObject([
    { isPreferred: true, edit: { documentChanges: [{ textDocument: { version: 1 }, edits: [{ newText: ";" }] }] } },
  ]);
});

test("a client that takes only commands gets one, which fails once the text has changed", async () => {
  const capabilities = { textDocument: { codeAction: {} }, workspace: { applyEdit: true } };
  const editor = await startEditor({}, { capabilities });
  const [command] = await actionsAt(editor, "println 1‸");
  expect(editor.capabilities.executeCommandProvider).toEqual({ commands: [command.command] });
  expect((await editor.execute(command)).map(editor.edited)).toEqual([{ "a.ul": "println 1;" }]);
  await editor.write("a.ul", "println 12");
  await expect(editor.execute(command)).rejects.toMatchObject({ code: -32801 });
});
