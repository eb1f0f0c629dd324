/** Make and Ninja build again just when the result would differ. They run the build files of the manual. */

import {
  appendFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { ROOT } from "../support/files.js";
import { execute, ULPC } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { complaint, HELLO, installAt, project, QUIET } from "./support.js";

sampleTests(4);

const MANUAL = readFileSync(join(ROOT, "docs/cli.md"), "utf8");
const [MAKEFILE, NINJAFILE] = ["make", "ninja"].map((name) => MANUAL.split(`\`\`\`${name}\n`)[1].split("```")[0]);
const MAKE = ["make", "cksum"];

const says = (word: string) => `println "${word}";\n`;
const withFlags = (flags: string) => MAKEFILE.replace("ulpc $<", () => `ulpc ${flags} $<`);

/** A project with `ulpc` on its PATH. */
function workshop(files: Record<string, string>) {
  const here = project({ Makefile: MAKEFILE, ...files });
  const PATH = [here.path("first"), here.path("bin"), process.env.PATH].join(delimiter);
  const run = (tool: string, ...args: string[]) => execute(tool, args, { cwd: here.path("."), env: { PATH } });
  const vacate = (name: string): string => {
    rmSync(here.path(name), { recursive: true, force: true });
    mkdirSync(dirname(here.path(name)), { recursive: true });
    return here.path(name);
  };
  const link = (name: string, target: string) => symlinkSync(target, vacate(name));
  link("bin/ulpc", ULPC);
  return {
    ...here,
    run,
    link,
    remove: vacate,
    move: (from: string, to: string) => renameSync(here.path(from), vacate(to)),
    /** Dated long ago, as a file from an archive is, so that its time gives nothing away. */
    put(name: string, text: string): void {
      writeFileSync(vacate(name), text);
      utimesSync(here.path(name), 1, 1);
    },
    isFresh: (target = "app") => run("make", "-q", target).status === 0,
    /** Requires that Make has work, and none after it. Gives the words that the program prints. */
    make(): string {
      expect(run("make", "-q").status, "Make has work").toBe(1);
      const { status, stderr } = run("make");
      expect(status, stderr).toBe(0);
      expect(run("make", "-q"), "Make has no more work").toEqual(QUIET);
      return run("./app").stdout.trim().replaceAll("\n", " ");
    },
  };
}

type Workshop = ReturnType<typeof workshop>;

describe("Make", () => {
  const FILES = {
    Makefile: withFlags("-I one -I two"),
    "main.ul": "import parts as _p;\nimport util as _u;\nimport math as _m;\n",
    "parts/a.ul": says("a"),
    "parts/b.ul": says("b"),
    "two/util.ul": says("util"),
  };

  const CHANGES: [string, (here: Workshop) => void, string][] = [
    ["a module is replaced by an older file", (here) => here.put("two/util.ul", says("older")), "a b older"],
    ["a folder module gains a file", (here) => here.put("parts/c.ul", says("c")), "a b c util"],
    ["a folder module loses a file", (here) => here.remove("parts/a.ul"), "b util"],
    ["a folder module's file is renamed", (here) => here.move("parts/a.ul", "parts/z.ul"), "b a util"],
    ["a module moves to another -I folder", (here) => here.move("two", "one"), "a b util"],
    ["a file hides a folder", (here) => here.put("parts.ul", says("file")), "file util"],
    ["a file beside the entry hides a module", (here) => here.put("util.ul", says("near")), "a b near"],
    ["a new -I folder hides a module", (here) => here.put("one/util/x.ul", says("one")), "a b one"],
    ["a file hides a standard module", (here) => here.put("math.ul", says("math")), "a b util math"],
    ["a folder hides a standard module", (here) => here.put("math/x.ul", says("math")), "a b util math"],
    [
      "a module and its import are deleted",
      (here) => {
        here.remove("two");
        here.put("main.ul", says("alone"));
      },
      "alone",
    ],
  ];

  for (const [change, apply, printed] of CHANGES) {
    testWith(MAKE, `builds again when ${change}`, () => {
      const here = workshop(FILES);
      expect(here.make()).toBe("a b util");
      apply(here);
      expect(here.make()).toBe(printed);
    });
  }

  testWith(MAKE, "builds again when a source is only touched, and not for other files", () => {
    const here = workshop(FILES);
    here.make();
    for (const name of ["notes.txt", "other.ul", "two/other.ul", "parts/a_test.ul", "parts/.a.ul", "math/notes.txt"]) {
      writeFileSync(here.remove(name), "");
    }
    expect(here.isFresh()).toBe(true);
    const later = statSync(here.path("app")).mtimeMs / 1000 + 0.001;
    utimesSync(here.path("two/util.ul"), later, later);
    expect(here.isFresh()).toBe(false);
  });

  testWith(
    MAKE,
    "gets its own format unasked, and comes to rest with several targets in the folder of a module",
    () => {
      const Makefile = "app: other\napp other:\n\ttrue && ulpc . -o $@ --depfile $@.d\n-include app.d other.d\n";
      const here = workshop({ Makefile, "a.ul": says("a") });
      expect(here.make()).toBe("a");
      here.put("b.ul", says("b"));
      expect(here.make()).toBe("a b");
    },
  );

  testWith(MAKE, "builds again when an embedded file changes, and does not stop when it has gone", () => {
    const here = workshop({ "main.ul": 'println embed "data/a b.txt";', "data/a b.txt": "one" });
    expect(here.make()).toBe("one");
    here.put("data/other.txt", "");
    expect(here.isFresh()).toBe(true);
    here.put("data/a b.txt", "two");
    expect(here.make()).toBe("two");
    here.remove("data");
    here.put("main.ul", HELLO);
    expect(here.make()).toBe("hello");
  });

  testWith(MAKE, "follows a link that comes to lead elsewhere", () => {
    const text = "import util as _u;";
    const here = workshop({ "v1/main.ul": text, "v1/util.ul": says("1"), "v2/main.ul": text, "v2/util.ul": says("2") });
    for (const version of ["1", "2"]) {
      here.link("main.ul", `v${version}/main.ul`);
      expect(here.make()).toBe(version);
    }
  });

  testWith(MAKE, "builds again when ulpc is upgraded, moved or hidden by another", () => {
    const here = workshop({ "main.ul": HELLO });
    const upgrade = (path: string) => {
      appendFileSync(here.path(path), "// Another version.\n");
      utimesSync(here.path(path), 1, 1);
    };
    here.link("bin/ulpc", installAt(here.path("old")));
    here.make();
    for (const path of ["old/dist/command.js", "old/std/runtime/prelude.ul"]) {
      upgrade(path);
      expect(here.make()).toBe("hello");
    }
    here.move("old", "new");
    here.link("bin/ulpc", here.path("new/dist/ulpc.cjs"));
    expect(here.make()).toBe("hello");
    upgrade("new/dist/ulpc.cjs");
    here.make();
    here.link("first/ulpc", ULPC);
    expect(here.make()).toBe("hello");
  });

  testWith(MAKE, "comes to rest when the Makefile's own PATH picks the ulpc", () => {
    const here = workshop({ Makefile: `export PATH := $(CURDIR)/own:$(PATH)\n${MAKEFILE}`, "main.ul": HELLO });
    here.link("own/ulpc", installAt(here.path("other")));
    appendFileSync(here.path("other/dist/ulpc.cjs"), "// Another version.\n");
    expect(here.make()).toBe("hello");
  });

  testWith([...MAKE, "cc", "ar"], "builds again when a C library changes, is hidden or goes", () => {
    const here = workshop({
      Makefile: withFlags("-L near -L far -l number"),
      "main.ul": "extern fn number -> int;\nunsafe { println number(); }",
    });
    const archive = (folder: string, number: number) => {
      here.put("number.c", `int number(void) { return ${number}; }`);
      expect(here.run("cc", "-c", "number.c")).toEqual(QUIET);
      expect(here.run("ar", "rcs", here.remove(`${folder}/libnumber.a`), "number.o")).toEqual(QUIET);
    };
    for (const [index, folder] of ["far", "far", "near"].entries()) {
      archive(folder, index);
      expect(here.make()).toBe(String(index));
    }
    here.remove("near");
    expect(here.make()).toBe("1");
  });

  const ODD = [
    "a b",
    "$x#y:z",
    "50%",
    "a=b;c|d",
    "[x]*?",
    "it's \"(q",
    "x)",
    "back\\ slash\\",
    "~",
    "程序\t\n",
    "-a,&",
  ];
  for (const folder of ODD) {
    testWith(MAKE, `copes with a folder called ${JSON.stringify(folder)}`, () => {
      const here = workshop({
        Makefile: withFlags('-I "$$(cat name)"'),
        name: folder.replace(/\n$/, "\n/"),
        "main.ul": "import parts as _p;",
        [`${folder}/parts/a.ul`]: says("a"),
      });
      expect(here.make()).toBe("a");
      here.put(`${folder}/parts/${folder}.ul`, says("a"));
      expect(here.make()).toBe("a a");
      here.remove(`${folder}/parts`);
      here.put(`${folder}/parts.ul`, says("file"));
      expect(here.make()).toBe("file");
    });
  }

  testWith(MAKE, "copes with more files than one command can name", () => {
    const names = Array.from({ length: 700 }, (_, index) => `parts/${"n".repeat(200)}${index}.ul`);
    const here = workshop({ "main.ul": "import parts as _p;", ...Object.fromEntries(names.map((name) => [name, ""])) });
    here.make();
    here.put(names[699], says("last"));
    expect(here.make()).toBe("last");
  });

  testWith(MAKE, "tries again after a link or a write that failed", () => {
    const here = workshop({ Makefile: withFlags("$(FLAGS)"), "main.ul": "import math as _m;" });
    here.make();
    here.put("math.ul", says("own"));
    expect(here.run("make", "FLAGS=--nasm-path ./absent").status).toBe(2);
    expect(here.make()).toBe("own");

    here.put("math.ul", says("x".repeat(100_000)));
    expect(here.run("sh", "-c", "ulimit -f 100; make").stderr).toContain("cannot write app: file too large");
    expect(here.make()).toHaveLength(100_000);
  });

  testWith(MAKE, "does not stop at a plain depfile whose module has gone", () => {
    const here = workshop({ "main.ul": "import util as _u;", "util.ul": says("util") });
    expect(here.ulpc("main.ul", "-o", "app", "--depfile", "app.d")).toEqual(QUIET);
    expect(here.isFresh()).toBe(true);
    here.remove("util.ul");
    here.put("main.ul", HELLO);
    expect(here.make()).toBe("hello");
  });
});

describe("Ninja", () => {
  const IDLE = { ...QUIET, stdout: "ninja: no work to do.\n" };
  const FILES = { "src/main.ul": "import parts as _p;\nimport math as _m;", "src/parts/a $#.ul": says("a") };

  for (const [kind, text] of [
    ["that it keeps", NINJAFILE],
    ["that it reads each time", NINJAFILE.replace("  deps = gcc\n", "")],
  ]) {
    testWith(["ninja"], `sees files come and go, by a depfile ${kind}`, () => {
      const here = workshop({ ...FILES, "build.ninja": text });
      const built = (): string => {
        expect(here.run("ninja").status).toBe(0);
        expect(here.run("ninja")).toEqual(IDLE);
        return here.run("build/app").stdout;
      };
      expect(built()).toBe("a\n");
      here.put("src/parts/b.ul", says("b"));
      expect(built()).toBe("a\nb\n");
      here.remove("src/parts/a $#.ul");
      expect(built()).toBe("b\n");
      here.put("src/math.ul", says("math"));
      expect(built()).toBe("b\nmath\n");
    });
  }

  testWith(["ninja", "make"], "comes to rest when it builds among the sources, and when Make runs it", () => {
    const text = `${NINJAFILE.replace("build/app", "src/app")}build src/parts: phony src/app\n`;
    const here = workshop({ ...FILES, "build.ninja": text, Makefile: "all:\n\t@ninja\n" });
    expect(here.run("make").status).toBe(0);
    expect(here.run("make")).toEqual(IDLE);
  });
});

test("a depfile cannot replace the output or a source", () => {
  const here = project();
  expect(here.ulpc("hello.ul", "--depfile", "./a.out")).toEqual(
    complaint("--depfile and the output are both a.out", 2),
  );
  expect(here.ulpc("hello.ul", "--depfile", "hello.ul").status).toBe(1);
  expect([here.names(), here.read("hello.ul")]).toEqual([["hello.ul"], HELLO]);
});

describe("an embedded file", () => {
  const FILES = {
    "app/main.ul": 'import art;\nstatic if false: println embed "absent.txt";\nprintln art.LOGO;',
    "app/beside.txt": "beside",
    "lib/art/art.ul": 'pub const LOGO = embed "../logo.txt";',
    "lib/logo.txt": "logo",
    "library.txt": "outside",
  };
  const BUILD = ["app/main.ul", "-I", "lib"];

  test("is listed in the depfile, unless its branch is not taken", () => {
    const here = project(FILES);
    expect(here.ulpc(...BUILD, "--depfile", "a.d")).toEqual(QUIET);
    expect(here.read("a.d")).toContain("lib/logo.txt");
    expect(here.read("a.d")).not.toContain("absent.txt");
  });

  test("cannot be replaced by the output or the depfile", () => {
    const here = project(FILES);
    for (const flag of ["-o", "--depfile"]) expect(here.ulpc(...BUILD, flag, "lib/logo.txt").status).toBe(1);
    expect(here.read("lib/logo.txt")).toBe("logo");
  });

  test.each(["../../library.txt", "../../app/beside.txt", "file", "folder/library.txt"])(
    "cannot lie outside its module's -I folder, as %s does",
    (path) => {
      const here = workshop({ ...FILES, "lib/art/art.ul": `pub const LOGO = embed "${path}";` });
      here.link("lib/art/file", "../../library.txt");
      here.link("lib/art/folder", "../..");
      const { status, stderr } = here.ulpc(...BUILD);
      expect([status, stderr]).toEqual([1, expect.stringContaining(" is outside lib\n")]);
    },
  );
});
