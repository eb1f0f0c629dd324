/** The notes on generics that nothing uses. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { newChecker } from "../../src/types/index.js";
import { faultsIn, genericsOfProgram } from "../../src/types/program/unused-generics.js";
import { findCases } from "../support/cases.js";
import { compileInput } from "../support/compile.js";
import { requireLongRun } from "../support/depth.js";
import { ROOT } from "../support/files.js";

function notesOn(text) {
  const { diagnostics } = compileInput({ path: "main.ul", text }, { stopAfter: "types" });
  expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
  return diagnostics.map(({ message }) => message);
}

test.each([
  ['fn f<T> T x -> int => return "one";', "expected `int`, but found `string`"],
  ["fn f<T> T[] xs => println xs.lenght;", "`T[]` has no field `lenght`"],
  ["struct Box<T> { T item; fn show => println self.iten; }", "`Box<T>` has no field `iten`"],
  ["fn f<T> T x -> T => if true: return x;", "`f` must return `T` on every path"],
  ["fn f<T> T[] xs => xs.push(1, 2);", "`push` takes 1 argument, but is given 2"],
  ['fn f<T> T x => println "1".to_int();', "this call can fail, and nothing handles the failure"],
  ["fn f<T> T x => { const n = 1; n = 2; println n; }", "the constant `n` cannot be assigned"],
  ['struct Box<T> { T item; int n = "one"; }', "expected `int`, but found `string`"],
  ["fn f<T> T x => break;", "`break` is outside any loop"],
  ['fn f<T> T x, int n = "one" => println x, n;', "expected `int`, but found `string`"],
  ["fn f<T> T[] xs => for x in xs: println x.area(), 1 + true;", "`+` cannot be used on `int` and `bool`"],
  ["class Box<T> { T item; fn spare -> bool => return 1; }\nprintln Box(1);", "expected `bool`, but found `int`"],
])("%s", (text, message) => expect(notesOn(text)).toEqual([message]));

test.each([
  "fn f<T> T x => println x.area(), x[0], -x, x + 1, x < x, T.max, T(1);",
  "fn f<T> T x => for item in x: println item.name;",
  "fn f<T> -> T => return [];",
  "fn f<T> T x -> T => return try x;",
  "fn f<T> -> T => return fn n => n;",
  "fn f<T> T x => match x: { Red: println 1; Num(n): println n; }",
  "fn f<T> T[] xs => { xs.sort(); Map<T, int> m; println m, 1 in xs; }",
  "fn f<T> T x => if var y = x(): println y; else println err;",
  "fn f<T> T x => { var y = x.load() or { println err; return; }; println y; }",
  "fn f<T> T x -> int => { x.stop(); }",
  "fn f<T> T x => { var (a, b) = x; a, b = b, a; x.count++; x[a] = b; }",
  "fn f<T> T? x => match x: { 1: println 1; none: println 0; }",
])("some type argument could cure %s", (text) => expect(notesOn(text)).toEqual([]));

test("no generic that works with some argument is found at fault", (context) => {
  requireLongRun(context);
  const cases = findCases("pos").filter(({ path, side }) => /<[A-Z]/.test(readFileSync(path, "utf8")) && !side("err"));
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => !name.includes("."));
  const programs = [
    ...cases.map(({ fileName, host }) => compileInput({ path: fileName }, { host, stopAfter: "types" })),
    ...examples.map((name) => compileInput({ path: join(ROOT, "examples", name) }, { stopAfter: "types" })),
  ];
  let count = 0;
  for (const { scopes, typed } of programs) {
    const checker = newChecker(scopes, typed.options, new Diagnostics());
    const generics = genericsOfProgram(checker);
    count += generics.length;
    const faults = faultsIn(checker, generics).all;
    expect
      .soft(faults.map(({ span, message }) => `${span.file.path}:${span.file.lineAt(span.start)}: ${message}`))
      .toEqual([]);
  }
  expect(count).toBeGreaterThan(50);
});
