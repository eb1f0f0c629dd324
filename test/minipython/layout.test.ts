/** Mini-Python accepts the layouts that CPython accepts, finds the same blocks in them, and refuses the rest. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { lowerTree, parse } from "../../src/minipython/index.js";
import { tokenize } from "../../src/minipython/lexer.js";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { SourceFile } from "../../src/source/file.js";
import { RUNS, SEED } from "../std/support.js";
import { testWith } from "../support/tools.js";
import { askCPython, expectLikeCPython } from "./support.js";

function isAccepted(source: string): boolean {
  const diagnostics = new Diagnostics();
  lowerTree(parse(new SourceFile("main.py", source), diagnostics), diagnostics, true);
  return !diagnostics.hasErrors;
}

/** Gives the sources that both accept. */
function expectSameVerdicts(sources: string[]): string[] {
  const outcomes = askCPython(sources);
  expect(sources.filter((source, at) => isAccepted(source) !== (outcomes[at].stdout !== null))).toEqual([]);
  return sources.filter(isAccepted);
}

const blanks = fc
  .array(fc.constantFrom(" ", " ", "  ", "       ", "        ", "\t", "\t", "\t\t", "\f", "\\\n"), { maxLength: 3 })
  .map((pieces) => pieces.join(""));

/** A few indents, each used often, so that lines have a fair chance to return to an open block. */
const layout = fc
  .tuple(fc.array(blanks, { minLength: 3, maxLength: 3 }), fc.array(fc.nat(1 << 20), { minLength: 6, maxLength: 6 }))
  .map(([[first, second, other], picks]) => {
    const inner = picks[0] % 2 === 0 ? first + second : second;
    const reversed = (text: string) => (text.includes("\\") ? text : [...text].reverse().join(""));
    const indents = ["", first, first, inner, inner, reversed(first), reversed(inner), other];
    const fillers = ["", "", "", `${other}\n`, `${other}# note\n`];
    const gaps = ["", "", " ", `\n${other}`, `\\\n${other}`];
    const tail = picks.slice(2, 3 + (picks[1] % 3)).map((pick, at) => {
      const [indent, filler, gap] = [indents, fillers, gaps].map(
        (list, part) => list[(pick >> (6 * part)) % list.length],
      );
      return `${filler}${indent}print(${gap}${at})${pick % 7 === 0 ? other : ""}\n`;
    });
    return `if ${picks[5] % 4}:\n${first}if ${(picks[5] >> 2) % 2}:\n${inner}print(9)\n${tail.join("")}`;
  });

testWith(["python3"], "mixes of tabs, spaces, form feeds and continued lines", async () => {
  const accepted = expectSameVerdicts(fc.sample(layout, { seed: SEED, numRuns: RUNS * 4 }));
  expect(accepted.length).toBeGreaterThan(RUNS / 4);
  expect(accepted.length).toBeLessThan(RUNS * 3);
  // Which lines run shows the blocks that they were put in.
  await expectLikeCPython([accepted.slice(0, 300).join('print("-")\n')]);
});

testWith(["python3"], "an indent that is deeper by both measures need not start like the one before", () =>
  expectLikeCPython(["if 1:\n  if 1:\n\t\t\tprint(1)\n", "if 0:\n\t \tprint(1)\n \t\tprint(2)\nprint(3)\n"]),
);

testWith(["python3"], "a backslash continues a line only at its end, and only if another follows", () => {
  const sources = [
    "x = 1 + \\\n2\n",
    "x = 1 \\\n\n",
    "x = 1 \\\n",
    "x = 1 + \\ \n2\n",
    "x = 1 + \\ # no\n2\n",
    "x = 1\\\n2\n",
  ];
  expect(expectSameVerdicts(sources)).toEqual(sources.slice(0, 2));
});

testWith(["python3"], "numbers that touch keywords", async () => {
  const sources = ["0", "00", "1", "10", "01", "907"].flatMap((number) =>
    ["or", "and", "OR", "xor", "ors", "not", "else", "or not", "and not"].flatMap((word) =>
      [" 2", "2", "_", "(2)", "[2]", '"a"', "-2", "\t0", "\\\n2"].map((rest) => `print(${number}${word}${rest})\n`),
    ),
  );
  // `not2` and `not_` are names, which have no value.
  await expectLikeCPython([
    expectSameVerdicts(sources)
      .filter((source) => !/not[2_]/.test(source))
      .join(""),
  ]);
});

test("a keyword outside the subset ends a number too", () => {
  const { tokens } = tokenize(new SourceFile("main.py", "1if 2else 3in 4not in 5for\n"));
  const texts = Array.from({ length: tokens.count - 2 }, (_, index) => tokens.text(index));
  expect(texts.join(" ")).toBe("1 if 2 else 3 in 4 not in 5 for");
});
