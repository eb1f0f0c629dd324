/** Renames every name of some whole programs. The compiler and the programs' own output judge the result. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { startEditor } from "./client.js";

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

function sourcesIn(folder: string): Record<string, string> {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    names.filter((name) => name.endsWith(".ul")).map((name) => [name, readFileSync(join(ROOT, folder, name), "utf8")]),
  );
}

test.each([
  ["a tour of the language", ZOO, ["message", "str", "testsuite_begin"]],
  ["a diamond of imports", sourcesIn("test/cases/pos/modules/diamond"), []],
  ["a folder module", sourcesIn("test/cases/pos/modules/folder_module"), []],
  ["namesakes in several modules", sourcesIn("test/cases/pos/modules/names_never_collide"), []],
])("%s does the same with all its names changed", async (_, project, kept) => {
  const editor = await startEditor(project);
  const outcomes = () =>
    [["run", "main.ul"], ["test"]].map((args) => {
      const { status, stdout, stderr } = ulpc(args, { cwd: editor.folder, input: "a,b\n1,x\n" });
      return { status, stdout: stdout.replaceAll(SUFFIX, ""), stderr };
    });
  const before = outcomes();
  expect(before[0]).toMatchObject({ status: 0, stderr: "" });

  const texts: Record<string, string> = { ...project };
  const refused = new Set<string>();
  for (const name of Object.keys(texts)) {
    const wordAt = (index: number) => [...texts[name].matchAll(/[A-Za-z_]\w*/g)].at(index);
    for (let index = 0, match = wordAt(0); match; match = wordAt(++index)) {
      const [word] = match;
      const isName = () => editor.askAt("prepareRename", name, match.index).catch(() => false);
      if (word.endsWith(SUFFIX) || !(await isName())) continue;
      const edit = await editor.askAt("rename", name, match.index, { newName: word + SUFFIX }).catch(() => undefined);
      if (!edit) refused.add(word);
      for (const [each, text] of Object.entries(edit ? editor.edited(edit) : {})) {
        texts[each] = text;
        editor.writeToDisk(each, text);
      }
    }
  }
  expect([...refused].sort()).toEqual(kept);
  const declared = Object.values(texts).flatMap((text) => [
    ...text.matchAll(/^ *(?:pub )?(?:fn|struct|class|enum|interface|alias|const|var) (\w+)/gm),
  ]);
  const unchanged = declared.map(([, word]) => word).filter((word) => !word.endsWith(SUFFIX));
  expect([...new Set(unchanged)].sort()).toEqual(kept);
  expect(outcomes()).toEqual(before);
});
