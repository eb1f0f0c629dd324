/** `ulpc test`. */

import { existsSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { requireLongRun, sampleTests } from "../support/depth.js";
import { ROOT } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { complaint, project, QUIET } from "./support.js";

sampleTests(2);

const lines = (...each: string[]) => each.map((line) => `${line}\n`).join("");
const PASSES = "fn test_it => assert true;\n";

test("the standard library passes its own tests", (context) => {
  requireLongRun(context);
  const { status, stdout, stderr } = ulpc(["test", "--verify", "std"], { cwd: ROOT });
  expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: "" });
});

test("each way to fail fails one test, with its place, and the rest still run", () => {
  const here = project({
    "a_test.ul": lines(
      "fn test_assert => { int n = 2; assert n + 1 == 4; }",
      'fn test_panic => panic("no");',
      'fn test_failure -> ! => fail "why";',
      "fn test_exit => exit(0);",
      "fn test_overflow => println down(0);",
      "fn test_overflow_again => println down(0);",
      '@assert_continues fn test_twice => { assert false; assert false, "again"; }',
      'fn test_last => println "said";',
      "fn down int n -> int => return down(n + 1) / down(n);",
    ),
  });
  expect(here.ulpc("test")).toEqual({
    status: 1,
    stderr: "",
    stdout: lines(
      "a_test.ul",
      "  FAIL test_assert",
      "       a_test.ul:1:32: panic: assertion failed: n + 1 == 4",
      "          left: 3",
      "         right: 4",
      "  FAIL test_panic",
      "       a_test.ul:2:18: panic: no",
      "  FAIL test_failure",
      "       a_test.ul:3:25: failed: why",
      "  FAIL test_exit",
      "       a_test.ul:4:17: called exit with status 0",
      "  FAIL test_overflow",
      "       a_test.ul:5:4: panic: stack overflow",
      "  FAIL test_overflow_again",
      "       a_test.ul:6:4: panic: stack overflow",
      "  FAIL test_twice",
      "       a_test.ul:7:38: assertion failed: false",
      "       a_test.ul:7:52: assertion failed: false: again",
      "  ok   test_last",
      "       | said",
      "",
      "1 passed, 7 failed",
    ),
  });
  expect([here.names(), here.temporaries()]).toEqual([["a_test.ul"], []]);
});

test("the module starts first, and the suite's functions run once around the tests", () => {
  const here = project({
    "a.ul": 'println "start";\ndefer println "stop";\n',
    "a_test.ul": lines(
      'fn testsuite_end => println "end";',
      'fn test_one => { println "one"; assert false; }',
      'fn test_two => println "two";',
      'fn testsuite_begin => println "begin";',
    ),
  });
  const said = here.ulpc("test").stdout.match(/(?<=\| ).*/g);
  expect(said).toEqual(["start", "begin", "one", "two", "end", "stop"]);
});

test("tests are skipped if what comes before them fails", () => {
  const { status, stdout } = project({ "a_test.ul": `fn testsuite_begin => panic("no");\n${PASSES}` }).ulpc("test");
  expect(status).toBe(1);
  expect(stdout).toMatch(/FAIL testsuite_begin\n.*panic: no\n {2}skip test_it\n\n0 passed, 1 failed, 1 skipped\n$/);
});

test("a test sees the private names of its module, and runs in its folder, with its asserts", () => {
  const here = project({
    "util.ul": "pub const base = 1;\nconst hidden = 5;",
    "util_test.ul": "fn test_file => assert hidden == 5;",
    "geo/a.ul": "import util;\nfn one -> int => return two() - util.base;",
    "geo/b.ul": "fn two -> int => return 2;",
    "geo/geo_test.ul":
      'import os;\nfn test_folder => assert one() == 1 and os.exists("testdata");\nfn test_no => assert false;',
    "geo/testdata/skipped_test.ul": "wrong",
  });
  const { stdout } = here.ulpc("test", "--release");
  expect(stdout.match(/(ok {2}|FAIL) \w+/g)).toEqual(["ok   test_folder", "FAIL test_no", "ok   test_file"]);
});

test("a file that does not compile fails, and the others still run", () => {
  const { status, stdout } = project({ "a_test.ul": "fn test_it => nope();", "b_test.ul": PASSES }).ulpc("test");
  expect(status).toBe(1);
  expect(stdout).toMatch(/a_test.ul:1:15: error: `nope` is not declared\n.*ok {3}test_it\n\n1 passed, 1 failed\n$/s);
});

test("finding no test is a failure", () => {
  const here = project({ "empty/a.ul": "", "a_test.ul": PASSES });
  const { stderr } = complaint("found no tests: there is no *_test.ul below empty");
  expect(here.ulpc("test", "empty")).toMatchObject({ status: 1, stderr });
  expect(here.ulpc("test", "--run-only", "other").status).toBe(1);
  expect(here.ulpc("test", "absent")).toEqual(complaint("cannot read absent: no such file or directory"));
});

test("--run-only picks by globs, and --stats adds times", () => {
  const names = ["add", "add_more", "sub", "subs", "mul"];
  const here = project({ "a_test.ul": lines(...names.map((name) => `fn test_${name} => assert true;`)) });
  const { status, stdout } = here.ulpc("test", "--run-only", "test_add*,s?b", "--stats");
  expect(status).toBe(0);
  expect(stdout.match(/(?<=test_)\w+(?= \([\d.]+ ms\))/g)).toEqual(["add", "add_more", "sub"]);
});

test("--timeout fails the test that hangs, keeps its output, and runs the next", () => {
  const here = project({
    "a_test.ul": `import time;\nfn test_hang => { println "so far"; time.sleep_ms(600_000); }\n${PASSES}`,
  });
  expect(here.ulpc("test", "--timeout", "2").stdout).toContain(
    lines("  FAIL test_hang", "       | so far", "       a_test.ul:2:4: timed out after 2 s", "  ok   test_it"),
  );
});

test("--jobs runs files side by side, and reports them in order", () => {
  const meets = (own: string, other: string) =>
    `import os;\nimport time;\nfn test_meet -> ! => { try os.write_file("${own}", ""); while not os.exists("${other}"): time.sleep_ms(5); }`;
  const here = project({ "a_test.ul": meets("a", "b"), "b_test.ul": meets("b", "a") });
  expect(here.ulpc("test", "--jobs", "2")).toEqual({
    ...QUIET,
    stdout: lines("a_test.ul", "  ok   test_meet", "b_test.ul", "  ok   test_meet", "", "2 passed, 0 failed"),
  });
});

test("Ctrl-C ends the run and leaves nothing", async () => {
  const here = project({
    "a_test.ul":
      'import os;\nimport time;\nfn test_wait -> ! => { try os.write_file("started", ""); time.sleep_ms(600_000); }',
  });
  const { child, ended } = here.start("test");
  await vi.waitUntil(() => existsSync(here.path("started")), 60_000);
  child.kill("SIGINT");
  expect([await ended, here.temporaries()]).toEqual([{ ...QUIET, status: "SIGINT" }, []]);
});

test("a test file built by itself runs all its tests", () => {
  const here = project({ "a_test.ul": 'fn test_one => panic("no");\nfn test_two => println "two";' });
  expect(here.ulpc("run", "a_test.ul")).toEqual({ status: 1, stdout: "two\n", stderr: "a_test.ul:1:16: panic: no\n" });
});

describe("reporters, read by others' parsers", () => {
  const AWKWARD = {
    '<a> & "b" # SKIP_test.ul': lines(
      'fn test_good => println "not ok 9\\n]]></testcase>\\x1b\\xff";',
      'fn test_bad => panic("<&\\"\\n...");',
    ),
  };

  testWith(["prove"], "TAP", () => {
    const here = project(AWKWARD);
    here.shell("ulpc test --reporter tap > report.tap");
    const { stdout } = here.run("prove", "--exec", "cat", "report.tap");
    expect(stdout).toMatch(/Tests: 2 Failed: 1\)\n +Failed test: +2\n/);
    expect(stdout).not.toContain("Parse errors");
  });

  testWith(["python3"], "JUnit", () => {
    const here = project({
      ...AWKWARD,
      "read.py": lines(
        "import json, sys, xml.etree.ElementTree as xml",
        "root = xml.parse(sys.stdin).getroot()",
        'cases = [[case.get("classname"), case.get("name"), [f.get("message") for f in case.iter("failure")]] for case in root.iter("testcase")]',
        'print(json.dumps([root.get("tests"), root.get("failures"), cases]))',
      ),
    });
    const [name] = Object.keys(AWKWARD);
    expect(JSON.parse(here.shell("ulpc test --reporter junit | python3 read.py").stdout)).toEqual([
      "2",
      "1",
      [
        [name, "test_good", []],
        [name, "test_bad", ['panic: <&"\n...']],
      ],
    ]);
  });
});
