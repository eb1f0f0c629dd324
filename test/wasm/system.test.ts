/** What the host must do itself for files, sockets and children, where a native program leaves it to the system. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { applicationText } from "../../src/javascript/index.js";
import { buildInput, compileInput, runExecutable, runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { runUnderNodeWasi } from "../support/wasm.js";

sampleTests(3);

const platform = "wasm";

function build(text: string): Promise<Uint8Array> {
  return buildInput({ path: "main.ul", text }, { platform });
}

async function start(source: string, ...args: string[]) {
  const cwd = scratch({ "app.mjs": applicationText(await build(source)) });
  const child = spawn(process.execPath, ["app.mjs", ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

test("positions, links and random bytes need only WASI", async () => {
  const bytes = await build(`import os;
import rand;
var file = try os.edit("data", create: true);
try file.write("hello world");
println try file.seek(-5, os.Origin.End), try file.read(2);
try file.write("R");
try file.truncate(9);
try file.sync();
try os.symlink("data", "link");
println try os.read_link("link"), try os.read_file("link"), rand.system_bytes(70_000).len;`);
  const outcome = { status: 0, stdout: "6 wo\ndata hello woR 70000\n", stderr: "" };
  expect(runUnderNodeWasi(bytes)).toEqual(outcome);
  expect(runExecutable(bytes, { cwd: scratch() })).toEqual(outcome);
});

test("a module imports only the host's functions that it uses", () => {
  const text = 'import net;\nprintln try net.listen("127.0.0.1:0").port();';
  const { imports } = compileInput({ path: "main.ul", text }, { platform }).wasm;
  const names = imports.flatMap(({ module, name }) => (module === "ulp" ? [name] : []));
  expect(names).toContain("listen");
  expect(names.filter((name) => /accept|child|signal|poller/.test(name))).toEqual([]);
});

test("a position goes with its file to another task, and appending and pipes have none of their own", async () => {
  const source = `import os;
import process;
fn skip os.File file -> os.File! => { try file.seek(2, os.Origin.Current); try file.write("_"); return file; }
try os.write_file("data", "0123456789");
var file = try os.edit("data");
try file.read(1);
file = try (spawn skip(file)).wait();
println try file.read(2), try file.seek(0, os.Origin.Current);
try file.close();
var log = try os.append("data");
try log.seek(0);
try log.write("!");
println try log.seek(0, os.Origin.Current), try os.read_file("data");
try process.run(["mkfifo", "pipe"]);
var pipe = try os.edit("pipe");
try pipe.write("through\\n");
println try pipe.read_line();
pipe.seek(0) or { println err; };`;
  expect(await runSource(source, { platform, cwd: scratch() })).toEqual({
    status: 0,
    stdout: '45 6\n11 012_456789!\nthrough\ncannot seek in "pipe": it has no position\n',
    stderr: "",
  });
});

test("what was sent before the end reaches a peer that reads only afterwards", async () => {
  const server = createServer({ pauseOnConnect: true }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  // Sending as many pieces as could be sent before, it ends while the host still holds the last.
  const source = `import net;
import os;
var conn = try net.dial("127.0.0.1:\${os.args()[1]}");
var count = try os.args()[2].to_int();
conn.set_time_limit(200);
var sent = 0;
while sent != count: {
  conn.write("x".repeat(65536)) or break;
  sent++;
}
println sent;`;
  const port = String((server.address() as AddressInfo).port);
  const run = async (count: number) => {
    const accepted = once(server, "connection");
    const child = await start(source, port, String(count));
    const ended = once(child, "close");
    const [socket] = (await accepted) as [Socket];
    onTestFinished(() => void socket.destroy());
    return { socket, ended, sent: Number(String((await once(child.stdout, "data"))[0])) };
  };
  // One that has given up on its peer does not wait for it.
  const stalled = await run(-1);
  expect(await stalled.ended).toEqual([0, null]);
  const { socket, ended, sent } = await run(stalled.sent);
  // If the system had less room this time, the program has given up again, and its last piece may be cut.
  const least = sent === stalled.sent ? sent : sent - 1;
  expect((await textOf(socket)).length).toBeGreaterThanOrEqual(least * 65_536);
  expect(await ended).toEqual([0, null]);
});

test("the end of a program neither waits for its sockets and children, nor kills those", async () => {
  const child = await start(`import net;
import process;
var listener = try net.listen("127.0.0.1:0");
spawn listener.accept();
try process.start(["sh", "-c", "while kill -0 $PPID; do sleep 0.05; done; echo alive"], stdout: process.Redirect.Inherit,
  stderr: process.Redirect.Discard);`);
  const [output, ending] = await Promise.all([textOf(child.stdout), once(child, "exit")]);
  expect([output.trim(), ending]).toEqual(["alive", [0, null]]);
});

test("merged streams leave nothing in the temporary folder, and do without one", async () => {
  const bytes = await build(`import process;
print try process.run(["sh", "-c", "echo 1; echo 2 >&2; echo 3"], stderr: process.Redirect.Merge).out;`);
  const folder = join(scratch(), "tmp");
  const run = () => runExecutable(bytes, { env: { ...process.env, TMPDIR: folder } }).stdout;
  expect(run().split("\n").sort()).toEqual(["", "1", "2", "3"]);
  mkdirSync(folder);
  expect([run(), readdirSync(folder)]).toEqual(["1\n2\n3\n", []]);
});

test("SIGUSR1 ends a program, and does not open Node's debugger", async () => {
  const child = await start('import io;\nprintln "ready";\nio.read_line();');
  await once(child.stdout, "data");
  child.kill("SIGUSR1");
  expect(await once(child, "close")).toEqual([null, "SIGUSR1"]);
});

test("a program without sockets or children does not load Node's modules for them", async () => {
  const cwd = scratch({ "app.mjs": applicationText(await build("import os;\nprintln min(os.cpu_count(), 1);")) });
  const script = `process.on("exit", () => console.log(process.moduleLoadList.join("\\n"))); import("./app.mjs");`;
  const { stdout } = execute(process.execPath, ["--eval", script], { cwd });
  expect(stdout).toMatch(/^1\n.*NativeModule worker_threads/s);
  expect(stdout).not.toMatch(/NativeModule (child_process|dgram|dns)$/m);
});

test("a library has files, and fails with Unsupported for sockets and children", () => {
  const cwd = scratch({
    "lib.ul": `import net;
import os;
import process;
fn kind_of Error failure -> string => return match failure: { os.SystemError error: "\${error.kind}"; _: "other"; };
pub fn run -> string => return (process.run(["true"]) or return kind_of(err)).out;
pub fn listen -> string => return (net.listen("127.0.0.1:0") or return kind_of(err)).address();
pub fn permissions -> int! => {
  try os.mkdir("inner");
  try os.change_dir("inner");
  try os.chmod("../lib.ul", 0o640);
  return try os.stat("\${try os.current_dir()}/../lib.ul").permissions;
}
`,
  });
  ulpc(["-c", "lib.ul", "-o", "lib.mjs"], { cwd });
  const script = 'import * as lib from "./lib.mjs"; console.log(lib.run(), lib.listen(), `${lib.permissions()}`);';
  expect(execute(process.execPath, ["--input-type=module", "--eval", script], { cwd })).toEqual({
    status: 0,
    stdout: `Unsupported Unsupported ${0o640}\n`,
    stderr: "",
  });
});
