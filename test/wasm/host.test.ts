/** Programs under our own host: `ulpc run`, `ulpc test`, and a program that is one JavaScript file. */

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { buildInput, runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { execute, ULPC, ulpc } from "../support/process.js";
import { runUnderNodeWasi } from "../support/wasm.js";

sampleTests(7);

const platform = "wasm";
const WASM = ["--target", platform];

/** The ways to start a program, as the arguments of Node. */
const ROUTES: Record<string, (cwd: string) => string[]> = {
  "from its source": () => [ULPC, "run", ...WASM, "main.ul"],
  "as a module": (cwd) => {
    ulpc([...WASM, "main.ul"], { cwd });
    return [ULPC, "run", "a.wasm"];
  },
  "as a script": (cwd) => {
    ulpc(["main.ul", "-o", "app.mjs"], { cwd });
    return ["app.mjs"];
  },
};

describe.each(Object.entries(ROUTES))("a program that is run %s", (_, route) => {
  function start(source: string): ChildProcessWithoutNullStreams {
    const cwd = scratch({ "main.ul": source });
    const child = spawn(process.execPath, route(cwd), { cwd });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }
  const nextOutput = async (child: ChildProcessWithoutNullStreams) => String((await once(child.stdout, "data"))[0]);

  test("has its arguments, environment, folder, streams and status", () => {
    const source = `import io;
import os;
println os.args()[1..], os.env("GREETING"), os.env("ABSENT"), try os.read_file("data/é.txt"), io.read_line();
eprintln "careful";
exit(256 + 7);`;
    const cwd = scratch({ "main.ul": source, "data/é.txt": "text" });
    const env = { ...process.env, GREETING: "héllo=" };
    expect(execute(process.execPath, [...route(cwd), "ü", "", "--flag"], { cwd, env, input: "line\n" })).toEqual({
      status: 7,
      stdout: '["ü", "", "--flag"] héllo= none text line\n',
      stderr: "careful\n",
    });
  });

  test("answers each line of its input before the next arrives", async () => {
    const child = start("import io;\nwhile var line = io.read_line(): println line.len;");
    for (const line of ["a", "bcd"]) {
      child.stdin.write(`${line}\n`);
      expect(await nextOutput(child)).toBe(`${line.length}\n`);
    }
    child.stdin.end();
    expect(await once(child, "close")).toEqual([0, null]);
  });

  test("ends without a word when its reader has gone", async () => {
    const child = start('loop println "y";');
    let stderr = "";
    child.stderr.on("data", (text) => (stderr += text));
    await nextOutput(child);
    child.stdout.destroy();
    expect([(await once(child, "close"))[0], stderr]).toEqual([141, ""]);
  });

  test.each(["loop {}", "io.read_line();"])("is ended by Ctrl-C in `%s`", async (statement) => {
    const child = start(`import io;\nprintln "ready";\nio.flush();\n${statement}`);
    await nextOutput(child);
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([null, "SIGINT"]);
  });
});

test("a million calls fit, and their roots survive collections", async () => {
  const source = `fn down int n -> int => {
  if n == 0: return 0;
  var text = "\${n}";
  return down(n - 1) + text.len;
}
println down(1_000_000);`;
  for (const level of [0, 1] as const) expect((await runSource(source, { platform, level })).stdout).toBe("5888896\n");
});

test("memory runs out with a panic, and what is freed is used again", async () => {
  const hoard = await runSource("u8[][] all;\nloop all.push([0; 1 << 30]);", { platform });
  expect(hoard).toEqual({ status: 1, stdout: "", stderr: "panic: out of memory\n" });
  const source = `i64 sum;
for round in 1..=24: {
  u8[] bytes = [0; round * 16_000_000];
  sum += bytes[bytes.len - 1] + bytes[bytes.len / 2];
  bytes[bytes.len - 1], bytes[bytes.len / 2] = 1, 1;
}
println sum;`;
  expect(await runSource(source, { platform })).toEqual({ status: 0, stdout: "0\n", stderr: "" });
});

test("a debug build names the callers of a panic", async () => {
  const source = "fn inner int n -> int => return 1 / n;\nfn outer -> int => return inner(0);\nprintln outer();";
  const { stderr } = await runSource(source, { platform, debug: true });
  expect(
    stderr
      .replace(/:\d+\)/g, ")")
      .split("\n")
      .slice(1, 3),
  ).toEqual(["    at inner (main.ul:1)", "    at outer (main.ul:2)"]);
});

test.each([[[]], [["-O0"]]])("tests go on after a panic, an exit or a stack overflow, with %j", (flags) => {
  const cwd = scratch({
    "a_test.ul": `fn down int n -> int => return down(n + 1) * 3 % 7;
fn test_a => println down(0);
fn test_b => { eprintln "said"; int[] xs; println xs[0]; }
fn test_c => exit(2);
fn test_d => println down(0);
fn test_e => assert "a\${1}" == "a1";
`,
  });
  const { status, stdout } = ulpc(["test", ...WASM, ...flags], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /test_a.*stack overflow.*test_b.*said.*index 0.*test_c.*status 2.*test_d.*stack overflow.*ok +test_e/s,
  );
  expect(stdout).toContain("1 passed, 4 failed");
});

test.each([[[]], [["-O0"]]])("the tests of std pass, with %j", (flags) => {
  const files = [
    "collections_test.ul",
    "eventbus_test.ul",
    "json",
    "math",
    "os",
    "rand_test.ul",
    "strings_test.ul",
    "time",
  ];
  const { status, stdout } = ulpc(["test", ...WASM, ...flags, ...files], { cwd: join(ROOT, "std"), timeout: 110_000 });
  expect(status, stdout).toBe(0);
});

test("under another host, a program sees the folders that it is given and no others", async () => {
  const source = `import os;
try os.mkdir("made");
for i in 0..500: try os.write_file("made/a rather long name, number \${i}", "x");
println (try os.list_dir("made")).len, try os.read_file("/data/inner/note"), try os.read_file("/data/note");
try os.rename("made/a rather long name, number 1", "moved");
try os.remove("moved");
println os.exists("moved"), os.is_dir("/data"), os.read_file("/database") or err.message();`;
  const folders = { "/data": scratch({ note: "outer" }), "/data/inner": scratch({ note: "inner" }), ".": "." };
  expect(runUnderNodeWasi(await buildInput({ path: "main.ul", text: source }, { platform }), "", folders)).toEqual({
    status: 0,
    stdout: '500 inner outer\nfalse true cannot open "/database": permission denied\n',
    stderr: "",
  });
});

test("a file that is no program is refused in a line", () => {
  const cwd = scratch({ "main.ul": "println 1;", "lib.ul": "pub fn one -> int => return 1;" });
  ulpc(["main.ul", "-o", "good.wasm"], { cwd });
  ulpc(["-c", "lib.ul", "-o", "lib.wasm"], { cwd });
  const good = readFileSync(join(cwd, "good.wasm"));
  const foreign = Buffer.from(good.toString("latin1").replaceAll("wasi_snapshot", "wasi_snapsh0t"), "latin1");
  const files = {
    "empty.wasm": "",
    "cut.wasm": good.subarray(0, 100),
    "foreign.wasm": foreign,
    "lib.wasm": readFileSync(join(cwd, "lib.wasm")),
  };
  for (const name of Object.keys(files)) {
    const { status, stderr } = ulpc(["run", name], { cwd: scratch(files) });
    expect([status, stderr]).toEqual([1, expect.stringMatching(new RegExp(`^ulpc: error: cannot run ${name}: .*\n$`))]);
  }
});

test("a call into C is an error where it is made, and flags for C are refused", () => {
  const cwd = scratch({
    "main.ul":
      "extern fn abs int n -> int;\nextern fn labs i64 n -> i64;\nfn unused => unsafe { labs(1); }\nunsafe { println abs(-1); }\n",
  });
  const { status, stderr } = ulpc([...WASM, "main.ul"], { cwd });
  expect([status, stderr.match(/error.*/g)]).toEqual([
    1,
    ["error: `abs` is a C function, which the target `wasm` cannot call"],
  ]);
  expect(stderr).toMatch(/^main\.ul:4:18: error/m);
  expect(ulpc([...WASM, "-lm", "-"], { cwd, input: "println 1;" }).stderr).toContain(
    "--library does not apply to wasm",
  );
});
