/** The server inside a project that has a dependency. */
import { expect, test } from "vitest";
import { startEditor } from "./client.js";

const MAIN = "import alpha;\nimport util;\nprintln alpha.answer(), util.ONE;\n";
const FILES = {
  "package.json": '{ "dependencies": { "alpha": "*" }, "ulp": {} }',
  "src/tools/main.ul": MAIN,
  "src/util.ul": "pub const ONE = 1;\n",
  "node_modules/alpha/package.json": '{ "name": "alpha", "ulp": {} }',
  "node_modules/alpha/src/alpha.ul": "pub fn answer -> int => return 42;\n",
};
const NAME = "src/tools/main.ul";

test("it follows imports into the source folder and into packages, and renames nothing in those", async () => {
  const editor = await startEditor(FILES);
  const marked = MAIN.replace("answer", "‸answer");
  const published = editor.diagnostics(NAME);
  expect((await editor.ask("definition", NAME, marked)).map(editor.show)).toEqual([
    "node_modules/alpha/src/alpha.ul:1:answer",
  ]);
  expect(await published).toEqual([]);
  await expect(editor.ask("rename", NAME, marked, { newName: "other" })).rejects.toMatchObject({
    message: "`answer` is part of the package `alpha`",
  });
  const offered = await editor.ask("completion", NAME, "import ‸");
  expect(offered.map(({ label }) => label)).toEqual(expect.arrayContaining(["alpha", "util", "math"]));
});

test("a fault of the manifest shows in each file", async () => {
  const editor = await startEditor({ ...FILES, "package.json": '{ "ulp": { "sorce": "src" } }' });
  const published = editor.diagnostics("src/util.ul");
  await editor.write("src/util.ul", FILES["src/util.ul"]);
  expect(await published).toMatchObject([
    { message: 'package.json:1:12: a project has no setting `sorce`\nthe nearest is "source"' },
  ]);
});
