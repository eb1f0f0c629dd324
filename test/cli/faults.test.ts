/** Whatever goes wrong around a build, it ends with one line, and loses and leaves nothing. */

import { once } from "node:events";
import { chmodSync, existsSync, symlinkSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { testWith } from "../support/tools.js";
import { complaint, GREETED, HELLO, project, QUIET } from "./support.js";

sampleTests(2);

function withFakeNasm(script: string) {
  const here = project({ "hello.ul": HELLO, "a.out": "old", nasm: `#!/bin/sh\n${script}\n` });
  chmodSync(here.path("nasm"), 0o755);
  return here;
}

test("a source that is missing, unreadable or an empty folder", () => {
  const here = project({ "empty/notes.txt": "" });
  symlinkSync("circle.ul", here.path("circle.ul"));
  expect(here.ulpc("absent.ul")).toEqual(complaint("cannot read absent.ul: no such file or folder"));
  expect(here.ulpc("circle.ul")).toEqual(complaint("cannot read circle.ul: too many symbolic links encountered"));
  expect(here.ulpc("empty")).toEqual(complaint("the folder empty holds no .ul files to build"));
});

test("a source that never ends", () => {
  const { status, stderr } = project().ulpc("/dev/zero");
  expect(status).toBe(1);
  expect(stderr).toMatch(/^\/dev\/zero:1:1: error: this file is larger than the limit/);
});

test("an output that cannot be written", () => {
  const here = project();
  expect(here.ulpc("hello.ul", "-o", "no/out")).toEqual(complaint("cannot write no/out: its folder does not exist"));
  expect(here.ulpc("hello.ul", "-o", ".")).toEqual(complaint("cannot write .: it names a folder"));
});

test("an output that is the entry or one of its imports", () => {
  const files = { "main.ul": "import util;\nutil.greet();", "util.ul": `pub fn greet => ${HELLO}` };
  const here = project(files);
  for (const [name, text] of Object.entries(files)) {
    const refusal = complaint(`cannot write ./${name}: that would overwrite the input ${name}`);
    expect([here.ulpc("main.ul", "-o", `./${name}`), here.read(name)]).toEqual([refusal, text]);
  }
});

test.each([
  ["hello.ul -o", "other.ul"],
  ["hello.ul -o", "other.PY"],
  ["hello.ul -o", "link"],
  ["hello.ul --dry -o", "other.ul"],
  ["hello.ul -S -o", "other.ul"],
  ["hello.ul -c -o", "other.ul"],
  ["hello.ul --emit ast -o", "other.ul"],
  ["hello.ul --depfile", "other.ul"],
  ["view hello.ul -o", "other.ul"],
])("an output that is some other source: `ulpc %s %s`", (line, name) => {
  const here = project({ "hello.ul": HELLO, "other.ul": "precious", "other.PY": "precious" });
  symlinkSync("other.ul", here.path("link"));
  expect(here.ulpc(...line.split(" "), name)).toEqual(
    complaint(`cannot write ${name}: that would overwrite a source; remove it first if that is meant`),
  );
  expect([here.read(name), here.names().length]).toEqual(["precious", 4]);
});

test("an output that only has the name of a source is written", () => {
  const here = project({ "hello.ul": HELLO, "empty.ul": "" });
  for (const name of ["new.py", "new.py", "empty.ul"]) {
    expect([here.ulpc("hello.ul", "-o", name), here.run(`./${name}`)]).toEqual([QUIET, GREETED]);
  }
});

testWith(["sh"], "an output that is the file on standard input", () => {
  const here = project();
  expect(here.shell("ulpc -o hello.ul < hello.ul").status).toBe(1);
  expect(here.read("hello.ul")).toBe(HELLO);
});

testWith(["sh"], "a full disk", () => {
  requireX64Linux();
  const here = project({ "hello.ul": HELLO, "a.out": "old" });
  expect(here.ulpc("hello.ul", "-o", "/dev/full")).toEqual(
    complaint("cannot write /dev/full: no space left on device"),
  );
  expect(here.shell("ulpc --ast-dump hello.ul > /dev/full")).toEqual(
    complaint("cannot write to standard output: no space left on device"),
  );
  expect(here.shell("ulimit -f 1; ulpc hello.ul")).toEqual(complaint("cannot write a.out: file too large"));
  expect([here.names(), here.read("a.out")]).toEqual([["a.out", "hello.ul"], "old"]);
});

test("a closed pipe", async () => {
  const { child, ended } = project().start("--emit", "tokens");
  child.stdout.destroy();
  await once(child.stdout, "close");
  child.stdin.end(HELLO);
  expect(await ended).toEqual({ ...QUIET, status: 141 });
});

test("a missing nasm, with how to install it", () => {
  requireX64Linux();
  const { status, stderr } = project().ulpcWith({ env: { PATH: "/nowhere" } }, "--nasm", "hello.ul");
  expect(status).toBe(1);
  expect(stderr).toMatch(/^ulpc: error: cannot find nasm; .*apt install nasm.*\n$/);
});

test("a failing nasm", () => {
  const here = withFakeNasm("echo out of luck >&2; exit 3");
  expect(here.ulpc("--nasm-path", "./nasm", "hello.ul")).toEqual(complaint("nasm failed with status 3: out of luck"));
  expect([here.read("a.out"), here.temporaries()]).toEqual(["old", []]);
});

testWith(["sleep"], "Ctrl-C while nasm runs", async () => {
  const here = withFakeNasm(': > "$0.started"; exec sleep 600');
  const { child, ended } = here.start("--nasm-path", "./nasm", "hello.ul");
  await vi.waitUntil(() => existsSync(here.path("nasm.started")), 60_000);
  child.kill("SIGINT");
  expect(await ended).toEqual({ ...QUIET, status: "SIGINT" });
  expect([here.read("a.out"), here.temporaries()]).toEqual(["old", []]);
});

test("several builds at once in one folder", async () => {
  const here = project();
  const builds = ["-O0", "-O1", "--symbols"].map((flag) => here.start(flag, "hello.ul").ended);
  expect(await Promise.all(builds)).toEqual([QUIET, QUIET, QUIET]);
  expect([here.run("./a.out"), here.names()]).toEqual([GREETED, ["a.out", "hello.ul"]]);
});

test("a bug of ours has its own status, and shows its stack only when asked", () => {
  const here = project({
    "hello.ul": HELLO,
    "bug.cjs": 'Date.prototype.getTimezoneOffset = () => { throw new TypeError("planted"); };',
  });
  const env = { NODE_OPTIONS: "--require ./bug.cjs", ULPC_TRACE: "" };
  const { status, stderr } = here.ulpcWith({ env }, "hello.ul");
  expect(status).toBe(70);
  expect(stderr).toMatch(/^ulpc: internal error: planted\n.*Please report it/);
  expect(stderr).not.toMatch(/^ +at /m);
  expect(here.ulpcWith({ env: { ...env, ULPC_TRACE: "1" } }, "hello.ul").stderr).toMatch(/^ +at /m);
});
