/** `--target` in each command. The tests of cross tools take the host to be x86-64. */

import { symlinkSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { ARM64 } from "../support/targets.js";
import { findTool, testWith } from "../support/tools.js";
import { complaint, GREETED, HELLO, project, QUIET } from "./support.js";

sampleTests(3);

const { flags: ARM, needs, cc } = ARM64;
const [EM_X86_64, EM_AARCH64] = [62, 183];
const machineOf = (elf: Buffer) => elf.readUInt16LE(18);

const CALLS_C = { "main.ul": "extern fn twice int n -> int;\nunsafe { println twice(21); }\n" };
const TWICE = "int twice(int n) { return 2 * n; }";
const USES_LIBM = { "main.ul": "extern fn cos float x -> float;\nunsafe { println cos(0); }\n" };
const NO_TOOLS = { env: { PATH: "/nowhere" } };

test.each([
  ["arm64", "; did you mean `arm64-linux`?"],
  ["aarch64-linux-gnu", "; did you mean `arm64-linux`?"],
  ["linux/amd64", "; did you mean `x64-linux`?"],
  ["x46-linux", "; did you mean `x64-linux`?"],
  ["constructor", ""],
])("the unknown target %s is a mistake on the command line", (name, hint) => {
  expect(project().ulpc("--target", name, "hello.ul")).toEqual(
    complaint(`there is no target \`${name}\` (the targets are x64-linux, arm64-linux, wasm)${hint}`, 2),
  );
});

test.each([[[]], [["-c"]], [["-g"]], [["--symbols"]], [["--gc-stress"]]])("%j needs no tool for ARM64", (flags) => {
  const here = project();
  expect(here.ulpcWith(NO_TOOLS, ...ARM, ...flags, "hello.ul", "-o", "out")).toEqual(QUIET);
  expect(machineOf(here.bytes("out"))).toBe(EM_AARCH64);
});

test("the default is x64-linux on an ARM host too, with a note unless it was asked for", () => {
  requireX64Linux();
  const here = project({ "hello.ul": HELLO, "arm.cjs": 'Object.defineProperty(process, "arch", { value: "arm64" });' });
  const onArm = (...args: string[]) =>
    here.ulpcWith({ env: { NODE_OPTIONS: "--require ./arm.cjs" } }, ...args, "hello.ul");
  expect(onArm()).toEqual({ ...QUIET, stderr: expect.stringMatching(/^ulpc: note: .*add `--target arm64-linux`\n$/) });
  expect(machineOf(here.bytes("a.out"))).toBe(EM_X86_64);
  expect([onArm("--target", "x64-linux"), onArm("--type-only")]).toEqual([QUIET, QUIET]);
  expect(onArm("--diagnostics", "json")).toEqual({ ...QUIET, stderr: "[]\n" });
});

test("a depfile names the target's own platform layer", () => {
  const here = project();
  expect(here.ulpc(...ARM, "hello.ul", "--depfile", "a.d")).toEqual(QUIET);
  expect(here.read("a.d")).toContain("platform/arm64-linux/abi.ul");
  expect(here.read("a.d")).not.toContain("platform/x64-linux");
});

testWith(needs.assembler, "-S writes a .s, which GNU as and ld turn into the program by hand", () => {
  const here = project();
  expect(here.ulpc(...ARM, "-S", "hello.ul")).toEqual(QUIET);
  expect(here.ulpc(...ARM, "--emit", "asm", "hello.ul").stdout).toBe(here.read("hello.s"));
  expect(here.run("aarch64-linux-gnu-as", "hello.s", "-o", "hello.o")).toEqual(QUIET);
  expect(here.run("aarch64-linux-gnu-ld", "hello.o")).toEqual(QUIET);
  expect(here.run("qemu-aarch64", "a.out")).toEqual(GREETED);
});

for (const flag of ["--external-assembler", "--nasm", "--as-path=aarch64-linux-gnu-as"]) {
  testWith(needs.assembler, `${flag} goes through GNU as and ld`, () => {
    const { stdout, stderr } = project().ulpc("run", ...ARM, "-v", flag, "hello.ul");
    expect(stdout).toBe("hello\n");
    expect(stderr.match(/^\$ \S+/gm)).toEqual(["$ aarch64-linux-gnu-as", "$ aarch64-linux-gnu-ld"]);
  });
}

test("the path of another target's assembler is refused", () => {
  const here = project();
  expect(here.ulpc(...ARM, "--nasm-path", "nasm", "hello.ul")).toEqual(
    complaint("--nasm-path does not apply to arm64-linux", 2),
  );
  expect(here.ulpc("--as-path", "as", "hello.ul")).toEqual(complaint("--as-path does not apply to x64-linux", 2));
});

test.each([
  [["run"], /^cannot find qemu-aarch64, .*apt install qemu-user/],
  [["test"], /^cannot find qemu-aarch64, /],
  [["--external-assembler"], /^cannot find as \(aarch64-linux-gnu-as\); .*binutils-aarch64-linux-gnu.*--as-path$/],
  [["-lm"], /^cannot find the C compiler \(aarch64-linux-gnu-gcc\); .*gcc-aarch64-linux-gnu.*--cc-path$/],
])("%j says what to install", (words, message) => {
  requireX64Linux();
  const { status, stderr } = project().ulpcWith(NO_TOOLS, ...words, ...ARM, "hello.ul");
  expect([status, stderr.replace(/^ulpc: error: (.*)\n$/, "$1")]).toEqual([1, expect.stringMatching(message)]);
});

testWith(needs.run, "run passes on arguments, input and the exit status, and leaves nothing", () => {
  const here = project({ "echo.ul": "import io;\nimport os;\nprintln os.args(), io.read_all();\nexit(7);\n" });
  expect(here.ulpcWith({ input: "typed" }, ...ARM, "run", "echo.ul", "a b", "-L", "-help", "")).toEqual({
    status: 7,
    stdout: '["echo.ul", "a b", "-L", "-help", ""] typed\n',
    stderr: "",
  });
  expect([here.names(), here.temporaries()]).toEqual([["echo.ul"], []]);
});

for (const signal of ["SIGINT", "SIGTERM"] as const) {
  testWith(needs.run, `run ends the program, and then itself, on ${signal}`, async () => {
    const here = project({ "wait.ul": 'import time;\neprintln "ready";\ntime.sleep_ms(600_000);\n' });
    const { child, said, ended } = here.start("run", ...ARM, "wait.ul");
    await vi.waitUntil(() => said.stderr !== "", 60_000);
    child.kill(signal);
    expect(await ended).toEqual({ status: signal, stdout: "", stderr: "ready\n" });
    expect(here.temporaries()).toEqual([]);
  });
}

testWith([...needs.run, "sh", "head"], "run reports a crash, and ends quietly when nobody reads on", () => {
  const here = project({ "yes.ul": `loop ${HELLO}`, "crash.ul": "Ptr<int> null; unsafe { println null[0]; }" });
  expect(here.shell("ulpc run --target arm64-linux yes.ul | head -n 1")).toEqual(GREETED);
  const { status, stderr } = here.shell("ulimit -c 0; ulpc run --target arm64-linux crash.ul");
  expect([status, stderr]).toEqual([139, expect.stringMatching(/ulpc: error: the program was ended by SIGSEGV\n$/)]);
});

testWith([...needs.run, "sh"], "test goes on after a failure, an overflow and a crash", () => {
  const here = project({
    "a_test.ul": `fn dive int n -> int => return dive(n + 1) * 3 % 7;
      fn test_assert => assert 1 > 2;
      fn test_overflow => println dive(0);
      fn test_crash => { Ptr<int> null; unsafe { println null[0]; } }
      fn test_fine => assert true;`,
  });
  const { status, stdout } = here.shell("ulimit -c 0; ulpc test --target arm64-linux");
  expect(status).toBe(1);
  expect(stdout).toMatch(/assertion failed.*stack overflow.*ended by SIGSEGV.*ok +test_fine.*1 passed, 3 failed/s);
  expect(here.temporaries()).toEqual([]);
});

testWith(needs.c, "run and test find the C library by themselves, and a shared library through -L", () => {
  const here = project({
    ...CALLS_C,
    "checks/twice_test.ul": "extern fn twice int n -> int;\nfn test_it => unsafe { assert twice(2) == 4; }",
    "lib/twice.c": TWICE,
  });
  expect(here.run(cc, "-shared", "-fPIC", "lib/twice.c", "-o", "lib/libtwice.so")).toEqual(QUIET);
  const unset = { env: { QEMU_LD_PREFIX: undefined } };
  expect(here.ulpcWith(unset, "run", ...ARM, "-Llib", "-ltwice", "main.ul")).toEqual({ ...QUIET, stdout: "42\n" });
  expect(here.ulpcWith(unset, "test", ...ARM, "-Llib", "-ltwice").stdout).toContain("1 passed, 0 failed");
});

testWith(needs.c, "QEMU_LD_PREFIX is used if it is set", () => {
  const here = project({
    ...USES_LIBM,
    // A compiler that does not tell where its loader is.
    "mute-cc": `#!/bin/sh\ncase $1 in -print*) ;; *) exec ${findTool(cc)} "$@";; esac\n`,
  });
  expect(here.run("chmod", "+x", "mute-cc")).toEqual(QUIET);
  symlinkSync("/usr/aarch64-linux-gnu", here.path("root"));
  const runWith = (QEMU_LD_PREFIX?: string) =>
    here.ulpcWith({ env: { QEMU_LD_PREFIX } }, "run", ...ARM, "--cc-path", "./mute-cc", "main.ul");
  expect(runWith("root")).toEqual({ ...QUIET, stdout: "1.0\n" });
  expect(runWith().stderr).toMatch(/^ulpc: error: cannot find the program's loader, .*set QEMU_LD_PREFIX .*\n$/);
  expect(runWith("absent").stderr).toMatch(/^ulpc: error: QEMU_LD_PREFIX is absent, which does not hold .*\n$/);
});

testWith([...needs.c, "cc"], "a compiler or a library for the wrong machine is named as the cause", () => {
  const here = project({ ...CALLS_C, "lib/twice.c": TWICE });
  expect(here.ulpc(...ARM, "--cc-path", "cc", "main.ul")).toEqual(
    complaint("the C compiler (cc) does not link for ARM64 Linux; name one that does with --cc-path"),
  );
  expect(here.run("cc", "-shared", "-fPIC", "lib/twice.c", "-o", "lib/libtwice.so")).toEqual(QUIET);
  expect(here.ulpc(...ARM, "-Llib", "-ltwice", "main.ul")).toEqual(
    complaint(`${here.path("lib/libtwice.so")} is not for ARM64 Linux; name the folder of one that is with -L`),
  );
});
