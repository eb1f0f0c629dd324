/** Seeded properties. For a long run: `FUZZ_RUNS=150000 FUZZ_SEED=7 npx vitest run test/fuzz`. */
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadGrammar } from "../../src/generated/ulp.js";
import { parseEarley } from "../../src/lr/earley.js";
import { parseLr } from "../../src/lr/parser.js";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { SourceFile } from "../../src/source/file.js";
import { tokenize } from "../../src/syntax/lexer.js";
import { RUNS, SEED } from "../std/support.js";
import { compileInput, rendered } from "../support/compile.js";
import { ROOT } from "../support/files.js";
import { format, read } from "../syntax/support.js";
import { everyForm, typedProgram } from "./forms.js";
import { drawnProgram, graftedCase, mutatedCase, PREAMBLE, randomBytes, tokenSoup, untidyProgram } from "./sources.js";

/** Beside a file that a program can embed. */
const PATH = join(ROOT, "test/fuzz/main.ul");

const scale = RUNS / 1500;

function holds(name, runs, arbitrary, property) {
  test(name, { timeout: 120_000 * Math.max(1, scale) }, () => {
    fc.assert(fc.property(arbitrary, property), { numRuns: Math.ceil(runs * scale), seed: SEED });
  });
}

describe("the compiler gives a located error, or a program that passes the verifier", () => {
  function property(text) {
    const compilation = compileInput({ path: PATH, text });
    expect(compilation.hasErrors || compilation.machine !== undefined).toBe(true);
    for (const { span, message } of compilation.diagnostics) {
      expect(0 <= span.start && span.start <= span.end && span.end <= span.file.text.length, message).toBe(true);
    }
    expect(rendered(compilation)).not.toMatch(/(?!\n)[\p{Cc}\p{Cf}]/u);
  }
  holds("for random bytes", 100, randomBytes, property);
  holds("for random tokens", 200, tokenSoup, property);
  holds("for mutations of the cases", 200, mutatedCase, property);
  holds("for cases with parts of their trees swapped", 100, graftedCase, property);
  holds("for programs drawn from the grammar", 200, drawnProgram, (text) => property(PREAMBLE + text));
  holds("for programs made of well-typed forms, with a few slips", 60, typedProgram, property);
});

describe("the LR and Earley parsers give the same tree, or stop at the same token", () => {
  function property(text) {
    const tokens = tokenize(new SourceFile("a.ul", `${text}\n`), new Diagnostics());
    const [lr, earley] = [parseLr(tokens), parseEarley(tokens)].map(
      ({ tree, errorAt }) => tree?.cells.join() ?? errorAt,
    );
    expect(earley).toBe(lr);
  }
  holds("for random tokens", 200, tokenSoup, property);
  holds("for mutations of the cases", 50, mutatedCase, property);
  holds("for programs drawn from the grammar", 200, drawnProgram, property);
});

holds("text that the parser refuses always gets an error", 500, fc.oneof(tokenSoup, mutatedCase), (text) => {
  const { file, diagnostics } = read(text);
  if (diagnostics.some(({ severity }) => severity === "error")) return;
  expect(parseLr(tokenize(file, new Diagnostics())).tree).toBeDefined();
});

holds("fmt changes only white space, and comes to a fixed point", 300, untidyProgram, (text) => {
  const formatted = format(text);
  // Tokens that the grammar wants touching are not always read that way, as in `1.5(`.
  fc.pre(formatted !== undefined);
  expect(formatted.replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
  const rawStrings = /`[^`]*`/g;
  expect(formatted.match(rawStrings)).toEqual(text.match(rawStrings));
  expect(formatted.replace(rawStrings, "``")).not.toMatch(/[ \t]\n|\n\n\n/);
  expect(format(formatted)).toBe(formatted);
});

describe("the generators reach what they are meant to", () => {
  test("programs drawn from the grammar have every kind of node, and raw strings", () => {
    const texts = fc.sample(untidyProgram, { numRuns: 4000, seed: 1 });
    const trees = texts.flatMap(
      (text) => parseLr(tokenize(new SourceFile("a.ul", text), new Diagnostics())).tree ?? [],
    );
    const labels = new Set(
      loadGrammar().rules.flatMap(({ label }) => (label === null || label === "invalid" ? [] : [label])),
    );
    expect([...labels].filter((label) => !trees.some((tree) => tree.nodesLabelled(label).length > 0))).toEqual([]);
    expect(trees.some(({ file }) => /`\n {4}a\n/.test(file.text))).toBe(true);
  });

  test("each well-typed form reaches machine code", () => {
    const compilation = compileInput({ path: PATH, text: everyForm() });
    expect(compilation.machine, rendered(compilation)).toBeDefined();
  });
});
