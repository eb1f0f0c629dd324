/** `ulpc view` and `aux/view`, as commands. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { execute, ULPC, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";

const captionsIn = (path: string) =>
  Array.from(readFileSync(path, "utf8").matchAll(/>([^<>]+)<\/text>/g), (match) => match[1]);

test("aux/view draws the parse tree or the AST, and says where", () => {
  const cwd = scratch({ "a.ul": 'println "<b>&amp;\\\\N", 1 + 2;\n', "b.py": "print(1 + 2)\n" });
  const view = (...args: string[]) => execute(join(ROOT, "aux/view"), args, { cwd });
  expect(view("a.ul")).toEqual({ status: 0, stdout: "wrote a.svg\n", stderr: "" });
  expect(captionsIn(join(cwd, "a.svg"))).toEqual(
    expect.arrayContaining(["NAME println", "TEXT &lt;b&gt;&amp;amp;\\\\N", "+", ";"]),
  );
  expect(view("--ast", "a.ul", "-o", "tree.svg").stdout).toBe("wrote tree.svg\n");
  expect(captionsIn(join(cwd, "tree.svg"))).toEqual(expect.arrayContaining(["binary +", "left", "integer 1"]));
  expect(view("b.py").status).toBe(0);
  expect(captionsIn(join(cwd, "b.svg"))).toEqual(expect.arrayContaining(["print", "INT 2"]));
});

test("the page is written even for a program with errors, which are reported", () => {
  const cwd = scratch({ "a.ul": "println totl;\n" });
  expect(ulpc(["view", "a.ul"], { cwd })).toEqual({
    status: 1,
    stdout: "wrote a.html\n",
    stderr: expect.stringMatching(/^a\.ul:1:9: error: /),
  });
});

test("what cannot be shown is refused in one line, and a source is never overwritten", () => {
  const cwd = scratch({ "a.ul": "println 1;\n", "big.ul": "println 1;\n".repeat(30_000), "m/a.txt": "" });
  for (const args of [
    ["missing.ul"],
    ["big.ul"],
    ["m"],
    ["a.ul", "-o", "a.ul"],
    ["a.ul", "-o", "a.svg"],
    ["--svg", "a.ul", "-o", "a.png"],
  ]) {
    const { status, stderr } = ulpc(["view", ...args], { cwd });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/^ulpc: error: .*\n$/);
  }
  expect(readFileSync(join(cwd, "a.ul"), "utf8")).toBe("println 1;\n");
});

test("a folder gets a page of its own name", () => {
  const cwd = scratch({ "m/a.ul": "println b();\n", "m/b.ul": "fn b => return 1;\n" });
  expect(ulpc(["view", "m/"], { cwd })).toEqual({ status: 0, stdout: "wrote m.html\n", stderr: "" });
});

test("a large picture has its root in the corner at which it opens", () => {
  const { stdout } = ulpc(["view", "--svg", join(ROOT, "examples/sudoku.ul"), "-o", "-"]);
  const [width, height] = /width="(\d+)pt" height="(\d+)pt"/.exec(stdout).slice(1).map(Number);
  const [x, y] = /x="([\d.]+)" y="(-[\d.]+)"[^>]*>program</.exec(stdout).slice(1).map(Number);
  expect([width > 5000, x < 300, height + y < 100]).toEqual([true, true, true]);
});

test("--emit automaton prints the states of the file's language, with items, look-aheads and moves", () => {
  const cwd = scratch({ "a.ul": "", "a.py": "print(1)\n" });
  const { stdout } = ulpc(["--emit", "automaton", "a.ul"], { cwd });
  expect(stdout).toMatch(/^state 0\n {4}START → • program {4}\[ END \]\n/);
  const [, next] = /^ {2}after program go to (\d+)$/m.exec(stdout);
  expect(stdout).toContain(`state ${next}\n    START → program •    [ END ]\n  accept on END\n`);
  expect(stdout).toContain("  reduce closed → simple ;, making simple_stmt\n");
  expect(ulpc(["--emit", "automaton", "a.py"], { cwd }).stdout).toMatch(/^ {2}shift INDENT and go to \d+$/m);
});

testWith(["sh", "mkfifo"], "a source that can be read only once is shown whole, and `play` refuses it", () => {
  const cwd = scratch();
  const shell = (line: string) => execute("sh", ["-c", line, "sh", process.execPath, ULPC], { cwd, timeout: 20_000 });
  expect(shell(`echo 'println 4321;' | "$@" view /dev/stdin -o -`).stdout).toContain("println 4321;");
  expect(shell(`mkfifo main.ul; echo 'println 5432;' > main.ul & exec "$@" view main.ul -o -`).stdout).toContain(
    "println 5432;",
  );
  expect(shell(`echo 'println nope;' > main.ul & exec "$@" main.ul`).status).toBe(1);
  expect(shell(`exec "$@" play main.ul -o site`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("a pipe"),
  });
});
