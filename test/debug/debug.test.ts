/** `-g`, as gdb, valgrind and a panic show it. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sectionsOf } from "../encoder/programs.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { build, framesShown, linesShown, testOnEach, valuesShown, X64 } from "./support.js";

sampleTests(3);

const PROJECT = {
  "geo/shapes.ul": "pub fn area int w, int h -> int => {\n  var a = w * h;\n  return a;\n}\n",
  "main.ul": `import geo.shapes;
fn work<T> T seed => {
  var a = 1;
  var c = shapes.area(a + 2, seed);
  for i in 0..2: {
    c += i;
    if c > 100: next;
  }
  if c > 100: {
    println "big";
  } else {
    c = 7;
  }
  println c, [c].map(fn x => shapes.area(x, 2));
  println 1 / (c - 7);
}
work(4);
`,
};

testOnEach(["gdb"], "gdb stops at each statement, steps into calls and over the runtime", (machine) => {
  const { gdb } = build(machine, PROJECT);
  const walk = (command: string, count: number) =>
    linesShown(gdb("break main.ul:3", "continue", ...Array(count).fill(command)));
  expect(walk("next", 13)).toEqual([3, 4, 5, 6, 7, 5, 6, 7, 5, 9, 12, 14, 15]);
  expect(walk("step", 4)).toEqual([3, 4, 2, 3, 5]);
  expect(linesShown(gdb("tbreak main.ul:14", "continue", "step"))).toEqual([14, 15]);
});

testOnEach(
  ["gdb"],
  "gdb breaks at functions by their names, and shows a backtrace with lines and arguments",
  (machine) => {
    const output = build(machine, PROJECT).gdb(
      "break work",
      "break geo.shapes.area",
      "continue",
      "continue",
      "continue",
      "backtrace",
    );
    expect(linesShown(output)).toEqual([3, 2, 2]);
    expect(framesShown(output)).toEqual([
      "geo.shapes.area (w=7, h=2) at geo/shapes.ul:2",
      "work<int>.lambda (x=7) at main.ul:14",
      "work<int> (seed=4) at main.ul:14",
      "top_level () at main.ul:17",
    ]);
  },
);

testOnEach(["gdb"], "gdb prints variables of every kind of type, in any frame", (machine) => {
  const { gdb } = build(machine, {
    "main.ul": `struct Point { int x; float y; string label; }
class Node { string name; i64[] marks; Node? next; }
enum Color { Red, Green = 5 }
enum Token { Number(int value), Word(string text, int? count), At(Point where) }
enum Expr { Num(int value), Add(Expr left, Expr right) }
int counter = 3;
fn bump mut int n => {
  n += counter;
}
fn show int n, f32 ratio => {
  var name = "hello world"[0..5];
  var xs = [1, -2, 3];
  var points = [Point(1, 2.5, "a"), Point(3, 4, "b")];
  var tokens = [Token.Number(9)];
  var node = Node("first", [7], Node("second", [], none));
  var (word, at) = (Token.Word("hi", 2), Token.At(points[1]));
  var sum = Expr.Add(Expr.Num(1), Expr.Num(2));
  var pair = (Color.Green, true);
  int? nothing;
  var total = 0;
  var add = fn int k => { total += k; };
  { var i = "gone"; println i; }
  for i in 5..6: {
    add(i);
    bump(mut n);
  }
  var later = 1;
}
show(7, 0.5);
`,
  });
  const expected = {
    ratio: "0.5",
    name: '"hello"',
    xs: "{1, -2, 3}",
    "points[1].y": "4",
    "tokens[0].value": "9",
    "node.marks": "{7}",
    "node.next.name": '"second"',
    word: '{variant = Word, text = "hi", count = {is_present = true, value = 2}}',
    at: '{variant = At, where = {x = 3, y = 4, label = "b"}}',
    "*sum.right": "{variant = Num, value = 2}",
    pair: "{_0 = Green, _1 = true}",
    nothing: "{is_present = false}",
    total: "5",
    i: "5",
    counter: "3",
  };
  const prints = Object.keys(expected).map((expression) => `print ${expression}`);
  const output = gdb("break bump", "continue", "print n", "up", ...prints, "info locals");
  expect(valuesShown(output)).toEqual(["7", ...Object.values(expected)]);
  expect(output).toMatch(/^points = .*\n(.*\n)*name = "hello"$/m);
  expect(output).not.toMatch(/^later|= "gone"/m);
});

testOnEach(["gdb", "cc"], "gdb finds lines in a program that is linked with C", (machine) => {
  const source = "extern fn cos float x -> float;\nfn f float x => {\n  unsafe { println cos(x); }\n}\nf(0.5);\n";
  const output = build(machine, { "main.ul": source }).gdb("break main.ul:3", "continue", "backtrace");
  expect(framesShown(output).slice(0, 2)).toEqual(["f (x=0.5) at main.ul:3", "top_level () at main.ul:5"]);
});

testOnEach([], "a panic prints the chain of calls", (machine) => {
  expect(build(machine, PROJECT).run()).toEqual({
    status: 1,
    stdout: "7 [14]\n",
    stderr:
      "main.ul:15:11: panic: division by zero\n    at work<int> (main.ul:15:11)\n    at top_level (main.ul:17:1)\n",
  });
});

testOnEach([], "the chain of a stack overflow shows its two ends", (machine) => {
  const { run } = build(machine, { "main.ul": "fn dive int n -> int => return dive(n + 1) + 1;\nprintln dive(0);\n" });
  const lines = run().stderr.trimEnd().split("\n");
  expect(lines[0]).toContain("panic: stack overflow");
  expect(lines.slice(1)).toEqual([
    ...Array(16).fill("    at dive (main.ul:1:32)"),
    expect.stringMatching(/^ {4}\.\.\. \d{6,} more$/),
    ...Array(7).fill("    at dive (main.ul:1:32)"),
    "    at top_level (main.ul:2:9)",
  ]);
});

/** perf reads the same table, but needs rights that a test cannot count on. */
testWith(["nm"], "each symbol in the code is a whole function, with its size", () => {
  const symbols = execute("nm", ["--print-size", build(X64, PROJECT).program]).stdout.match(/^.* t .*$/gim);
  expect(symbols.filter((line) => !/^\w{16} \w{16} t [\w.~]+$/i.test(line))).toEqual([]);
  expect(symbols).toContainEqual(expect.stringMatching(/ geo\.shapes\.area$/));
});

testWith(["valgrind"], "valgrind names functions and their files", () => {
  const { cwd, program } = build(X64, PROJECT);
  const flags = ["-q", "--tool=callgrind", "--compress-strings=no", "--callgrind-out-file=profile"];
  const { stderr } = execute("valgrind", [...flags, program], { cwd });
  expect(readFileSync(join(cwd, "profile"), "utf8")).toMatch(/^fl=.*geo\/shapes\.ul\nfn=geo\.shapes\.area$/m);
  expect(stderr).not.toMatch(/warning/i);
});

testOnEach(["gdb"], "gdb stops in an arm only when it is chosen, and sees the names of that arm alone", (machine) => {
  const { gdb } = build(machine, {
    "main.ul": `enum E { A(int n), B(int n, string s), C(int k) }
fn show E e, int? extra => {
  match e: {
    A(n): println n;
    B(n, "x"): println n;
    B(n, s): println n, s;
    C(k): {
      println k;
    }
  }
  println match e: {
    A(1): 0;
    A(n): n;
    _: 1;
  };
  if var given = extra: println given;
  else println "none";
}
show(E.A(11), 1);
show(E.B(22, "y"), none);
show(E.C(33), 3);
show(E.A(44), 4);
`,
  });
  const stops = (lines: number[], count: number) => {
    const visits = Array(count - 1).fill(["continue", "info locals"]);
    const output = gdb(...lines.map((line) => `break ${line}`), "continue", "info locals", ...visits.flat());
    const shown = output.split(/^Breakpoint \d+, .*\n/m).slice(1);
    return shown.map((stop) => stop.trim().replace(/\t.*/, "").split("\n").join("; "));
  };
  expect(stops([4, 5, 6, 8], 4)).toEqual(["4; n = 11", '6; s = "y"; n = 22', "8; k = 33", "4; n = 44"]);
  expect(stops([12, 13, 14], 3)).toEqual(["13; n = 11", "14; No locals.", "14; No locals."]);
  expect(stops([17], 1)).toEqual(["17; No locals."]);
});

testOnEach(["gdb"], "gdb shows the entries of a map", (machine) => {
  const { gdb } = build(machine, {
    "main.ul": `struct Holder { Map<int, int>? absent; int[]? lacking; Map<u8, bool> flags; }
fn show Map<string, int> ages => {
  var squares = [1: 1.5, 2: 4.0, 3: 9.0];
  squares.remove(2);
  var holder = Holder(flags: [7: true]);
  println ages, squares, holder;
}
show(["ada": 36, "bob": 7]);
`,
  });
  const expected = {
    squares:
      "{{key = 1, value = 1.5, is_present = true}, {key = 0, value = 0, is_present = false}, {key = 3, value = 9, is_present = true}}",
    "ages[1].value": "7",
    "*ages[1].key.data@3": '"bob"',
    "holder.flags[0].value": "true",
  };
  const prints = Object.keys(expected).map((expression) => `print ${expression}`);
  const values = valuesShown(gdb("break 6", "continue", ...prints, "set print address on", "print holder"));
  expect(values).toEqual([
    ...Object.values(expected),
    expect.stringMatching(/^{absent = 0x0, lacking = 0x0, flags = {{/),
  ]);
});

test("a debug build runs no tool", () => {
  const cwd = scratch(PROJECT);
  expect(ulpc(["-g", "main.ul"], { cwd, env: { PATH: "/nowhere" } })).toMatchObject({ status: 0 });
  expect(Object.keys(sectionsOf(readFileSync(join(cwd, "a.out"))))).toContain(".debug_info");
});

testOnEach(["gdb", "as", "ld"], "gdb shows the same of a program that went through the assembler", (machine) => {
  const session = ["break geo.shapes.area", "continue", "backtrace", "up", "info locals", "next", "next"];
  const [ours, theirs] = [[], ["--external-assembler"]].map((flags) =>
    build(machine, PROJECT, flags)
      .gdb(...session)
      .replace(/0x\w+/g, ""),
  );
  expect(ours).toContain("a = 1");
  expect(theirs).toBe(ours);
});

for (const level of ["-O0", "-O2"]) {
  testOnEach(["as", "readelf"], `-S -g ${level} gives assembly with the object's debug information`, (machine) => {
    const cwd = scratch({ "main.ul": "@export fn sum int n -> int => return [n, 2].reduce(0, fn a, b => a + b);" });
    const flags = ["--target", machine.target, "-g", level, "-c", "main.ul"];
    ulpc([...flags, "-o", "ours.o"], { cwd });
    ulpc([...flags, "-S", "-o", "text"], { cwd });
    execute(machine.tools.as, [...(machine === X64 ? ["-felf64"] : []), "text", "-o", "theirs.o"], { cwd });
    const [ours, theirs] = ["ours.o", "theirs.o"].map((file) =>
      execute("readelf", ["--debug-dump=info,rawline,Ranges,frames", file], { cwd }),
    );
    expect(ours).toMatchObject({ stdout: expect.stringContaining("DW_CFA_def_cfa_offset"), stderr: "" });
    expect(theirs).toEqual(ours);
  });
}
