/** `ulpc run` uses a program again only if a build would give the same, and no state of the cache does harm. */

import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { IS_X64_LINUX } from "../support/host.js";
import { execute, ULPC } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { GREETED, HELLO, installAt, project, QUIET } from "./support.js";

sampleTests(5);

const printing = (stdout: string) => ({ ...QUIET, stdout: `${stdout}\n` });

function cached(files?: Record<string, string>) {
  const here = project(files);
  const root = scratch();
  const folder = join(root, "run");
  const env = { ULPC_CACHE: root };
  const entries = () => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []);
  /** Each write makes a new file. */
  const state = () => entries().map((path) => [path, statSync(path).ino, statSync(path).mtimeMs]);
  const run = (...args: string[]) => here.ulpcWith({ env }, "run", ...args);
  return {
    ...here,
    folder,
    entries,
    run,
    shell: (line: string) => here.shell(`export ULPC_CACHE='${root}'; ${line}`),
    runWith: (command: string, ...args: string[]) =>
      execute(process.execPath, [command, "run", ...args], { cwd: here.path("."), env: { ...process.env, ...env } }),
    /** Runs twice, and requires the second run to do the same without a build. */
    runTwice(...args: string[]) {
      const outcome = run(...args);
      const before = state();
      expect(before).not.toEqual([]);
      expect(run(...args)).toEqual(outcome);
      expect(state()).toEqual(before);
      return outcome;
    },
    /** Keeps the file's time, which must not be what tells. */
    write(name: string, text: string) {
      mkdirSync(dirname(here.path(name)), { recursive: true });
      writeFileSync(here.path(name), text);
      utimesSync(here.path(name), 1, 1);
    },
  };
}

describe("a program that is used again", () => {
  test.each([[[]], [["-O0"]], [["--target", "wasm"]]])("gets its arguments and gives its status, with %j", (flags) => {
    const here = cached({ "echo.ul": "import os;\nprintln os.args();\nexit(7);\n" });
    for (const args of [["a b", "-o", "--help", ""], ["--", "--", "x"], ["x", "--"], []]) {
      const fresh = here.ulpc("run", ...flags, "echo.ul", ...args);
      expect(fresh.status).toBe(7);
      expect(here.runTwice(...flags, "echo.ul", ...args)).toEqual(fresh);
    }
    expect([here.entries().length, here.names(), here.temporaries()]).toEqual([1, ["echo.ul"], []]);
  });

  test("shows its warnings", () => {
    const here = cached({ "main.ul": `fn f => { var idle = 1; }\nf();\n${HELLO}` });
    expect(here.runTwice("main.ul").stderr).toMatch(/^main.ul:1:\d+: warning: /);
    expect(JSON.parse(here.runTwice("--diagnostics", "json", "main.ul").stderr)).toHaveLength(1);
    expect(here.run("-Werror", "main.ul")).toMatchObject({ status: 1, stdout: "" });
  });

  test("may have written files beside itself", () => {
    const here = cached({ "main.ul": "import part as _part;\n", "part.ul": HELLO });
    here.run("main.ul");
    const [entry] = here.entries();
    const { ino } = statSync(entry);
    here.write("notes.txt", "");
    expect([here.run("main.ul"), statSync(entry).ino]).toEqual([GREETED, ino]);
  });

  test.runIf(IS_X64_LINUX)("needs no compiler", () => {
    const here = cached();
    const command = installAt(scratch());
    here.runWith(command, "hello.ul");
    rmSync(join(dirname(command), "command.js"));
    expect(here.runWith(command, "hello.ul")).toEqual(GREETED);
  });
});

describe("a program is built anew after a change to", () => {
  test("a source or an embedded file", () => {
    const here = cached({});
    const files = (n: number) => ({
      "main.ul": `import part as _part;\nconst DATA = embed "data.txt";\nprintln ${n}, DATA;\n`,
      "part.ul": `println ${n};\n`,
      "data.txt": `${n}`,
    });
    for (const [name, text] of Object.entries(files(1))) here.write(name, text);
    const printed = [here.runTwice("main.ul").stdout];
    for (const [name, text] of Object.entries(files(2))) {
      here.write(name, text);
      printed.push(here.run("main.ul").stdout);
    }
    expect(printed).toEqual(["1\n1 1\n", "1\n2 1\n", "2\n2 1\n", "2\n2 2\n"]);
  });

  test("which files an import finds", () => {
    const here = cached({ "main.ul": "import part as _part;\n", "far/part.ul": "println 1;\n" });
    const run = () => here.run("-I", "far", "main.ul");
    expect(run()).toEqual(printing("1"));
    here.write("part/a.ul", "println 2;\n");
    expect(run()).toEqual(printing("2"));
    here.write("part/b.ul", "println 3;\n");
    expect(run()).toEqual(printing("2\n3"));
    here.write("part.ul", "println 4;\n");
    expect(run()).toEqual(printing("4"));
    for (const name of ["part.ul", "part", "far"]) rmSync(here.path(name), { recursive: true });
    expect(run().status).toBe(1);
  });

  test("where a link leads", () => {
    const here = cached({
      "a/main.ul": "import part as _part;\n",
      "a/part.ul": "println 1;\n",
      "b/main.ul": "import part as _part;\n",
      "b/part.ul": "println 2;\n",
    });
    symlinkSync("a/main.ul", here.path("script"));
    expect(here.runTwice("script")).toEqual(printing("1"));
    rmSync(here.path("script"));
    symlinkSync("b/main.ul", here.path("script"));
    expect(here.run("script")).toEqual(printing("2"));
  });

  test("the options", () => {
    const here = cached({ "main.ul": 'println defined("X");\nassert false;\n' });
    expect(here.run("main.ul")).toMatchObject({ status: 1, stdout: "false\n" });
    expect(here.run("--release", "main.ul")).toEqual(printing("false"));
    expect(here.run("--release", "-d", "X", "main.ul")).toEqual(printing("true"));
    expect(here.ulpcWith({ env: { ULPC_CACHE: dirname(here.folder) } }, "--release", "run", "main.ul").status).toBe(0);
  });

  test("the standard library or the compiler", () => {
    const here = cached();
    const command = installAt(here.path("ulpc"));
    expect(here.runWith(command, "hello.ul")).toEqual(GREETED);
    const stamp = /(?<=")[0-9a-f]{64}(?=")/.exec(readFileSync(command, "utf8"))[0];
    for (const name of readdirSync(dirname(command))) {
      const path = `ulpc/dist/${name}`;
      if (name.endsWith(".cache")) rmSync(here.path(path));
      else if (name.endsWith("js")) here.write(path, here.read(path).replace(stamp, "another"));
    }
    expect([here.runWith(command, "hello.ul"), here.entries().length]).toEqual([GREETED, 2]);
    here.write("ulpc/std/runtime/prelude.ul", `${here.read("ulpc/std/runtime/prelude.ul")}\n)`);
    expect(here.runWith(command, "hello.ul").status).toBe(1);
  });

  testWith(["cc", "ar"], "a C library", () => {
    const here = cached({ "main.ul": "extern fn number -> int;\nunsafe { println number(); }\n" });
    for (const number of ["1", "2"]) {
      here.write("n.c", `int number(void) { return ${number}; }\n`);
      expect(here.shell("cc -c n.c && ar rc libn.a n.o")).toEqual(QUIET);
      expect(here.runTwice("-L.", "-ln", "main.ul")).toEqual(printing(number));
    }
  });
});

testWith(["sh", "mkfifo"], "keeps nothing of a pipe, and takes nothing from one", () => {
  const here = cached();
  expect(here.shell("cat hello.ul | ulpc run /dev/stdin; ulpc run - < hello.ul")).toEqual(printing("hello\nhello"));
  expect(here.entries()).toEqual([]);
  here.run("hello.ul");
  const line = "rm hello.ul; mkfifo hello.ul; echo 'println 12345678;' > hello.ul & ulpc run hello.ul";
  expect(here.shell(line)).toEqual(printing("12345678"));
});

describe("the cache", () => {
  const DAMAGES: Record<string, (entry: string) => void> = {
    "an empty entry": (entry) => writeFileSync(entry, ""),
    "a changed entry": (entry) =>
      writeFileSync(entry, readFileSync(entry, "latin1").replace("hello\n", "jello\n"), "latin1"),
    "a folder for an entry": (entry) => {
      rmSync(entry);
      mkdirSync(entry);
    },
    "a file for its folder": (entry) => {
      rmSync(dirname(entry), { recursive: true });
      writeFileSync(dirname(entry), "");
    },
  };

  test.each(Object.entries(DAMAGES))("does no harm with %s", (_, damage) => {
    const here = cached();
    here.run("hello.ul");
    damage(here.entries()[0]);
    expect(here.run("hello.ul")).toEqual(GREETED);
  });

  test("does not take one program's entry for another's", () => {
    const here = cached({ "hello.ul": HELLO, "other.ul": "println 1;\n" });
    here.run("hello.ul");
    const [own] = here.entries();
    here.run("other.ul");
    writeFileSync(own, readFileSync(here.entries().find((entry) => entry !== own)));
    expect(here.run("hello.ul")).toEqual(GREETED);
  });

  test("is private, and passes over an entry that is not", () => {
    const here = cached();
    here.run("hello.ul");
    const [entry] = here.entries();
    const access = () => [statSync(here.folder).mode & 0o777, statSync(entry).mode & 0o777, statSync(entry).uid];
    const changes = [() => {}, () => chmodSync(entry, 0o666)];
    if (process.geteuid() === 0) changes.push(() => chownSync(entry, 1, 1));
    for (const change of changes) {
      change();
      expect([here.run("hello.ul"), access()]).toEqual([GREETED, [0o700, 0o600, process.geteuid()]]);
    }
    rmSync(entry);
    chmodSync(here.folder, 0o777);
    expect([here.run("hello.ul"), here.entries()]).toEqual([GREETED, []]);
  });

  testWith(["sh"], "may be too small for an entry", () => {
    const here = cached();
    expect([here.shell("trap '' XFSZ; ulimit -f 64; ulpc run hello.ul"), here.entries()]).toEqual([GREETED, []]);
  });

  testWith(["sh"], "serves runs at the same time", () => {
    const here = cached();
    expect(here.shell("for n in 1 2 3 4; do ulpc run hello.ul & done; wait").stdout).toBe("hello\n".repeat(4));
    expect(here.entries()).toHaveLength(1);
  });

  test("drops its oldest entries, and nothing else", () => {
    const here = cached();
    mkdirSync(here.folder, { mode: 0o700 });
    const names = ["notes.txt", ...Array.from({ length: 300 }, (_, n) => `${String(n).padStart(8, "0")}.entry`)];
    for (const [age, name] of names.entries()) {
      writeFileSync(join(here.folder, name), "");
      utimesSync(join(here.folder, name), age, age);
    }
    here.run("hello.ul");
    expect(here.entries()).toHaveLength(257);
    expect(names.filter((name) => existsSync(join(here.folder, name)))).toEqual([names[0], ...names.slice(-255)]);
  });

  test.runIf(IS_X64_LINUX)("lies in the user's folder for caches, unless it is off", () => {
    const here = project();
    const [HOME, XDG_CACHE_HOME] = [scratch(), scratch()];
    const run = (env: NodeJS.ProcessEnv) => execute(process.execPath, [ULPC, "run", here.path("hello.ul")], { env });
    expect([run({}), run({ HOME, ULPC_CACHE: "off" }), readdirSync(HOME)]).toEqual([GREETED, GREETED, []]);
    run({ HOME, XDG_CACHE_HOME });
    expect([readdirSync(HOME), readdirSync(XDG_CACHE_HOME)]).toEqual([[], ["ulpc"]]);
    run({ HOME });
    expect(readdirSync(join(HOME, ".cache/ulpc/run"))).toHaveLength(1);
  });
});
