import { chmodSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { assemble, linkStatic, linkWithC, withTemporaryFolder, writeOutput } from "../../src/toolchain/index.js";
import { scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { driverScript } from "./script.js";

const NO_EXECUTABLE_STACK = "section .note.GNU-stack noalloc noexec nowrite progbits\nsection .text\n";

const mainThatJumpsTo = (name: string) =>
  assemble(`${NO_EXECUTABLE_STACK}global main\nextern ${name}\nmain: jmp ${name} wrt ..plt\n`);

function fakeTool(script: string): string {
  const path = join(scratch({ "odd $name": `#!/bin/sh\n${script}\n` }), "odd $name");
  chmodSync(path, 0o755);
  return path;
}

async function statusOf(program: Uint8Array) {
  const path = join(scratch(), "program");
  await writeOutput(path, program, { executable: true });
  return execute(path).status;
}

testWith(["nasm", "ld"], "assembles and links, and tells the commands", async () => {
  const commands: string[] = [];
  const options = { onCommand: (line: string) => commands.push(line) };
  const text = `${NO_EXECUTABLE_STACK}global _start\n_start: mov eax, 60\nmov edi, 7\nsyscall\n`;
  expect(await statusOf(await linkStatic(await assemble(text, options), options))).toBe(7);
  expect(commands.map((line) => line.split(" ")[0])).toEqual(["nasm", "ld"]);
});

testWith(["nasm", "cc", "ar"], "finds a library in a folder of any name", async () => {
  const cwd = join(scratch({ "-a 'b' $c/nine.c": "int nine(void) { return 9; }" }), "-a 'b' $c");
  execute("cc", ["-c", "nine.c"], { cwd });
  execute("ar", ["rc", "libnine.a", "nine.o"], { cwd });
  const program = await linkWithC(await mainThatJumpsTo("nine"), { libraries: ["nine"], libraryFolders: [cwd] });
  expect(await statusOf(program)).toBe(9);
});

testWith(["nasm", "cc"], "links libm only into a program that needs it", async () => {
  const needsLibm = async (name: string) => Buffer.from(await linkWithC(await mainThatJumpsTo(name))).includes("libm.");
  expect([await needsLibm("cos"), await needsLibm("getpid")]).toEqual([true, false]);
});

testWith(["nasm", "cc"], "names the function or library that a link lacks", async () => {
  const object = await mainThatJumpsTo("nowhere");
  await expect(linkWithC(object)).rejects.toThrow("no C library that is linked defines `nowhere`");
  await expect(linkWithC(object, { libraries: ["absent"] })).rejects.toThrow("cannot find the library `absent`;");
});

test("says how to install a missing tool", async () => {
  requireX64Linux();
  const absent = join(scratch(), "absent");
  await expect(assemble("", { nasmPath: absent })).rejects.toThrow(/^cannot find nasm .*apt install nasm/);
  await expect(linkStatic(new Uint8Array(), { ldPath: absent })).rejects.toThrow(/^cannot find ld .*binutils/);
  await expect(linkWithC(new Uint8Array(), { ccPath: absent })).rejects.toThrow(/^cannot find the C compiler .*gcc/);
  await expect(assemble("", { nasmPath: scratch() })).rejects.toThrow(/^cannot run nasm .*permission denied$/);
});

test.each([
  ["echo first >&2; echo second >&2; exit 3", /^nasm failed with status 3: first$/],
  ["kill -KILL $$", /^nasm was stopped by SIGKILL$/],
  ["exit 0", /ended without writing its output$/],
])("reports in one line a tool that does `%s`", async (script, message) => {
  await expect(assemble("", { nasmPath: fakeTool(script) })).rejects.toThrow(message);
});

test("removes a temporary folder when the work throws", async () => {
  let used = "";
  const work = withTemporaryFolder((folder) => {
    used = folder;
    throw new Error("stop");
  });
  await expect(work).rejects.toThrow("stop");
  expect([used !== "", existsSync(used)]).toEqual([true, false]);
});

test.each([
  [
    "a tool runs",
    () => `await assemble("", { nasmPath: ${JSON.stringify(fakeTool("kill -INT $PPID; exec sleep 60"))} })`,
  ],
  ["synchronous code runs", () => `await withTemporaryFolder(() => process.kill(process.pid, "SIGINT"))`],
])("cleans up and dies of Ctrl-C while %s", (_, body) => {
  const TMPDIR = scratch();
  const outcome = execute(process.execPath, [driverScript(body())], { env: { ...process.env, TMPDIR } });
  expect(outcome).toEqual({ status: "SIGINT", stdout: "", stderr: "" });
  expect(readdirSync(TMPDIR)).toEqual([]);
});
