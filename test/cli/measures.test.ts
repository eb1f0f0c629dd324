/** `ulpc test --bench` and `--coverage`. */

import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { runPipeline } from "../../src/driver/pipeline.js";
import { printModule } from "../../src/ir/print.js";
import { fileHost } from "../../src/toolchain/host.js";
import { describeSamples } from "../../src/tools/test/samples.js";
import { sampleTests } from "../support/depth.js";
import { testOnTargets } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { project } from "./support.js";

sampleTests(3);

const BENCHMARKS = `class Pair { i64 a; i64 b; }
fn test_other => panic("no");
fn bench_nothing => {}
fn bench_pair -> Pair => return Pair(1, 2);
fn bench_parse -> int! => return try "42".to_int();
fn bench_wrong -> ! => { _ = try "x".to_int(); }
`;

testOnTargets("run", "a benchmark reports the time and the bytes of a call", ({ flags }) => {
  const { status, stdout } = project({ "a_test.ul": BENCHMARKS }).ulpc("test", "--bench", ...flags);
  const figures = (name: string, bytes: number) =>
    new RegExp(
      `ok   bench_${name}: [\\d.]+ [nµm]s ± [\\d.]+%, ${bytes} B ± 0.0% allocated \\(\\d+ samples of [\\d,]+ calls?\\)`,
    );
  for (const [name, bytes] of [
    ["nothing", 0],
    ["pair", 16],
    ["parse", 0],
  ] as const)
    expect(stdout).toMatch(figures(name, bytes));
  expect(stdout).toMatch(/FAIL bench_wrong\n.*a_test.ul:6:\d+: failed: /);
  expect([status, stdout.includes("test_other")]).toEqual([1, false]);
});

test("benchmarks are picked by name, and are no concern of a plain test", () => {
  const here = project({
    "a_test.ul": BENCHMARKS,
    "b_test.ul": "fn bench_helper int n => println n;\nfn test_b => {}\n",
  });
  expect(here.ulpc("test", "--bench", "--run-only", "pair", "--reporter", "tap", "a_test.ul").stdout).toMatch(
    /^TAP.*\n# .*16 B.*\nok 1 .*bench_pair\n1..1\n$/,
  );
  expect(here.ulpc("test", "b_test.ul").status).toBe(0);
  expect(here.ulpc("test", "--bench", "b_test.ul").stdout).toContain(
    "the benchmark `bench_helper` must take no parameters",
  );
});

test.each([
  ["a dropped result", "{ scramble(3); }"],
  ["a returned one", "{ return scramble(3); }"],
  ["a variable that nothing reads", "{ var x = i64(3); for i in 0..1000: x = x * 987654321 + i; }"],
])("the optimiser keeps the work behind %s", (_, body) => {
  const text = `fn scramble i64 x -> i64 => return x * 987654321;\nfn bench_it => ${body}`;
  const { module } = runPipeline({ path: "a_test.ul", text }, { host: fileHost, measure: "bench" });
  expect(module && /mul\.i64 .*\b987654321L/.test(printModule(module))).toBe(true);
});

test("the figures are medians, and the spread is half of the middle half", () => {
  const samples = [900, 1000, 1100, 1200, 50_000].map((each) => ({
    calls: 2000,
    nanoseconds: 2000 * each,
    bytes: 2000 * 2048,
  }));
  expect(describeSamples(samples)).toBe("1.1 µs ± 9.1%, 2 KiB ± 0.0% allocated (5 samples of 2,000 calls)");
});

/** Each line that can run ends with how often it does. */
const SIGNS = `const LIMIT = 3;

pub fn sign int n -> string => { // 3
  defer note(); // 3
  if n < 0: { // 3
    return "minus"; // 1
  } else if n == 0: { // 2
    panic("zero"); // 0
  }
  static if LIMIT > 5: println "never compiled";
  var total = 0; // 2
  for i in 0..n: { // 2
    total += i; // 5
  }
  return match total: { // 2
    1: "two"; // 1
    3: "three"; // 1
    _: "many"; // 0
  };
}

fn note => {} // 3

pub fn unused<T> T value -> T => { // 0
  return value; // 0
}
`;
const COVERED = {
  "package.json": '{ "ulp": {} }',
  "src/signs.ul": SIGNS,
  "src/signs_test.ul": 'fn test_minus => { _ = sign(-1); panic("on"); }\nfn test_two => { _ = sign(2); }\n',
  "src/whole_test.ul": "import signs;\nfn test_task -> ! => { _ = try (spawn signs.sign(3)).wait(); }\n",
  "src/main.ul": "println 1;\n",
};

testOnTargets("run", "coverage adds up the counts of all the programs and tasks", ({ flags }) => {
  const here = project(COVERED);
  const { status, stdout } = here.ulpc("test", "--coverage", ...flags);
  expect(status).toBe(1);
  expect(stdout.split("\n\n").at(-1)).toBe(
    [
      "file          lines  run  share  not run",
      "src/main.ul       1    0   0.0%  1",
      "src/signs.ul     16   12  75.0%  8, 18, 24-25",
      "total            17   12  70.5%\n",
    ].join("\n"),
  );
  const record = here.read("coverage/lcov.info").split("end_of_record\n")[1];
  const expected = SIGNS.split("\n").flatMap(
    (line, index) => /\/\/ (\d+)$/.exec(line)?.[1].replace(/^/, `DA:${index + 1},`) ?? [],
  );
  expect(record.match(/^DA:.*/gm)).toEqual(expected);
  expect(record.match(/^FNDA:.*/gm)).toEqual(["FNDA:3,sign", "FNDA:3,note", "FNDA:0,unused"]);
});

testWith(["genhtml"], "genhtml reads it", () => {
  const here = project(COVERED);
  here.ulpc("test", "--lcov", "out/all.info");
  expect(here.run("genhtml", "out/all.info", "-o", "html")).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringContaining("(12 of 17 lines)"),
  });
  expect(existsSync(here.path("html/index.html"))).toBe(true);
});
