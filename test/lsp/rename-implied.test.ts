/** Renames where a name is tied to others, or has a meaning that no use shows. */
import { expect, test } from "vitest";
import { sharedServer } from "./client.js";

const startEditor = sharedServer();

test("a rename changes all that must keep one name", async () => {
  const editor = await startEditor();
  /** `§` marks each place that must change from `Old`. The rename is asked for at the last. */
  const cases = [
    "fn f int a, int § = 1 => println §;\nfn g int Old => f(1, §: Old);\n",
    "struct S { fn f int § => {} }\nstruct T { embed S; }\nstatic if false: T().f(§: 1);\n",
    "struct A { fn f int § => {} }\nstruct B { fn f int § => {} }\nfn g<T> T x => x.f(§: 1);\ng(A());\ng(B());\n",
    "interface I { fn f int Old; }\nstruct A { fn f int § => {} }\nfn g<T: I> T x => x.f(§: 1);\n",
    "extern fn toupper int § -> int;\nunsafe { println toupper(§: 97); }\n",
    "const § = 1;\nfn f int n = § => {}\n",
    "struct § {}\nfn f<T> => {}\nf.<§>();\n",
    "§: for Old in 0..2: { next §; }\nOld: loop break Old;\n",
    "enum E { §(int n), B }\nif var §(n) = E.B: println n;\nstatic if false: while var §(_) = E.B: {}\n",
    "struct § { int n; }\nstruct B { embed §; }\nvar b = B(§: §(1));\nprintln b.§.n;\n",
    "import json;\nstruct § { int n; }\nstruct B { embed §; }\nprintln json.encode(B(§(1)));\n",
    "struct A { int §; }\nstruct B { embed A; }\nstruct C { int Old; }\nfn f<T> B b => println b.§;\n",
    "interface I { fn § -> int; }\nstruct A { fn § int k = 1 -> int => return k; }\nstruct B { embed A; }\nI i = B(A());\nprintln i.§();\n",
    "interface I { fn §; }\nstruct A { fn § => {} }\nstruct B { fn Old int n => {} }\nfn f<T: I> T x => x.§();\n",
    "struct A { fn § => {} }\nfn f<T> T x => static if false: x.§();\nf(1);\n",
    "import reflect;\nstruct A { int §; }\nstatic for f in reflect.fields(A()): println f.of(A()), A().§;\n",
    "fn § => {}\nstatic if false: §();\n",
  ];
  for (const text of cases) {
    const marked = text.replace(/§(?=[^§]*$)/, "‸§").replaceAll("§", "Old");
    const renamed = editor.ask("rename", "main.ul", marked, { newName: "Fresh" }).then(editor.edited, String);
    expect.soft(await renamed, text).toEqual({ "main.ul": text.replaceAll("§", "Fresh") });
  }
});

test("a parameter's labels and a selective import change in every module", async () => {
  const lib = "pub fn wrap int width => {}\n";
  const main = "import lib.{wrap};\nwrap(width: 1);\n";
  const editor = await startEditor({ "lib.ul": lib, "main.ul": main });
  for (const word of ["width", "wrap"]) {
    const edit = await editor.askAt("rename", "lib.ul", lib.indexOf(word), { newName: "fresh" });
    expect(editor.edited(edit)).toEqual({
      "lib.ul": lib.replace(word, "fresh"),
      "main.ul": main.replaceAll(word, "fresh"),
    });
  }
  editor.writeToDisk("broken.ul", "import lib;\nlib.wrap(width: * ;\n");
  await expect(editor.askAt("rename", "lib.ul", lib.indexOf("width"), { newName: "fresh" })).rejects.toThrow(
    "at broken.ul:2:10 until the error",
  );
});

test("a rename that would change a meaning is refused", async () => {
  const editor = await startEditor();
  const EMBEDS = "struct B { embed A; embed C; int own; }\nfn f B b => println b.n;";
  const KEY = "fn == K other -> bool => return true;";
  const cases = [
    ["import ‸math.{pi};", "maths", "named after its file"],
    ["import math.{‸pi};", "tau", "standard library"],
    ["import strings;\nstruct S { embed strings.‸Builder; }", "B", "standard library"],
    ["fn f int ‸a, int b => {}\nf(a: 1, b: 2);", "b", "already declared"],
    ["‸a: loop { b: loop break a; }", "b", "has the label `b` too"],
    [`struct A { int n; }\nstruct C { int ‸m; }\n${EMBEDS}`, "n", "from both `A` and `C`"],
    [`struct A { int n; }\nstruct C {}\n${EMBEDS.replace("own", "‸own")}`, "n", "what `n` means at main.ul:4:23"],
    [
      `struct A { int n; }\nstruct C { int ‸m; }\n${EMBEDS.replace("=>", "=> static if false:")}`,
      "n",
      "what `n` means",
    ],
    [
      "interface I { fn f; }\nstruct A { fn f => {} }\nstruct B { embed A; fn ‸g => {} }",
      "f",
      "`B` would no longer meet the interface `I` with `A.f`",
    ],
    ["class R { fn ‸next -> int? => return none; }", "step", "`R` would no longer work with `for` through `R.next`"],
    ["class R<T> { T? held; fn ‸step => return self.held; }", "next", "`R` would start to work with `for`"],
    [
      "class R { fn ‸all => return [1]; fn next -> int? => return none; }",
      "iter",
      "start to work with `for` through `R.iter`",
    ],
    ["class R { fn next -> int? => return none; }\nstruct S { embed R; int ‸n; }", "next", "`S` would no longer work"],
    ["struct S { fn ‸contains int n => return true; }", "has", "`S` would no longer work with `in`"],
    [`struct K { ${KEY} fn ‸code -> u64 => return 1; }`, "hash", "`K` would start to work as a key"],
    [
      'import reflect;\nstruct S { fn ‸f => {} }\nprintln reflect.has_method(S(), "f");',
      "g",
      "`reflect.has_method` asks",
    ],
    ["import json;\nstruct A { int ‸n; }\nstruct B { embed A; }\n_ = json.encode(B(A()));", "m", 'the key "n" in JSON'],
    ["fn f int ‸a => static if false: { int b = 1; }", "b", "`b` shadows a parameter"],
    ["fn ‸f => {}\nstatic if false: g();", "g", "what `g` means"],
    [
      "struct A { int ‸n; }\nstruct B { int n; }\nstatic if false: println [A()][0].n;",
      "m",
      "static branch is not taken",
    ],
  ];
  for (const [text, newName, reason] of cases) {
    const refusal = editor.ask("rename", "main.ul", text, { newName }).then(() => "renamed", String);
    expect.soft(await refusal, text).toContain(reason);
  }
  for (const [text, newName] of [
    ["struct S { fn ‸step -> int? => return none; }", "next"],
    ["struct S { fn ‸code -> u64 => return 1; }", "hash"],
    [
      "import reflect;\nstruct A { int ‸name; }\nstruct B { int name; }\nstatic for f in reflect.fields(A()): println f.name;",
      "title",
    ],
  ]) {
    const edit = await editor.ask("rename", "main.ul", text, { newName });
    expect(editor.edited(edit)).toEqual({ "main.ul": text.replace(/‸\w+/, newName) });
  }
});
