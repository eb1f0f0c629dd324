/** What the panes hold for labels, operators, embedding, `static` and the other rarer forms. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { View } from "../../src/tools/view/model.js";
import { scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";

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

let shown: View | undefined;

function view(): View {
  if (shown) return shown;
  const cwd = scratch({ "main.ul": PROGRAM });
  expect(ulpc(["view", "main.ul"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  shown = JSON.parse(/id="view"[^>]*>(.*?)<\/script>/s.exec(readFileSync(join(cwd, "main.html"), "utf8"))[1]);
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
      "sqrt function 2",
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
