// Proves that the package works outside the checkout, with only `node` on PATH: installed in a project and globally,
// from a tarball and from a git URL. The git routes install the last commit.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const work = mkdtempSync(join(tmpdir(), "ulpc-package-"));
const run = (cwd, command, args, env) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

const FILES = {
  "package.json": '{ "private": true, "type": "module" }',
  "hello.ul": 'import math;\nprintln "hello", math.sqrt(16.0);\n',
  "hello_test.ul": "fn test_sum => assert 1 + 1 == 2;\n",
  "use.mts": `import { compile, type CompileResult } from "ulpc";
const result: CompileResult = compile("hello.ul");
const kind: "executable" | "object" | undefined = result.output?.kind;
export { kind };
`,
  "use.mjs": 'import { compile } from "ulpc";\nconsole.log(compile("hello.ul", { parser: "earley" }).output.kind);\n',
  "browser.mjs": `import { compile } from "ulpc/browser";
console.log(WebAssembly.validate(compile({ path: "a.ul", text: "import math;" }, { platform: "wasm" }).output.bytes));
`,
};

const INSTALL = ["install", "--no-audit", "--no-fund", "--prefer-offline"];

function installInProject(project, spec) {
  run(project, "npm", [...INSTALL, spec]);
  return join(project, "node_modules/.bin/ulpc");
}

/** All the global routes share one prefix, so each but the first also replaces an earlier install. */
function installGlobally(project, spec) {
  const prefix = join(work, "global");
  run(project, "npm", [...INSTALL, "--global", "--prefix", prefix, spec]);
  symlinkSync(join(prefix, "lib/node_modules"), join(project, "node_modules"));
  return join(prefix, "bin/ulpc");
}

function prove(route, install, spec) {
  const project = join(work, route);
  mkdirSync(join(project, "bin"), { recursive: true });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(project, name), text);
  const command = install(project, spec);

  symlinkSync(process.execPath, join(project, "bin/node"));
  const onlyNode = { PATH: join(project, "bin") };
  const ulpc = (...args) => run(project, command, args, onlyNode);
  assert.equal(ulpc("run", "hello.ul"), "hello 4.0\n");
  ulpc("hello.ul");
  assert.equal(run(project, "./a.out", [], {}), "hello 4.0\n");
  assert.match(ulpc("test"), /1 passed, 0 failed/);
  ulpc("view", "hello.ul", "-o", "hello.html");
  assert.ok(existsSync(join(project, "hello.html")));
  // Each of these loads a bundle of dist/vendor/.
  assert.match(ulpc("view", "--svg", "hello.ul", "-o", "-"), /<svg/);
  assert.equal(ulpc("run", "--parser", "earley", "hello.ul"), "hello 4.0\n");
  assert.equal(spawnSync(command, ["lsp"], { env: onlyNode, encoding: "utf8" }).stderr, "");
  assert.equal(run(project, "node", ["use.mjs"], onlyNode), "executable\n");
  assert.equal(run(project, "node", ["browser.mjs"], onlyNode), "true\n");
  assert.equal(ulpc("run", "--target", "wasm", "hello.ul"), "hello 4.0\n");
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  run(
    project,
    "node",
    [tsc, "--noEmit", "--strict", "--module", "nodenext", "--target", "es2023", "use.mts"],
    onlyNode,
  );
  assert.ok(existsSync(join(project, "node_modules/ulpc/LICENSE")));
  proveProjects(project, command);
  console.log(`the package works when installed ${route}`);
}

/** Makes a library and an application, and installs the one into the other from a tarball and from a git URL. */
function proveProjects(folder, command) {
  const [library, application] = ["tool-box", "app"].map((name) => join(folder, name));
  run(folder, command, ["new", "--lib", library]);
  assert.match(run(library, command, ["test"]), /1 passed, 0 failed/);
  const [{ filename }] = JSON.parse(run(library, "npm", ["pack", "--json", "--pack-destination", folder]));
  const author = ["-c", "user.name=ulpc", "-c", "user.email=ulpc@example.com"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "First"]]) run(library, "git", args);
  for (const spec of [join(folder, filename), `git+${pathToFileURL(library).href}`]) {
    rmSync(application, { recursive: true, force: true });
    run(folder, command, ["new", application]);
    run(application, "npm", [...INSTALL, spec]);
    writeFileSync(join(application, "src/main.ul"), 'import tool_box;\nprintln tool_box.greet("npm");\n');
    assert.equal(run(application, command, ["run"]), "Hello, npm!\n");
    assert.match(run(application, command, ["test"]), /1 passed, 0 failed/);
    run(application, command, ["."]);
    assert.equal(run(application, "./a.out", [], {}), "Hello, npm!\n");
  }
}

try {
  const [{ filename }] = JSON.parse(run(root, "npm", ["pack", "--json", "--pack-destination", work]));
  const specs = { "a tarball": join(work, filename), "a git URL": `git+${pathToFileURL(root).href}` };
  for (const [source, spec] of Object.entries(specs)) {
    prove(`in a project from ${source}`, installInProject, spec);
    prove(`globally from ${source}`, installGlobally, spec);
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
