import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildInput, diagnosticsOf, runSource } from "../support/compile.js";
import { scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import { execute } from "../support/process.js";
import { testOnTargets } from "../support/targets.js";
import { testWith } from "../support/tools.js";

async function programOf(text) {
  requireX64Linux();
  const path = join(scratch(), "program");
  writeFileSync(path, await buildInput({ path: "main.ul", text }), { mode: 0o755 });
  return path;
}

test("arguments and the environment arrive as they were given", async () => {
  const source = 'import os; println os.args()[1..], ["A", "AB", "E", "A=x", "", "B"].map(os.env);';
  const { stdout } = await runSource(source, { args: ["", "é b", "-x"], env: { AB: "2", A: "x=1", E: "" } });
  expect(stdout).toBe('["", "é b", "-x"] ["x=1", "2", "", none, none, none]\n');
});

test("lines of any length and ending, then the rest", async () => {
  const lines = ["", "a\rb", "x".repeat(32767), "y".repeat(32768), "z".repeat(300_000), "é"];
  const rest = "tail\r\n".repeat(50_000);
  const source = `import io;
    for _ in 0..${lines.length}: println io.read_line();
    print io.read_all(), io.read_line(), io.read_all().len;`;
  const input = lines.map((line, at) => line + (at % 2 ? "\n" : "\r\n")).join("") + rest;
  expect((await runSource(source, { input })).stdout).toBe(`${lines.join("\n")}\n${rest} none 0`);
});

test("a prompt appears before the program waits, and a line may come in pieces", async () => {
  const child = spawn(await programOf('import io; print "name? "; println io.read_line(); println io.read_line();'));
  const answer = async (input) => {
    child.stdin.write(input);
    return String(await once(child.stdout, "data"));
  };
  expect(await answer("")).toBe("name? ");
  expect(await answer("ada\nb\r")).toBe("ada\n");
  expect(await answer("\n")).toBe("b\n");
  child.stdin.end();
});

testWith(["python3"], "a non-blocking pipe is waited for", async () => {
  const program = await programOf('import io; println "ready"; print io.read_all();');
  const script = `import os, subprocess, sys, time
r, w = os.pipe()
os.set_blocking(r, False)
child = subprocess.Popen([sys.argv[1]], stdin=r, stdout=subprocess.PIPE)
child.stdout.readline()
time.sleep(0.05)
os.write(w, b"late")
os.close(w)
print(child.stdout.read().decode())`;
  expect(execute("python3", ["-c", script, program]).stdout).toBe("late\n");
});

test("input that cannot be read is a panic at the caller's line", async () => {
  const folder = openSync(scratch(), "r");
  const outcome = execute(await programOf("import io;\nio.read_line();"), [], { stdio: [folder], input: undefined });
  closeSync(folder);
  expect(outcome.status).toBe(1);
  expect(outcome.stderr).toMatch(/^main\.ul:2:\d+: panic: cannot read standard input: is a directory\n$/);
});

testWith(["head"], "read_file reads a pipe to its end", async () => {
  const program = await programOf('import os; println try os.read_file("/dev/stdin").len;');
  expect(execute("sh", ["-c", 'head -c 300000 /dev/zero | "$0"', program]).stdout).toBe("300000\n");
});

test("files left open are flushed at the end", async () => {
  const cwd = scratch();
  const source = `import os;
    var files = [try os.create("a"), try os.create("b"), try os.create("c")];
    for i, file in files: try file.write(i);
    try files[1].close();
    exit(3);`;
  expect((await runSource(source, { cwd })).status).toBe(3);
  expect(["a", "b", "c"].map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual(["0", "1", "2"]);
});

testOnTargets("run", "a full disk is a failure, and is not silent at the end either", async ({ platform }) => {
  requireX64Linux();
  const source = `import os;
    os.write_file("/dev/full", "x") or { println err; };
    try os.create("/dev/full").write("x");`;
  expect(await runSource(source, { platform })).toEqual({
    status: 1,
    stdout: 'cannot write "/dev/full": no space left on device\n',
    stderr: expect.stringContaining("no space left on device"),
  });
});

testOnTargets("run", "read_file reads a file that does not know its size", async ({ platform }) => {
  requireX64Linux();
  const { stdout } = await runSource('import os; print try os.read_file("/proc/self/status");', { platform });
  expect(stdout).toContain("Name:");
});

test("remove takes a link and not its target, and only an empty folder", async () => {
  const cwd = scratch({ "full/kept": "" });
  symlinkSync("full", join(cwd, "link"));
  const source = `import os;
    try os.remove("link");
    os.remove("full") or { println err; };
    os.mkdir("full") or { println err; };
    println try os.list_dir("."), try os.list_dir("full");`;
  expect((await runSource(source, { cwd })).stdout.split("\n")).toEqual([
    'cannot remove "full": directory not empty',
    'cannot make the folder "full": file exists',
    '["full"] ["kept"]',
    "",
  ]);
});

test.each([
  ["import rand;\nrand.Rng(1).below(0);", "the bound must be positive, but it is 0"],
  ["import json; class Ring { Ring? next; } var r = Ring(); r.next = r;\njson.encode(r);", "the value contains itself"],
  ["import c;\nunsafe { c.to_string(c.null()); }", "`c.to_string` was given a null pointer"],
])("a panic in %j points at the caller", async (source, message) => {
  const { status, stderr } = await runSource(source);
  expect([status, stderr.replace(/:\d+: panic/, "")]).toEqual([1, expect.stringContaining(`main.ul:2: ${message}`)]);
});

test.each([
  ["import json;\njson.encode([1: 2]);", "keys are strings"],
  ["import json; struct S { fn() f; }\nS _s = try json.decode('');", "JSON has no form"],
  ["import eventbus; eventbus.Bus<int> bus = eventbus.Bus();\nbus.subscriber.publish('a', 1);", "publish"],
  ["\nimport minipython;", "minipython"],
  ["\nimport internal.input;", "internal.input"],
])("%j does not compile", (source, message) => {
  const [first] = diagnosticsOf(source).split("\n");
  expect(first).toMatch(/^main\.ul:2:\d+: error: /);
  expect(first).toContain(message);
});
