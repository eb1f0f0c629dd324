/** Which names a rename changes, and why it is refused. */

import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { sharedServer } from "./client.js";

sampleTests(3);

const startEditor = sharedServer();

type Project = string | Record<string, string>;

function mapTexts(project: Project, change: (text: string) => string): Record<string, string> {
  const files = typeof project === "string" ? { "main.ul": project } : project;
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));
}

/** `§` marks each place that must change. The rename is asked for at each of them in turn. */
async function expectRenamed(project: Project, from = "old", to = "fresh"): Promise<void> {
  const marked = Object.entries(mapTexts(project, (text) => text)).filter(([, text]) => text.includes("§"));
  const editor = await startEditor(mapTexts(project, (text) => text.replaceAll("§", from)));
  const expected = mapTexts(Object.fromEntries(marked), (text) => text.replaceAll("§", to));
  for (const [name, text] of marked) {
    for (const { index } of text.matchAll(/§/g)) {
      const offset = text.slice(0, index).replaceAll("§", from).length;
      const edit = await editor.askAt("rename", name, offset, { newName: to });
      expect(editor.edited(edit), `from ${name} at ${offset}`).toEqual(expected);
    }
  }
}

/** `‸` is the cursor. */
async function expectRefused(project: Project, newName: string, reason: string): Promise<void> {
  const [name, text] = Object.entries(mapTexts(project, (text) => text)).find(([, text]) => text.includes("‸"));
  const editor = await startEditor(mapTexts(project, (text) => text.replace("‸", "")));
  await expect(editor.ask("rename", name, text, { newName })).rejects.toMatchObject({
    code: -32803,
    message: expect.stringContaining(reason),
  });
}

describe("a rename changes", () => {
  test.each<[string, Project, string?, string?]>([
    ["a local, but not its namesake", 'fn f int § => println "é${§}", §;\nfn g int old => println old;\n'],
    ["a function", "fn § int n -> int => return §(n);\nvar f = §;\n§ 1;\nprintln f;\n"],
    ["a function that is spawned", "fn § int n => {}\nspawn §(1);\ntry (spawn (fn => §(n: 2))()).wait();\n"],
    ["a program's own `Task`", "struct § {}\nprintln §(), spawn max(1, 2);\n", "Task", "Chore"],
    ["a type", "struct § { §[] more; }\n§ a = §();\n§? b;\nprintln a, b;\n"],
    ["both readings of `a b;`", "struct S { fn f int n => {} }\nint §;\nvar s = S();\ns.f §;\nprintln §;\n"],
    ["a variant", "enum E { §(int n), Other }\nmatch E.§(1): { §(n): println n; Other: {} }\n"],
    ["the name of a payload", "enum E { A(int §), B(int old) }\nprintln E.A(§: 1), E.B(old: 2);\n"],
    ["a field, with its labels", "struct P { int §; }\nalias Q = P;\nvar p = Q(§: 1);\np.§ += 1;\nprintln p.§;\n"],
    ["a field, but not a variable passed for it", "struct P { int §; }\nint old = 1;\nprintln P(old).§;\n"],
    ["a variable that is passed for a field", "struct P { int old; }\nint § = 1;\nprintln P(§);\n"],
    ["a field to `next`", "struct P { int §; }\nprintln P(§: 1).§;\n", "old", "next"],
    ["a constant in a pattern", "const § = 1;\nmatch 1: { §: println §; _: {} }\n"],
    ["a parameter with no body", "interface I { fn f int §; }\nstruct S { fn f int old => {} }\n"],
    ["a module's alias", "import math as §;\nprintln §.pi;\n"],
    ["a name to one that the prelude has, if that is not used", "fn § => {}\n§();\n", "old", "abs"],
    ["a test", { "a_test.ul": "fn § => assert true;\n" }, "test_a", "test_b"],
    ["a method `str` that is not for printing", "struct P { fn § int n => return n; }\nprintln P().§(1);\n", "str"],
    ["a field with a JSON key", 'import json;\nstruct P { @json("k") int §; }\nprintln json.encode(P(§: 1));\n'],
    [
      "a variable `err`, but not the failure",
      'int § = 1;\nint? n;\nprintln n or §, "x".to_int() or err.message().len;\nif var k = n: println k; else println §;\n',
      "err",
    ],
    [
      "a method, with its interface and all that meet it",
      `struct A { fn § => {} }\ninterface I { fn §; }\nstruct B { fn § => {} }\nI i = A();\ni.§();
       struct Takes { fn old int n => {} }\nstruct Gives { fn old => return 1; }\nstruct Mut { mut fn old => {} }\n`,
    ],
    ["a method of an interface that arrays meet too", "interface I { fn §; }\nstruct A { fn § => {} }\n", "clear"],
    [
      "the fields that one generic reads, in separate programs",
      {
        "lib.ul": "pub fn get<T> T x => return x.§;\n",
        "a.ul": "import lib;\nstruct A { pub int §; }\nprintln lib.get(A(1));\n",
        "b.ul": "import relay;\nimport shape;\nprintln relay.pass(shape.B(1));\n",
        "relay.ul": "import lib;\npub fn pass<T> T x => return lib.get(x);\n",
        "shape.ul": "pub struct B { pub int §; }\npub struct Other { pub int old; }\n",
      },
    ],
    [
      "members in generics that nothing uses, by the declared types",
      `class Stack<T> {
         T[] items;
         fn § T item => self.items.push(item);
         fn both Stack<T> other, Stack<T>[] all, T item => {
           var copy = Stack(items: other.items);
           self.§(item);
           copy.§(item);
           for each in all: each.§(item);
         }
       }\n`,
      "push",
    ],
    [
      "variants in generics that nothing uses",
      "enum E<T> { §(T x); fn f => match self: { §(x): println E.§(x); } }\nenum F { Old }\n",
      "Old",
      "Fresh",
    ],
    ["the only field that an unused generic could mean", "struct P { int §; }\nfn get<T> T x => return x.§;\n"],
    [
      "other modules, folder modules and tests, but not another project",
      {
        "geo/a.ul": "pub fn § => {}\n",
        "geo/b.ul": "pub fn g => §();\n",
        "geo/a_test.ul": "fn test_it => §();\n",
        "tools/main.ul": "import geo as g;\ng.§();\n",
        "other/geo.ul": "pub fn old => {}\n",
        "other/main.ul": "import geo;\ngeo.old();\n",
      },
    ],
    ["a name in a file with CRLF", { "u.ul": "\r\npub fn § => {}\r\n", "main.ul": "import u;\r\n\r\nu.§();\r\n" }],
    [
      "a name in spite of errors that cannot hide a use",
      {
        "u.ul": "pub fn § => {}\n",
        "main.ul": "import u;\n// old\nu.§();\nint n = * 2;\n",
        "typo.ul": 'import u;\nint n = "";\nu.§();\n',
        "far/away.ul": 'fn main => old("u.txt", * ;\n',
      },
    ],
    ["a local in spite of an error in another function", "fn f int § => println §;\nfn g => { old( * ; }\n"],
  ])("%s", (_, project, from, to) => expectRenamed(project, from, to));
});

describe("a rename is refused", () => {
  test.each<[string, Project, string, string]>([
    ["to a keyword", "int ‸a = 1;", "while", "cannot be a name"],
    ["to `next`, of a variable", "int ‸a = 1;", "next", "cannot be a name"],
    ["to what is no word", "int ‸a = 1;", "a b", "cannot be a name"],
    ["of a standard name", "println ‸min(1, 2);", "least", "standard library"],
    ["of a channel's capacity", "println Channel.<int>(‸capacity: 1);", "size", "not defined in this"],
    [
      "to `Task`, which is in use",
      "struct ‸Job {}\nTask t = spawn exit(0);\nprintln t, Job();",
      "Task",
      "error at main.ul:2",
    ],
    [
      "of a method that a task must have",
      "interface W { fn ‸wait -> !; }\nW w = spawn exit(0);\nprintln w;",
      "join",
      "would cause an error",
    ],
    ["of a module", "import ‸math;", "maths", "named after its file"],
    ["of the failure", 'println "x".to_int() or ‸err.message().len;', "e", "not defined in this project"],
    ["to a name that is taken", "int ‸a = 1;\nint b = a;", "b", "error at main.ul:2:5: `b` is already declared"],
    [
      "to a name that only the importers of a folder see taken",
      { "geo/a.ul": "pub fn ‸f => {}\n", "geo/b.ul": "pub fn g => {}\n", "main.ul": "import geo;\ngeo.g();\n" },
      "g",
      "already declared",
    ],
    [
      "of a local that would shadow a constant in its folder",
      { "geo/a.ul": "pub const k = 1;\n", "geo/b.ul": "pub fn g int ‸n => {}\n", "main.ul": "import geo;\n" },
      "k",
      "shadows",
    ],
  ])("%s", (_, project, newName, reason) => expectRefused(project, newName, reason));

  test.each<[string, Project, string, string]>([
    [
      "a function of the prelude",
      "fn ‸twice int n => return n * 2;\nprintln twice(-1), abs(-1);",
      "abs",
      "main.ul:2:20",
    ],
    ["a builtin", "fn ‸log int n => {}\nlog 1;\nprintln 2;", "println", "main.ul:3:1"],
    ["a type of the prelude", "interface ‸Named { fn message -> string; }\nfn f Error e => {}", "Error", "main.ul:2:6"],
    [
      "a function, by a local",
      "fn f => return 1;\nfn g => { var ‸h = fn => 2; println f(), h(); }",
      "f",
      "main.ul:2:36",
    ],
    ["a type, by a parameter", "struct S {}\nfn f<‸T> T a, S b => {}", "S", "main.ul:2:14"],
    ["a variable, by the failure", 'string ‸s = "";\n_ = "x".to_int() or "${s}".len;', "err", "main.ul:2:24"],
    ["a binding, by a constant", "fn f => match 1: { ‸n: {} }\nconst k = 2;", "k", "main.ul:1:20"],
    ["a binding, by a renamed constant", "fn f => match 1: { n: {} }\nconst ‸k = 2;", "n", "main.ul:1:20"],
    ["a binding, by a variant", "enum E { ‸A, B }\nmatch E.B: { a: {} _: {} }", "a", "main.ul:2:14"],
    ["a binding in an unused generic", "enum E { ‸A }\nfn f<T> T x => match x: { a: {} }", "a", "main.ul:2:27"],
    [
      "a binding, by a variant in another program",
      {
        "lib.ul": "pub fn f<T> T x => match x: { ‸any: println 1; _: println 2; }\n",
        "main.ul": "import lib;\nenum E { red, blue }\nlib.f(E.blue);\n",
      },
      "red",
      "lib.ul:1:31",
    ],
  ])("if it captures %s", (_, project, newName, place) => expectRefused(project, newName, `means at ${place}`));

  const JSON_USER = "import json;\nstruct Outer { Inner[] all; }\n";
  test.each<[string, Project, string]>([
    ["`P` would no longer print with", 'struct P { fn ‸str => return "p"; }\nprintln P();', "text"],
    ["`P` would start to print with", 'struct P { fn ‸text => return "p"; }\nprintln [P()];', "str"],
    ["`G` would start to print with", 'interface I { fn ‸a -> string; }\nclass G<T> { fn a => return ""; }', "str"],
    ["`P` would no longer meet the interface `Error`", 'struct P { fn ‸message -> string => return "p"; }', "text"],
    ["`P` would start to meet the interface `I`", "interface I { fn f; }\nstruct P { fn ‸g => {} }", "f"],
    ["`test_a` would no longer run as a test", { "a_test.ul": "fn ‸test_a => {}" }, "check_a"],
    ["`test_a` would start to run as a test", { "a_test.ul": "fn ‸helper => {}" }, "test_a"],
    ["would no longer run before the tests", { "a_test.ul": "fn ‸testsuite_begin => {}" }, "testsuite_end"],
    [
      "no name would show that the files of `geo` are one module",
      { "geo/a.ul": "fn ‸twice int n => return n * 2;\n", "geo/all_test.ul": "fn test_it => assert twice(1) == 2;\n" },
      "abs",
    ],
    ["would no longer call the C function `toupper`", "extern fn ‸toupper int c -> int;", "tolower"],
    ["would no longer be known to C as `f`", "@export fn ‸f => {}", "g"],
    ['first mark the field `@json("n")`', `${JSON_USER}struct Inner { int ‸n; }\n_ = json.encode(Outer());`, "m"],
    ['have the value "A" in JSON', `${JSON_USER}enum Inner { ‸A }\nOuter o = try json.decode("{}");`, "B"],
    ['have the key "n" in JSON', `${JSON_USER}enum Inner { A(int ‸n) }\n_ = json.encode(Outer());`, "m"],
    ['`@tag("long", "dry-run")`', "import flags;\nstruct O { bool ‸dry_run; }\n_ = try flags.parse.<O>([]);", "dry"],
  ])("since %s", (reason, project, newName) => expectRefused(project, newName, reason));

  const UTIL = "pub fn ‸f => {}\n";
  test.each<[string, Project, string]>([
    ["a statement that does not parse", { "u.ul": UTIL, "main.ul": "import u;\nu.f( * ;\n" }, "main.ul:2:3"],
    ["a broken import", { "u.ul": UTIL, "app/main.ul": "import * u;\nu.f();\n" }, "app/main.ul:2:3"],
    ["a comment with no end", { "u.ul": UTIL, "main.ul": "import u;\n/* note\nu.f();\n" }, "main.ul:3:3"],
    ["a broken neighbour", { "geo/a.ul": UTIL, "geo/b.ul": "fn g => { f( * ; }\n" }, "geo/b.ul:1:11"],
    ["a broken use of the new name", "fn ‸f => {}\nmax( * ;\n", "main.ul:2:1"],
    ["a broken use of a local", "fn f int ‸n => { g(n * ; }\n", "main.ul:1:19"],
    ["an import that is not found", { "lib/u.ul": UTIL, "app/main.ul": "import u;\nu.f();\n" }, "app/main.ul:2:3"],
    ["a value whose type is lost", "struct P { int ‸n; }\nprintln missing().n;\n", "main.ul:2:19"],
  ])("if a use may hide in %s", (_, project, place) => expectRefused(project, "max", `at ${place} until the error`));

  test("if an unused generic could mean another member", () =>
    expectRefused(
      "struct A { int ‸n; }\nstruct B { int n; }\nfn get<T> T x => return x.n;",
      "m",
      "cannot tell which `n` is meant at main.ul:3:27",
    ));

  test("if a generic uses the name for a standard type too", () =>
    expectRefused(
      'struct A { int ‸len; }\nfn size<T> T x => return x.len;\nprintln size(A(1)), size("");',
      "count",
      "`len` at main.ul:2:28 also stands for a name in the standard library",
    ));
});
