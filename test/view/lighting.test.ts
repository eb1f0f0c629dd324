/** What lights up for a piece of source. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hostWith } from "../../src/browser.js";
import { printAssembly } from "../../src/driver/back-ends.js";
import { runPipeline } from "../../src/driver/pipeline.js";
import type { Linked, View } from "../../src/tools/view/model.js";
import { litAmong } from "../../src/tools/view/page/focus.js";
import { linesAfter } from "../../src/tools/view/page/history.js";
import { ROOT } from "../support/files.js";
import { viewOf } from "./support.js";

/** For the token that begins where `text` first stands. */
function litBy<T extends Linked>({ files: [file] }: View, text: string, items: readonly T[]): T[] {
  const token = file.tokens.find(({ range }) => range[0] === file.text.indexOf(text));
  return [...litAmong(items, token.whole ?? token.range)].map((index) => items[index]);
}

function code({ passes }: View, pass = passes.names.length - 1) {
  return passes.functions.filter(({ ownFrom }) => ownFrom !== undefined).flatMap((func) => linesAfter(func, pass));
}

const opsOf = (lines: readonly { text: string }[]) => lines.map(({ text }) => /^(?:\S+ = )?(\w+)/.exec(text)[1]);

test.each(["for i in 0..n:", "for int i = 0, i < n, i++:", "while n < 9999:", "loop"])(
  "%s lights all its code",
  (head) => {
    const view = viewOf(
      `import os;\nvar n = os.args().len + 77;\n${head} { n = n * 12345 ^ 3; if n == 5: break; }\nprintln n - 99;\n`,
    );
    const lit = litBy(view, head, code(view));
    expect(opsOf(lit)).toEqual(expect.arrayContaining(["mul", "xor", "branch"]));
    expect(lit.map(({ text }) => text).join()).not.toMatch(/\b(77|99)\b/);
  },
);

test("an inlined function lights with the call that brought it, and with its own text", () => {
  const view = viewOf(`import os;
fn inner int n => return n ^ 1234;
fn outer int n => return inner(n) * n;
var n = os.args().len;
println outer(n + 1);
println outer(n + 2);
`);
  const ops = (text: string) => opsOf(litBy(view, text, code(view))).filter((op) => /xor|mul/.test(op));
  expect(ops("outer(n + 2)")).toEqual(["xor", "mul"]);
  expect(ops("inner(n)")).toEqual(["xor", "xor"]);
  expect(ops("^")).toEqual(["xor", "xor"]);
  const assembly = view.assembly.flatMap(({ lines }) => lines);
  expect(litBy(view, "outer(n + 1)", assembly).filter(({ text }) => text.includes("1234"))).toHaveLength(1);
});

test("one branch of a chain lights alone", () => {
  const text =
    "import os;\nvar n = os.args().len;\nif n == 1: n = 10;\nelse if n == 2: n = 20;\nelse if n == 3: n = 30;\nelse n = 40;\nprintln n;\n";
  const view = viewOf(text);
  const [{ ast }] = view.files;
  for (const place of ["else if n == 2", "if n == 2", ": n = 20"]) {
    const branches = litBy(view, place, ast).filter(({ label }) => label === "branch");
    expect(branches.map(({ range }) => text.slice(...range))).toEqual(["n == 2: n = 20"]);
    expect(opsOf(litBy(view, place, code(view, 0))).filter((op) => op === "branch")).toHaveLength(1);
  }
  expect(litBy(view, "else n", ast).map(({ text }) => text)).toContain("40");
});

test.each(["calculator.ul", "shortest_path.ul"])("the page of %s shows the code that a build makes", (name) => {
  const text = readFileSync(join(ROOT, "examples", name), "utf8");
  const built = printAssembly(runPipeline({ path: name }, { host: hostWith({ [name]: text }) }).machine);
  const shown = viewOf(text, name).assembly.flatMap(({ lines }) => lines.map((line) => `${line.text}\n`));
  expect(shown.join("")).toBe(built);
});
