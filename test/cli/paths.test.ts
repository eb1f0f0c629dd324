/** No name of a file may be taken for an option, a shell's syntax, or assembly. */

import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { testWith } from "../support/tools.js";
import { project, QUIET } from "./support.js";

sampleTests(2);

const NAMES = ["-a b'\"$(x)`y`;%1\\", "程序 é\nsection .data"];
const PANICS = 'import util;\nprintln util.name;\npanic("here");\n';

describe.each(NAMES)("the name %j", (name) => {
  const source = `${name}/${name}.ul`;
  const files = { [source]: PANICS, [`${name}.d/util.ul`]: 'pub const name = "util";' };
  const panicked = { status: 1, stdout: "util\n", stderr: expect.stringContaining(`${name}.ul:3:1: panic: here\n`) };

  for (const [flag, tools] of [
    ["-O1", []],
    ["--nasm", ["nasm", "ld"]],
    ["-g", []],
    ["-lm", ["cc"]],
  ] as const) {
    testWith([...tools], `builds with ${flag}`, () => {
      const here = project({ ...files, [`${name}.tmp/keep`]: "" });
      const env = { TMPDIR: here.path(`${name}.tmp`) };
      expect(here.ulpcWith({ env }, flag, "-I", `${name}.d`, "-o", `${name}.out`, "--", source)).toEqual(QUIET);
      expect(here.run(`./${name}.out`)).toEqual(panicked);
    });
  }

  test("runs", () => {
    expect(project(files).ulpc("run", "-I", `${name}.d`, "--", source)).toEqual(panicked);
  });

  test("is tested", () => {
    const here = project({ [`${name}/${name}_test.ul`]: "fn test_it => assert true;" });
    expect(here.ulpc("test", "--", name)).toEqual({ ...QUIET, stdout: expect.stringContaining("1 passed") });
  });

  for (const route of ["-O1", "--nasm"]) {
    testWith(["nasm", "cc"], `is an object for C with ${route}`, () => {
      const here = project({
        [`${name}.ul`]: "pub fn six -> int => return 6;\n@export pub fn seven -> int => return six() + 1;",
        "host.c": "int seven(void);\nint main(void) { return seven(); }",
      });
      expect(here.ulpc(route, "-c", "--", `${name}.ul`)).toEqual(QUIET);
      expect(here.run("cc", "host.c", `./${name}.o`)).toEqual(QUIET);
      expect(here.run("./a.out").status).toBe(7);
    });
  }
});

test("a message spells out the control characters of a path", () => {
  expect(project({}).ulpc("a\x1b[2J\n.ul").stderr).toBe(
    "ulpc: error: cannot read a\\u001b[2J\\n.ul: no such file or folder\n",
  );
});
