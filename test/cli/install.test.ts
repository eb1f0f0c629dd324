/** The package works however it was fetched, and whatever has befallen the files that only save time. */

import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { buildSnapshot } from "../../scripts/build-snapshot.mjs";
import { compile, fileHost } from "../../src/index.js";
import { readSealed } from "../../src/toolchain/sealed.js";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { GREETED, HELLO, installAt, project } from "./support.js";

sampleTests(4);

const CACHE = `command-${process.version}-${process.arch}.cache`;

// The build made a cache, but not for a host that the suite only pretends to be.
beforeAll(() => void ulpc(["--version"]));

const DAMAGES: Record<string, (bytes: Buffer) => Buffer> = {
  "is empty": () => Buffer.alloc(0),
  "is cut short": (bytes) => bytes.subarray(0, bytes.length >> 1),
  "has a run of zeros": (bytes) => bytes.fill(0, bytes.length >> 2, bytes.length >> 1),
  "has one wrong bit in each page": (bytes) => Buffer.from(bytes.map((byte, at) => byte ^ Number(at % 4096 === 4095))),
};

describe.each([CACHE, "std.snapshot"])("%s", (name) => {
  function runAfter(harm: (path: string) => void): string {
    const command = installAt(scratch());
    const path = join(dirname(command), name);
    harm(path);
    expect(execute(process.execPath, [command, "run", "-"], { input: HELLO })).toEqual(GREETED);
    return path;
  }

  test.each(Object.entries(DAMAGES))("is passed over if it %s", (_, damage) => {
    const path = runAfter((file) => writeFileSync(file, damage(readFileSync(file))));
    expect(readSealed(path) !== undefined, "only the cache is made anew").toBe(name === CACHE);
  });

  test("is passed over if it cannot be read", () => {
    runAfter((path) => {
      rmSync(path);
      mkdirSync(path);
    });
  });
});

test("a host's snapshot is passed over if it is cut short or is none", () => {
  const input = { path: "main.ul", text: HELLO };
  const whole = fileHost.readSnapshot();
  const expected = compile(input).output;
  for (const bytes of [new Uint8Array(), whole.subarray(0, 101), whole.subarray(0, -4000), Buffer.from("not one")]) {
    expect(compile(input, { host: { ...fileHost, readSnapshot: () => bytes } }).output).toEqual(expected);
  }
});

test("a Node without zlib.crc32 reads the same seals", () => {
  const here = project({ "hello.ul": HELLO, "old.cjs": 'delete require("node:zlib").crc32;' });
  const command = installAt(here.path("ulpc"));
  const { mtimeMs } = statSync(here.path(`ulpc/dist/${CACHE}`));
  expect(here.run(process.execPath, "--require", "./old.cjs", command, "run", "hello.ul")).toEqual(GREETED);
  expect(statSync(here.path(`ulpc/dist/${CACHE}`)).mtimeMs).toBe(mtimeMs);
});

test("V8 accepts the code cache that a first run makes", () => {
  const spy = `const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); console.log("rejected:", this.cachedDataRejected); }
    };`;
  const here = project({ "hello.ul": HELLO, "spy.cjs": spy });
  const command = installAt(here.path("ulpc"));
  rmSync(here.path(`ulpc/dist/${CACHE}`));
  const build = () => here.run(process.execPath, "--require", "./spy.cjs", command, "--silent", "hello.ul").stdout;
  expect([build(), build()]).toEqual(["rejected: undefined\n", "rejected: false\n"]);
});

test("a clone with CRLF line ends gets the same snapshot", async () => {
  const sources = readdirSync(join(ROOT, "std"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ul"))
    .map((path) => `std/${path}`);
  const withCrlf = (path: string) => [path, readFileSync(join(ROOT, path), "utf8").replace(/\r?\n/g, "\r\n")];
  const clone = scratch({ ...Object.fromEntries(sources.map(withCrlf)), "dist/std.snapshot": "" });
  await buildSnapshot(clone);
  const [theirs, ours] = [clone, ROOT].map((root) => readFileSync(join(root, "dist/std.snapshot")));
  expect(theirs.equals(ours)).toBe(true);
});

// A stand-in for the package needs no registry. scripts/check-package.mjs installs the real one.
testWith(["git", "npm"], "`prepare` lets npm install a git URL globally, and again", () => {
  const here = project({
    "repo/package.json": JSON.stringify({
      name: "ulpc",
      version: "1.0.0",
      bin: { ulpc: "dist/ulpc.cjs" },
      files: ["dist"],
      scripts: { prepare: "node scripts/prepare.mjs" },
      devDependencies: { esbuild: "file:tool" },
    }),
    "repo/tool/package.json": '{ "name": "esbuild", "version": "1.0.0" }',
    "repo/tool/index.js": `module.exports = '#!/usr/bin/env node\\nconsole.log("hello");';`,
    "repo/scripts/prepare.mjs": readFileSync(join(ROOT, "scripts/prepare.mjs")),
    "repo/scripts/build.mjs": `import fs from "node:fs"; import text from "esbuild";
      fs.mkdirSync("dist"); fs.writeFileSync("dist/ulpc.cjs", text);`,
  });
  const npm = `npm --offline --no-audit --cache "${here.path("cache")}"`;
  const commit = "git init && git add . && git -c user.name=a -c user.email=a@example.com commit -m a";
  expect(here.shell(`cd repo && ${npm} install --package-lock-only --ignore-scripts && ${commit}`).status).toBe(0);
  for (const round of ["install", "upgrade"]) {
    const { status, stderr } = here.shell(
      `${npm} install -g --prefix "$PWD/g" git+${pathToFileURL(here.path("repo"))}`,
    );
    expect(status, `${round}: ${stderr}`).toBe(0);
    expect(here.run("g/bin/ulpc")).toEqual(GREETED);
  }
});

test("the package has no dependencies, which a global install from git would lose", () => {
  expect(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).dependencies).toBeUndefined();
});
