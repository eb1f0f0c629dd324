/** What is particular to tasks in WebAssembly: one shared memory, and a Worker for each thread. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { writeWasm } from "../../src/driver/wasm.js";
import { applicationText } from "../../src/javascript/index.js";
import { printText } from "../../src/wasm/text.js";
import { buildInput, compileInput, runExecutable, runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { testWith } from "../support/tools.js";
import { assembleText } from "../support/wasm.js";

sampleTests(4);

const platform = "wasm";

testWith(["wat2wasm"], "only what can recurse pays for a frame, and its overflow ends only its task", () => {
  const text = `@noinline fn say int n -> int => { print n, ""; return n + 1; }
@noinline fn twice int n -> int => return say(say(n));
fn down int n -> int => return down(n + 1) * 3 % 7;
var deep = spawn down(twice(1));
println deep.wait() or twice(3);`;
  const { wasm } = compileInput({ path: "main.ul", text }, { platform });
  const functions = printText(wasm).split("\n\n");
  const hasFrame = (name: string) =>
    functions.find((part) => part.startsWith(`  (func $${name} `)).includes("stack_pointer");
  expect(["twice", "down"].map(hasFrame)).toEqual([false, true]);
  for (const bytes of [writeWasm(wasm), assembleText(wasm)]) {
    expect(runExecutable(bytes)).toEqual({ status: 0, stdout: "1 2 3 4 5\n", stderr: "panic: stack overflow\n" });
  }
});

test("threads agree on the size of the memory, the descriptors and the clock", async () => {
  const source = `import os;
import time;
fn grow Channel<string> texts => for i in 1..=24: texts.send("x".repeat(i * i * 10_000));
fn save Channel<string> texts -> os.File! => {
  var file = try os.create("sizes");
  for text in texts: try file.write(text[text.len - 1..]);
  return file;
}
Channel<string> texts = Channel(24);
var saver = spawn save(texts);
try (spawn grow(texts)).wait();
texts.close();
var file = try saver.wait();
try file.write("!");
try file.close();
var before = time.monotonic_ns();
var during = try (spawn time.monotonic_ns()).wait();
println (try os.read_file("sizes")).len, before <= during and during <= time.monotonic_ns();`;
  expect(await runSource(source, { platform })).toEqual({ status: 0, stdout: "25 true\n", stderr: "" });
});

test("each thread has its own parameters beyond 1,000", async () => {
  const fields = Array.from({ length: 1002 }, (_, index) => `int n${index} = 0;`).join(" ");
  const source = `struct Wide { ${fields} float last = 0.0; }
@noinline fn step Wide wide, int by -> Wide => { wide.n1001 += by; wide.last += 1.0; return wide; }
fn count int by -> int => {
  var wide = Wide();
  for _ in 0..20_000: wide = step(wide, by);
  return wide.n1001 + int(wide.last);
}
var (a, b) = (spawn count(1), spawn count(2));
println try a.wait(), try b.wait();`;
  const outcome = await runSource(source, { platform, level: 0, verify: false });
  expect(outcome).toEqual({ status: 0, stdout: "40000 60000\n", stderr: "" });
});

test("`exit` in a task ends the process while others spin, wait and read", async () => {
  const text = `import io;
import time;
Channel<int> started = Channel(2);
spawn (fn => { started.send(0); loop {} })();
spawn (fn => { started.send(0); io.read_line(); })();
var last = spawn (fn => { for _ in 0..2: started.receive(); time.sleep_ms(50); eprint "bye"; exit(5); })();
try last.wait();`;
  const cwd = scratch({ "app.mjs": applicationText(await buildInput({ path: "main.ul", text }, { platform })) });
  const child = spawn(process.execPath, ["app.mjs"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (piece) => (stderr += piece));
  expect([await once(child, "close"), stderr]).toEqual([[5, null], "bye"]);
});
