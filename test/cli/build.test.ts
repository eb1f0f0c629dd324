import { describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { sampleTests } from "../support/depth.js";
import { testWith } from "../support/tools.js";
import { GREETED, HELLO, project, QUIET } from "./support.js";

sampleTests(2);

const WRONG_TYPE = 'int n = "one";\nprintln n;\n';

describe("building", () => {
  test("writes a small a.out, with nothing but Node", () => {
    const here = project();
    expect(here.ulpcWith({ env: { PATH: "" } }, "hello.ul")).toEqual(QUIET);
    expect(here.run("./a.out")).toEqual(GREETED);
    expect(here.bytes("a.out").length).toBeLessThanOrEqual(2048);
    expect(here.names()).toEqual(["a.out", "hello.ul"]);
  });

  test("reads standard input, and writes the same program to standard output", () => {
    const here = project();
    expect(here.ulpcWith({ input: HELLO }, "-o", "piped")).toEqual(QUIET);
    expect(here.run("./piped")).toEqual(GREETED);
    expect(here.ulpcWith({ input: HELLO }, "-", "-o", "-").stdout).toBe(here.read("piped"));
  });

  test("builds a folder as one module, without its tests", () => {
    const here = project({ "app/a.ul": "greet();", "app/b.ul": `fn greet => ${HELLO}`, "app/b_test.ul": "wrong" });
    expect(here.ulpc("app/")).toEqual(QUIET);
    expect(here.run("./a.out")).toEqual(GREETED);
  });

  test("keeps the old program when the new one is faulty", () => {
    const here = project({ "bad.ul": WRONG_TYPE, "a.out": "old" });
    expect(here.ulpc("bad.ul")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/^bad\.ul:1:9: error: /),
    });
    expect(here.read("a.out")).toBe("old");
  });

  testWith(["nasm", "ld"], "-S gives what nasm and ld turn into the program by hand", () => {
    const here = project();
    expect(here.ulpc("-S", "hello.ul")).toEqual(QUIET);
    expect(here.run("nasm", "-felf64", "hello.asm")).toEqual(QUIET);
    expect(here.run("ld", "hello.o")).toEqual(QUIET);
    expect(here.run("./a.out")).toEqual(GREETED);
  });

  testWith(["nasm", "ld"], "-v shows the times of the stages and the commands", () => {
    const here = project();
    const { stdout, stderr } = here.ulpc("-v", "--nasm", "hello.ul");
    expect(stdout).toBe("");
    for (const line of [/^parse +[\d.]+ ms$/m, /^generate +[\d.]+ ms$/m, /^\$ nasm -felf64 /m, /^\$ ld /m]) {
      expect(stderr).toMatch(line);
    }
    expect([here.run("./a.out"), here.temporaries()]).toEqual([GREETED, []]);
  });

  test("-I folders are searched in order, and flags may stand before the command", () => {
    const here = project({
      "main.ul": 'import a;\nimport b;\nprintln a.name, b.name, defined("x"), defined("y"), defined("z");',
      "one/a.ul": 'pub const name = "one";',
      "two/a.ul": 'pub const name = "two";',
      "two/b.ul": 'pub const name = "two";',
    });
    const outcome = here.ulpc("-I", "one", "-d", "x", "run", "-Itwo", "-dy", "main.ul");
    expect(outcome).toEqual({ ...QUIET, stdout: "one two true true false\n" });
  });

  test("--release drops asserts", () => {
    const here = project({ "main.ul": `assert 1 > 2;\n${HELLO}` });
    expect(here.ulpc("run", "main.ul").status).toBe(1);
    expect(here.ulpc("run", "--release", "main.ul")).toEqual(GREETED);
  });

  test("-Werror makes warnings errors", () => {
    const here = project({ "main.ul": "import math;\n" });
    expect(here.ulpc("-Werror", "main.ul")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^main\.ul:1:\d+: error: /),
    });
    expect(here.names()).toEqual(["main.ul"]);
    expect(here.ulpc("main.ul")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^main\.ul:1:\d+: warning: /),
    });
  });
});

describe("stopping early", () => {
  test.each([
    ["--parse-only", "int n = ;", 1],
    ["--parse-only", WRONG_TYPE, 0],
    ["--type-only", WRONG_TYPE, 1],
    ["--type-only", HELLO, 0],
    ["--dry", HELLO, 0],
  ])("%s on %j writes nothing and ends with %i", (flag, text, status) => {
    const here = project({ "main.ul": text });
    expect(here.ulpc(flag, "main.ul")).toMatchObject({ status, stdout: "" });
    expect(here.names()).toEqual(["main.ul"]);
  });

  test("--emit prints each stage as --cdebug shows it", () => {
    const here = project({ "main.ul": "int answer = 42;\nprintln answer;\n" });
    const stages = ["tokens", "parse-tree", "ast", "scopes", "types", "ir", "asm"];
    const dumps = stages.map((stage) => here.ulpc("--emit", stage, "main.ul").stdout);
    expect(new Set(dumps).size).toBe(stages.length);
    for (const dump of dumps.slice(0, 5)) expect(dump).toContain("answer");
    expect(here.ulpc("--ast-dump", "main.ul").stdout).toBe(dumps[2]);
    expect(here.names()).toEqual(["main.ul"]);

    const { stdout } = here.ulpc("--cdebug", "main.ul");
    for (const [index, stage] of stages.entries()) expect(stdout).toContain(`=== ${stage} ===\n${dumps[index]}`);
    expect(here.run("./a.out").stdout).toBe("42\n");
  });

  test("--graphviz only parses, and both parsers give the same tree", () => {
    const here = project({ "main.ul": WRONG_TYPE });
    const outcome = here.ulpc("--graphviz", "main.ul");
    expect(outcome).toMatchObject({ status: 0, stdout: expect.stringMatching(/^digraph /), stderr: "" });
    expect(here.ulpc("--graphviz", "--parser", "earley", "main.ul")).toEqual(outcome);
  });

  test("-s keeps standard output empty", () => {
    expect(project().ulpc("-s", "--cdebug", "--emit", "ast", "hello.ul")).toEqual(QUIET);
  });
});

describe("diagnostics", () => {
  const MISSPELT = { "shop.ul": "int total = 1;\nprintln totl + total;\n" };

  test("come as JSON for tools", () => {
    const { status, stderr } = project(MISSPELT).ulpc("--diagnostics", "json", "shop.ul");
    expect(status).toBe(1);
    expect(JSON.parse(stderr)).toEqual([
      {
        severity: "error",
        file: "shop.ul",
        line: 2,
        column: 9,
        endLine: 2,
        endColumn: 13,
        message: "`totl` is not declared",
        hints: ["did you mean `total`?"],
        related: [],
      },
    ]);
    expect(project().ulpc("--diagnostics", "json", "hello.ul")).toEqual({ ...QUIET, stderr: "[]\n" });
  });

  testWith(["python3"], "are coloured only on a terminal, where a bare ulpc shows its help", () => {
    const here = project(MISSPELT);
    const onTerminal = (variables: string, args: string) =>
      here.shell(
        `unset NO_COLOR; TERM=xterm ${variables} python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "$node" "$main" ${args}`,
      ).stdout;
    expect(here.ulpc("shop.ul").stderr).not.toContain("\x1b");
    expect(onTerminal("", "shop.ul")).toContain("\x1b[31m");
    expect(onTerminal("NO_COLOR=1", "shop.ul")).toMatch(/^shop\.ul:2:9: error: `totl`/);
    expect(onTerminal("", "")).toMatch(/^Usage: ulpc/);
  });
});

describe("the command line itself", () => {
  test("tells its version and its help", () => {
    const here = project();
    expect(here.ulpc("-V")).toEqual({ ...QUIET, stdout: `${manifest.version}\n` });
    expect(here.ulpc("-h")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage: ulpc \[options\]/),
      stderr: "",
    });
    expect(here.ulpc("help", "run")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage: ulpc run /),
      stderr: "",
    });
  });

  test.each([
    ["--verbos hello.ul", "Did you mean --verbose?"],
    ["--emit code hello.ul", "Allowed choices are tokens, "],
    ["--emit ir -S hello.ul", "cannot be used with"],
    ["hello.ul other.ul", "other.ul is one input too many"],
    ["rnu hello.ul", "did you mean `ulpc run`?"],
    ["build hello.ul", "to build, write `ulpc hello.ul`"],
    ["-o out run hello.ul", "`ulpc run` has no option --output"],
    ["run", "missing required argument 'file'"],
  ])("refuses `ulpc %s`", (line, message) => {
    const here = project();
    expect(here.ulpc(...line.split(" "))).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
    expect(here.names()).toEqual(["hello.ul"]);
  });
});
