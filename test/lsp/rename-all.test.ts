/** Renames every name of some whole programs. The compiler and the programs' own output judge the result. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sampled } from "../support/depth.js";
import { ROOT } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { sharedServer } from "./client.js";

const startEditor = sharedServer();

const SUFFIX = "_renamed";

const ZOO = {
  "main.ul": `import animals;
import json;
import tally as counts;

struct Report { @json("total") int legs; }
struct Unknown {
  string word;
  fn message -> string => return "no \${self.word}";
}
alias Herd = animals.Walker[];
const LIMIT = 4;

fn find string word -> animals.Pet! => {
  if word != "dog": fail Unknown(word: word);
  return animals.Pet.Dog(age: 3);
}

Herd herd = [animals.Bird(), try find("dog")];
var (legs, fallback) = (0, animals.Pet.Cat);
for walker in herd: {
  legs += walker.legs();
  match walker: {
    animals.Bird bird: println bird, counts.weight_of(bird);
    _: println walker;
  }
}
for count in [legs, 4]: match count: { LIMIT: println "four"; other: println abs(other); }
println json.encode(Report(legs)), herd.map(fn each => each.legs()), counts.Box(legs).held;
if var pet = find("eel"): println pet;
else println err, fallback, counts.weight_of(animals.Crate(weight: 1));
`,
  "animals/kinds.ul": `pub interface Walker { fn legs -> int; }
pub enum Pet {
  Cat,
  Dog(int age);
  fn legs -> int => return match self: { Cat: PAIR * 2; Dog(age): min(age + 1, 4); };
}
`,
  "animals/others.ul": `const PAIR = 2;
pub struct Bird {
  pub int weight = 5;
  fn legs -> int => return PAIR;
  fn str -> string => return "bird of \${self.weight}";
}
pub struct Crate { pub int weight; }
`,
  "animals/kinds_test.ul": `fn testsuite_begin => println "begin";
fn test_legs => assert Pet.Cat.legs() == PAIR + Bird().legs();
`,
  "tally.ul": `pub fn weight_of<Thing> Thing thing => return thing.weight;
pub class Box<Item> {
  pub Item held;
  pub fn same Box<Item> other => return self.held == other.held;
}
`,
};

const WORKSHOP = {
  "main.ul": `import parts.{Button, Countdown, Shape, Widget, largest, wrap};
import reflect;

enum Token { Num(int value), End }
struct Grid {
  int[] cells;
  fn [] int row -> int => return self.cells[row];
  mut fn []= int row, int cell => self.cells[row] = cell;
  fn == Grid other -> bool => return self.cells.len == other.cells.len;
  fn hash -> u64 => return 7;
  fn contains int cell -> bool => return cell in self.cells;
  fn iter -> int[] => return self.cells;
}

var button = Button(Widget: Widget(size: 2), label: embed "label.txt");
button.grow(by: 3);
Shape shape = button;
println wrap(fill: "*", text: button.label), button.Widget.size, shape.area(), largest.<Button>([button]);
var grid = Grid([1, 2]);
grid[0] += 4;
rows: for cell in grid: for count in Countdown(cell): {
  match Token.Num(count): { Num(n) if n > 2: next rows; _: println count in grid, [grid: 1].len; }
}
if var Num(n) = Token.Num(1): println n;
static for field in reflect.fields(button): println field.index, field.of(button);
static if defined("OTHER"): println wrap("w", width: button.area(scale: 2)), Button(Widget(1)).size;
`,
  "parts/all.ul": `const WIDTH = 8;
pub fn wrap string text, int width = WIDTH, string fill = "-" => return "\${fill}\${text}\${width}";
pub interface Shape { fn area -> int; }
pub struct Widget {
  pub int size;
  pub fn area int scale = 1 -> int => return self.size * scale;
  pub mut fn grow int by => self.size += by;
}
pub struct Button { pub embed Widget; pub string label; }
pub struct Countdown {
  pub int left;
  mut fn next -> int? => { self.left--; return if self.left < 0: none else self.left; }
}
pub fn largest<Item: Shape> Item[] items => return items[0].area();
`,
  "label.txt": "7",
};

function sourcesIn(folder: string): Record<string, string> {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    names.filter((name) => name.endsWith(".ul")).map((name) => [name, readFileSync(join(ROOT, folder, name), "utf8")]),
  );
}

const PROJECTS = [
  ["a diamond of imports", sourcesIn("test/cases/pos/modules/diamond"), []],
  ["a tour of the language", ZOO, ["message", "str", "testsuite_begin"]],
  ["a program of defaults, embedding and operators", WORKSHOP, ["contains", "hash", "iter", "next"]],
  ["a folder module", sourcesIn("test/cases/pos/modules/folder_module"), []],
  ["namesakes in several modules", sourcesIn("test/cases/pos/modules/names_never_collide"), []],
];

test.each(sampled(PROJECTS, 3))("%s does the same with all its names changed", async (_, project, kept) => {
  const editor = await startEditor(project);
  // With `OTHER`, the static branch is taken that the server sees untaken.
  const others = project === WORKSHOP ? ["run", "-d", "OTHER", "main.ul"] : ["test"];
  const outcomes = () =>
    [["run", "main.ul"], others].map((args) => {
      const { status, stdout, stderr } = ulpc(args, { cwd: editor.folder, input: "a,b\n1,x\n" });
      return { status, stdout: stdout.replaceAll(SUFFIX, ""), stderr };
    });
  const before = outcomes();
  expect(before[0]).toMatchObject({ status: 0, stderr: "" });

  const texts: Record<string, string> = { ...project };
  const refused = new Map<string, string>();
  const wordAt = (name: string, index: number) => [...texts[name].matchAll(/[A-Za-z_]\w*/g)].at(index);
  // All are found first, while one analysis of each file will do.
  const places: [name: string, index: number][] = [];
  for (const name of Object.keys(texts).filter((each) => each.endsWith(".ul"))) {
    for (let index = 0, match = wordAt(name, 0); match; match = wordAt(name, ++index)) {
      if (await editor.askAt("prepareRename", name, match.index).catch(() => false)) places.push([name, index]);
    }
  }
  for (const [name, index] of places) {
    const { 0: word, index: offset } = wordAt(name, index);
    if (word.endsWith(SUFFIX)) continue;
    const edit = await editor
      .askAt("rename", name, offset, { newName: word + SUFFIX })
      .catch(({ message }) => void refused.set(word, message));
    for (const [each, text] of Object.entries(edit ? editor.edited(edit) : {})) {
      texts[each] = text;
      editor.writeToDisk(each, text);
    }
  }
  expect([...refused.keys()].sort(), [...refused.values()].join("\n")).toEqual(kept);
  const declared = Object.values(texts).flatMap((text) => [
    ...text.matchAll(/^ *(?:pub )?(?:mut )?(?:fn|struct|class|enum|interface|alias|const|var) (\w+)/gm),
  ]);
  const unchanged = declared.map(([, word]) => word).filter((word) => !word.endsWith(SUFFIX));
  expect([...new Set(unchanged)].sort()).toEqual(kept);
  expect(outcomes()).toEqual(before);
});
