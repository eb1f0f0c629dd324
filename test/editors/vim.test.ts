/** The colours for Vim, run by Vim. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";

/** A line, a part of it, and the group at the last place where the part stands. */
const LINES = [
  ['x = "a ${n + 1}";', "1", "ulpNumber"],
  ["x = `a ${n + 1}", "1", "ulpRawString"],
  ['if " // \\', "if", "ulpRawString"],
  ["\\` + tail;", "tail", ""],
  ["struct B { embed Widget; }", "embed", "ulpKeyword"],
  ["rows: for row in grid: {}", "rows", "ulpLabel"],
  ["if ready: for x in xs: {}", "ready", ""],
  ["x = f() or break rows;", "rows", "ulpLabel"],
  ["node.next value;", "value", ""],
  ["mut fn []= int i, int x => {}", "= int", "ulpOperatorName"],
  ["fn == P other -> bool;", "==", "ulpOperatorName"],
  ["fn - -> P;", "- ", "ulpOperatorName"],
  ["x = fn -> int => 1;", "->", ""],
];

testWith(["vim"], "Vim colours strings, labels and the names of operators", () => {
  const groups = LINES.map(
    ([line, part], index) => `synIDattr(synID(${index + 1}, ${line.lastIndexOf(part) + 1}, 1), "name")`,
  );
  const cwd = scratch({
    "a.ul": LINES.map(([line]) => `${line}\n`).join(""),
    "ask.vim": `source ${join(ROOT, "editors/vim/syntax/ulp.vim")}\ncall writefile([${groups.join(", ")}], "groups")\nquit!\n`,
  });
  expect(execute("vim", ["-Nes", "-u", "NONE", "-i", "NONE", "-n", "-S", "ask.vim", "a.ul"], { cwd }).status).toBe(0);
  const found = readFileSync(join(cwd, "groups"), "utf8").split("\n");
  expect(LINES.map(([line, part], index) => [line, part, found[index]])).toEqual(LINES);
});
