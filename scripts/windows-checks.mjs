// What check-windows.mjs has Windows' Node run: installs the tarball that it is given, and uses it as a person would.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";

const work = mkdtempSync(join(tmpdir(), "ulpc é "));
const prefix = join(work, "npm");
const installed = join(prefix, "node_modules/ulpc");
const command = join(installed, "dist/ulpc.cjs");
process.env.ULPC_CACHE = "off";
process.env.PATH = [prefix, dirname(process.execPath), join(process.env.SystemRoot, "system32")].join(";");

const QUIET = { status: 0, stdout: "", stderr: "" };
const BUILD = ["--target", "x64-linux"];
const SOURCES = {
  "src/main.ul": "import util;\r\n\r\nprintln util.greeting();\r\n",
  "src/util.ul": 'pub fn greeting -> string => return "héllo";\n',
};

function execute(program, args, options) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    timeout: 120_000,
    ...options,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

function project(files = SOURCES) {
  const cwd = mkdtempSync(join(work, "project "));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  return {
    cwd,
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    ulpc: (...args) => execute(process.execPath, [command, ...args], { cwd }),
    start: (...args) => spawn(process.execPath, [command, ...args], { cwd }),
  };
}

function assertRefused({ status, stderr }, pattern) {
  assert.match(stderr, pattern);
  assert.equal(status, 1);
}

before(() => {
  const npm = join(dirname(process.execPath), "node_modules/npm/bin/npm-cli.js");
  const flags = ["--global", "--prefix", prefix, "--cache", join(work, "cache"), "--offline", "--no-audit"];
  const { status, stderr } = execute(process.execPath, [npm, "install", ...flags, resolve(process.argv[2])]);
  assert.equal(status, 0, stderr);
  const launcher = join(prefix, "ulpc.cmd");
  assert.ok(readFileSync(launcher, "utf8").includes("node_modules\\ulpc\\dist\\ulpc.cjs"));
  // npm's launcher goes on after a `goto` that fails, which Wine's cmd.exe does not.
  if (process.env.WINEPREFIX) writeFileSync(launcher, '@node "%~dp0node_modules\\ulpc\\dist\\ulpc.cjs" %*\r\n');
});
after(() => rmSync(work, { recursive: true, force: true, maxRetries: 5 }));

test("cmd.exe finds ulpc on the PATH, and the first start makes the code cache", () => {
  const { version } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  const { status, stdout } = execute("ulpc --version", [], { shell: true });
  assert.deepEqual([status, stdout.trim()], [0, version]);
  assert.ok(readdirSync(join(installed, "dist")).includes(`command-${process.version}-${process.arch}.cache`));
});

test("a build gives the same bytes however its source is named", () => {
  const here = project();
  const whole = here.path("src/main.ul");
  const drive = whole.slice(0, 2);
  const names = ["src/main.ul", ".\\src\\main.ul", "SRC\\main.ul", `${drive}src\\main.ul`, whole.slice(2), whole];
  const programs = [...names, whole.toLowerCase(), `\\\\?\\${whole}`].map((name) => {
    assert.deepEqual(here.ulpc(...BUILD, name, "-o", "src\\main"), QUIET, name);
    return here.read("src/main");
  });
  assert.ok(programs[0].startsWith("\x7fELF"));
  assert.equal(new Set(programs).size, 1);
});

test("an error names its file with slashes, and an import minds letter case", () => {
  const here = project({ "src/main.ul": "import shapes;\n", "src/Shapes/box.ul": "pub const sides = 4;\n" });
  assertRefused(here.ulpc("src\\main.ul"), /^src\/main\.ul:1:8: error: .*`shapes`/);
});

test("an output that cannot be written is explained, and NUL takes anything", () => {
  const here = project();
  const buildTo = (output) => here.ulpc(...BUILD, "src\\main.ul", "-o", output);
  assertRefused(buildTo("SRC\\MAIN.UL"), /would overwrite the input/);
  assertRefused(buildTo("new/"), /names a folder/);
  assertRefused(buildTo("what?"), /Windows allows none of/);
  assert.deepEqual(buildTo("NUL"), QUIET);
  assert.deepEqual(readdirSync(here.cwd), ["src"]);
});

test("a running program is not replaced, and no draft is left", async () => {
  const here = project();
  copyFileSync(process.execPath, here.path("busy.exe"));
  const busy = spawn(here.path("busy.exe"), ["-e", "console.log(); process.stdin.resume()"]);
  await once(busy.stdout, "data");
  const refusal = here.ulpc(...BUILD, "src\\main.ul", "-o", "busy.exe");
  busy.stdin.end();
  await once(busy, "close");
  assertRefused(refusal, /another program has it open/);
  assert.deepEqual(readdirSync(here.cwd), ["busy.exe", "src"]);
});

test("a closed pipe ends the command quietly", async () => {
  const child = project().start("doc");
  child.stdout.destroy();
  assert.deepEqual([await child.stderr.toArray(), child.exitCode ?? (await once(child, "exit"))[0]], [[], 141]);
});

test("a depfile leaves the colon of a drive alone", () => {
  const here = project();
  assert.deepEqual(here.ulpc(...BUILD, "src\\main.ul", "--depfile", "a.d"), QUIET);
  assert.match(here.read("a.d"), /^a\.out: \\\n {2}src\/main\.ul \\\n {2}[A-Z]:\//);
});

test("a tool is found by a relative path, or by a relative folder of the PATH", () => {
  const here = project({ ...SOURCES, "tools/keep": "" });
  const assemble = (flags, env) =>
    execute(process.execPath, [command, "--nasm", ...flags, "src\\main.ul"], { cwd: here.cwd, env });
  assertRefused(assemble([]), /cannot find nasm; install it, or name it/);
  // Node stands in for nasm, and refuses its flags.
  copyFileSync(process.execPath, here.path("tools/nasm.exe"));
  assertRefused(assemble(["--nasm-path", "tools/nasm"]), /nasm failed .* -felf64/);
  assertRefused(assemble([], { ...process.env, PATH: `tools;${process.env.PATH}` }), /nasm failed .* -felf64/);
});

test("run passes on arguments, the environment, input and the exit status", () => {
  const here = project({
    "echo.ul":
      'import io;\nimport os;\nprintln os.args(), os.env("ULP_NAME"), io.read_line(), io.read_all();\nexit(7);\n',
  });
  const options = { cwd: here.cwd, env: { ...process.env, ULP_NAME: "é" }, input: "one\r\ntwo\r\n\x1a程" };
  assert.deepEqual(execute(process.execPath, [command, "run", "echo.ul", "a b", 'q"\\', "程", ""], options), {
    status: 7,
    stdout: '["echo.ul", "a b", "q\\"\\\\", "程", ""] é one two\r\n\x1a程\n',
    stderr: "",
  });
});

test("a program finds a variable by its own spelling or in capitals", () => {
  const input = 'import os;\nprintln os.env("Shade"), os.env("SHADE");\n';
  const outcome = execute(process.execPath, [command, "run", "-"], { input, env: { ...process.env, Shade: "red" } });
  assert.deepEqual(outcome, { ...QUIET, stdout: "red red\n" });
});

test("a program reads and writes files by every kind of path", () => {
  const here = project({
    "data/in é.txt": "one\r\n",
    "copy.ul": `import os;
      for path in os.args()[1..]: {
        var log = try os.append(path + ".log");
        try log.write(try os.read_file(path));
        try log.close();
      }`,
  });
  const whole = here.path("data/in é.txt");
  const relatives = [
    "data/in é.txt",
    ".\\data\\in é.txt",
    "DATA\\..\\data/in é.txt",
    `${whole.slice(0, 2)}data\\in é.txt`,
  ];
  const paths = [...relatives, whole, whole.replaceAll("\\", "/"), whole.slice(2), `\\\\?\\${whole}`];
  assert.deepEqual(here.ulpc("run", "copy.ul", ...paths), QUIET);
  assert.equal(here.read("data/in é.txt.log"), "one\r\n".repeat(paths.length));
});

test("a program works with folders, and its failures have the words that they have on Linux", () => {
  const here = project({
    "main.ul": String.raw`import os;
      try os.mkdir("box");
      try os.write_file("box\\a", "new");
      try os.write_file("box/b", "old");
      try os.rename("box/a", "box/b");
      println try os.list_dir("box"), try os.read_file("box/b"), os.is_dir("box"), os.exists("box/a");
      os.mkdir("box") or { println err; };
      os.remove("box") or { println err; };
      println os.read_file("box") or err.message();
      println os.read_file("absent") or err.message();
      try os.remove("box/b");
      try os.remove("box");`,
  });
  const lines = [
    '["b"] new true false',
    'cannot make the folder "box": file exists',
    'cannot remove "box": directory not empty',
    'cannot read "box": is a directory',
    'cannot open "absent": no such file or directory',
  ];
  assert.deepEqual(here.ulpc("run", "main.ul"), { ...QUIET, stdout: `${lines.join("\n")}\n` });
  assert.deepEqual(readdirSync(here.cwd), ["main.ul"]);
});

test("a program has room for a million calls, and then overflows with a panic", () => {
  const here = project({
    "main.ul": `fn depth int n -> int => return if n == 0: 0 else depth(n - 1) % 7 + 1;
      println depth(1_000_000);
      println depth(-1);`,
  });
  assert.deepEqual(here.ulpc("run", "main.ul"), { status: 1, stdout: "1\n", stderr: "panic: stack overflow\n" });
});

test("a program prompts before it waits, and ends when nobody reads on", async () => {
  const here = project({ "main.ul": 'import io;\nprint "name? ";\nvar name = io.read_line();\nloop println name;\n' });
  const child = here.start("run", "main.ul");
  const ending = once(child, "exit");
  assert.equal(String(await once(child.stdout, "data")), "name? ");
  child.stdin.write("ada\r\n");
  assert.match(String(await once(child.stdout, "data")), /^ada\n/);
  child.stdout.destroy();
  assert.deepEqual([await child.stderr.toArray(), (await ending)[0]], [[], 141]);
});

test("a built module runs under ulpc, and a built script under Node alone", () => {
  const here = project();
  const greeted = { ...QUIET, stdout: "héllo\n" };
  for (const output of ["app.wasm", "app.mjs"]) {
    assert.deepEqual(here.ulpc("--target", "wasm", "src\\main.ul", "-o", `src\\${output}`), QUIET);
  }
  assert.deepEqual(here.ulpc("run", "src\\app.wasm"), greeted);
  assert.deepEqual(execute(process.execPath, [here.path("src/app.mjs")]), greeted);
});

test("test runs each file in its folder, and goes on after a failure and a timeout", () => {
  const here = project({
    "lib/data.txt": "",
    "lib/a_test.ul": `import os;
      fn test_wrong => assert 1 > 2;
      fn test_hang => loop {}
      fn test_folder => assert os.exists("data.txt");`,
  });
  const { status, stdout, stderr } = here.ulpc("test", "--timeout", "5", ".\\lib\\");
  assert.match(
    stdout,
    /lib\/a_test\.ul:2:\d+: panic: assertion failed.*timed out.*ok +test_folder.*1 passed, 2 failed/s,
  );
  assert.deepEqual([status, stderr], [1, ""]);
});

test("the standard library passes its own tests", async () => {
  // The package leaves them out. In Node 22, `cpSync` crashes on a path that is not ASCII.
  const here = project({});
  await cp(installed, here.cwd, { recursive: true });
  await cp(new URL("../std", import.meta.url), here.path("std"), { recursive: true });
  const { status, stdout } = execute(process.execPath, ["dist\\ulpc.cjs", "test", "std"], { cwd: here.cwd });
  assert.equal(status, 0, stdout);
});

test("fmt searches a folder, rewrites a file, and filters a pipe", () => {
  const here = project();
  const tidy = SOURCES["src/main.ul"].replaceAll("\r", "");
  assert.deepEqual(here.ulpc("fmt", "--check", ".\\src\\"), { ...QUIET, status: 1, stdout: "./src/main.ul\n" });
  assert.deepEqual(here.ulpc("fmt", "src"), QUIET);
  assert.equal(here.read("src/main.ul"), tidy);
  const filtered = execute(process.execPath, [command, "fmt", "-"], { input: SOURCES["src/main.ul"] });
  assert.deepEqual(filtered, { ...QUIET, stdout: tidy });
});

test("view writes a page and a picture, and doc reads a file", () => {
  const here = project();
  assert.deepEqual(here.ulpc("view", "src\\main.ul"), { ...QUIET, stdout: "wrote main.html\n" });
  assert.match(here.read("main.html"), /"path":"src\/main\.ul"/);
  assert.match(here.ulpc("view", "--svg", "src\\main.ul", "-o", "-").stdout, /<svg/);
  assert.match(here.ulpc("doc", "src\\util.ul").stdout, /^module util\n\nfn greeting/);
});

test("the library takes a path with backslashes", async () => {
  const { compile } = await import(pathToFileURL(join(installed, "dist/index.js")).href);
  const { diagnostics, output } = compile(project().path("src/main.ul"));
  assert.deepEqual([diagnostics, output.kind], [[], "executable"]);
});

/** How the VS Code extension would have its client library start the server. */
function serverOfExtension(settings) {
  let server;
  class LanguageClient {
    constructor(_, given) {
      server = given;
    }
    start() {}
  }
  const modules = { workspace: { getConfiguration: () => new Map(Object.entries(settings)) }, LanguageClient };
  const source = readFileSync(new URL("../editors/vscode/extension.js", import.meta.url), "utf8");
  const extension = {};
  compileFunction(source, ["exports", "require"])(extension, () => modules);
  extension.activate();
  return server;
}

test("the extension starts the language server, which knows a file by VS Code's spelling", async () => {
  const here = project({ "main.ul": "", "my lib/util.ul": SOURCES["src/util.ul"] });
  const { command, args, options } = serverOfExtension({ compilerPath: "ulpc", includeFolders: ["my lib\\"] });
  const server = spawn(command, args, { ...options, cwd: here.cwd });
  const uriOf = (name) => pathToFileURL(here.path(name)).href.replace(/(?<=\/)\w:/, (d) => `${d[0].toLowerCase()}%3A`);
  const textDocument = { uri: uriOf("main.ul"), languageId: "ulp", version: 1, text: SOURCES["src/main.ul"] };
  const messages = [
    { id: 1, method: "initialize", params: { processId: null, rootUri: uriOf(""), capabilities: {} } },
    { method: "textDocument/didOpen", params: { textDocument } },
    {
      id: 2,
      method: "textDocument/rename",
      params: { textDocument, position: { line: 2, character: 14 }, newName: "hi" },
    },
  ];
  const bodies = messages.map((message) => JSON.stringify({ jsonrpc: "2.0", ...message }));
  server.stdin.end(bodies.map((body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`).join(""));
  const said = Buffer.concat(await server.stdout.toArray()).toString();
  const answers = said.split(/Content-Length: \d+\r\n\r\n/).slice(1);
  const renamed = answers.map((text) => JSON.parse(text)).find(({ id }) => id === 2);
  assert.ok(renamed?.result, said);
  const uris = Object.keys(renamed.result.changes).sort();
  assert.deepEqual(uris, [textDocument.uri, uriOf("my lib/util.ul").replace("%3A", ":")]);
});
