/** Runs the programs of examples/, and checks their results against what is known of each problem. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildInput, compileInput, type RunOptions, rendered, runExecutable, runFile } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";

sampleTests(3);

const EXAMPLES = join(ROOT, "examples");

async function linesOf(name: string, options?: RunOptions): Promise<string[]> {
  const { status, stdout, stderr } = await runFile(join(EXAMPLES, name), options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout.split("\n").slice(0, -1);
}

test("each example is listed, formatted, and free of warnings", () => {
  const listing = readFileSync(join(EXAMPLES, "README.md"), "utf8");
  for (const name of readdirSync(EXAMPLES).filter((each) => each !== "README.md")) {
    // The text of its link is what to run: a file, or a whole folder.
    const listed = new RegExp(`\\[(${name}.*?)\\]\\(${name}`).exec(listing)?.[1];
    expect(listed, name).toBeDefined();
    expect(rendered(compileInput({ path: join(EXAMPLES, listed) }, { stopAfter: "types" }))).toBe("");
  }
  expect(ulpc(["fmt", "--check", EXAMPLES])).toMatchObject({ status: 0 });
});

test("hello", async () => {
  expect(await linesOf("hello.ul")).toEqual(["Hello, world!"]);
});

test("word_frequency", async () => {
  const lines = await linesOf("word_frequency.ul", { input: "It's a cat. A cat!\nA Zoë, 42\n" });
  expect(lines.map((line) => line.split(/ +/))).toEqual([
    ["a", "3", "#".repeat(30)],
    ["cat", "2", "#".repeat(20)],
    ["it's", "1", "#".repeat(10)],
    ["zoë", "1", "#".repeat(10)],
  ]);
  expect(await linesOf("word_frequency.ul")).toEqual([]);
});

test("sudoku keeps the clues, and has each digit once in each row, column and box", async () => {
  const cells = (await linesOf("sudoku.ul")).join("").replaceAll(" ", "");
  const clues = readFileSync(join(EXAMPLES, "sudoku.ul"), "utf8").match(/(?<=")[.\d]{9}(?=")/g) ?? [];
  expect(cells).toMatch(new RegExp(`^${clues.join("")}$`));
  const row = (cell: number) => Math.floor(cell / 9);
  const box = (cell: number) => Math.floor(cell / 27) * 3 + Math.floor((cell % 9) / 3);
  for (const group of [row, (cell: number) => cell % 9, box]) {
    expect(new Set([...cells].map((digit, cell) => `${digit} in ${group(cell)}`)).size).toBe(81);
  }
});

test("shortest_path wades through the one row of water that it must", async () => {
  const lines = await linesOf("shortest_path.ul");
  // 31 steps on open ground and 4 in water.
  expect(lines.pop()).toBe("cost: 51");
  expect(lines.join("").match(/[oE]/g)).toHaveLength(35);
});

test("calculator", async () => {
  const answers = {
    "r = 2.5": "2.5",
    "2 * r^2": "12.5",
    "-2^2": "-4.0",
    "2^3^2": "512.0",
    "8 - 2 - (1 + 1) / 4": "5.5",
    "(1 + 2": "error: a ( is not closed",
    "1 2": "error: expected an operator",
    "1 +": "error: the line ends too early",
    x: "error: x has no value",
    "1.2.3": "error: 1.2.3 is not a number",
  };
  expect(await linesOf("calculator.ul", { input: Object.keys(answers).join("\n") })).toEqual(Object.values(answers));
});

test("ray_tracer draws an empty sky, and a sphere that is lit from the left", async () => {
  const lines = await linesOf("ray_tracer.ul");
  expect(lines.map((line) => line.length)).toEqual(Array(26).fill(78));
  expect(lines[0].trim()).toBe("");
  expect(lines[6].trim()).toMatch(/^@+%+#+\*+\++=+-$/);
  expect(await linesOf("ray_tracer.ul", { level: 0 })).toEqual(lines);
});

testWith(["cc", "/usr/include/sqlite3.h"], "sqlite", async () => {
  expect(await linesOf("sqlite.ul", { libraries: ["sqlite3"] })).toEqual([
    "refused: UNIQUE constraint failed: moons.name",
    "Jupiter  Ganymede  2634 km",
    "Saturn   Titan     2575 km",
    "Earth    Moon      1737 km",
  ]);
});

testWith(["python3"], "queens prints what CPython does", async () => {
  const lines = await linesOf("queens.py");
  expect(lines).toContain("[8, 92]");
  expect(`${lines.join("\n")}\n`).toBe(execute("python3", [join(EXAMPLES, "queens.py")]).stdout);
});

test("csv2json converts files and its input, and writes nothing after a mistake", async () => {
  const program = await buildInput({ path: join(EXAMPLES, "csv2json/main.ul") });
  const cwd = scratch({ "ragged.csv": "a,b\n1\n", "numbers.csv": "n\n2\n" });
  const run = (args: string[], input?: string) => runExecutable(program, { args, input, cwd });
  const cities = [
    { city: "Dresden", postcode: "01067", population: 563311, note: "on the Elbe, in Saxony" },
    { city: "Zürich", postcode: "8001", population: 427721, note: null },
  ];

  expect(run(["--separator", ";", "--text"], "a;b\n1;2").stdout).toBe('[{"a":"1","b":"2"}]\n');
  const saved = Buffer.from("\ufeffitem;price\r\n;\r\ntea;1.234,50\r\nmilk;2\r\n", "utf16le");
  expect(runExecutable(program, { input: saved }).stdout).toBe(
    '[{"item":"tea","price":1234.5},{"item":"milk","price":2.0}]\n',
  );
  expect(run([], "1,5;2,5")).toMatchObject({ status: 1, stderr: expect.stringMatching(/ambiguous.*--separator/) });
  expect(run(["-", "numbers.csv"], "n\n1\nn/a")).toEqual({
    status: 0,
    stdout: '[{"n":"1"},{"n":"n/a"},{"n":"2"}]\n',
    stderr: 'csv2json: standard input: note: the column n is left as text, since line 3 has "n/a"\n',
  });
  expect(run([join(EXAMPLES, "csv2json/testdata/cities.csv"), "--output", "out.json"]).status).toBe(0);
  expect(run(["ragged.csv", "--output", "out.json"])).toMatchObject({
    status: 1,
    stderr: "csv2json: ragged.csv: line 2: expected 2 fields, but found 1\n",
  });
  expect(run(["absent.csv"])).toMatchObject({ status: 1, stderr: expect.stringContaining("absent.csv") });
  expect(run(["--fast"]).status).toBe(2);
  expect(JSON.parse(readFileSync(join(cwd, "out.json"), "utf8"))).toEqual(cities);
});

test("ordered_map", async () => {
  const lines = await linesOf("ordered_map/main.ul", { input: "The zebra met\nthe cat\n" });
  expect(lines.map((line) => line.replace(/ +/g, " "))).toEqual([
    "{cat: 1, met: 1, the: 2, zebra: 1}",
    ...["met 1", "the 2", "zebra 1"],
  ]);
});

test("serializer", async () => {
  expect(await linesOf("serializer/main.ul")).toEqual([
    '((author "Ada") (revision 1) (size (640 480)) (root (Group (Dot (Circle 2.5)))) (title ()))',
    "true",
    `expected a number of type int at byte ${'((author "Ada") (size (640 '.length}`,
  ]);
});

test.each([
  ["csv2json", 10],
  ["ordered_map", 5],
  ["serializer", 5],
])("%s passes its own tests", (name, count) => {
  expect(ulpc(["test", join(EXAMPLES, name)])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`\n${count} passed`),
  });
});
