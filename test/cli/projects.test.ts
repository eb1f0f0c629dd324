/** Projects: their manifests, and how imports find the packages that npm has installed. */

import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { testWith } from "../support/tools.js";
import { complaint, GREETED, HELLO, project, QUIET } from "./support.js";

sampleTests(3);

/** To preload the script that pretends to be another host, Node itself reads the folder's package.json. */
function requireNoPreload(): void {
  if (process.env.ULPC_TEST_HOST) requireX64Linux();
}

const prints = (stdout: string) => ({ ...QUIET, stdout });
const manifest = (name: string, needs: string[] = [], more = {}) =>
  JSON.stringify({
    name,
    version: "1.0.0",
    dependencies: Object.fromEntries(needs.map((each) => [each, "*"])),
    ulp: {},
    ...more,
  });
const says = (text: string) => `pub fn says -> string => return "${text}";\n`;
const relays = (module: string) => `import ${module} as other;\npub fn says -> string => return other.says();\n`;
const firstLine = ({ stderr }) => stderr.split("\n")[0];

/** The files of a package, below a folder. */
const at = (folder: string, json: string, sources: Record<string, string>) => ({
  [`${folder}/package.json`]: json,
  ...Object.fromEntries(Object.entries(sources).map(([name, text]) => [`${folder}/src/${name}`, text])),
});

describe("a project", () => {
  const FILES = at(".", manifest("app"), {
    "main.ul": 'import geo.shapes;\nimport os;\nprintln shapes.says(), os.args()[1..], defined("fast");\n',
    "geo/shapes.ul": relays("util"),
    "geo/shapes_test.ul": 'fn test_says => assert says() == "util";\n',
    "util.ul": says("util"),
  });

  test("needs no path, from any folder in it", () => {
    const here = project({
      ...FILES,
      "test/whole_test.ul": "import util;\nfn test_util => assert util.says().len == 4;\n",
      "docs/x.ul": "println  1;",
    });
    for (const cwd of [here.path("."), here.path("src/geo")]) {
      expect(here.ulpcWith({ cwd }, "run")).toEqual(prints("util [] false\n"));
      expect(here.ulpcWith({ cwd }, "run", "--", "a", "-b")).toEqual(prints('util ["a", "-b"] false\n'));
      expect(here.ulpcWith({ cwd }, "test").stdout).toContain("2 passed, 0 failed");
      expect(here.ulpcWith({ cwd }, "fmt", "--check").stdout).toMatch(/^(\.\.\/\.\.\/)?docs\/x.ul\n$/);
    }
    expect(here.ulpc("run", ".", "a")).toEqual(prints('util ["a"] false\n'));
    expect(here.ulpcWith({ input: HELLO }, "--target", "wasm", "-o", "x.wasm")).toEqual(QUIET);
    expect(here.ulpc("run", "x.wasm")).toEqual(GREETED);
  });

  test("may name its source folder, its entry and its defines, and embed any of its files", () => {
    const ulp = { source: "lib", entry: "lib", defines: ["fast"] };
    const here = project({
      "package.json": manifest("app", [], { ulp }),
      "lib/a.ul": 'println defined("fast"), named(), embed "../data.txt";\n',
      "lib/b.ul": "fn named -> int => return 2;\n",
      "lib/c_test.ul": "fn test_named => assert named() == 2;\n",
      "data.txt": "data",
    });
    expect(here.ulpc("run")).toEqual(prints("true 2 data\n"));
    expect(here.ulpc("test").stdout).toContain("1 passed");
  });

  test("with no program says where one would be", () => {
    expect(project(at(".", manifest("app"), { "app.ul": "" })).ulpc("run")).toEqual(
      complaint('the project has no program: write src/main.ul, or name one as "entry" in package.json'),
    );
  });

  test.each([
    ['"sorce": "src"', "2:12: error: a project has no setting `sorce`"],
    ['"source": 1', "2:22: error: `source` must be the path of a folder"],
    ['"source": "lost"', "2:22: error: there is no folder lost"],
    ['"source": "../src"', "2:22: error: this path does not stay inside the project"],
    ['"entry": "x.ul"', "2:21: error: there is no file or folder x.ul"],
    ['"defines": "a"', "2:23: error: `defines` must be a list of strings that are not empty"],
    ['"defines": [], "defines": []', "2:27: error: `defines` is given twice"],
    ['"libraries": ["z", "-lm"]', "2:31: error: this is not the name of a library"],
    ['"cSources": ["a.h"]', "2:25: error: the name of a C source ends in .c, .o or .a, but this ends in .h"],
    ['"source": "src",', "2:29: error: this is not valid JSON: property name expected"],
    [`"defines": ${"[".repeat(100_000)}`, "2:221: error: this nests more than 200 deep"],
  ])("gets a located message for setting %#", (settings, message) => {
    if (/JSON|nests/.test(message)) requireNoPreload();
    const here = project({ "package.json": `{\n  "ulp": { ${settings} }\n}\n`, "src/main.ul": HELLO });
    for (const outcome of [here.ulpc("run"), here.ulpc("--dry", "src/main.ul")]) {
      expect([outcome.status, firstLine(outcome)]).toEqual([1, `package.json:${message}`]);
    }
  });

  test("is not made by a package.json that is not for ulp, even a faulty one", () => {
    requireNoPreload();
    for (const json of ['{ "dependencies": { "ulp": "1" } }', "{ broken"]) {
      const here = project({ ...FILES, "package.json": json });
      expect(here.ulpc("run")).toEqual(complaint("missing required argument 'file'", 2));
      expect(firstLine(here.ulpc("run", "src/geo/shapes.ul"))).toContain("there is no module `util`");
    }
  });
});

describe("a package", () => {
  const app = (needs: string[], main: string, more = {}) =>
    at(".", manifest("app", needs), { "main.ul": main, ...more });

  test("sees its own modules, and two versions of one live in one program", () => {
    const main = `import alpha; import alpha.extra; import beta; import shared; import util;
      println alpha.says(), extra.says(), beta.says(), shared.says(), util.says();`;
    const here = project({
      ...app(["alpha", "beta", "shared"], main, { "util.ul": says("app") }),
      ...at("node_modules/alpha", manifest("alpha", ["shared"]), {
        "alpha.ul": relays("util"),
        "util.ul": says("alpha"),
        "extra.ul": relays("shared"),
      }),
      ...at("node_modules/beta", manifest("beta"), { "beta/one.ul": relays("beta.util"), "util.ul": says("beta") }),
      ...at("node_modules/shared", manifest("shared"), { "shared.ul": says("one") }),
      ...at("node_modules/alpha/node_modules/shared", manifest("shared", [], { version: "2.0.0" }), {
        "shared.ul": says("two"),
      }),
    });
    expect(here.ulpc("run")).toEqual(prints("alpha two beta one app\n"));
    expect(here.ulpc("doc", "alpha.extra").stdout).toContain("fn says -> string");
    expect(here.ulpc("view", "src/main.ul").status).toBe(0);
  });

  test("is found through links as pnpm lays them, and starts once", () => {
    const store = (name: string) => `node_modules/.pnpm/${name}@1.0.0/node_modules`;
    const here = project({
      ...app(["alpha", "shared"], "import alpha; import shared; println alpha.says(), shared.says();"),
      ...at(`${store("alpha")}/alpha`, manifest("alpha", ["shared"]), { "alpha.ul": relays("shared") }),
      ...at(`${store("shared")}/shared`, manifest("shared"), { "shared.ul": `println "starts";\n${says("one")}` }),
    });
    for (const [link, name] of [
      ["node_modules/alpha", "alpha"],
      ["node_modules/shared", "shared"],
      [`${store("alpha")}/shared`, "shared"],
    ]) {
      mkdirSync(dirname(here.path(link)), { recursive: true });
      symlinkSync(here.path(`${store(name)}/${name}`), here.path(link));
    }
    expect(here.ulpc("run")).toEqual(prints("starts\none one\n"));
  });

  test("loses its scope and its hyphens in an import, and may have an alias", () => {
    const files = (needs: string[], main: string) => ({
      ...app(needs, main),
      ...at("node_modules/@a/my-lib", manifest("@a/my-lib"), { "my_lib.ul": says("a") }),
      ...at("node_modules/@b/my.lib", manifest("@b/my.lib"), { "my_lib.ul": says("b") }),
      ...at("node_modules/other", manifest("@b/my.lib"), { "my_lib.ul": says("b") }),
    });
    const both = "import my_lib; import other; println my_lib.says(), other.says();";
    expect(project(files(["@a/my-lib", "other"], both)).ulpc("run")).toEqual(prints("a b\n"));
    expect(firstLine(project(files(["@a/my-lib", "@b/my.lib"], "import my_lib;")).ulpc("run"))).toBe(
      "src/main.ul:1:8: error: `my_lib` could be the package `@a/my-lib` or `@b/my.lib`",
    );
  });

  test.each([
    ["hoisted", 'is installed, but package.json does not list it under "dependencies"'],
    ["absent", "is not installed: run `npm install`"],
    ["script", "is not for ulp"],
    ["alpah", "did you mean `alpha`?"],
    ["alpha.extar", "did you mean `alpha.extra`?"],
    ["nosy", "there is no module `util`"],
    ["needy", "there is no module `hoisted`"],
  ])("that cannot be imported says why: %s", (name, hint) => {
    const here = project({
      ...app(["absent", "script", "alpha", "nosy", "needy"], `import ${name};`, { "util.ul": says("app") }),
      ...at("node_modules/hoisted", manifest("hoisted"), { "hoisted.ul": "" }),
      ...at("node_modules/alpha", manifest("alpha"), { "alpha.ul": "", "extra.ul": "" }),
      ...at("node_modules/nosy", manifest("nosy"), { "nosy.ul": relays("util") }),
      ...at("node_modules/needy", manifest("needy", [], { devDependencies: { hoisted: "*" } }), {
        "needy.ul": "import hoisted;",
      }),
      "node_modules/script/package.json": "{}",
    });
    expect(here.ulpc("run")).toMatchObject({ status: 1, stderr: expect.stringContaining(hint) });
  });

  test("for JavaScript hides no standard module", () => {
    const here = project({
      ...app(["math"], "import math; println math.sqrt(4.0);"),
      "node_modules/math/package.json": "{}",
    });
    expect(here.ulpc("run")).toEqual(prints("2.0\n"));
  });

  test("keeps its warnings and its defines to itself, and its panics name it", () => {
    const alpha = 'pub fn go => { var unused = 1; println defined("own"); panic("no"); }';
    const here = project({
      ...app(["alpha"], 'import alpha; println defined("own"); alpha.go();'),
      ...at("node_modules/alpha", manifest("alpha", [], { ulp: { defines: ["own"] } }), { "alpha.ul": alpha }),
    });
    expect(here.ulpc("run", "-Werror")).toEqual({
      status: 1,
      stdout: "false\ntrue\n",
      stderr: "alpha@1.0.0/alpha.ul:1:56: panic: no\n",
    });
    expect(here.ulpc("--dry", "node_modules/alpha/src/alpha.ul").stderr).toContain("warning");
  });

  testWith(["cc", "/usr/include/zlib.h"], "links its C without flags, also when the run is cached", () => {
    const packed = "extern fn bound -> int;\npub fn says -> int => unsafe { return bound(); }\n";
    const here = project({
      ...app(["packed"], "import packed; println packed.says();"),
      ...at("node_modules/packed", manifest("packed", [], { ulp: { libraries: ["z"], cSources: ["src/shim.c"] } }), {
        "packed.ul": packed,
        "shim.c": "#include <zlib.h>\nint bound(void) { return adler32(0, 0, 0); }\n",
      }),
    });
    const env = { ULPC_CACHE: here.path("cache") };
    expect(here.ulpcWith({ env }, "run", ".")).toEqual(prints("1\n"));
    here.shell("echo 'int bound(void) { return 2; }' > node_modules/packed/src/shim.c");
    expect(here.ulpcWith({ env }, "run", ".")).toEqual(prints("2\n"));
  });
});
