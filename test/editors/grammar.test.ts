/** The TextMate grammar, run by the engine that VS Code uses. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { KEYWORDS, PRIMITIVES } from "../../src/syntax/words.js";
import { ROOT } from "../support/files.js";

const extension = join(ROOT, "editors/vscode");
let grammar: textmate.IGrammar;

beforeAll(async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const [{ path, scopeName }] = JSON.parse(readFileSync(join(extension, "package.json"), "utf8")).contributes.grammars;
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(readFileSync(join(extension, path), "utf8"), path),
  });
  grammar = await registry.loadGrammar(scopeName);
});

/** The innermost scope at the last place where `part` stands in the line. */
function scopeOf(line: string, part: string): string {
  const at = line.lastIndexOf(part);
  return grammar
    .tokenizeLine(line, textmate.INITIAL)
    .tokens.find((token) => at < token.endIndex)
    .scopes.at(-1);
}

test.each([...KEYWORDS, ...PRIMITIVES])("marks the word %s", (word) => {
  expect(scopeOf(` ${word} `, word)).toMatch(/^(keyword|storage|constant|variable.language|support.type)/);
});

test("the colours for Vim know the same words", () => {
  const syntax = readFileSync(join(ROOT, "editors/vim/syntax/ulp.vim"), "utf8");
  const words = [...syntax.matchAll(/^syntax keyword \w+ (.*)$/gm)].flatMap((match) => match[1].split(" "));
  expect(words.sort()).toEqual([...KEYWORDS, ...PRIMITIVES].sort());
});

test.each([
  ["fn area float r => return r;", "area", "entity.name.function"],
  ["xs.map(fn int x => x);", "int", "support.type.primitive"],
  ["/* a /* b */ still */ code", "still", "comment.block"],
  ["/* a /* b */ still */ code", "code", "source"],
  ['"a ${n + 1:>4} b"', "1", "constant.numeric"],
  ['"a ${n + 1:>4} b"', ":>4", "constant.other.format"],
  ['"a ${f("}")} tail"', "tail", "string.quoted.double"],
  ['"\\${not a hole}"', "not", "string.quoted.double"],
  ['"http://x"', "x", "string.quoted.double"],
  ["for i in 0..10: next;", "10", "constant.numeric"],
  ["node = node.next;", "next", "variable.other.member"],
  ["@unsafe fn f => {}", "unsafe", "storage.type.annotation"],
  ['x = `a ${b} \\n " // c` + tail;', "c", "string.quoted.other.raw"],
  ["x = `a \\` + tail;", "tail", "source"],
  ['"${f(`}`)} tail"', "tail", "string.quoted.double"],
  ["struct B { embed Widget; }", "embed", "storage.modifier"],
  ["rows: for row in grid: {}", "rows", "entity.name.label"],
  ["if ready: for x in xs: {}", "ready", "source"],
  ["  _: loop {}", "_", "source"],
  ["x = f() or break rows;", "rows", "entity.name.label"],
  ["x = if a: f() or next else b;", "else", "keyword.control"],
  ["mut fn []= int i, int x => {}", "[]=", "entity.name.function.operator"],
  ["fn == P other -> bool;", "==", "entity.name.function.operator"],
  ["fn - -> P;", "- ", "entity.name.function.operator"],
  ["spawn(fn => {})();", "spawn", "keyword.control"],
  ["x = fn -> int => 1;", "->", "keyword.operator"],
  ["json.decode.<User>(text);", "decode", "entity.name.function"],
])("in %s, %s is %s", (line, part, scope) => {
  expect(scopeOf(line, part)).toBe(`${scope}.ulp`);
});

test("a raw string goes on over lines", () => {
  const { ruleStack } = grammar.tokenizeLine("x = `", textmate.INITIAL);
  const { tokens } = grammar.tokenizeLine("if a`; if", ruleStack);
  expect([tokens[0], tokens.at(-1)].map(({ scopes }) => scopes.at(-1))).toEqual([
    "string.quoted.other.raw.ulp",
    "keyword.control.ulp",
  ]);
});

test("each kind of quote closes itself", () => {
  const { autoClosingPairs } = JSON.parse(readFileSync(join(extension, "language-configuration.json"), "utf8"));
  expect(autoClosingPairs.map(({ open }) => open)).toEqual(expect.arrayContaining(['"', "'", "`"]));
});
