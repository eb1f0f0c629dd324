/** What the panes hold for labels, operators, embedding, `static` and the other rarer forms. */
import { expect, test } from "vitest";
import type { FileView } from "../../src/tools/view/model.js";
import { viewOf } from "./support.js";

const PROGRAM = `import math.{sqrt};
import reflect;
enum E { Num(int n), Nil }
struct Widget { int width; }
struct Grid {
  embed Widget;
  fn [] int row, int column -> int => return row * self.width + column;
  fn - -> int => return -self.width;
}
fn largest<T: Ordered> T a, T b, bool flip = false -> T => return if (a < b) != flip: b else a;
var grid = Grid(Widget(2));
rows: for row in 0..2: for _ in 0..2: if row == 1: break rows;
static for field in reflect.fields(grid): println field.name;
static if true: println largest.<i64>(1, b: 2), grid[1, 1], -grid, sqrt(4.0); else never();
println try (spawn largest(1, 2)).wait();
spin: loop break spin;
once: while true: break once;
if var Num(k) = E.Num(1): println match E.Num(k): { Num(n) if n > 0: n; _: { exit(1); } };
println \`
  raw \${text}
  \`, embed "main.ul".len;
`;

let shown: FileView | undefined;

function view(): FileView {
  if (shown) return shown;
  const { files, problems } = viewOf(PROGRAM);
  expect(problems).toEqual([]);
  [shown] = files;
  return shown;
}

test("a raw string is coloured as a string, and `embed`, `static` and `spawn` as keywords", () => {
  const colours = view().tokens.map(({ range, colour }) => [PROGRAM.slice(...range), colour]);
  expect(colours).toContainEqual(["\n  raw ${text}\n  ", "string"]);
  expect(colours).toContainEqual(["embed", "keyword"]);
  expect(colours).toContainEqual(["static", "keyword"]);
  expect(colours).toContainEqual(["spawn", "keyword"]);
});

test("the trees have a node for each form", () => {
  expect(view().parseTree.map(({ label }) => label)).toEqual(
    expect.arrayContaining("import_names embedded constrained label type_application pattern_test guard".split(" ")),
  );
  expect(view().ast.map(({ role, label, text }) => [role, label, text].filter(Boolean).join(" "))).toEqual(
    expect.arrayContaining([
      "field isEmbedded",
      "name []",
      "constraint namedType",
      "initial bool false",
      "label name rows",
      "forEach isStatic",
      "callee typeApplication",
      "guard binary >",
      "object spawn",
      'text "raw ${text}"',
    ]),
  );
});

test("the scopes hold labels, imported names and the names of patterns, with their uses", () => {
  expect(view().scopes.map(({ name, kind, uses }) => `${name} ${kind} ${uses?.length}`)).toEqual(
    expect.arrayContaining([
      "rows label 2",
      "spin label 2",
      "once label 2",
      expect.stringMatching(/^sqrt function, in \w+\.ul 2$/),
      "field variable 2",
      "k variable 2",
      "n variable 3",
    ]),
  );
});

test("the types cover operators and type arguments, but not a branch that is not taken", () => {
  const types = view().types.map(({ name, type }) => `${name}: ${type}`);
  expect(types).toEqual(
    expect.arrayContaining(["grid[1, 1]: int", "-grid: int", "largest.<i64>(1, b: 2): i64", 'embed "main.ul": string']),
  );
  expect(types).toContain("spawn largest(1, 2): Task<int>");
  expect(types.join()).not.toContain("never()");
});

test("the scopes hold `self`, `err` and each type's members, with their own types", () => {
  const [{ scopes }] = viewOf(`enum Shape { Dot, Circle(float radius) }
struct Box { int width; fn area -> int => return self.width * self.width; fn idle => println; }
fn size string s -> int! => { if s == "": fail "empty"; return s.len; }
println size("a") or err.message.len, Box(1).area(), Shape.Dot;
`).files;
  const rows = scopes.map(({ name, type, kind, uses = [] }) => `${name}: ${type} ${kind} ${uses.length}`);
  expect(rows).toEqual(
    expect.arrayContaining([
      "Dot: Shape variant 1",
      "Circle: Shape variant 0",
      "radius: float field 0",
      "self: Box receiver 2",
      "self: Box receiver 0",
      "err: Error failure 1",
      expect.stringMatching(/^width: int field/),
      expect.stringMatching(/^area: fn\(\) -> int method/),
    ]),
  );
});

test("the AST shows a string as text, but for its bytes that are not UTF-8", () => {
  const [{ ast }] = viewOf('println "é😀\\xff\\xe9\\xed\\xa0\\x80";\n').files;
  expect(ast.at(-1).text).toBe('"é😀\\xff\\xe9\\xed\\xa0\\x80"');
});
