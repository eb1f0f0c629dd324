import { expect, test } from "vitest";
import { printScopes } from "../../src/scopes/print.js";
import { compileInput, runFile } from "../support/compile.js";
import { scratch } from "../support/files.js";

const scopesOf = (text) => compileInput({ path: "main.ul", text }, { stopAfter: "scopes" });
const messagesOf = (text) => scopesOf(text).diagnostics.map(({ message }) => message);

test("each scope has a table of its own", () => {
  const { scopes } = scopesOf("int g = 1;\nfn f int a => {\n  for i in 0..a: { var x = i; println x, g; }\n}\n");
  expect(printScopes(scopes).split("\n")).toEqual([
    "module scope main",
    "  f: function at 2:4",
    "  g: variable at 1:5",
    "  file scope main.ul",
    "    function scope at 2:1",
    "      a: parameter at 2:10",
    "      block scope at 2:15",
    "        loop scope at 3:3",
    "          i: variable at 3:7",
    "          block scope at 3:18",
    "            x: variable at 3:24",
    "",
  ]);
});

test("a use leads to the symbol of its declaration", () => {
  const text = "fn area int w -> int => { int area = w; return area; }\nprintln area(2);";
  const { scopes } = scopesOf(text);
  const kinds = [...scopes.symbolOf]
    .filter(([span, symbol]) => span.file.path === "main.ul" && symbol.name === "area")
    .sort(([a], [b]) => a.start - b.start)
    .map(([, symbol]) => symbol.kind);
  expect(kinds).toEqual(["function", "local", "local", "function"]);
});

test("a name may be reused above the declaration of a constant, but not below", () => {
  expect(messagesOf("fn f int n => println n;\nconst n = 1;\nf(n);")).toEqual([]);
  expect(messagesOf("const n = 1;\nfn f int n => println n;")).toEqual(["`n` shadows a constant declared above"]);
});

test("a folder and a file in it are two modules", async () => {
  const folder = scratch({
    "main.ul": "import geo;\nimport geo.line;\nprintln geo.bump(), line.bump(), line.bump(), geo.SIDES;",
    "geo/line.ul": "int count;\npub fn bump -> int => { count++; return count; }",
    "geo/square.ul": "pub const SIDES = 4;",
  });
  expect((await runFile(`${folder}/main.ul`)).stdout).toBe("1 1 2 4\n");
});

test.each(["runtime", "minipython", "json.decode"])("the standard library does not offer %s", (name) => {
  expect(messagesOf(`import ${name};`)).toEqual([`there is no module \`${name}\``]);
});
