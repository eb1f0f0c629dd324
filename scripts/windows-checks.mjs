// What check-windows.mjs has Windows' Node run: installs the tarball that it is given, and uses it as a person would.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";

const work = mkdtempSync(join(tmpdir(), "ulpc é "));
const prefix = join(work, "npm");
const installed = join(prefix, "node_modules/ulpc");
const command = join(installed, "dist/ulpc.cjs");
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
