/** Holds `regex` to Go's `regexp`, and its Unicode classes to Node's. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Host } from "../../src/source/host.js";
import { fileHost } from "../../src/toolchain/host.js";
import { buildInput, type RunOptions, runExecutable, runSource } from "../support/compile.js";
import { ROOT, scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { ARM64, WASM } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { doubtfulCases, type RegexCase, wellFormedCases } from "./regex-cases.js";
import { PROGRAMS, RUNS, SEED } from "./support.js";

let oracle: Uint8Array | undefined;
let usualAnswerer: Promise<Uint8Array> | undefined;

function answererFor(options?: RunOptions): Promise<Uint8Array> {
  if (options) return buildInput({ path: join(PROGRAMS, "regex_answers.ul") }, { verify: false, ...options });
  usualAnswerer ??= answererFor({});
  return usualAnswerer;
}

function buildOracle(): Uint8Array {
  const program = join(scratch(), "oracle");
  expect(execute("go", ["build", "-o", program, join(PROGRAMS, "regex_oracle.go")])).toMatchObject({ status: 0 });
  return readFileSync(program);
}

/** Gives the share of the patterns that both refuse. */
async function expectAsGo(cases: readonly RegexCase[], options?: RunOptions): Promise<number> {
  const hex = (field: string | Buffer) => Buffer.from(field).toString("hex");
  const input = cases.map((each) => `${[each.pattern, each.template, ...each.texts].map(hex)}\n`).join("");
  oracle ??= buildOracle();
  const answerer = await answererFor(options);
  const outcomes = [runExecutable(answerer, { ...options, input }), runExecutable(oracle, { input })];
  for (const { status, stderr } of outcomes) expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const [ours, theirs] = outcomes.map(({ stdout }) => stdout.split("\n"));
  const differences = cases.flatMap(({ pattern, template, texts }, at) => {
    if (theirs[at] === "unknown" || ours[at] === theirs[at]) return [];
    const [got, wanted] = [ours[at].split(";"), theirs[at].split(";")];
    const part = wanted.findIndex((answer, index) => answer !== got[index]);
    return [
      { pattern: `${pattern}`, template, text: `${texts[part - 1] ?? ""}`, got: got[part], wanted: wanted[part] },
    ];
  });
  expect(differences.sort((a, b) => a.pattern.length - b.pattern.length).slice(0, 5)).toEqual([]);
  return theirs.filter((answer) => answer === "refused").length / cases.length;
}

const sample = (cases: fc.Arbitrary<RegexCase>, share: number, salt: number) =>
  fc.sample(cases, { seed: SEED * 10 + salt, numRuns: Math.ceil(RUNS * share) });

/** The module with other values for some constants, so that small cases take the paths of large ones. */
function hostWith(constants: Record<string, number>): Host {
  const readFile = (path: string) => {
    const bytes = fileHost.readFile(path);
    if (bytes === undefined || !path.includes("/std/regex/")) return bytes;
    const text = Buffer.from(bytes).toString();
    return Buffer.from(text.replace(/(?<=^const (\w+) = ).*(?=;)/gm, (value, name) => `${constants[name] ?? value}`));
  };
  for (const [name, value] of Object.entries(constants)) {
    const texts = fileHost.listFolder(join(ROOT, "std/regex"))?.map((file) => readFile(join(ROOT, "std/regex", file)));
    expect(texts?.join("")).toContain(`const ${name} = ${value};`);
  }
  return { ...fileHost, readFile, readSnapshot: undefined };
}

testWith(["go"], "finds, replaces and splits as Go does", async () => {
  expect(await expectAsGo(sample(wellFormedCases, 0.7, 0))).toBeLessThan(0.05);
});

testWith(["go"], "refuses the patterns that Go does", async () => {
  const refused = await expectAsGo(sample(doubtfulCases, 0.7, 1));
  expect(refused).toBeGreaterThan(0.25);
  expect(refused).toBeLessThan(0.75);
});

testWith(["go"], "agrees with Go when every cache and table is too small", async () => {
  const host = hostWith({
    MAX_CACHE_BYTES: 400,
    MAX_BACKTRACK_STEPS: 0,
    MAX_THREAD_SLOTS: 60,
    MAX_REFINEMENT_STEPS: 3,
    MAX_LITERAL: 4,
  });
  await expectAsGo(sample(wellFormedCases, 0.3, 2), { host, level: 0 });
});

testWith(["go"], "agrees with Go on wasm", async () => {
  await expectAsGo(sample(wellFormedCases, 0.1, 3), { platform: WASM.platform });
});

// In the usual run, the module's own tests cover ARM64, and the test of tasks below covers the collector.
describe.runIf(process.env.FUZZ_RUNS)("in a long run", () => {
  testWith(["go", ...ARM64.needs.run], "agrees with Go on arm64-linux", async () => {
    await expectAsGo(sample(wellFormedCases, 0.1, 4), { platform: ARM64.platform });
  });

  testWith(["go"], "agrees with Go under --gc-stress", async () => {
    await expectAsGo(sample(wellFormedCases, 0.01, 5), { gcStress: true });
  });
});

const TABLES = readFileSync(join(ROOT, "std/regex/unicode_tables.ul"), "utf8");
const testWithSameUnicode = test.runIf(TABLES.startsWith(`// Unicode ${process.versions.unicode},`));

testWithSameUnicode("the Unicode tables are what their script prints", () => {
  expect(execute(process.execPath, [join(ROOT, "scripts/unicode-tables.mjs")]).stdout).toBe(TABLES);
});

testWithSameUnicode("classes and case folding cover the code points that Node's do", async () => {
  const points = Array.from({ length: 0x110000 }, (_, point) => point).filter((point) => point >> 11 !== 0xd800 >> 11);
  const all = points.map((point) => String.fromCodePoint(point)).join("");
  const cased = all.match(/\p{Changes_When_Casemapped}|\p{Cased}/gu) ?? [];
  const categories = ["L", "Cased_Letter", "Mn", "C", "punct", "Assigned"];
  const scripts = ["Common", "Han", "Zanabazar_Square"];
  const source = `import io; import regex;
    var parts = io.read_all().split("\\n\\n");
    for name in parts[0].words(): {
      println (try regex.compile("\\\\p{\${name}}+")).find_all(parts[2]).map(fn run => run.text.len).join(",");
    }
    for letter in parts[1].split(""): println (try regex.compile("(?i)" + letter)).find_all(parts[1]).join("");`;
  const letters = cased.join("");
  const { stdout, stderr } = await runSource(source, {
    verify: false,
    input: [[...categories, ...scripts].join(" "), letters, all].join("\n\n"),
  });
  const runLengths = (name: string) =>
    all.match(new RegExp(`\\p{${name}}+`, "gu"))?.map((run) => Buffer.byteLength(run));
  expect(stdout.split("\n"), stderr).toEqual([
    ...[...categories, ...scripts.map((name) => `Script=${name}`)].map((name) => `${runLengths(name)}`),
    ...cased.map((letter) => letters.match(new RegExp(letter, "giu"))?.join("")),
    "",
  ]);
});

test("a Regex and a Match work in other tasks, whatever they have cached", async () => {
  const source = `import regex;
    var pair = try regex.compile(\`(?i)(?<key>\\pL+)=(\\d+)\`);
    fn last_key regex.Regex given, string text -> regex.Match? => return given.find_all(text).last();
    println pair.find("é=1");
    var found = try (spawn last_key(pair, "a=1 Ω=22")).wait() or panic("no match");
    println found.named("key"), found.span(2);
    var lines = ["x=1", "-", "yz=34"];
    println lines.parallel_map(fn line => pair.replace(line, "$2$key")), pair.find("b=5");`;
  expect(await runSource(source, { verify: false, level: 0, gcStress: true })).toEqual({
    status: 0,
    stdout: 'é=1\nΩ (7, 9)\n["1x", "-", "34yz"] b=5\n',
    stderr: "",
  });
});
