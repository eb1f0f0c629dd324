import { expect, test, vi } from "vitest";
import { ULPC } from "../support/process.js";
import { executeAsProcessOne, testWith } from "../support/tools.js";
import { GREETED, HELLO, project } from "./support.js";

test("passes on arguments, input and the exit status, and leaves nothing", () => {
  const here = project({ "echo.ul": "import io;\nimport os;\nprintln os.args(), io.read_all();\nexit(7);\n" });
  expect(here.ulpcWith({ input: "typed" }, "run", "-O0", "echo.ul", "a b", "-o", "--help", "")).toEqual({
    status: 7,
    stdout: '["echo.ul", "a b", "-o", "--help", ""] typed\n',
    stderr: "",
  });
  expect([here.names(), here.temporaries()]).toEqual([["echo.ul"], []]);
});

test("runs a program from standard input", () => {
  expect(project({}).ulpcWith({ input: HELLO }, "run", "-")).toEqual(GREETED);
});

test("runs nothing of a faulty program", () => {
  expect(project({ "bad.ul": `${HELLO}nope();` }).ulpc("run", "bad.ul")).toMatchObject({ status: 1, stdout: "" });
});

test.each(["SIGINT", "SIGTERM"] as const)("ends the program, and then itself, on %s", async (signal) => {
  const here = project({ "wait.ul": 'import time;\neprintln "ready";\ntime.sleep_ms(600_000);\n' });
  const { child, said, ended } = here.start("run", "wait.ul");
  await vi.waitUntil(() => said.stderr !== "", 60_000);
  child.kill(signal);
  // The pipes close only when the program has ended too.
  expect(await ended).toEqual({ status: signal, stdout: "", stderr: "ready\n" });
  expect(here.temporaries()).toEqual([]);
});

test.skipIf(process.platform === "win32")("passes on a signal that the program catches, and goes on", async () => {
  const here = project({
    "catch.ul": `import os;
      var signals = os.signals([os.Signal.User1, os.Signal.User2]);
      eprintln "ready";
      for _ in 0..2: eprintln signals.receive();`,
  });
  const { child, said, ended } = here.start("run", "catch.ul");
  await vi.waitUntil(() => said.stderr === "ready\n", 60_000);
  child.kill("SIGUSR2");
  await vi.waitUntil(() => said.stderr !== "ready\n", 60_000);
  child.kill("SIGUSR1");
  expect(await ended).toEqual({ status: 0, stdout: "", stderr: "ready\nUser2\nUser1\n" });
});

testWith(["cc"], "as process 1, which cannot die of a signal, ends with that signal's status", (context) => {
  const here = project({
    "stop.ul": `import time;
      extern fn getppid -> int;
      extern fn kill int process, int signal -> int;
      unsafe { kill(getppid(), 15); }
      time.sleep_ms(600_000);`,
  });
  const outcome = executeAsProcessOne(context, [process.execPath, ULPC, "run", "stop.ul"], here.path("."));
  expect(outcome).toEqual({ status: 128 + 15, stdout: "", stderr: "" });
});

testWith(["sh", "head"], "ends quietly when nobody reads on", () => {
  expect(project({ "yes.ul": `loop ${HELLO}` }).shell("ulpc run yes.ul | head -n 1")).toEqual(GREETED);
});

test("on another kind of machine, runs WebAssembly, and says why it cannot run a native target", () => {
  const here = project({
    "hello.ul": HELLO,
    "mac.cjs": 'Object.defineProperty(process, "platform", { value: "darwin" });',
  });
  const elsewhere = { env: { NODE_OPTIONS: "--require ./mac.cjs" } };
  expect(here.ulpcWith(elsewhere, "hello.ul").status).toBe(0);
  expect(here.ulpcWith(elsewhere, "run", "hello.ul")).toEqual(GREETED);
  const { status, stderr } = here.ulpcWith(elsewhere, "run", "--target", "x64-linux", "hello.ul");
  expect(status).toBe(1);
  expect(stderr).toMatch(/^ulpc: error: programs for x86-64 Linux do not run on macOS on \w+; .*\n$/);
});
