import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeOutput } from "../../src/toolchain/index.js";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { driverScript } from "./script.js";

test("replaces the target with a new file and leaves nothing beside it", async () => {
  const folder = scratch({ out: "old" });
  linkSync(join(folder, "out"), join(folder, "running"));
  await writeOutput(join(folder, "out"), "new", { executable: true });
  expect(readFileSync(join(folder, "out"), "utf8")).toBe("new");
  expect(readFileSync(join(folder, "running"), "utf8")).toBe("old");
  expect(statSync(join(folder, "out")).mode & 0o100).toBe(0o100);
  expect(readdirSync(folder).sort()).toEqual(["out", "running"]);
});

test("keeps the permissions of a text that it rewrites", async () => {
  const path = join(scratch({ text: "old" }), "text");
  chmodSync(path, 0o640);
  await writeOutput(path, "new");
  expect(statSync(path).mode & 0o777).toBe(0o640);
});

test.each(["a b", 'it\'s "q"', "$(x)", "-o", "程序", "n".repeat(255)])("takes the name %s", async (name) => {
  const folder = scratch();
  await writeOutput(join(folder, name), "x");
  expect(readdirSync(folder)).toEqual([name]);
});

test("writes through a link, even one that leads nowhere yet", async () => {
  const folder = scratch({ "real/deep/keep": "" });
  symlinkSync("real/deep", join(folder, "short"));
  symlinkSync("../target", join(folder, "real/deep/link"));
  await writeOutput(join(folder, "short/link"), "x");
  expect(readFileSync(join(folder, "real/target"), "utf8")).toBe("x");
  expect(lstatSync(join(folder, "short/link")).isSymbolicLink()).toBe(true);
});

test("refuses an input by its name, a symbolic link or a hard link", async () => {
  const folder = scratch({ "a.ul": "source" });
  const source = join(folder, "a.ul");
  symlinkSync("a.ul", join(folder, "soft"));
  linkSync(source, join(folder, "hard"));
  for (const name of ["a.ul", "./a.ul", "soft", "hard"]) {
    await expect(writeOutput(`${folder}/${name}`, "x", { inputs: [source] })).rejects.toThrow("overwrite the input");
  }
  expect(readFileSync(source, "utf8")).toBe("source");
});

test("says why it cannot write", async () => {
  const folder = scratch({ file: "" });
  symlinkSync("loop", join(folder, "loop"));
  await expect(writeOutput(folder, "x")).rejects.toThrow("it names a folder");
  await expect(writeOutput(join(folder, "no/out"), "x")).rejects.toThrow("its folder does not exist");
  await expect(writeOutput(join(folder, "file/out"), "x")).rejects.toThrow("not a directory");
  await expect(writeOutput(join(folder, "loop"), "x")).rejects.toThrow("too many symbolic links");
  expect(readdirSync(folder).sort()).toEqual(["file", "loop"]);
});

testWith(["mkfifo", "sh"], "writes into a pipe without replacing it", () => {
  const folder = scratch();
  const script = driverScript(`await writeOutput("pipe", "through")`);
  const command = 'mkfifo pipe; cat pipe & "$0" "$1"; wait';
  expect(execute("sh", ["-c", command, process.execPath, script], { cwd: folder }).stdout).toBe("through");
  expect(statSync(join(folder, "pipe")).isFIFO()).toBe(true);
});

test("writes to standard output by its name", () => {
  expect(execute(process.execPath, [driverScript(`await writeOutput("/dev/stdout", "x")`)]).stdout).toBe("x");
});

testWith(["sh"], "keeps the old file when a write fails half way", () => {
  const folder = scratch({ out: "old" });
  const script = driverScript(`await writeOutput("out", new Uint8Array(1 << 20)).catch((e) => console.log(e.message))`);
  const outcome = execute("sh", ["-c", 'ulimit -f 8; exec "$0" "$1"', process.execPath, script], { cwd: folder });
  expect(outcome.stdout).toBe("cannot write out: file too large\n");
  expect(readdirSync(folder)).toEqual(["out"]);
  expect(readFileSync(join(folder, "out"), "utf8")).toBe("old");
});

test("leaves one whole result of several written at once", async () => {
  const folder = scratch();
  const texts = ["a", "b", "c"].map((letter) => letter.repeat(100_000));
  await Promise.all(texts.map((text) => writeOutput(join(folder, "out"), text)));
  expect(texts).toContain(readFileSync(join(folder, "out"), "utf8"));
  expect(readdirSync(folder)).toEqual(["out"]);
});
