/**
 * Programs that mostly get past the checkers, as those drawn from the grammar seldom do. In a form, `<int>` and the
 * like stand for another form of that sort, and `#` for a number that makes its names unique.
 */
import fc from "fast-check";

const PREAMBLE = `import math.{sqrt, pi};
import collections.{Set, Deque};
import json;
import os;
import reflect;
enum E { Num(int n), Pair(E left, E right), Nil }
interface Sized { fn size -> int; }
struct Base { int id; fn size int scale = 1 -> int => return self.id * scale; mut fn grow => self.id++; }
struct Grid {
  embed Base;
  @tag("db", "cells") int[] cells = [0; 4];
  fn [] int row, int column -> int => return self.cells[(row + column) & 3];
  mut fn []= int row, int column, int value => self.cells[(row + column) & 3] = value;
  fn contains int x -> bool => return x in self.cells;
  fn iter -> int[] => return self.cells;
  fn - -> Grid => return self;
  fn == Grid other -> bool => return self.id == other.id;
  fn hash -> u64 => return hash(self.id);
}
struct Count { int left; mut fn next -> int? => { if self.left <= 0: return none; self.left--; return self.left; } }
class Cell<T: Equatable> { T value; fn [] string key -> T => return self.value; fn []= string key, T x => self.value = x; }
fn pad string text, int width = 2, string fill = text_of(1) -> string => return text + fill + "\${width}";
fn text_of<T> T x -> string => return "\${x}";
fn most<T: Ordered + Hashable> T a, T b -> T => return if a < b: b else a;
fn add mut int total, int step = 1 => total += step;
fn risky int x -> int! => return x;
var (n, s, e, grid, cell) = (1, "s", E.Nil, Grid(Base(1)), Cell(1));
int? maybe = none;
`;

/** The first of each sort holds no other form. */
const FORMS = {
  int: [
    "n",
    "2",
    "<grid>[<int>, <int>]",
    "<grid>.id",
    "<grid>.size()",
    "<grid>.size(scale: <int>)",
    "cell[<string>]",
    "most(<int>, <int>)",
    "most.<int>(b: <int>, a: <int>)",
    "Cell.<int>(<int>)[<string>]",
    "(risky(<int>) or fail <string>)",
    "(maybe or break outer)",
    "(risky(<int>) or next outer)",
    "(match <enum>: { Num(k#) if <bool>: k# + <int>; Nil: return <int>; _: <int>; })",
    "(match <int>: { 0 if <bool>: next outer; 1: { <statement> break outer; } 2: panic(<string>); _: <int>; })",
    "(if var Num(k#) = <enum>: k# else <int>)",
    "(try [<int>].try_map(risky)).len",
    "(try json.decode.<int>(<string>))",
    "(try (spawn risky(<int>)).wait())",
    "[<grid>].parallel_map(fn each# => each#.id)[<int>]",
    "int(hash(<any>))",
    "int(sqrt(pi))",
    "[<grid>: <int>].len",
  ],
  bool: [
    "true",
    "(<int> < <int>)",
    "(<int> in <grid>)",
    "(<int> not in Set.<int>())",
    "(<grid> == <grid>)",
    "([<grid>] != [<grid>])",
    "(reflect.kind(<any>) == reflect.Kind.Struct)",
  ],
  string: [
    "s",
    "`raw \\ ${n}`",
    "`\n  two\n   lines\n  `",
    'embed "forms.ts"',
    "pad(<string>)",
    "pad(fill: <string>, text: <string>)",
    "[<string>].map(pad)[0]",
    "text_of(<any>)",
    "json.encode(<grid>)",
    "reflect.type_name(<any>)",
    "os.target",
  ],
  grid: ["grid", "(-<grid>)", "Grid(Base(<int>))", "Grid(Base: Base(1), cells: [<int>; 4])", "[<grid>][0]"],
  enum: ["e", "E.Num(<int>)", "E.Pair(<enum>, <enum>)"],
  any: ["n", "1.5", "<int>", "<string>", "<grid>", "<enum>", "(<int>, <bool>)"],
  statement: [
    "n++;",
    "println(<any>);",
    "grid[<int>, <int>] = <int>;",
    "grid[<int>, <int>] += <int>;",
    "cell[<string>]++;",
    "grid.grow();",
    "add(step: <int>, total: mut n);",
    "{ Sized sized# = <grid>; n = sized#.size(); }",
    "{ var deque# = Deque.<int>(); deque#.push_back(1); deque#[0] += <int>; for x# in deque#: n += x#; }",
    "for i#, x# in Count(<int>): { n = i# + x#; <statement> }",
    "rows#: for x# in <grid>: { defer n += x#; <statement> if <bool>: next rows#; }",
    "spin#: while var Pair(left#, _) = <enum>: { e = left#; <statement> break spin#; }",
    "if var Num(k#) = <enum>: { n = k#; <statement> } else <statement>",
    "match <enum>: { Num(k#) if k# > <int>: <statement> Pair(Nil, _), Nil if <bool>: <statement> _: {} }",
    'static if os.target == "none": unknown(); else static if true: <statement>',
    "static match reflect.kind(<any>): { Integer, String: <statement> _: <statement> }",
    'static for field# in reflect.fields(grid): { println field#.name, field#.of(<grid>), field#.tag("db"); <statement> }',
    "static for variant# in reflect.variants(e): if variant#.holds(<enum>): <statement>",
    "spawn pad(fill: <string>, text: <string>);",
    "{ var c# = Channel.<E>(<int>); Task t# = spawn c#.send(<enum>); e = c#.receive() or e; try t#.wait(); }",
    "if <bool>: break outer;",
  ],
};

type Sort = keyof typeof FORMS;

const SORTS = Object.keys(FORMS) as Sort[];
const HOLE = new RegExp(`(?<!\\.)<(${SORTS.join("|")})>`, "g");
const MAX_DEPTH = 4;
/** One hole in so many gets a form of any sort. */
const SLIP = 40;

/** Where the statements stand: each place can fail, return an `int` and leave the loop `outer`. */
const PLACES = [
  "fn run -> int! => { outer: for _ in 0..2: { % } return 0; }\n_ = run() or 0;",
  "fn run<T> T value -> int! => { outer: for _ in [value]: { % } return 0; }\n_ = run(1) or 0; _ = run(s) or 0;",
  "var run = fn -> int! => { outer: for _ in 0..2: { % } return 0; };\n_ = run() or 0;",
  "class Runner { fn run -> int! => { outer: while n < 9: { % } return 0; } }\n_ = Runner().run() or 0;",
];

class Writer {
  #used = 0;
  #names = 0;

  constructor(private readonly choices: readonly number[]) {}

  fill(form: string, depth = 0): string {
    return form.replaceAll("#", `${this.#names++}`).replace(HOLE, (_, wanted: Sort) => {
      const pick = depth < MAX_DEPTH ? (this.choices[this.#used++] ?? 0) : 0;
      const forms = FORMS[pick % SLIP === 1 ? SORTS[(pick >> 12) % SORTS.length] : wanted];
      return this.fill(forms[(pick >> 6) % forms.length], depth + 1);
    });
  }
}

function programOf(place: string, statements: string): string {
  return PREAMBLE + place.replace("%", () => statements);
}

export const typedProgram = fc
  .tuple(fc.constantFrom(...PLACES), fc.array(fc.noBias(fc.nat(1 << 20)), { maxLength: 30, size: "max" }))
  .map(([place, choices]) => programOf(place, new Writer(choices).fill("<statement>\n<statement>\n_ = <any>;")));

/** One program with every form, which must compile. */
export function everyForm(): string {
  const writer = new Writer([]);
  const lines = SORTS.flatMap((sort) =>
    FORMS[sort].map((form) => writer.fill(sort === "statement" ? form : `_ = ${form};`)),
  );
  return programOf(PLACES[0], lines.join("\n"));
}
