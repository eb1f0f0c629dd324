import { describe, expect, test } from "vitest";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { SourceFile } from "../../src/source/file.js";
import { MAX_NESTING } from "../../src/syntax/ast-builder.js";
import { tokenize } from "../../src/syntax/lexer.js";
import { Snapshot, writeSnapshot } from "../../src/syntax/snapshot.js";
import { format, projectFiles, read } from "./support.js";

test("the LR and Earley parsers give the same single tree for every case", () => {
  const cases = projectFiles().filter(({ path }) => path.includes("test/cases/"));
  expect(cases.length).toBeGreaterThan(100);
  for (const { path, bytes } of cases) {
    expect(read(bytes, "earley").tree.cells.join(), path).toBe(read(bytes, "lr").tree.cells.join());
  }
});

test.each([
  ["f(x) f (x)", "NAME CALL NAME ) NAME ( NAME )"],
  ["a[0] a [0]", "NAME INDEX INT ] NAME [ INT ]"],
  ["(a).b (a)(b) (a)[0]", "GROUP NAME ) . NAME GROUP NAME ) CALL NAME ) GROUP NAME ) INDEX INT ]"],
  ["(a) b (a)[] (a) [0]", "( NAME ) NAME ( NAME ) INDEX ] ( NAME ) [ INT ]"],
  ["t.0.1 1.5 1..2", "NAME . INT . INT FLOAT INT .. INT"],
  ["a>>b>>=c>=d", "NAME GT > NAME GT >= NAME >= NAME"],
  ["_ _a int next", "_ NAME PRIM next"],
  ["a /* /* b */ c */ d // e", "NAME NAME"],
  ["#!/bin/ulpc\na", "NAME"],
  [`"a '\${f("b"):>4} $ "`, "OPEN TEXT ${ NAME CALL OPEN TEXT CLOSE ) FORMAT } TEXT CLOSE"],
])("the tokens of %j", (text, expected) => {
  const tokens = tokenize(new SourceFile("a.ul", text), new Diagnostics());
  expect(Array.from({ length: tokens.count - 1 }, (_, index) => tokens.label(index)).join(" ")).toBe(expected);
});

describe("a chain at the start of a statement is the chain that it is in an expression", () => {
  const links = ["", ".f", ".0", ".next", "(1)", "[i]", "[1..]", "[..=n]", "[..]"];
  const shape = (node) =>
    JSON.stringify(node, (key, value) => (key === "file" ? undefined : typeof value === "bigint" ? `${value}` : value));

  test.each([
    ...["a", "self", '"${a}"', "string(a)", "[]", "[a, b]", "[a; 2]", "[:]", "[a: b]"],
    ...["(a)", "(a, b)", "(a < b, c > d)", "(a or b)", "(try f())", "(fn => a)", "((a).b)", "try a(b)", "try (a)"],
  ])("%s", (head) => {
    for (const chain of links.flatMap((first) => links.map((second) => head + first + second))) {
      for (const [end, rest, part] of [
        [".g()", "", "value"],
        ["[0]", " += 1", "target"],
        ["[0].g", "++", "target"],
      ]) {
        const statement = `${chain}${end}${rest};\n`;
        const expected = read(`_ = ${chain}${end};`).program.items[0].value;
        for (const parser of ["lr", "earley"]) {
          const { program, diagnostics } = read(`    ${statement}`, parser);
          expect(diagnostics, statement).toEqual([]);
          expect(shape(program.items[0][part]), statement).toBe(shape(expected));
        }
        expect(format(statement)).toBe(statement);
      }
    }
  });
});

describe("size", () => {
  const times = (count, text, separator = "") => Array(count).fill(text).join(separator);

  test.each([
    ["a long sum", `x = ${times(20_000, "a", " + ")};`],
    ["a long chain of `else if`", times(5_000, "if a: b();", " else ")],
    ["a long chain of `if` values", `x = ${times(5_000, "if a: 1 else ")} 2;`],
    ["a large table", `x = [${times(100_000, "1", ", ")}];`],
    ["a large string", `x = "${times(1_000_000, "é23456\\n9")}";`],
    ["a long function", `fn f => { ${times(20_000, "a();")} }`],
    ["nesting just within the limit", `x = ${times(MAX_NESTING - 1, "[")}${times(MAX_NESTING - 1, "]")};`],
  ])("%s is read", (_, text) => {
    expect(read(text).diagnostics).toEqual([]);
  });

  const deep = (open, middle, close = "") => `${times(20_000, open)}${middle}${times(20_000, close)}`;

  test.each([
    ["parentheses", `x = ${deep("(", "1", ")")};`],
    ["blocks", deep("{", "", "}")],
    ["branches", deep("if a: ", ";")],
    ["signs", `x = ${deep("~", "1")};`],
    ["calls", `x = a${deep(".f()", "")};`],
    ["fields", `a${deep(".b", "")} = 1;`],
    ["types", `${deep("A<", "int", ">")} x;`],
    ["function types", `alias A = ${deep("(fn(", "", "))")};`],
    ["patterns", `match a: { ${deep("A(", "_", ")")}: ; }`],
    ["strings", `x = ${deep('"${', "1", '}"')};`],
    ["lambdas", `x = ${deep("fn => ", "1")};`],
    ["fallbacks", `${deep("f() or { ", "", "};")}`],
  ])("%s nested too deeply give one error", (_, text) => {
    expect(read(text).diagnostics.map(({ message }) => message)).toEqual(["this is nested more than 500 levels deep"]);
  });

  test.each(["(", "{", "}", "[1,", "if a ", "x = ;\n", "a.b c d ", '"${', "/*", "\u00a0 ", "$"])(
    "a flood of %j gives a bounded number of errors",
    (text) => {
      const { length } = read(times(20_000, text)).diagnostics;
      expect(length > 0 && length <= 200).toBe(true);
    },
  );
});

describe("a snapshot", () => {
  const files = projectFiles()
    .filter(({ path }) => path.startsWith("std/"))
    .map(({ bytes }) => read(bytes));
  const snapshot = new Snapshot(writeSnapshot([...files.map(({ file }) => file), new SourceFile("bad.ul", "x =;\n")]));

  const FUNCTION_KEYS = "kind start end isPublic attributes name modifier generics parameters result body".split(" ");
  const asText = (program) =>
    JSON.stringify(program, (key, value) => {
      if (key === "file") return undefined;
      if (value?.kind === "function") return FUNCTION_KEYS.map((each) => value[each]);
      return typeof value === "bigint" ? String(value) : value;
    });

  test("gives the AST that parsing gives", () => {
    for (const { file, program } of files) expect(asText(snapshot.programOf(file))).toBe(asText(program));
  });

  test("does not have a file that was edited, or one with an error", () => {
    expect(snapshot.programOf(new SourceFile("a.ul", `${files[0].file.text};`))).toBeUndefined();
    expect(snapshot.programOf(new SourceFile("bad.ul", "x =;\n"))).toBeUndefined();
  });
});
