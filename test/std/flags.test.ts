import fc from "fast-check";
import { expect, test } from "vitest";
import { buildInput, diagnosticsOf, runExecutable } from "../support/compile.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { programRunner, RUNS, SEED } from "./support.js";

/** What programs/flags_echo.ul prints, by way of Python's GNU-style getopt. */
const GETOPT = `
import getopt, json, sys
for line in sys.stdin.buffer:
    try:
        given, files = getopt.gnu_getopt(json.loads(line), "avo:I:", ["all", "verbose", "output=", "include-dir="])
    except getopt.GetoptError as error:
        known = {"requires argument": "MissingValue", "must not have": "BadValue", "not recognized": "UnknownFlag"}
        print(json.dumps(next(kind for words, kind in known.items() if words in error.msg)))
        continue
    values = lambda *names: [value for name, value in given if name in names]
    print(json.dumps({
        "all": len(values("-a", "--all")) > 0,
        "verbose": len(values("-v", "--verbose")),
        "output": ([None] + values("-o", "--output"))[-1],
        "include_dir": values("-I", "--include-dir"),
        "files": files,
    }))
`;

const jsonLines = (text: string): unknown[] =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

const runEcho = programRunner("flags_echo.ul");

async function echo(commandLines: string[][]) {
  const input = commandLines.map((args) => `${JSON.stringify(args)}\n`).join("");
  return { input, answers: jsonLines(await runEcho(input)) };
}

testWith(["python3"], "command lines mean what they mean to getopt", async () => {
  // Left out are the forms in which we differ by design: prefixes, negative numbers and `--all=…`.
  const group = fc.string({ unit: fc.constantFrom(..."aavvvoIxé="), minLength: 1, maxLength: 4 });
  const value = fc.constantFrom("", "-", "--", "a", "a b", "x=y", "é");
  const argument = fc.oneof(
    value,
    group.map((letters) => `-${letters}`),
    fc.constantFrom("--all", "--verbose", "--output", "--include-dir", "-o", "-I", "--zero"),
    fc.tuple(fc.constantFrom("output", "include-dir", "output", "verbose"), value).map((pair) => `--${pair.join("=")}`),
  );
  const commandLines = fc.sample(fc.array(argument, { maxLength: 6 }), { seed: SEED, numRuns: RUNS });
  const { input, answers } = await echo(commandLines);
  const expected = jsonLines(execute("python3", ["-c", GETOPT], { input }).stdout);
  expect(expected).toHaveLength(RUNS);
  for (const [at, args] of commandLines.entries()) expect(answers[at], args.join(" ")).toEqual(expected[at]);
});

test("any arguments give options or a failure", async () => {
  const piece = fc.oneof(
    fc.constantFrom("-", "--", "=", "no-", "all", "help", "h", "1", "."),
    fc.string({ unit: "binary" }),
  );
  const argument = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(""));
  const commandLines = fc.sample(fc.array(argument, { maxLength: 4 }), { seed: SEED, numRuns: RUNS });
  const long = [[`--${"x".repeat(300_000)}`], [`-${"v".repeat(300_000)}`], Array(100_000).fill("-Ia")];
  expect((await echo([...commandLines, ...long])).answers).toHaveLength(RUNS + long.length);
});

test("parse_or_exit prints the help or the mistake, and exits", async () => {
  const text = `import flags;
    struct Options { int count = 1; }
    struct Greedy { @tag("positional") int[] a; @tag("positional") int[] b; }
    var options = flags.parse_or_exit.<Options>(about: "Counts.", version: "1.2");
    if options.count == 0: try flags.parse.<Greedy>([]);
    println options;`;
  const program = await buildInput({ path: "main.ul", text }, { level: 0, verify: false });
  const run = (...args: string[]) => runExecutable(program, { args });
  expect(run("--count=2")).toEqual({ status: 0, stdout: "Options(count: 2)\n", stderr: "" });
  expect(run("--count=0")).toMatchObject({ status: 1, stderr: expect.stringContaining("panic: A and B cannot both") });
  expect(run("--version")).toEqual({ status: 0, stdout: expect.stringMatching(/^program\S* 1\.2\n$/), stderr: "" });
  expect(run("--help")).toEqual({
    status: 0,
    stdout: expect.stringMatching(
      /^Usage: program\S* \[OPTIONS\]\n\nCounts\.\n\nOptions:\n +--count N +\(default: 1\)\n/,
    ),
    stderr: "",
  });
  expect(run("--cont")).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^program\S*: unknown flag --cont; did you mean --count\?\nRun `program\S* --help`/),
  });
});

const WRONG_FIELDS = {
  "Map<string, int> sizes;": "no form for `Map<string, int>`",
  '@tag("short", "ab") bool a;': "must be one ASCII character",
  '@tag("short", "x") bool a; @tag("short", "x") bool b;': "`a` and `b` have the same short name",
  'bool a; @tag("long", "a") bool b;': "`a` and `b` have the same name",
  '@tag("count") bool a;': "it is no integer",
  '@tag("command") string a;': "`string` has no variants",
  "@skip fn() a;": "needs a default",
};

test("fields that have no meaning do not compile", () => {
  const uses = Object.keys(WRONG_FIELDS).map((fields, i) => `struct O${i} { ${fields} } try flags.parse.<O${i}>([]);`);
  const diagnostics = diagnosticsOf(["import flags;", ...uses].join("\n"));
  for (const message of Object.values(WRONG_FIELDS)) expect(diagnostics).toContain(message);
});
