import { expect, test } from "vitest";
import { TARGET_NAMES } from "../../src/driver/target-names.js";
import { typeText } from "../../src/types/model/type.js";
import { compileInput, diagnosticsOf, rendered } from "../support/compile.js";

/** The type of the last `var x` in the text. */
function typeOfX(text) {
  const compilation = compileInput({ path: "main.ul", text: `${text}\n_ = x;` }, { stopAfter: "types", inspect: true });
  expect(compilation.hasErrors, rendered(compilation)).toBe(false);
  const at = text.lastIndexOf("var x") + "var ".length;
  return typeText(compilation.typed.facts.find(({ span }) => span.file.path === "main.ul" && span.start === at).type);
}

test.each([
  ["var x = 3000000000;", "i64"],
  ["var x = 1 + 3000000000;", "i64"],
  ["u8 b; var x = 2 * b + 1;", "u8"],
  ["int n; var x = n * 0.5;", "float"],
  ["f32 f; var x = 0.5 * f;", "f32"],
  ["i64 n; var x = 1 << n;", "int"],
  ["int n; u64 m; var x = m & ((1 << n) - 1);", "u64"],
  ["var x = 'a';", "string"],
  ["var x = 'a' + 1;", "int"],
  ["u8 b; var x = if true: b else 0;", "u8"],
  ["u8 b; var x = if true: b else 300;", "int"],
  ["var x = [1, 2.5];", "float[]"],
  ["var x = [none, 1];", "int?[]"],
  ["var x = [[], [1]];", "int[][]"],
  ["int? a; int? b; var x = a or b;", "int?"],
  ['int? a; var x = a or "1".to_int() or 0;', "int"],
  ["int n; i64 m; var x = max(n, m);", "i64"],
  ["var x = max(1, 2.5);", "float"],
  ["var x = [1].map(fn n => (n, string(n)));", "(int, string)[]"],
  ["fn f i64 n => { if n == 0: return 1; return n; }\nvar x = f;", "fn(i64) -> i64"],
  ["fn f int n => { if n == 0: return 1.5; return f(n - 1); }\nvar x = f;", "fn(int) -> float"],
  [
    "fn a int n => return b(n);\nfn b int n => { if n > 0: return a(n - 1); return i8(n); }\nvar x = a;",
    "fn(int) -> i8",
  ],
  ["enum L<T> { Nil, Cons(T head, L<T> tail) }\nvar x = [L.Nil, L.Cons(true, L.Nil)];", "L<bool>[]"],
])("%s gives %s", (text, type) => {
  expect(typeOfX(text)).toBe(type);
});

test.each([
  ["u8 v;", "0..100: 1; 200..=255: 2;", "`100..=199`"],
  ["(bool, bool) v;", "(true, _): 1; (_, true): 2;", "`(false, false)`"],
  ["bool? v;", "true: 1;", "`none`, `false`"],
  ["enum E { A(E? inner), B }\nvar v = E.B;", "A(none): 1; A(A(_)): 2; B: 3;", "`A(B)`"],
  ["string v;", '"a": 1;', "every value"],
])("after %s the arms %s miss %s", (declaration, arms, missing) => {
  expect(diagnosticsOf(`${declaration}\nprintln match v: { ${arms} };`)).toContain(`does not cover ${missing}\n`);
});

const count = (length, line) => Array.from({ length }, (_, index) => line(index));

test.each([
  [
    "inferred results",
    `println g0(1);\n${count(3000, (i) => `fn g${i} int n => return g${i + 1}(n);`).join("\n")}\nfn g3000 int n => return n;`,
  ],
  [
    "inferred methods",
    `class C { ${count(500, (i) => `fn m${i} => return self.m${i + 1}();`).join("\n")} fn m500 => return 1; }\nprintln C().m0();`,
  ],
  [
    "constants",
    `println f();\nfn f => return c3000;\nconst c0 = 1;\n${count(3000, (i) => `const c${i + 1} = c${i} + 1;`).join("\n")}`,
  ],
  ["concatenations", `var s = "a";\nprintln ${count(20000, () => "s").join(" + ")};`],
  ["fallbacks", `int? n;\nprintln ${count(5000, () => "n").join(" or ")};`],
])("a long chain of %s is lowered", (_, text) => {
  const compilation = compileInput({ path: "main.ul", text }, { stopAfter: "lower" });
  expect(rendered(compilation)).toBe("");
  expect(compilation.module).toBeDefined();
});

test.each([
  ["fn f<T> T x => f([x]);\nf(1);", "type arguments nest more than 64 deep"],
  ["class N<T> { N<T[]>? next; }\nN<int> _n = N();", "type arguments nest more than 64 deep"],
  ["fn f<T> T x => f((x, x));\nf(1);", "this type has more than 4096 parts"],
  [
    "struct A<T> { T x; }\nstruct B<T> { T x; }\nfn f<T> T x => { f(A(x)); f(B(x)); }\nf(1);",
    "more than 20000 instances",
  ],
  [
    `struct S0 { int a; }\n${count(40, (i) => `struct S${i + 1} { S${i} a; S${i} b; }`).join("\n")}`,
    "holds more than 4096 numbers",
  ],
])("runaway expansion %# gets one error", (text, message) => {
  const errors = compileInput({ path: "main.ul", text }).diagnostics.filter(({ severity }) => severity === "error");
  expect(errors.map((error) => error.message)).toEqual([expect.stringContaining(message)]);
});

// Only WebAssembly has what javascript.ul calls, and it lacks what serves C.
test.each(TARGET_NAMES)("every function of the runtime that is not generic is well typed for %s", (platform) => {
  const { scopes, typed } = compileInput({ path: "main.ul", text: "" }, { platform, stopAfter: "types" });
  const plain = scopes.modules
    .get(scopes.graph.runtime)
    .definitions.filter(
      ({ kind, definition }) => kind === "function" && definition.body && definition.generics.length === 0,
    )
    .filter(({ file }) => (platform === "wasm") === (file.shortPath === "std/runtime/javascript.ul"));
  expect(plain.length).toBeGreaterThan(0);
  for (const { name } of plain) expect(typed.runtimeFunction(name).body, name).toBeDefined();
});
