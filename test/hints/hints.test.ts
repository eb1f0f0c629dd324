/** A hint that is followed compiles. */

import { describe, expect, test } from "vitest";
import type { Compilation } from "../../src/driver/pipeline.js";
import { type Span, textOf } from "../../src/source/file.js";
import type { StatementOf } from "../../src/syntax/ast.js";
import { habits } from "../../src/syntax/recovery/match-habit.js";
import { findCases } from "../support/cases.js";
import { rendered } from "../support/compile.js";
import { IS_LONG, sampled } from "../support/depth.js";
import { DEFINITIONS, EXPRESSIONS, PLACES, PREAMBLE, PROGRAMS, PYTHON, STATEMENTS, USES } from "./contexts.js";
import { check, fixesOf, follow, reached, type Subject, subjectOf } from "./follow.js";
import { fixSites, givesCode, INSERTED, plainHints } from "./sites.js";

/** Keeps the preamble's own names from being reported as unused. */
const USING = "_ = (n, x, yes, text, xs, counts, both, small, wide, huge, long_one, maybe, box, seen);";

function program(...items: string[]): Subject {
  return subjectOf([PREAMBLE, USING, ...items.map((item, at) => item.replaceAll("#", `${at}`))].join("\n"));
}

function fill(frame: string, part: string): string {
  return frame.replace("%", () => part);
}

function errorsOf(compilation: Compilation): string {
  const diagnostics = compilation.diagnostics.filter(({ severity }) => severity === "error");
  return rendered({ ...compilation, diagnostics });
}

/** Each of `count` mistakes has a fix. The first fixes of all make the program compile, as do the second, and so on. */
function expectMended(subject: Subject, count: number): void {
  const before = check(subject);
  const severity = ["error", "warning", "note"].find((each) => before.diagnostics.some((one) => one.severity === each));
  const faults = before.diagnostics.filter((each) => each.severity === severity);
  expect(rendered({ ...before, diagnostics: faults.filter((each) => fixesOf(each).length === 0) })).toBe("");
  expect(faults.length, rendered(before)).toBe(count);
  const choices = faults.map(fixesOf);
  for (let rank = 0; choices.some((fixes) => rank < fixes.length); rank++) {
    const after = follow(
      subject,
      choices.map((fixes) => fixes[rank] ?? fixes[0]),
    );
    expect(before.hasErrors ? errorsOf(after) : rendered(after)).toBe("");
  }
}

test("the surroundings are sound as they stand", () => {
  const samples = { int: "n", bool: "yes", string: "text" };
  const uses = Object.entries(samples).flatMap(([type, sample]) =>
    [...USES[type], ...DEFINITIONS[type]].map((use) => fill(use, sample)),
  );
  expect(rendered(check(program(...uses, ...PLACES.map((place) => fill(place, "n++;")))))).toBe("");
});

describe.each(Object.keys(EXPRESSIONS))("a mistake in an expression of type %s, wherever it stands", (type) => {
  test.each(sampled(EXPRESSIONS[type], 10))("%j", (mistake) => {
    const isOneLine = !mistake.includes("\n");
    const statements = USES[type].filter((use) => isOneLine || !use.includes("${")).map((use) => fill(use, mistake));
    const items = [
      ...statements,
      ...statements.map((statement) => `fn using# => ${statement}`),
      ...PLACES.map((place) => fill(place, statements[1])),
      ...DEFINITIONS[type].map((definition) => fill(definition, mistake)),
    ];
    expectMended(program(...items), items.length);
  });
});

test.each(sampled(STATEMENTS, 10))("a mistake in a statement, wherever it stands: %s", (mistake) => {
  expectMended(program(...PLACES.map((place) => fill(place, mistake))), PLACES.length);
});

test.each(sampled(PROGRAMS, 10))("a mistake in a program: %j", (mistake) => expectMended(program(mistake), 1));

test.each(PYTHON)("a mistake in Mini-Python: %j", (mistake) => expectMended(subjectOf(mistake, "main.py"), 1));

/** Each fix by itself takes its diagnostic away, and brings no error. */
function expectProgress(subject: Subject, stage = "types"): void {
  const before = check(subject, stage);
  for (const diagnostic of before.diagnostics) {
    for (const fix of fixesOf(diagnostic)) {
      const others = before.diagnostics.filter((each) => each !== diagnostic).map(({ message }) => message);
      const after = follow(subject, [fix], stage);
      // Recovery gives up on a statement at its first mistake, and keeps quiet about the rest of it and its names.
      const hidden = before.sources.flatMap(({ program }) => unreadParts(program));
      const [{ span, text }] = fix.edits;
      const shift = text.length - (span.end - span.start);
      const part = hidden.find(({ start, end }) => start <= span.start && span.start <= end);
      const wasHidden = (place: Span): boolean =>
        part !== undefined &&
        ((place.start >= span.start + text.length && place.start - shift <= part.end) ||
          ((place.end <= span.start || place.start - shift > part.end) &&
            part.names.some((name) => name.text === textOf(place))));
      const added = after.diagnostics.filter(({ message, severity, span }) => {
        const at = others.indexOf(message);
        if (at >= 0) others.splice(at, 1);
        return at < 0 && (severity === "error" || message === diagnostic.message) && !wasHidden(span);
      });
      expect(rendered({ ...after, diagnostics: added }), fix.title).toBe("");
    }
  }
}

function unreadParts(node): StatementOf<"invalid">[] {
  if (typeof node !== "object" || node === null || "lineStarts" in node) return [];
  return node.kind === "invalid" ? [node] : Object.values(node).flatMap(unreadParts);
}

test.each(sampled(findCases("neg"), 10).map((each) => [each.name, each] as const))(
  "the fixes of %s",
  (_, { fileName, host }) => expectProgress({ path: fileName, host }),
);

test.each(habits().filter(({ fix, repair }) => fix !== undefined || repair !== undefined))(
  "the fix of the habit $example",
  ({ example }) => {
    const subject = subjectOf(example);
    expect(check(subject, "parse").diagnostics.flatMap(fixesOf)).not.toEqual([]);
    expectProgress(subject, "parse");
  },
);

describe("where no code would compile, none is offered", () => {
  test.each([
    "var halves = (x, x); n, x = halves;",
    "fn f<T> T value -> int => return value; f(x); f(text);",
    "fn f -> int => { while true: { if yes: break; return 1; } }",
    "bump(LIMIT);",
    "n = text + n;",
    "for _ in text..2: {}",
    "bump(small);",
    "var got = peek(); println got;",
    "_ = println;",
    "if yes: { fresh = 1; } println fresh;",
    "fn f => { var total = totl; println total; }",
    "fn f => { println totl; var total = 1; println total; }",
    "LIMTI += 1;",
    "n = whle;",
    "xs.contains(1);",
    "xs.splice(0, 1);",
    "xs = xs.sorted();",
    "yes = try open().items.contains(1);",
    "match text: { 1: {} _: {} }",
    "if var done = box.close(): println done;",
    "struct Point { int across; static fn f -> int => return across; }",
    "if yes: holds() or {}; else {}",
  ])("%s", (mistake) => {
    const compilation = check(program(mistake));
    expect(compilation.hasErrors).toBe(true);
    expect(compilation.diagnostics.flatMap(fixesOf).map(({ title }) => title)).toEqual([]);
  });
});

describe("the compiler's source", () => {
  test.each([
    ["write `x * x`", true],
    ["did you mean `total`?", true],
    [`compare it, as in \`${INSERTED} != 0\``, true],
    [`write \`${INSERTED}(…)\``, false],
    ["multiply, as in `x * x`", false],
    [`\`${INSERTED}\` works on integers`, false],
  ])("whether %j gives code", (text, expected) => expect(givesCode(text)).toBe(expected));

  test("has no hint that gives code without an edit", () => {
    expect(plainHints.length).toBeGreaterThan(300);
    expect(plainHints.filter(({ text }) => givesCode(text)).map(({ name, text }) => `${name} ${text}`)).toEqual([]);
  });

  // This must come last, and needs the whole file to have run.
  test.runIf(IS_LONG)("has no fix that the tests above did not follow", () => {
    expect(fixSites.length).toBeGreaterThan(50);
    expect(fixSites.map(({ name }) => name).filter((name) => !reached.has(name))).toEqual([]);
  });
});
