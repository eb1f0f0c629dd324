/** `ulpc doc`. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";

sampleTests(2);

const SHAPES = `/// Plane figures.

/// A round thing.
// A note for the maintainer.
pub struct Circle {
  /// From the middle
  /// to the rim.
  pub float radius = 1;
  int secret;

  fn + Circle other -> Circle => return other;
  pub static fn unit(
    int a,
    int b
  ) -> Circle? => return none;
}

/// Not public.
fn hidden => {}

// Twice \`x\`.
@inline @deprecated("use *")
pub fn double<T> mut T x -> ! => {}

pub enum Side { Left, Right(int by) }
pub const LIMIT = 10;
`;

test("prints public names as text, by module name, file or include folder", () => {
  const cwd = scratch({ "lib/geo/shapes.ul": SHAPES });
  const text = `
    Plane figures.

struct Circle
    A round thing.

  float radius = 1
      From the middle
      to the rim.

  fn + Circle other -> Circle

  static fn unit int a, int b -> Circle?

@deprecated("use *") fn double<T> mut T x -> !
    Twice \`x\`.

enum Side

  Left

  Right(int by)

const int LIMIT = 10
`;
  expect(ulpc(["doc", "-I", "lib", "geo.shapes"], { cwd })).toEqual({
    status: 0,
    stdout: `module geo.shapes${text}`,
    stderr: "",
  });
  expect(ulpc(["doc", "lib/geo/shapes.ul"], { cwd }).stdout).toBe(`module shapes${text}`);
});

test("takes comments in every style, with either line ending", () => {
  const source = `// Plain.

/**
 * Block,
 * starred.
 */
pub struct A {
  pub int x; // Behind.
  int hidden; /* Not of y. */
  pub int y;
}
/* Short. */
pub fn f => {}
`;
  const cwd = scratch({ "m.ul": source.replaceAll("\n", "\r\n") });
  expect(ulpc(["doc", "m"], { cwd }).stdout).toBe(
    "module m\n    Plain.\n\nstruct A\n    Block,\n    starred.\n\n  int x\n      Behind.\n\n  int y\n\nfn f\n    Short.\n",
  );
});

test("shows defaults, constraints, special methods and what embedding passes on", () => {
  const source = `pub fn wrap<T: Ordered + Hashable> T item, int width = 80, string head = \`a
b\` => {}
struct Base { pub int id; int secret; pub fn rows -> int => return 0; pub static fn make => {} }
pub struct Grid {
  embed Base;
  pub int rows;
  fn [] int row, int column -> int => return 0;
  mut fn []= int row, int column, int value => {}
  fn - -> Grid => return self;
  fn == Grid other -> bool => return true;
  fn hash -> u64 => return 0;
  mut fn next -> int? => return none;
  fn contains int row, int column -> bool => return true;
}
`;
  expect(ulpc(["doc", "m"], { cwd: scratch({ "m.ul": source }) }).stdout.split(/\n+/)).toEqual([
    "module m",
    "fn wrap<T: Ordered + Hashable> T item, int width = 80, string head = …",
    "struct Grid",
    "  embed Base",
    "  int rows",
    "  fn [] int row, int column -> int",
    "  mut fn []= int row, int column, int value",
    "  fn - -> Grid",
    "  fn == Grid other -> bool",
    "  fn hash -> u64",
    "  mut fn next -> int?",
    "  int id",
    "",
  ]);
});

test.each([
  ["reflect.kind", "fn kind<T> T value -> Kind"],
  ["hash", "fn hash<T: Hashable> T value -> u64"],
  ["Ordered", "interface Ordered"],
  ["os.target", "const string target"],
])("%s is shown without how it is provided", (name, signature) => {
  expect(ulpc(["doc", name]).stdout.split("\n")[2]).toBe(signature);
});

test("prints Markdown", () => {
  const cwd = scratch({ "m/a.ul": "/// One.\npub const A = 1;\n", "m/b.ul": "pub class B { pub int n; }\n" });
  expect(ulpc(["doc", "--markdown", "m"], { cwd }).stdout).toBe(
    "# m\n\n- `const int A = 1`\\\n  One.\n\n## `class B`\n\n- `int n`\n",
  );
});

test("passes fenced examples through, with their blank lines and indentation", () => {
  const example = ["```ulp", "loop", "  break;", "", "println `1`;", "```", "", "```output", "1", "```"];
  const behind = (prefix: string) => example.map((line) => `${(prefix + line).trimEnd()}\n`).join("");
  const cwd = scratch({ "m.ul": `/// Top.\n///\n${behind("/// ")}\n${behind("/// ")}pub fn f => {}\n` });
  expect(ulpc(["doc", "m"], { cwd }).stdout).toBe(`module m\n    Top.\n\n${behind("    ")}\nfn f\n${behind("    ")}`);
  expect(ulpc(["doc", "--markdown", "m"], { cwd }).stdout).toBe(
    `# m\n\nTop.\n\n${behind("")}\n- \`fn f\`\n\n${behind("  ")}`,
  );
});

test("shows a result that is inferred, even beside an error of types", () => {
  const cwd = scratch({ "m.ul": "pub fn half int n => return n * 0.5;\npub fn odd => return nothing;\n" });
  const stdout = "module m\n\nfn half int n -> float\n\nfn odd\n";
  for (const subject of ["m", "m.ul"])
    expect(ulpc(["doc", subject], { cwd })).toEqual({ status: 0, stdout, stderr: "" });
});

test("prints one name of a module, or of the prelude", () => {
  expect(ulpc(["doc", "math.sqrt"]).stdout).toMatch(/^module math\n\nfn sqrt float x -> float\n( {4}.*\n)+$/);
  expect(ulpc(["doc", "string"]).stdout).toContain("fn starts_with");
  expect(ulpc(["doc", "math.root"]).stderr).toBe("ulpc: error: the module `math` has no public name `root`\n");
});

test("fails for a module that is missing or does not parse", () => {
  const cwd = scratch({ "bad.ul": "pub fn {" });
  expect(ulpc(["doc", "maths"], { cwd })).toEqual({
    status: 1,
    stdout: "",
    stderr: "ulpc: error: there is no module `maths`; did you mean `math`?\n",
  });
  expect(ulpc(["doc", "bad"], { cwd })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^bad.ul:1:/),
  });
});

test("docs/std.md is current: `npm run docs` writes it", () => {
  expect(readFileSync(join(ROOT, "docs/std.md"), "utf8")).toBe(ulpc(["doc", "--markdown"]).stdout);
});
