import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isSameProgram } from "../../src/tools/fmt/index.js";
import { scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { format, projectFiles, read } from "../syntax/support.js";

test.each(["", "_forms"])("gives every construct of messy%s.ul its style", (suffix) => {
  const [messy, tidy] = ["messy", "tidy"].map((name) =>
    readFileSync(new URL(`${name}${suffix}.ul`, import.meta.url), "utf8"),
  );
  expect(format(messy)).toBe(tidy);
  expect(format(tidy)).toBe(tidy);
});

test.each([
  ["", ""],
  ["\n\n", ""],
  ["// only\n\n\n// comments  ", "// only\n\n// comments\n"],
  ["f (1,2);f ();x=f (1);", "f (1, 2);\nf ();\nx = f(1);\n"],
  ["x=1 .0;y=t. 0x1;", "x = 1 .0;\ny = t. 0x1;\n"],
  ["struct S{fn < <T> T a=>;};", "struct S {\n  fn < <T> T a => ;\n};\n"],
  ["x=[1,2,];", "x = [\n  1, 2,\n];\n"],
  ["f(1,\n2);", "f(1, 2);\n"],
  ["if a:{}// why\nelse{}", "if a: {} // why\nelse {}\n"],
  ["fn f=>{\n// nothing\n}", "fn f => {\n  // nothing\n}\n"],
  ["x=xs\n.map(f)\n.any(g);", "x = xs\n  .map(f)\n  .any(g);\n"],
  ['x="${a/* b */+c}";', 'x = "${a/* b */+c}";\n'],
  ["x=`a  \n\n\n\t// b `;// c", "x = `a  \n\n\n\t// b `; // c\n"],
  ["x=`a\r\nb`;", "x = `a\nb`;\n"],
  ["x=[`a\nb`,`c`];", "x = [`a\nb`, `c`];\n"],
  ["rows: // why\nloop{}", "rows: // why\n  loop {}\n"],
  ["import m.{a, // first\nb};", "import m.{\n  a, // first\n  b\n};\n"],
  ["spawn(fn=>{f();})();x=try(spawn  f(1)).wait();", "spawn (fn => { f(); })();\nx = try (spawn f(1)).wait();\n"],
  ["spawn (fn=>{\n// why\nf();})();", "spawn (fn => {\n  // why\n  f();\n})();\n"],
  ["t=spawn// why\nf(1);", "t = spawn // why\n  f(1);\n"],
  ["\ufeffa();\r\n\r\nb();", "a();\n\nb();\n"],
])("%j", (source, expected) => {
  expect(format(source)).toBe(expected);
});

test("wide characters count as two columns", () => {
  const call = (character) => format(`f("${character.repeat(30)}", "${character.repeat(30)}");`);
  expect(call("a").split("\n")).toHaveLength(2);
  expect(call("字").split("\n")).toHaveLength(5);
});

test("the project's own programs come to a fixed point that keeps all but white space", () => {
  for (const { path, bytes } of projectFiles()) {
    const formatted = format(bytes);
    if (formatted === undefined) continue;
    expect(formatted.replace(/\s/g, ""), path).toBe(read(bytes).file.text.replace(/\s/g, ""));
    expect(format(formatted), path).toBe(formatted);
  }
});

test("long sums, chains and tables are wrapped without recursion", () => {
  const sources = [
    `x = ${Array(20_000).fill("a").join("+")};`,
    `x = [${Array(20_000).fill("1").join(",")}];`,
    Array(5_000).fill("if a: b();").join(" else "),
  ];
  for (const source of sources) expect(format(source)).not.toMatch(/.{121}/);
});

test.each([
  ["f (1);", "f(1);"],
  ["x = 1; // a", "x = 1; // b"],
  ["x = 1; // a", "x = 1;"],
  ["x = 1;", "x = 01;"],
])("the safety check tells %j from %j", (a, b) => {
  expect(isSameProgram(read(a).tree, read(a).tree)).toBe(true);
  expect(isSameProgram(read(a).tree, read(b).tree)).toBe(false);
});

describe("ulpc fmt", () => {
  function project() {
    const cwd = scratch();
    mkdirSync(join(cwd, "sub"));
    const files = { "a.ul": "x=1;", "bad.ul": "x=(1;", "good.ul": "x = 1;\n", "notes.txt": "x=1;", "sub/b.ul": "y=2;" };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    return { cwd, files, now: () => Object.keys(files).map((name) => readFileSync(join(cwd, name), "utf8")) };
  }

  test("rewrites a folder, and leaves a file with an error alone", () => {
    const { cwd, now } = project();
    chmodSync(join(cwd, "a.ul"), 0o751);
    const { status, stderr } = ulpc(["fmt"], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining("bad.ul:1:3: error: this `(` is never closed")]);
    expect(now()).toEqual(["x = 1;\n", "x=(1;", "x = 1;\n", "x=1;", "y = 2;\n"]);
    expect(statSync(join(cwd, "a.ul")).mode & 0o777).toBe(0o751);
  });

  test("--check only lists", () => {
    const { cwd, files, now } = project();
    expect(ulpc(["fmt", "--check", "a.ul", "good.ul", "sub"], { cwd })).toMatchObject({
      status: 1,
      stdout: "a.ul\nsub/b.ul\n",
    });
    expect(ulpc(["fmt", "--check", "good.ul"], { cwd })).toMatchObject({ status: 0, stdout: "" });
    expect(now()).toEqual(Object.values(files));
  });

  test("- filters standard input", () => {
    expect(ulpc(["fmt", "-"], { input: "x=1;" })).toMatchObject({ status: 0, stdout: "x = 1;\n" });
    expect(ulpc(["fmt", "-"], { input: "x=;" })).toMatchObject({ status: 1, stdout: "" });
  });
});
