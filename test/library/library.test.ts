import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as ulpc from "../../src/index.js";
import { runExecutable } from "../support/compile.js";
import { ROOT, scratch } from "../support/files.js";
import { HOST_PLATFORM } from "../support/host.js";
import { ARM64 } from "../support/targets.js";
import { testWith } from "../support/tools.js";

const source = (text: string) => ({ path: "main.ul", text });
const printed = ({ output }: ulpc.CompileResult) => runExecutable(output.bytes).stdout;
const RUNS_HERE = { platform: HOST_PLATFORM };

test("exports what its manual names, and nothing else", () => {
  const manual = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  const firstCells = manual.slice(manual.indexOf("## Exports")).match(/^\| `[^|]*/gm);
  const named = firstCells.flatMap((cell) => cell.match(/(?<=`)\w+/g));
  expect(Object.keys(ulpc).sort()).toEqual(named.sort());
});

test("compiles a file and a text to the same program", () => {
  const text = "println 6 * 7;";
  const result = ulpc.compile(join(scratch({ "main.ul": text }), "main.ul"));
  expect([result.output.kind, printed(result)]).toEqual(["executable", "42\n"]);
  expect(ulpc.compile(source(text)).output).toEqual(result.output);
});

test("gives errors as values, and throws only for what it cannot read", () => {
  const { hasErrors, output, diagnostics } = ulpc.compile(source("println nope;"));
  expect([hasErrors, output]).toEqual([true, undefined]);
  expect(ulpc.renderDiagnostics(diagnostics)).toMatch(/^main\.ul:1:9: error: `nope` is not declared\n/);
  expect(() => ulpc.compile("/nowhere/main.ul")).toThrow(ulpc.UnreadableError);
});

test("reads through the caller's host", () => {
  const files = { "main.ul": "import util;\nprintln util.answer;", "util.ul": "pub const answer = 42;" };
  const host: ulpc.Host = {
    ...ulpc.fileHost,
    readFile: (path) => (path in files ? new TextEncoder().encode(files[path]) : ulpc.fileHost.readFile(path)),
    listFolder: (path) => (path === "." ? Object.keys(files) : ulpc.fileHost.listFolder(path)),
  };
  expect(printed(ulpc.compile("main.ul", { ...RUNS_HERE, host }))).toBe("42\n");
});

test("stops after a stage, from where the caller can go on by hand", () => {
  const { typed, module, output } = ulpc.compile(source("println 6 * 7;"), { stopAfter: "types" });
  expect([module, output]).toEqual([undefined, undefined]);
  const lowered = ulpc.lower(typed);
  ulpc.optimise(lowered, { level: 1 });
  expect(runExecutable(ulpc.writeExecutable(ulpc.generate(lowered))).stdout).toBe("42\n");
});

test("takes a stage of the caller's", () => {
  const optimise: ulpc.Stages["optimise"] = (module, options) => {
    Object.assign(module, ulpc.parseModule(ulpc.printModule(module).replaceAll("hello", "jello")));
    ulpc.verifyModule(module);
    ulpc.optimise(module, options);
  };
  expect(printed(ulpc.compile(source('println "hello";'), { ...RUNS_HERE, stages: { optimise } }))).toBe("jello\n");
});

test("takes a front end of the caller's", () => {
  const lines: ulpc.FrontEnd = {
    parse: (file, diagnostics) =>
      ulpc.parse(new ulpc.SourceFile(file.path, file.text.replace(/.+/g, "println $&;")), diagnostics),
    lowerTree: ulpc.lowerTree,
  };
  const result = ulpc.compile(
    { path: "sums.calc", text: "1 + 2\n3 * 4" },
    { ...RUNS_HERE, stages: { frontEnds: { ".calc": lines } } },
  );
  expect(printed(result)).toBe("3\n12\n");
});

testWith(ARM64.needs.run, "compiles for the platform that is asked for, as a whole and stage by stage", () => {
  const platform: ulpc.Platform = "arm64-linux";
  const { output, machine } = ulpc.compile(source("println 6 * 7;"), { platform });
  expect(runExecutable(output.bytes, { platform }).stdout).toBe("42\n");
  expect(ulpc.printAssembly(machine)).toMatch(/^ +svc #0$/m);

  const lowered = ulpc.lower(ulpc.compile(source("println 6 * 7;"), { platform, stopAfter: "types" }).typed);
  ulpc.optimise(lowered, { level: 1 });
  expect(ulpc.writeExecutable(ulpc.generate(lowered))).toEqual(output.bytes);
});

test("refuses an unknown platform, and a platform that is given as the target", () => {
  const compileWith = (options: object) => () => ulpc.compile(source("println 1;"), options);
  expect(compileWith({ platform: "aarch64" })).toThrow(
    new RangeError(
      "there is no platform `aarch64` (the platforms are x64-linux, arm64-linux, wasm); did you mean `arm64-linux`?",
    ),
  );
  expect(compileWith({ target: "arm64-linux" })).toThrow(
    new RangeError("`arm64-linux` is a `platform`, not a `target`"),
  );
});

test("makes an object of a library", () => {
  const { output } = ulpc.compile(source("pub fn one -> int => return 1;"), { target: "library" });
  const RELOCATABLE = 1;
  expect([output.kind, output.bytes[16]]).toEqual(["object", RELOCATABLE]);
});
