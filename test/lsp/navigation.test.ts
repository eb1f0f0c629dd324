/** Hover, definitions, references, highlights and completion, where a name's meaning takes more than a scope to find. */

import { expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { sharedServer, startEditor } from "./client.js";

sampleTests(2);

const openProject = sharedServer();

const LIB = `/// Odds and ends.

pub const WIDE = 80;
pub fn wrap string text, int width = WIDE, string fill = "" -> string => return text;
pub interface Shape { fn area -> int; }
pub struct Widget {
  pub int size;
  pub fn area int scale = 1 -> int => return self.size * scale;
}
pub struct Button { pub embed Widget; pub string label; }
pub struct Grid {
  /// Reads a cell.
  fn [] int at -> int => return at;
  mut fn []= int at, int value => {}
  fn == Grid other -> bool => return true;
  fn - -> Grid => return self;
  fn - Grid other -> int => return 0;
  pub fn contains int cell -> bool => return true;
  pub mut fn next -> int? => return none;
}
pub enum Token { Num(int value), End }
`;
const PREAMBLE = `import lib.{wrap, Shape, Widget, Button, Grid, Token};
import reflect;
var (b, g) = (Button(Widget(1)), Grid());
`;
const PROJECT = { "lib/all.ul": LIB, "data/note.txt": "hello" };

async function asker() {
  const editor = await openProject(PROJECT);
  const ask = (method: string, code: string, more = {}) => editor.ask(method, "main.ul", PREAMBLE + code, more);
  return { editor, ask };
}

test("definitions", async () => {
  const { editor, ask } = await asker();
  const cases = {
    'wrap("", ‸width: 1);': ["lib/all.ul:4:width"],
    "b.area(‸scale: 1);": ["lib/all.ul:8:scale"],
    "static if false: b.area(‸scale: 1);": ["lib/all.ul:8:scale"],
    "static if false: println Button().‸size;": ["lib/all.ul:7:size"],
    "println b.‸Widget;": ["lib/all.ul:10:Widget"],
    "struct Outer { embed ‸Widget; }": ["lib/all.ul:6:Widget"],
    "fn f int n = ‸b.size => {}": ["main.ul:3:b"],
    "println reflect.kind.<‸Grid>();": ["lib/all.ul:11:Grid"],
    "fn f<T: Shape> T x => return x.‸area();": ["lib/all.ul:5:area"],
    "fn f<T: Shape> T x => return x.‸area();\nprintln f(b);": ["lib/all.ul:5:area", "lib/all.ul:8:area"],
    "rows: loop {\n  break ‸rows;\n}": ["main.ul:4:rows"],
    "match Token.End: {\n  Num(n)\n  if ‸n > 0: {} _: {} }": ["main.ul:5:n"],
    "if var ‸Num(n) = Token.End: println n;": ["lib/all.ul:21:Num"],
    "static if false: while var ‸Num(n) = Token.End: println n;": ["lib/all.ul:21:Num"],
    "enum E { a, z }\nstatic match E.a: { a: {} ‸z: {} }": ["main.ul:4:z"],
    "fn f<T> T x => static match reflect.kind(x): { ‸Map: {} }": [expect.stringMatching(/reflect.ul:\d+:Map$/)],
    "struct P { int max; }\nfn f<T> => return T.‸max;\nprintln f.<int>();": [],
    "import lib.{‸WIDE};": ["lib/all.ul:3:WIDE"],
    "import ‸lib.{WIDE};": ["lib/all.ul:1:"],
    'spawn ‸wrap("");': ["lib/all.ul:4:wrap"],
    "spawn b.area(‸scale: 1);": ["lib/all.ul:8:scale"],
    "fn f ‸Task t => {}": [expect.stringMatching(/task.ul:\d+:Task$/)],
    "var t = spawn exit(0);\ntry t.‸wait();": [expect.stringMatching(/task.ul:\d+:wait$/)],
    "Channel<int> c = ‸Channel(1);": [expect.stringMatching(/channel.ul:\d+:Channel$/)],
    "println g‸[0];": ["lib/all.ul:13:[]"],
    "g‸[0] = 1;": ["lib/all.ul:14:[]="],
    "g‸[0] += 1;": ["lib/all.ul:13:[]", "lib/all.ul:14:[]="],
    "println g ‸!= g;": ["lib/all.ul:15:=="],
    "println ‸-g - g;": ["lib/all.ul:16:-"],
    "println -g ‸- g;": ["lib/all.ul:17:-"],
    "println 1 not ‸in g;": ["lib/all.ul:18:contains"],
    "for pin /* in */ ‸in g: println pin;": ["lib/all.ul:19:next"],
    'println embed "data/no‸te.txt";': ["data/note.txt:1:"],
    'println embed "../no‸te.txt";': [],
    "struct P { int name; }\nstatic for f in reflect.fields(b): println f.‸name;": [],
  };
  for (const [code, places] of Object.entries(cases)) {
    expect.soft((await ask("definition", code)).map(editor.show), code).toEqual(places);
  }
});

test("hovers", async () => {
  const { ask } = await asker();
  const cases = {
    'wrap("", ‸width: 1);': ["int width = WIDE"],
    'wrap(‸text: "");': ["string text"],
    "println b.‸size;": ["int size"],
    "var ‸t = spawn max(1, 2);": ["Task<int> t"],
    "var ‸t = spawn exit(0);": ["Task t"],
    "Channel.<int>().‸next();": [
      "fn next -> T?",
      "The same as `receive`. It lets `for` go through the messages until the channel is closed.",
    ],
    "fn f<‸T: Shape + Hashable> T x => {}": ["T: Shape + Hashable", "A type parameter."],
    "rows: loop break ‸rows;": ["rows:", "The label of a loop."],
    "if var Num(‸n) = Token.End: println n;": ["int n"],
    "import ‸lib.{WIDE};": ["import lib", "Odds and ends."],
    "println g‸[0];": ["fn [] int at -> int", "Reads a cell."],
    'println ‸embed "data/note.txt";': ["string", "The file's 5 bytes."],
    "static for ‸v in reflect.variants.<Token>(): {}": ["static for v", "Stands for each variant in turn."],
    "static for f in reflect.fields(b): println f.‸name;": ["string name", "The name of the field."],
  };
  for (const [code, [signature, ...comment]] of Object.entries(cases)) {
    const expected = [`\`\`\`ulp\n${signature}\n\`\`\``, ...comment].join("\n\n");
    expect.soft((await ask("hover", code))?.contents.value, code).toBe(expected);
  }
});

test("references find labels, signs and constrained calls in files that are not open", async () => {
  const uses = 'wrap("", width: 1);\ng[0] += g[1];\nfor x in g: {}\nfn f<T: Shape> T x => return x.area();\n';
  const editor = await openProject({ ...PROJECT, "main.ul": PREAMBLE + uses });
  const references = async (at: string) =>
    (await editor.askAt("references", "lib/all.ul", LIB.indexOf(at), { context: { includeDeclaration: false } })).map(
      editor.show,
    );
  expect(await references("width")).toEqual(["main.ul:4:width"]);
  expect(await references("[] int")).toEqual(["main.ul:5:[", "main.ul:5:["]);
  expect(await references("[]=")).toEqual(["main.ul:5:["]);
  expect(await references("next")).toEqual(["main.ul:6:in"]);
  expect(await references("area")).toEqual(["main.ul:7:area"]);
  expect(await references("Shape")).toEqual(["main.ul:1:Shape", "main.ul:7:Shape"]);
});

test("highlights mark the uses in one file, and the definition apart", async () => {
  const { editor, ask } = await asker();
  const highlights = async (code: string) =>
    (await ask("documentHighlight", code)).map(
      ({ range, kind }) => `${editor.show({ uri: editor.uriOf("main.ul"), range })} ${kind}`,
    );
  expect(await highlights("rows: for rows in 0..1:\n  next ‸rows;")).toEqual(["main.ul:4:rows 3", "main.ul:5:rows 1"]);
  expect(await highlights("fn f int ‸n => {}\nfn h int n => f(n: n);")).toEqual(["main.ul:4:n 3", "main.ul:5:n 1"]);
  expect(await highlights("println g ‸== g, 1 == 1,\n  g != g;")).toEqual(["main.ul:4:== 1", "main.ul:5:!= 1"]);
  expect(await highlights("println ‸1;")).toEqual([]);
});

test("completions", async () => {
  const { ask } = await asker();
  const labels = async (code: string) => (await ask("completion", code)).map(({ label }) => label);
  const cases = {
    "wrap(width: 1, ‸": ["text:", "fill:"],
    'wrap("", fill: "", w‸);': ["width:"],
    'wrap("", f‸: "");': ["width:", "fill:"],
    'Button(label: "", ‸': ["Widget:"],
    "b.‸": ["Widget", "label", "size", "area"],
    "static if false: Button().‸": ["Widget", "label", "size", "area"],
    "struct S<T> { embed Widget; fn f => self.‸ }": ["Widget", "f", "size", "area"],
    "fn f<T: Shape> T x => x.‸": ["area"],
    "enum E<T> { A(T x), B }\nvar e = E.<int>.‸": ["A", "B"],
    "import lib.{Grid, wrap, Token, ‸": ["Shape", "Widget", "Button", "WIDE"],
    "import lib.{\n  ‸,\n  Grid, wrap, Token, Shape, Widget\n};": ["Button", "WIDE"],
    "rows: loop { cells: loop { break ‸": ["cells", "rows"],
    "rows: loop { defer cells: loop next ‸": ["cells"],
    "static for v in reflect.variants.<Token>(): v.‸": ["name", "index", "has_payload", "value", "holds", "build"],
    "println `b.‸`;": [],
    "var t = spawn exit(0);\nt.‸": ["wait"],
    "var t = (spawn max(1, 2)).‸": ["wait"],
    "spawn b.‸": ["Widget", "label", "size", "area"],
    "fn f<T> Channel<T> c => c.‸": ["send", "receive", "receive_within", "next", "close"],
    "Channel<int> c = Channel(capacity: 1, ‸": [],
    "Channel<int> c = Channel(c‸: 1);": ["capacity:"],
  };
  for (const [code, expected] of Object.entries(cases)) expect.soft(await labels(code), code).toEqual(expected);

  expect(await ask("completion", 'wrap("", ‸')).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ label: "width:", insertText: "width: ", detail: "int width = WIDE" }),
      expect.objectContaining({ label: "b" }),
    ]),
  );
  const spawnable = await labels("spawn ‸");
  expect(spawnable).toEqual(expect.arrayContaining(["wrap", "spawn", "Task", "Channel", "Panicked"]));
  expect(spawnable.filter((label) => /^(?:Record|Thread|TaskState|spawn_task|new_channel)$/.test(label))).toEqual([]);
  expect(await labels('wrap("", width: ‸')).not.toContain("fill:");
  expect(await labels("fn f Shape s => s.area(‸")).not.toContain("scale:");
  expect(await labels("fn f int first, int second = ‸ => {}")).not.toContain("first");
  expect(await labels("match Token.End: { Num(count) if ‸: {} _: {} }")).toContain("count");
  expect(await labels("var k = reflect.kind.<‸")).toContain("Grid");
  const ofField = await ask("completion", "static for f in reflect.fields(b): println f.‸");
  expect(ofField.map(({ label }) => label)).toContain("tag");
  expect(ofField.filter(({ documentation }) => !documentation)).toEqual([]);
});

test("an embedded file is watched, and a change to it brings new diagnostics", async () => {
  const capabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };
  const editor = await startEditor(PROJECT, { capabilities });
  editor.write("main.ul", 'static if embed "data/note.txt" != "hello": missing();\n');
  expect(await editor.diagnostics("main.ul")).toEqual([]);
  expect(editor.registrations.at(-1).registerOptions.watchers).toEqual([{ globPattern: "**/note.txt", kind: 2 }]);
  editor.writeToDisk("data/note.txt", "bye");
  editor.reportFileEvent("data/note.txt", 2);
  expect(await editor.diagnostics("main.ul")).toMatchObject([{ message: expect.stringContaining("`missing`") }]);
});
