import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compileGrammar } from "../../scripts/build-parser.mjs";
import { parseEarley } from "../../src/lr/earley.js";
import { END, Grammar } from "../../src/lr/grammar.js";
import { readRules } from "../../src/lr/nearley-rules.js";
import { parseLr } from "../../src/lr/parser.js";
import { expectedAt } from "../../src/lr/recognizer.js";
import { buildTables } from "../../src/lr/tables.js";
import { Tokens } from "../../src/lr/tokens.js";
import { SourceFile } from "../../src/source/file.js";
import { scratch } from "../support/files.js";

function build(rules: string) {
  return new Grammar(
    buildTables(readRules(compileGrammar(join(scratch({ "g.ne": `@lexer lexer\n${rules}\n` }), "g.ne")))),
  );
}

/** Each character is a token. */
function tokensOf(grammar, text: string) {
  const tokens = new Tokens(grammar, new SourceFile("input", text));
  for (const [at, character] of [...text].entries()) tokens.push(grammar.kindOf(character), at, at + 1);
  tokens.push(END, text.length, text.length);
  return tokens;
}

function outline(tree, node = tree.root) {
  if (node < 0) return tree.text(node);
  return `${tree.label(node)}[${tree
    .children(node)
    .map((child) => outline(tree, child))
    .join(" ")}]`;
}

describe("a faulty grammar is refused, with its rules and an example", () => {
  test("an ambiguous sum", () => {
    expect(() => build('e -> e "+" e {% node("add") %} | "n"')).toThrow(
      ["shift/reduce conflict on +", "  shift  e → e • + e", "  reduce e → e + e •", "  example: n + n • +"].join("\n"),
    );
  });

  test("two rules for the same text", () => {
    expect(() => build('s -> a "x" | b "x"\na -> "n"\nb -> "n"')).toThrow(
      ["reduce/reduce conflict on x", "  reduce a → n •", "  reduce b → n •", "  example: n • x"].join("\n"),
    );
  });

  test("a grammar that needs two tokens of lookahead", () => {
    expect(() => build('s -> a "x" "y" | b "x" "z"\na -> "n"\nb -> "n"')).toThrow("reduce/reduce conflict on x");
  });

  test("a rule that is not defined", () => {
    expect(() => build('s -> "n" t')).toThrow("there is no rule for t");
  });
});

test("states are not merged where LALR would make a conflict", () => {
  const grammar = build(`s -> "a" e "c" | "a" f "d" | "b" f "c" | "b" e "d"
e -> "n" {% node("e") %}
f -> "n" {% node("f") %}`);
  const trees = ["anc", "and", "bnc", "bnd"].map((text) => outline(parseLr(tokensOf(grammar, text)).tree));
  expect(trees).toEqual(["s[a e[n] c]", "s[a f[n] d]", "s[b f[n] c]", "s[b e[n] d]"]);
});

test("both parsers make flat lists, leave out what is optional, and stop at the first wrong token", () => {
  const grammar = build('s -> "(" list:? ")"\nlist -> item | list "," item\nitem -> "n" | s');
  for (const parse of [parseLr, parseEarley]) {
    expect(outline(parse(tokensOf(grammar, "(n,(),n)")).tree)).toBe("s[( list[n , s[( )] , n] )]");
    expect(["(n,)", "(n", "())", ""].map((text) => parse(tokensOf(grammar, text)).errorAt)).toEqual([3, 2, 2, 0]);
  }
  expect(expectedAt(tokensOf(grammar, "(n,)"), 3).sort()).toEqual(["(", "n"]);
});
