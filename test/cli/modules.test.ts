/** Which files make a program, and what is said when they may not be those that were meant. */

import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { complaint, GREETED, HELLO, project, QUIET } from "./support.js";

sampleTests(3);

const named = (name: string) => `pub const name = "${name}";`;
const printed = (stdout: string) => ({ ...QUIET, stdout });

function withLinks(files: Record<string, string>, links: Record<string, string>) {
  const here = project(files);
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(here.path(link)), { recursive: true });
    symlinkSync(target, here.path(link));
  }
  return here;
}

describe("a script behind a link", () => {
  const TOOL = { "tool/main.ul": "import util;\nprintln util.name;", "tool/util.ul": named("real") };
  const LINK = { "bin/go": "../tool/main.ul" };

  test("finds the modules beside the real file, through any number of links", () => {
    const here = withLinks(TOOL, { ...LINK, "far/go.ul": "../bin/go" });
    for (const link of ["bin/go", "far/go.ul"]) expect(here.ulpc("run", link)).toEqual(printed("real\n"));
  });

  test("takes a module beside the link first", () => {
    const files = { ...TOOL, "bin/util.ul": named("link"), "tool/more.ul": named("more") };
    expect(withLinks(files, LINK).ulpc("run", "bin/go")).toEqual(printed("link\n"));
    const mixed = { ...files, "tool/main.ul": "import more;\nimport util;\nprintln util.name, more.name;" };
    expect(withLinks(mixed, LINK).ulpc("run", "bin/go")).toEqual(printed("link more\n"));
  });

  test("builds as a copy in the link's place would, if that builds", () => {
    const text = 'import math;\nimport util;\nprintln math.pi > 3, util.name;\npanic("here");';
    const files = { ...TOOL, "tool/main.ul": text, "tool/math.ul": "pub const pi = 3;", "lib/util.ul": named("lib") };
    expect(withLinks(files, LINK).ulpc("run", "-I", "lib", "bin/go")).toEqual({
      status: 1,
      stdout: "true lib\n",
      stderr: "go:4:1: panic: here\n",
    });
  });

  test("gets its own module of a standard name, if the standard one does not serve", () => {
    const files = { "tool/main.ul": 'import math;\nprintln math.sqrt("x");' };
    const here = withLinks({ ...files, "tool/math.ul": "pub fn sqrt string s -> string => return s;" }, LINK);
    expect(here.ulpc("run", "bin/go")).toMatchObject({ status: 0, stdout: "x\n" });
  });

  test("is told of the faults in those modules", () => {
    const { stderr } = withLinks({ ...TOOL, "tool/util.ul": `${named("")}\none();\ntwo();` }, LINK).ulpc("bin/go");
    expect(stderr.match(/^\S+(?= error)/gm)).toEqual(["tool/util.ul:2:1:", "tool/util.ul:3:1:"]);
  });

  test("is in the language of the real file", () => {
    const here = withLinks({ "tool/main.py": "print(1 + 1)\n" }, { "bin/go": "../tool/main.py" });
    expect(here.ulpc("run", "bin/go")).toEqual(printed("2\n"));
  });

  test("serves the other commands, whose outputs are named after the link", () => {
    const here = withLinks(TOOL, LINK);
    for (const words of [["-S"], ["-c"], ["view"], ["doc"], ["fmt"]]) {
      expect(here.ulpc(...words, "bin/go"), words[0]).toMatchObject({ status: 0, stderr: "" });
    }
    expect(here.names()).toEqual(["bin", "go.asm", "go.html", "go.o", "tool"]);
  });

  test("may be a test, which sees its module and runs beside it", () => {
    const files = {
      "tool/sums.ul": 'const own = "sums.ul";',
      "tool/sums_test.ul": "import os;\nfn test_it => assert os.exists(own);",
    };
    const here = withLinks(files, { "links/all_test.ul": "../tool/sums_test.ul" });
    expect(here.ulpc("test", "links")).toEqual(printed(expect.stringContaining("1 passed, 0 failed")));
  });

  test("may be a test by the link's name alone", () => {
    const files = { ...TOOL, "tool/checks.ul": 'import util;\nfn test_it => assert util.name == "real";' };
    const here = withLinks(files, { "links/all_test.ul": "../tool/checks.ul" });
    expect(here.ulpc("test", "links")).toEqual(printed(expect.stringContaining("1 passed, 0 failed")));
  });

  testWith(["sh", "mkfifo"], "may be a pipe, which is read once", () => {
    const here = withLinks(TOOL, { "bin/go": "../tool/pipe" });
    expect(here.shell("mkfifo tool/pipe; cat tool/main.ul > tool/pipe & ulpc run bin/go")).toEqual(printed("real\n"));
  });
});

test("a module that is a link to nowhere is empty, and said to be", () => {
  const here = withLinks({ "main.ul": "import util;\nutil.greet();" }, { "util.ul": "gone.ul" });
  const note = "note: util.ul is left out: it is a link that leads nowhere\n";
  expect(here.ulpc("main.ul")).toMatchObject({ status: 1, stderr: expect.stringContaining(`main.ul:1:8: ${note}`) });
  expect(here.ulpc("doc", "util")).toEqual({ status: 0, stdout: "module util\n", stderr: `ulpc: ${note}` });
});

describe("a folder with the name of a source", () => {
  test("is no part of a module, even behind a link", () => {
    const here = withLinks(
      {
        "app/main.ul": "import lib;\nlib.greet();",
        "app/lib/a.ul": `pub fn greet => ${HELLO}`,
        "app/old.ul/x.ul": "?",
      },
      { "app/lib/older.ul": "../old.ul", "app/lib.ul": "old.ul" },
    );
    expect(here.ulpc("run", "app")).toEqual(GREETED);
    expect(here.ulpc("doc", "app/lib")).toEqual(printed("module lib\n\nfn greet\n"));
  });

  test("is no module, and is not offered as one", () => {
    const { stderr } = project({ "main.ul": "import old;\nimport olde;", "old.ul/x.ul": "" }).ulpc("main.ul");
    expect(stderr.match(/there is no module/g)).toHaveLength(2);
    expect(stderr).not.toContain("did you mean");
  });

  test("is passed over by `test` and `fmt`", () => {
    const here = withLinks(
      { "a_test.ul": "fn test_it => assert true;\n", "a.ul/notes": "", "old_test.ul/notes": "" },
      { "link_test.ul": "a.ul" },
    );
    expect(here.ulpc("test")).toEqual(printed(expect.stringContaining("1 passed, 0 failed")));
    expect(here.ulpc("fmt", "--check")).toEqual(QUIET);
  });
});

describe("a folder of only tests", () => {
  const FILES = { "main.ul": "import app;", "app/a_test.ul": "" };

  test("cannot be built", () => {
    expect(project(FILES).ulpc("run", "app")).toEqual(
      complaint("the folder app holds only *_test.ul files, which a build leaves out; `ulpc test` runs them"),
    );
  });

  test("cannot be imported", () => {
    expect(project(FILES).ulpc("main.ul").stderr).toContain("= the folder `app` holds only *_test.ul files");
  });
});

describe("a hidden module", () => {
  const headings = (stderr: string) => stderr.match(/^\S.*/gm) ?? [];

  test.each([
    ["math.ul", "math.ul"],
    ["math/a.ul", "math"],
    ["lib/math.ul", "lib/math.ul"],
  ])("of the standard library is noted for %s, even under -Werror", (path, shown) => {
    const here = project({ "main.ul": "import math;\nprintln math.name;", [path]: named("own") });
    const { status, stdout, stderr } = here.ulpc("run", "-Werror", "-I", "lib", "main.ul");
    expect([status, stdout]).toEqual([0, "own\n"]);
    expect(headings(stderr)).toEqual([`main.ul:1:8: note: \`math\` is ${shown} here, which hides the standard module`]);
  });

  test("is noted by `doc`", () => {
    expect(headings(project({ "math.ul": "" }).ulpc("doc", "math.sqrt").stderr)).toEqual([
      "ulpc: note: `math` is math.ul here, which hides the standard module",
      "ulpc: error: the module `math` has no public name `sqrt`",
    ]);
  });

  const LIBRARY = {
    "main.ul": "import b;\nprintln b.name;",
    "two/b.ul": "import util;\npub const name = util.name;",
    "two/util.ul": named("two"),
  };

  test.each(["one/util.ul", "util.ul"])("of the importer's own -I folder is noted, when %s is found first", (path) => {
    const here = project({ ...LIBRARY, [path]: named("other") });
    const { status, stdout, stderr } = here.ulpc("run", "-Werror", "-Ione", "-Itwo", "main.ul");
    expect([status, stdout]).toEqual([0, "other\n"]);
    expect(headings(stderr)).toEqual([
      `two/b.ul:1:8: note: \`util\` is ${path} here, which hides two/util.ul in this file's own folder`,
    ]);
  });

  test("is not noted where nothing else could be meant", () => {
    expect(project({ ...LIBRARY, "one/util.ul": "" }).ulpc("run", "-Itwo", "-Ione", "main.ul")).toEqual(
      printed("two\n"),
    );
    const linked = withLinks(LIBRARY, { "one/util.ul": "../two/util.ul" });
    expect(linked.ulpc("run", "-Ione", "-Itwo", "main.ul")).toEqual(printed("two\n"));
    expect(project({ "math.ul": "import math;\nprintln math.floor(1.5);" }).ulpc("run", "math.ul")).toEqual(
      printed("1.0\n"),
    );
  });
});

test("a main.ul that needs the other files of its folder says to build the folder", () => {
  const cwd = scratch({
    "app/main.ul": "println helper();\n",
    "app/helper.ul": "fn helper => return 1;\n",
    "typo/main.ul": "println helpr();\n",
    "typo/b.ul": "",
  });
  expect(ulpc(["app/main.ul"], { cwd }).stderr).toMatch(/\nulpc: note: .* name the folder app\n$/);
  expect(ulpc(["typo/main.ul"], { cwd }).stderr).not.toContain("note");
});
