import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { RUNS, SEED } from "../std/support.js";
import { requireLongRun, sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { testOnTargets } from "../support/targets.js";
import { requireTools, testWith } from "../support/tools.js";
import { askCPython, expectLikeCPython, runPython } from "./support.js";

sampleTests(2);

const PROGRAMS = join(ROOT, "test/minipython/programs");

for (const name of readdirSync(PROGRAMS)) {
  testOnTargets("run", `${name} does what it does in CPython`, async ({ platform }, context) => {
    requireTools(context, "python3");
    const source = readFileSync(join(PROGRAMS, name), "utf8");
    await expectLikeCPython([source], { platform });
    await expectLikeCPython([source], { platform, level: 0 });
  });
}

const VALUES = ["None", "True", "False", "0", "2", "-7", '""', '"ab"', '"aé"', "[]", "[1]", "[True, None]", '[1, "a"]'];
const FORMS = [
  ...["+", "-", "*", "//", "%", "==", "!=", "<", "<=", ">", ">=", "and", "or"].map((operator) => `a ${operator} b`),
  ...["a[b]", "-a", "not a", "len(a)", "list(range(a))"],
];

testWith(["python3"], "every operator treats every pair of values as CPython does", async (context) => {
  requireLongRun(context);
  const cases = FORMS.flatMap((form, id) => {
    const seconds = /\bb\b/.test(form) ? VALUES : ["0"];
    const pairs = VALUES.flatMap((a) => seconds.map((b) => [VALUES.indexOf(a), VALUES.indexOf(b)]));
    return pairs.map(([a, b]) => `print(f${id}(values[${a}], values[${b}]))\n`);
  });
  const head = `${FORMS.map((form, id) => `def f${id}(a, b): return ${form}\n`).join("")}values = [${VALUES.join(", ")}]\n`;
  const outcomes = askCPython(cases.map((line) => head + line));
  await expectLikeCPython([head + cases.filter((_, at) => outcomes[at].line === null).join("")]);

  // Each failure needs a program of its own.
  const failing = cases.filter((_, at) => outcomes[at].line !== null);
  const chosen = fc.sample(fc.constantFrom(...failing), { seed: SEED, numRuns: RUNS / 100 });
  await expectLikeCPython(chosen.map((line) => head + line));
});

testWith(["python3"], "random programs do what they do in CPython", async () => {
  const variable = fc.constantFrom("a", "b", "c");
  const literal = fc.constantFrom("0", "1", "3", "7", "True", "False", "4611686018427387904", "9223372036854775807");
  const indent = (lines) => lines.flat().map((line) => `  ${line}`);
  const { block } = fc.letrec((tie) => {
    const [e, body] = [tie("number"), tie("block")];
    const operator = fc.constantFrom("+", "-", "*", "==", "<", ">=", "and", "or");
    return {
      number: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(variable, literal),
        fc.tuple(e, operator, e).map((parts) => `(${parts.join(" ")})`),
        fc.tuple(e, fc.constantFrom("//", "%"), e).map(([a, sign, b]) => `${a} ${sign} (${b} or -1)`),
        fc.tuple(fc.constantFrom("-", "not ", "say"), e).map(([prefix, a]) => `(${prefix}(${a}))`),
        e.map((a) => `xs[(${a}) % 2 + 1]`),
      ),
      statement: fc.oneof(
        { maxDepth: 2 },
        fc.tuple(variable, e).map(([name, value]) => [`${name} = ${value}`]),
        fc.tuple(e, e).map(([index, value]) => [`xs[(${index}) % 2 + 1] = ${value}`]),
        fc.tuple(e, body, body).map(([test, yes, no]) => [`if ${test}:`, ...yes, "else:", ...no]),
        fc
          .tuple(variable, fc.constantFrom("xs", "xs + [a]", "list(range(b % 3))"), body)
          .map(([name, sequence, lines]) => [`for ${name} in ${sequence}:`, ...lines]),
      ),
      block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map(indent),
    };
  });
  const program = fc
    .array(block, { minLength: 8, maxLength: 8 })
    .map((bodies) =>
      [
        "def say(x):\n  print(x)\n  return x",
        ...bodies.flatMap((body, id) => [`def f${id}(a, b, c, xs):`, ...body, "  return [a, b, c, xs]"]),
        ...bodies.map((_, id) => `print(f${id}(${id}, 5, -3, [2, -9, 4]))`),
      ].join("\n"),
    );
  await expectLikeCPython(fc.sample(program, { seed: SEED, numRuns: RUNS / 250 }));
});

testWith(["python3"], "lists that grow in place are shared just as in CPython", async () => {
  const forms = [
    ...["A = A + [i]", "A = A + [i]", "A = A + [i]", "A = A + [i, 5]", "A = A + [len(B)]", "A = [i, i]", "A = B"],
    ...["A = A + [keep(box, B)]", "A = A + [bump(B)]", "A = same(B)", "A = [] or B", "A = box[0]", "box[0] = A"],
    ...["A[0] = A[0] + 1", "A[len(A) - 1] = 9", "for A in [B]: A = A + [7]", "if len(A + B) < 30: A = A + B"],
  ];
  const variable = fc.constantFrom("a", "b", "c");
  const statement = fc
    .tuple(fc.constantFrom(...forms), variable, variable)
    .map(([form, a, b]) => `    ${form.replaceAll("A", a).replaceAll("B", b)}`);
  const program = fc
    .array(fc.array(statement, { minLength: 8 }), { minLength: 8, maxLength: 8 })
    .map((bodies) =>
      [
        "def same(x): return x\ndef keep(box, x):\n  box[0] = same(x)\n  return 0",
        "def bump(x):\n  x[0] = x[0] + 10\n  x = x + [1]\n  x[0] = 0\n  return 1",
        ...bodies.flatMap((body, id) => [
          `def f${id}(a, b, c, box):\n  for i in list(range(4)):`,
          ...body,
          "    print([a + [], b + [], c + [], box])",
        ]),
        ...bodies.map((_, id) => `f${id}([1], [2], [3], [[4]])`),
      ].join("\n"),
    );
  await expectLikeCPython(fc.sample(program, { seed: SEED, numRuns: RUNS / 500 }));
});

test.each([
  ['print(1)\nprint(1 + "a")', "2:9: panic: unsupported operand types for `+`: int and str", "1\n"],
  ["x = 1\nx = x + [2]", "2:7: panic: unsupported operand types for `+`: int and list"],
  ["print([None] < [1])", "1:14: panic: unsupported operand types for `<`: NoneType and int"],
  ["def f(n):\n  return 1 // n\nf(0)", "2:12: panic: division by zero"],
  ["x = [1]\nx[-1] = 0", "2:1: panic: index -1 is out of range for length 1"],
  ['"ab"[0] = "c"', "1:1: panic: assigning to an element needs a list, but got str"],
  ["for x in 3: None", "1:10: panic: `for` needs a list or a string, but got int"],
  ["for i in []: x = 1\nprint(x)", "2:7: panic: `x` is read before it is assigned"],
  ["x = list(range(9223372036854775807))", "1:10: panic: a list or string holds at most 2147483647 elements"],
])("%j fails when it runs", async (source, message, stdout = "") => {
  expect(await runPython(source)).toEqual({ status: 1, stdout, stderr: `main.py:${message}\n` });
});

test("endless recursion is an error, not a crash", async () => {
  const { status, stderr } = await runPython("def f(n): return [f(n + 1)]\nf(0)");
  expect([status, stderr]).toEqual([1, expect.stringContaining("stack overflow")]);
});

test("chains of operators may be of any length", async () => {
  const chain = (term, operator) => `print(${Array(3000).fill(term).join(operator)})\n`;
  const source = `x = 1\n${chain("x", " + ")}${chain("x", " and ")}`;
  expect((await runPython(source)).stdout).toBe("3000\n1\n");
});

test("a table of integers is a new list each time", async () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => (index - 9) * 2 ** 32).join(", ");
  const source = `def table(): return [${numbers}]\ntable()[0] = None\nprint(table())\n`;
  expect((await runPython(source)).stdout).toBe(`[${numbers}]\n`);
});

testOnTargets("run", "the collector sees every list and string", async ({ platform }) => {
  const source = ["growth.py", "lists.py", "strings.py"].map((name) => readFileSync(join(PROGRAMS, name))).join("");
  expect(await runPython(source, { platform, gcStress: true })).toEqual(await runPython(source));
});

test("the command line knows a .py file, and checks names only after parsing", () => {
  const cwd = scratch({ "ok.py": "print([1])\n", "bad.py": "print(x)\n", "minipython.ul": "oops" });
  expect(ulpc(["run", "ok.py"], { cwd })).toEqual({ status: 0, stdout: "[1]\n", stderr: "" });
  expect(ulpc(["--parse-only", "bad.py"], { cwd }).status).toBe(0);
  expect(ulpc(["--type-only", "bad.py"], { cwd }).status).toBe(1);
  expect(ulpc(["--type-only", "ok.py"], { cwd }).status).toBe(0);
  expect(ulpc(["--graphviz", "ok.py"], { cwd }).status).toBe(0);
});
