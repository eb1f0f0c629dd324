/** gdb in code that the compiler calls or copies by itself: defaults, operators, iterators, thunks and static loops. */

import { expect } from "vitest";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { build, framesShown, linesShown, testOnEach, valuesShown } from "./support.js";

sampleTests(3);

const OPERATORS = `struct Matrix {
  int[] cells;
  fn [] int at -> int => return self.cells[at];
  mut fn []= int at, int cell => self.cells[at] = cell;
  fn == Matrix other -> bool => return true;
  fn - -> int => return 1;
  fn - Matrix other -> int => return 2;
}
var m = Matrix([1, 2]);
m[0] += 2;
println m == m, -m, m - m, m[0];
`;

const steps = (command: string, count: number): string[] => Array(count).fill(command);

testOnEach(["gdb"], "gdb steps into computed defaults and through thunks, which no backtrace shows", (machine) => {
  const files = {
    "main.ul": `fn three => return 3;
fn wrap int size, int width = 80,
    int depth = three() -> int => {
  return size + width + depth;
}
struct Widget {
  int size;
  fn area int parts = 1 -> int => {
    return 12 / (self.size * parts);
  }
}
struct Button { embed Widget; string label; }
interface Shape { fn area -> int; }
fn work Button button => {
  var a = wrap(width: 2, size: 1);
  fn(int) -> int short = wrap;
  Shape shape = button;
  a += short(5);
  a += shape.area();
  shape = Button(Widget(0));
  println a, shape.area();
}
work(Button(Widget(4), "ok"));
`,
  };
  const { gdb, run } = build(machine, files);
  const output = gdb(
    ...["break main.ul:15", "continue", ...steps("step", 3), "backtrace"],
    ...[...steps("step", 4), "backtrace"],
    ...[...steps("step", 2), "backtrace", "step", "print button", "print button.Widget.size"],
  );
  expect(linesShown(output)).toEqual([15, 3, 1, 4, 16, 17, 18, 4, 19, 9, 20]);
  expect(framesShown(output).filter((frame) => !frame.startsWith("top_level"))).toEqual([
    "wrap (size=1, width=2, depth=3) at main.ul:4",
    "work (button=...) at main.ul:15",
    "wrap (size=5, width=80, depth=3) at main.ul:4",
    "work (button=...) at main.ul:18",
    "Widget.area (self=..., parts=1) at main.ul:9",
    "work (button=...) at main.ul:19",
  ]);
  expect(output).not.toMatch(/forward|boxed|thunk/);
  expect(valuesShown(output)).toEqual(['{Widget = {size = 4}, label = "ok"}', "4"]);
  for (const { stderr } of [run(), build(machine, files, ["-O2"]).run()]) {
    expect(stderr.match(/(?<= at )\S+/g)).toEqual(["Widget.area", "work", "top_level"]);
  }
});

testOnEach(["gdb"], "gdb follows iterators, labelled jumps, guards and the copies of a static loop", (machine) => {
  const { gdb } = build(machine, {
    "main.ul": `import reflect;
struct Count { int at; mut fn next -> int? => { self.at++; return self.at; } }
enum Token { Num(int value), End }
fn work Token token => {
  const LIMIT = 2;
  rows: for x in Count(0): {
    loop {
      if x < LIMIT:
        next rows;
      break rows;
    }
  }
  match token: {
    Num(n) if n > 5:
      println n;
    Num(k) if k > 0:
      println k;
    _: {}
  }
  var pair = (7, "seven");
  static for field in reflect.fields(pair): {
    var part = field.of(pair);
    println part;
  }
}
work(Token.Num(3));
`,
  });
  const walk = gdb("break work", "continue", ...steps("next", 17));
  expect(linesShown(walk)).toEqual([5, 6, 7, 8, 9, 6, 7, 8, 10, 13, 14, 16, 17, 20, 22, 23, 22, 23]);
  const stops = gdb(
    ...["tbreak Count.next", "break 10", "break 14", "break 16", "break 23"],
    ...["continue", "backtrace 2", "continue", "print x", "print LIMIT"],
    ...["n", "k", "part", "part"].flatMap((name) => ["continue", `print ${name}`]),
  );
  expect(framesShown(stops)).toEqual(["Count.next (self=...) at main.ul:2", "work (token=...) at main.ul:6"]);
  expect(valuesShown(stops)).toEqual(["2", "2", "3", "3", "7", '"seven"']);
});

testOnEach(["gdb"], "gdb breaks at each operator by its name", (machine) => {
  const names = ["[]", "[]=", "==", "unary-", "-"].map((signs) => `Matrix.${signs}`);
  const output = build(machine, { "main.ul": OPERATORS }).gdb(
    ...names.map((name) => `tbreak ${name}`),
    ...names.flatMap(() => ["continue", "backtrace 1"]),
  );
  expect(framesShown(output).map((frame) => frame.replace(/ \(.*\)/, ""))).toEqual(
    names.map((name, index) => `${name} at main.ul:${index + 3}`),
  );
});

testWith(["nasm", "ld", "nm"], "NASM takes the symbols of operators, which are spelt in words", () => {
  const cwd = scratch({ "main.ul": OPERATORS });
  expect(ulpc(["-g", "--external-assembler", "main.ul", "-o", "program"], { cwd })).toMatchObject({ status: 0 });
  expect(execute(`${cwd}/program`).stdout).toBe("true 1 2 3\n");
  const symbols = execute("nm", [`${cwd}/program`]).stdout.match(/(?<= Matrix\.)\w+$/gm);
  expect(symbols?.sort()).toEqual(["equals", "get_element", "minus", "negated", "set_element"]);
});

for (const [tool, target] of [
  ["aarch64-linux-gnu-as", "arm64-linux"],
  ["wat2wasm", "wasm"],
]) {
  testWith([tool], `${tool} takes the symbols of operators`, () => {
    const cwd = scratch({ "main.ul": OPERATORS });
    expect(ulpc(["-g", "-S", "--target", target, "main.ul", "-o", "text"], { cwd })).toMatchObject({ status: 0 });
    expect(execute(tool, [`${cwd}/text`, "-o", `${cwd}/binary`])).toMatchObject({ status: 0, stderr: "" });
  });
}
