/** One mistake gives one error, at its place, from all the stages together. */
import { expect, test } from "vitest";
import { habits } from "../../src/syntax/recovery/match-habit.js";
import { compileInput } from "../support/compile.js";
import { read } from "./support.js";

const PROGRAM = `import io;
enum Shape {
  Circle(float radius),
  Square(float side),
  Dot
}
struct Tally {
  int count;
  mut fn add int n => {
    var before = self.count;
    self.count = before + n;
  }
}
fn area Shape shape -> float => {
  var scale = 3.0;
  return match shape: {
    Circle(radius): scale * radius * radius;
    Square(side): side * side;
    Dot: 0.0;
  };
}
var tally = Tally(0);
while var line = io.read_line(): {
  var size = line.len;
  if size > 0 and not (line == "#"): {
    tally.add(size);
    println "so far: \${tally.count}";
  } else {
    println "nothing on this line";
  }
}
println area(Shape.Dot);
`;

function diagnosticsOf(text: string): string[] {
  const { diagnostics } = compileInput({ path: "main.ul", text }, { stopAfter: "types" });
  return diagnostics.map(({ span, message }) => `${span.file.lineAt(span.start)}: ${message}`);
}

test("the program is sound as it stands", () => {
  expect(diagnosticsOf(PROGRAM)).toEqual([]);
});

test.each([
  ["{", "missing `{` at the start of this block"],
  [";", "missing `;` at the end of this statement"],
  [",", "missing `,` after this variant"],
])("any line that lacks its last %s", (sign, message) => {
  const lines = PROGRAM.split("\n");
  for (const [index, line] of lines.entries()) {
    if (!line.endsWith(sign)) continue;
    expect(diagnosticsOf(lines.with(index, line.slice(0, -1)).join("\n"))).toEqual([`${index + 1}: ${message}`]);
  }
});

test.each([
  ['"so far', "so far", ["27: this `${` is outside any string"]],
  ['"nothing', "nothing", ["29: this string is never closed"]],
  ["while var", "while", ["23: `=` assigns, and cannot be in a condition"]],
  ["and not ", "&& !", ["25: write `and`, not `&&`", "25: write `not`, not `!`"]],
  ["side * side;", "side * side,", ["18: an arm of a `match` ends with `;`, not `,`"]],
  ["Dot: 0.0;", "else: 0.0;", ["19: the arm for all other values is `_:`"]],
  ["side;\n   ", "side,", ["18: an arm of a `match` ends with `;`, not `,`"]],
  ["if size > 0", "if n, ok := f(); ok", ["25: an `if` cannot start with a statement"]],
  ["fn area", "fn Shape.area", ["14: a method is defined inside the braces of its type"]],
  ["println area(Shape.Dot)", 'println!("{}", area(Shape.Dot))', ["32: there are no macros"]],
])("%s written as %s", (right, wrong, expected) => {
  expect(diagnosticsOf(PROGRAM.replace(right, () => wrong))).toEqual(expected);
});

test.each(["count: Widget = make();", "static int calls = 0;", "done: { f(); }", "x = f<T>(y);", "x = f.<T(y);"])(
  "both parsers give the one error of %s",
  (source) => {
    const [lr, earley] = ["lr", "earley"].map((parser) => read(source, parser));
    expect(lr.diagnostics).toHaveLength(1);
    expect(earley.diagnostics).toEqual(lr.diagnostics);
    expect(earley.tree.cells).toEqual(lr.tree.cells);
  },
);

test.each([
  'r"abc";',
  "x = 'a: for';",
  "println a < b, c > (d);",
  "x = `a ${b}`;",
  "match x: { a: rows: loop {} b: f(); }",
])("%s only looks like a habit", (source) => expect(read(source).diagnostics).toEqual([]));

test.each(habits().map(({ example, message }) => [example, message]))("the habit %s", (example, message) => {
  const anyGroups = message.replace(/[^\w\s$]|\$(?!\d)/g, "\\$&").replace(/\$\d/g, ".+");
  expect(read(example).diagnostics[0]?.message).toMatch(new RegExp(`^${anyGroups}$`));
});
