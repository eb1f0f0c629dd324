/** The module `csv` against Python's. Each input is also read in random pieces, which must make no difference. */
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { PROGRAMS, programRunner, RUNS, SEED } from "./support.js";

type Rows = string[][];

interface Answer {
  written: string;
  rows: Rows;
  failure: { kind: string; line: number } | null;
}

const sample = <T>(arbitrary: fc.Arbitrary<T>): T[] => fc.sample(arbitrary, { seed: SEED, numRuns: RUNS });
const hexOf = (text: string) => Buffer.from(text).toString("hex");
const withoutEmpty = (rows: Rows) => rows.filter((row) => row.some((cell) => cell !== ""));

const asLines = (requests: object[]) => requests.map((request) => `${JSON.stringify(request)}\n`).join("");

function answersTo<T>(requests: object[], output: string): T[] {
  const answers = output.split("\n").slice(0, -1);
  expect(answers).toHaveLength(requests.length);
  return answers.map((line) => JSON.parse(line));
}

const runEcho = programRunner("csv_echo.ul");

const ours = async (requests: { rows?: Rows; hex?: string; separator?: string }[]): Promise<Answer[]> =>
  answersTo(requests, await runEcho(asLines(requests)));

const python = <T>(requests: object[]): T[] =>
  answersTo(requests, execute("python3", [join(PROGRAMS, "csv_oracle.py")], { input: asLines(requests) }).stdout);

const textOf = (units: string[], maxLength: number) => fc.string({ unit: fc.constantFrom(...units), maxLength });
const UNITS = [...'ab1 ,;\t"\né😀'];
const separator = fc.constantFrom(",", ";", "\t", "|");
const rowsOf = (cell: fc.Arbitrary<string>) => fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 6 });
const saving = {
  quotesAll: fc.boolean(),
  ending: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom("utf-8", "utf-8-sig", "utf-16"),
};

testWith(["python3"], "what Python writes is read, in each encoding and with each line ending", async () => {
  const files = sample(fc.record({ rows: rowsOf(textOf(UNITS, 5)).map(withoutEmpty), separator, ...saving }));
  const answers = await ours(python<string>(files).map((hex, at) => ({ hex, separator: files[at].separator })));
  for (const [at, { rows }] of files.entries()) expect(answers[at]).toMatchObject({ rows, failure: null });
});

testWith(["python3"], "what is written is read by Python", async () => {
  const tables = sample(fc.record({ rows: rowsOf(textOf([...UNITS, "\r", "|"], 5)), separator }));
  const answers = await ours(tables);
  const requests = answers.map(({ written }, at) => ({
    text: written,
    separator: tables[at].separator,
    isUniversal: false,
  }));
  expect(python<Rows>(requests)).toEqual(tables.map(({ rows }) => rows));
});

testWith(["python3"], "damaged text is read as Python reads it, or refused when Python refuses it", async () => {
  const texts = sample(
    fc.record({ text: textOf([...'ab,,;"""\r\n '], 14), separator, isUniversal: fc.constant(true) }),
  );
  const answers = await ours(texts.map(({ text, separator }) => ({ hex: hexOf(text), separator })));
  for (const [at, expected] of python<Rows | null>(texts).entries()) {
    const { rows, failure } = answers[at];
    expect(failure ? null : withoutEmpty(rows), JSON.stringify(texts[at])).toEqual(expected && withoutEmpty(expected));
  }
});

testWith(["python3"], "the separator of a table with a plain header is detected, whatever its cells hold", async () => {
  const table = fc.integer({ min: 2, max: 4 }).chain((width) => {
    const row = (cell: fc.Arbitrary<string>) => fc.array(cell, { minLength: width, maxLength: width });
    return fc.tuple(row(fc.constantFrom("name", "a b")), fc.array(row(textOf(UNITS, 4)), { maxLength: 5 }));
  });
  const rows = table.map(([header, body]) => withoutEmpty([header, ...body]));
  const files = sample(fc.record({ rows, separator: fc.constantFrom(",", ";", "\t"), ...saving }));
  const answers = await ours(python<string>(files).map((hex) => ({ hex })));
  for (const [at, file] of files.entries())
    expect(answers[at], JSON.stringify(file)).toMatchObject({ rows: file.rows, failure: null });
});

test("any bytes give rows or a failure with a line", async () => {
  const byte = fc.oneof(fc.constantFrom(...Buffer.from(',;\t"\r\n\0a'), 0xd8, 0xdc), fc.nat(255));
  const start = fc.constantFrom("", "", "fffe", "feff", "efbbbf", "efbb", hexOf("sep="));
  const inputs = sample(fc.tuple(start, fc.array(byte, { maxLength: 30 })));
  const answers = await ours(inputs.map(([head, bytes]) => ({ hex: head + Buffer.from(bytes).toString("hex") })));
  for (const { failure } of answers) expect(failure?.line ?? 1).toBeGreaterThan(0);
});

test("long cells, rows and gaps take linear time, even a byte at a time", async () => {
  const size = 300_000;
  const texts = ["a".repeat(size), `"${'""\r\n'.repeat(size / 4)}"`, `${",".repeat(size)}a`, `${"\r\n".repeat(size)}"`];
  const [bare, quoted, wide, open] = await ours(texts.map((text) => ({ hex: hexOf(text) })));
  expect([bare.rows[0][0].length, quoted.rows[0][0].length, wide.rows[0].length]).toEqual([size, size / 2, size + 1]);
  expect(open.failure).toMatchObject({ kind: "UnclosedQuote", line: size + 1 });
});
