/** The replay of a parse, and the reasons that it gives. */

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { SourceFile } from "../../src/source/file.js";
import { buildAst } from "../../src/syntax/build-ast.js";
import { MAX_SYNTAX_ERRORS } from "../../src/syntax/lexer.js";
import { parse } from "../../src/syntax/parse.js";
import { GRAMMARS, reasonFor } from "../../src/tools/view/page/reasons.js";
import { replay } from "../../src/tools/view/page/replay.js";
import { describeSyntax } from "../../src/tools/view/syntax.js";
import { findCases } from "../support/cases.js";
import { sampled } from "../support/depth.js";
import { viewOf } from "./support.js";

function movesOf(text: string, path = "main.ul") {
  const [file] = viewOf(text, path).files;
  const grammar = GRAMMARS[file.language]();
  return replay(grammar, file).map((step) => ({ ...step, ...reasonFor(step, grammar) }));
}

test("a parse goes from the empty stack to accept, and each move has its item", () => {
  const moves = movesOf("var a = 1 + 2 * 3;\n");
  expect(moves[0]).toMatchObject({ kind: "shift", stack: { state: 0, below: undefined }, ahead: { label: "var" } });
  expect(moves.at(-1).sentence).toMatch(/^Accept, because `START → program •`/);
  expect(moves.find(({ kind, ahead }) => kind === "shift" && ahead.label === "*").sentence).toMatch(
    /dot stands before it in `product → product • \* \w+`\. `sum → sum \+ product •` is complete, but `\*` is not among/,
  );
  expect(moves.find(({ sentence }) => sentence.includes("`declaration`")).sentence).toContain("the node `var_decl`");
  for (const { kind, ahead, items } of moves.filter(({ kind }) => kind === "reduce")) {
    expect(items.find(({ decides }) => decides).lookaheads, kind).toContain(ahead.label);
  }
});

test("at an error it shows where it stuck, what was expected, and what recovery did", () => {
  const moves = movesOf("var a = 1\nvar b = * 2;\nprintln 1 § 2;\n");
  const faults = moves.filter(({ kind }) => kind === "stuck" || kind === "recover");
  expect(faults.map(({ sentence }) => sentence)).toEqual([
    expect.stringMatching(/^Stuck: no item of state \d+ can shift `var`/),
    expect.stringMatching(/^Recovery inserts `;`/),
    expect.stringMatching(/^Stuck: .* `\*`/),
    expect.stringMatching(/^Recovery replaces `var NAME = \* INT ;` by `INVALID`/),
    expect.stringMatching(/^Stuck: the lexer/),
    expect.stringMatching(/^Recovery replaces/),
  ]);
  expect(faults[0].expected).toEqual(expect.arrayContaining([";", "+"]));
  expect(faults[2].expected).toEqual(expect.arrayContaining(["NAME", "INT"]));
  expect(faults[2].expected).not.toContain("*");
  expect(moves[moves.indexOf(faults[0]) - 1].sentence).toContain("by default");
  expect(moves.at(-1).kind).toBe("accept");
});

test("Mini-Python stops at its first error, be it the lexer's", () => {
  expect(movesOf("x = 1 +\nprint(x)\n", "a.py").at(-1)).toMatchObject({ kind: "stuck", ahead: { label: "NEWLINE" } });
  expect(movesOf("x = 1\n$\n", "a.py").at(-1).sentence).toMatch(/^Stuck: the lexer .* ends here/);
});

test("the repairs of the wrong cases lead to the tokens that the compiler's parser took, and to accept", () => {
  let repaired = 0;
  for (const { path } of sampled(
    findCases("neg").filter(({ path }) => path.endsWith(".ul")),
    4,
  )) {
    const file = new SourceFile(path, readFileSync(path, "utf8").replace(/\r\n?/g, "\n"));
    const tree = parse(file, new Diagnostics());
    const shown = describeSyntax({ file, tree, program: buildAst(tree, new Diagnostics()) }, 0);
    if (shown.repairs.length >= MAX_SYNTAX_ERRORS) continue;
    repaired += Number(shown.repairs.length > 0);
    const tokens = [...shown.tokens];
    for (const { from, to, inserted } of shown.repairs) tokens.splice(from, to - from, ...inserted);
    expect(
      tokens.map(({ label }) => label),
      path,
    ).toEqual(Array.from({ length: tree.tokens.count }, (_, at) => tree.tokens.label(at)));
    const steps = replay(GRAMMARS.ulp(), shown);
    expect(
      steps.filter(({ kind }) => kind === "stuck"),
      path,
    ).toHaveLength(shown.repairs.length);
    expect(steps.at(-1).kind, path).toBe("accept");
  }
  expect(repaired).toBeGreaterThan(10);
});
