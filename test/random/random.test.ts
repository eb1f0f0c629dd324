/** A quick, fixed set of random programs. run.mjs tries many more. */

import { describe, expect, test } from "vitest";
import { sampled, variants } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { HOST_PLATFORM, requireX64Linux } from "../support/host.js";
import { TEST_TARGETS } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { ENTRY, faultOf, judge, modesOn, OPTIMISED, type Subject, UNOPTIMISED } from "./check.js";
import { FAMILIES } from "./families.js";
import { FORMS } from "./forms.js";
import { evaluate, generate, sourceOf } from "./program.js";
import { reduce } from "./reduce.js";
import { reduceLines } from "./reduce-lines.js";

const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);

const SEEDS = {
  evaluated: 54,
  kernels: 6,
  vectors: 12,
  startup: 24,
  recursion: 8,
  meddling: 4,
  decoding: 4,
  floats: 3,
};

/** An emulator is slow, and most of what these programs try does not depend on the target. */
const EMULATED_SEEDS = {
  evaluated: 9,
  kernels: 1,
  vectors: 6,
  startup: 2,
  recursion: 2,
  meddling: 1,
  decoding: 1,
  floats: 2,
};

describe.each(variants(TEST_TARGETS))("$platform", ({ platform, launcher, needs }) => {
  const { evaluated, ...families } = launcher.length === 0 ? SEEDS : EMULATED_SEEDS;

  for (const seed of sampled(seeds(evaluated), 6)) {
    testWith(needs.run, `the program of seed ${seed} does what the rules say, optimised and not`, async () => {
      const { program, expected } = generate(seed);
      for (const mode of modesOn(platform, [UNOPTIMISED, OPTIMISED])) {
        expect(await faultOf(sourceOf(program), expected, mode, scratch()), mode.name).toBeUndefined();
      }
    });
  }

  describe.each(Object.entries(families))("%s", (family, count) => {
    for (const seed of sampled(seeds(count), 6)) {
      testWith(needs.run, `seed ${seed} ends by no signal, and does the same in each mode`, async () => {
        const subject = FAMILIES[family](seed);
        const verdict = await judge({ ...subject, modes: modesOn(platform, subject.modes) }, scratch());
        expect(verdict.kind, JSON.stringify(verdict)).toMatch(/sound|refused/);
      });
    }
  });
});

test("the programs above run each form that the generator keeps count of", () => {
  const met = new Set(seeds(SEEDS.evaluated).flatMap((seed) => [...(generate(seed).expected.forms ?? [])]));
  expect(FORMS.filter((form) => !met.has(form))).toEqual([]);
});

test("the hazardous programs above let other code in by each of these forms", () => {
  const forms = {
    "own ==": /fn == .*meddle/,
    "own hash in a key": /(Map|Set)<R\d+/,
    "[]": /println v\S+\[(after.*|draw\(2\))\]/,
    "[]=": /\[draw\(2\)\] \+?= /,
    "contains and unary minus": /"s1"\)* in \S+, -/,
    "loop with a label": /l\d+: for /,
    "labelled jump": /or (break|next) l\d+/,
    embedding: /embed [RC]\d+/,
    default: /int (late|times) = step\d+\(\)/,
    reflection: /static for v\d+ in/,
  };
  const families = ["startup", "recursion", "meddling", "decoding"] as const;
  const text = families
    .flatMap((family) => seeds(SEEDS[family]).flatMap((seed) => Object.values(FAMILIES[family](seed).files)))
    .join("\n");
  expect(Object.keys(forms).filter((name) => !forms[name].test(text))).toEqual([]);
});

test("a seed always gives the same program", () => {
  expect(sourceOf(generate(7).program)).toBe(sourceOf(generate(7).program));
  for (const write of Object.values(FAMILIES)) expect(write(7)).toEqual(write(7));
});

test("a run that differs from what is expected is a fault", async () => {
  const [mode] = modesOn(HOST_PLATFORM, [OPTIMISED]);
  const fault = (text: string, panic?: string) => faultOf(text, { stdout: "1\n", panic }, mode, scratch());
  expect(await fault("println 2;")).toBe("wrong output");
  expect(await fault('println 1; panic("no");')).toBe("unexpected panic");
  expect(await fault("println 1;", "division by zero")).toBe("wrong or missing panic");
});

describe("where the output is not known", () => {
  const verdictOn = (text: string, changes: Partial<Subject> = {}) =>
    judge(
      { files: { [ENTRY]: text }, trials: 2, mayBeRefused: false, modes: [UNOPTIMISED, OPTIMISED], ...changes },
      scratch(),
    );

  test("a signal is a fault, also in a trial after one that panics", async () => {
    requireX64Linux();
    const text = `import io;
      for trial in try io.read_all().to_int()..2: {
        println "trial", trial;
        assert trial > 0;
        Ptr<int> null;
        unsafe { println null[0]; }
      }`;
    expect(await verdictOn(text)).toMatchObject({ summary: "ended with SIGSEGV at -O0" });
  });

  test("a difference between modes is a fault", async () => {
    requireX64Linux();
    const text = 'import os; println try os.read_file("program").len;';
    expect(await verdictOn(text)).toMatchObject({ summary: "differs optimised" });
  });

  test("an error is a fault only in a program that keeps the rules", async () => {
    expect(await verdictOn("println x;")).toMatchObject({ kind: "faulty" });
    expect(await verdictOn("println x;", { mayBeRefused: true })).toMatchObject({ kind: "refused" });
  });
});

test("the reducer keeps the property that it is given, and little else", async () => {
  const { program } = generate(3);
  const before = program.text().length;
  await reduce(program, async () => Boolean(evaluate(program)?.stdout));
  expect(evaluate(program)?.stdout).toBeTruthy();
  expect(program.text().length).toBeLessThan(before / 5);
});

test("the reducer of lines drops and unwraps whole statements", async () => {
  const files = { a: "one;\nif x: {\n  two;\n  for y: {\n    three;\n  }\n}", b: "fn f => {\n  four;\n}\nfive;" };
  const stillFails = async ({ a, b }: Record<string, string>) => a.includes("three") && b.includes("fn f");
  expect(await reduceLines(files, stillFails)).toEqual({ a: "three;", b: "fn f => {\n}" });
});
