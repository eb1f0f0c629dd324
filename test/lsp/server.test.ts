/** `ulpc lsp`, over standard input and output. */

import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { startEditor } from "./client.js";

sampleTests(2);

const SHAPES = `/// Plane figures.

/// A round thing.
pub struct Circle {
  /// From the middle to the rim.
  pub float radius;
  int secret;

  /// How much it covers.
  pub fn area => return 3.0 * self.radius * self.radius;
  pub static fn unit -> Circle => return Circle(radius: 1);
}

pub fn double float x -> float => return hidden(x) * 2;
fn hidden float x -> float => return x;
`;
const PROJECT = { "geo/shapes.ul": SHAPES, "main.ul": "import geo.shapes;\nprintln shapes.Circle.unit().radius;\n" };
const PREAMBLE = "import geo.shapes;\nvar c = shapes.Circle.unit();\n";

describe("diagnostics", () => {
  test("follow the typing, at UTF-16 positions, and the server ends when told", async () => {
    const editor = await startEditor();
    editor.write("a.ul", 'int total = 1;\r\nprintln "😀é", totl, total;\r\n');
    expect(await editor.diagnostics("a.ul")).toMatchObject([
      {
        severity: 1,
        range: { start: { line: 1, character: 15 }, end: { line: 1, character: 19 } },
        message: "`totl` is not declared\ndid you mean `total`?",
      },
    ]);
    editor.write("a.ul", "println 1;");
    expect(await editor.diagnostics("a.ul")).toEqual([]);
    expect(await editor.quit()).toBe(0);
  });

  test("see the unsaved text of an imported module", async () => {
    const editor = await startEditor(PROJECT);
    editor.write("main.ul", PROJECT["main.ul"]);
    expect(await editor.diagnostics("main.ul")).toEqual([]);
    editor.write("geo/shapes.ul", SHAPES.replace("pub float radius", "float radius"));
    expect((await editor.diagnostics("main.ul"))[0].message).toContain("private");
  });

  test("know a file's folder module, its project's root, and files never saved", async () => {
    const text = "import util;\npub fn f -> int => return g() + util.one;\n";
    const editor = await startEditor({
      "util.ul": "pub const one = 1;\n",
      "geo/solid/a.ul": text,
      "geo/solid/b.ul": "fn g -> int => return 1;\n",
    });
    editor.write("geo/solid/a.ul", text);
    expect(await editor.diagnostics("geo/solid/a.ul")).toEqual([]);
    editor.write("untitled:Untitled-1", "import math;\nint n = math.pi;\nprintln n;");
    expect(await editor.diagnostics("untitled:Untitled-1")).toHaveLength(1);
  });
});

test("hover gives the type and the comment", async () => {
  const editor = await startEditor(PROJECT);
  const hover = async (line: string) => (await editor.ask("hover", "main.ul", PREAMBLE + line))?.contents.value;
  expect(await hover("println ‸c;")).toBe("```ulp\nCircle c\n```");
  expect(await hover("println c.ar‸ea();")).toBe("```ulp\nfn area -> float\n```\n\nHow much it covers.");
  expect(await hover('println "😀😀", c.‸radius;')).toBe("```ulp\nfloat radius\n```\n\nFrom the middle to the rim.");
  expect(await hover("println sh‸apes.double(1);")).toContain("Plane figures.");
  expect(await hover("for ‸word in ['a']: println word;")).toBe("```ulp\nstring word\n```");
  expect(await hover("var xs = [1];\nxs.pu‸sh 2;")).toContain("Adds `value` at the end.");
  expect(await hover("print‸ln 1;")).toContain("ends the line");
  expect(await hover("// a com‸ment")).toBeUndefined();
});

test("definitions are found across modules and in std/", async () => {
  const editor = await startEditor(PROJECT);
  const definition = async (line: string) =>
    (await editor.ask("definition", "main.ul", PREAMBLE + line)).map(editor.show);
  expect(await definition("println c‸;")).toEqual(["main.ul:2:c"]);
  expect(await definition("println shapes.‸double(1);")).toEqual(["geo/shapes.ul:14:double"]);
  expect(await definition("println c.‸radius;")).toEqual(["geo/shapes.ul:6:radius"]);
  expect(await definition("println ‸shapes.double(1);")).toEqual(["geo/shapes.ul:1:"]);
  expect(await definition("enum E { A, B }\nmatch E.A: { A: {} ‸B: {} }")).toEqual(["main.ul:3:B"]);
  expect(await definition("import math;\nprintln math.‸sqrt(2.0);")).toEqual([
    expect.stringMatching(/std\/math.*:sqrt$/),
  ]);
  expect(await definition('println "a".‸trim();')).toEqual([expect.stringMatching(/std\/runtime.*:trim$/)]);
});

test("references reach files that are not open", async () => {
  const editor = await startEditor(PROJECT);
  const marked = SHAPES.replace("float radius", "float ‸radius");
  const references = async (includeDeclaration: boolean) =>
    (await editor.ask("references", "geo/shapes.ul", marked, { context: { includeDeclaration } })).map(editor.show);
  const uses = ["geo/shapes.ul:10:radius", "geo/shapes.ul:10:radius", "geo/shapes.ul:11:radius", "main.ul:2:radius"];
  expect(await references(false)).toEqual(uses);
  expect(await references(true)).toEqual(["geo/shapes.ul:6:radius", ...uses]);
});

test("symbols give the outline", async () => {
  const editor = await startEditor();
  const symbols = await editor.ask("documentSymbol", "a.ul", SHAPES);
  expect(symbols.map(({ name, children }) => [name, ...children.map((child) => child.name)])).toEqual([
    ["Circle", "radius", "secret", "area", "unit"],
    ["double"],
    ["hidden"],
  ]);
});

test("formatting rewrites a file, unless it has a syntax error", async () => {
  const editor = await startEditor();
  const format = (text: string) =>
    editor.ask("formatting", "a.ul", text, { options: { tabSize: 2, insertSpaces: true } });
  expect(await format("int   x=1;\r\nprintln x ;")).toEqual([
    {
      newText: "int x = 1;\nprintln x;\n",
      range: { start: { line: 0, character: 0 }, end: { line: 1, character: 11 } },
    },
  ]);
  expect(await format("int   x=;")).toEqual([]);
});

test("completion works in half-typed code", async () => {
  const editor = await startEditor(PROJECT);
  const labels = async (code: string) =>
    (await editor.ask("completion", "main.ul", PREAMBLE + code)).map(({ label }) => label);
  for (const code of [
    "c.‸",
    "c.‸\nprintln 1;\n",
    "c.ra‸\nvar d = 2;\n",
    "var r = c.‸",
    "println max(1.0, c.‸",
    "println max(c.‸, 1.0);",
    "if c.‸\nprintln 1;\n",
    "if c.‸ {\n  println 1;\n}\n",
    'println "😀 ${c.‸',
    'println "${c.‸}";',
    "fn f => {\n  for each in [c]: {\n    each.‸\n",
    "fn f shapes.Circle[] all => {\n  all[0].‸\n  return;\n}\n",
    "c.‸ = 2;",
    "shapes.Circle.unit()\n  .‸",
  ]) {
    expect(await labels(code), code).toEqual(["radius", "area"]);
  }
  expect(await labels("shapes.‸")).toEqual(["Circle", "double"]);
  expect(await labels("fn f shapes.‸ x => {}")).toContain("Circle");
  expect(await labels("shapes.Circle.‸")).toEqual(["unit"]);
  expect(await labels("enum E { A, B }\nvar e = E.‸")).toEqual(["A", "B"]);
  expect(await labels("class Box<T> {\n  T held;\n  fn get => {\n    self.‸\n  }\n}\n")).toEqual(["held", "get"]);
  expect(await labels("var t = (1, 2);\nprintln t.‸")).toEqual(["0", "1"]);
  expect(await labels("println int.‸")).toEqual(["min", "max"]);
  expect(await labels("import ‸")).toContain("json");
  const ofString = await labels('var s = "x".‸');
  expect(ofString).toEqual(expect.arrayContaining(["len", "split"]));
  expect(ofString).not.toContain("data");

  const names = await labels(
    "fn f int count => {\n  { int gone = 1; }\n  var near = 1;\n  var x = co‸\n  var later = 2;\n}\n",
  );
  expect(names).toEqual(expect.arrayContaining(["count", "near", "c", "f", "shapes", "println", "while"]));
  expect(names.filter((name) => ["gone", "later", "x"].includes(name))).toEqual([]);
  expect(await labels("// c.‸")).toEqual([]);
  expect(await labels('println "c.‸";')).toEqual([]);
});
