/** `ulpc play` as a command, and the programs that it hands to the page. */
import { readdirSync, readFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fileHost } from "../../src/toolchain/host.js";
import { gather } from "../../src/tools/play/gather.js";
import type { Program, Samples } from "../../src/tools/play/model.js";
import { SERVICES } from "../../src/tools/play/services.js";
import { ROOT, scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { serve } from "./support.js";

function errorsOf(program: Program): string[] {
  const request = { program, platform: "x64-linux", isOptimised: true, today: "2000-01-01" } as const;
  const problems = SERVICES.check(request, program.files[0].path);
  return problems
    .filter(({ severity }) => severity === "error")
    .map(({ position, message }) => `${position} ${message}`);
}

test("serves one page on loopback, and only by that name", async () => {
  const url = await serve();
  const statusOf = (path: string, host?: string) =>
    new Promise((resolve) =>
      get(url, { path, headers: host ? { host } : {} }, (response) => resolve(response.resume().statusCode)),
    );
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect([await statusOf("/"), await statusOf("/../package.json"), await statusOf("/", "elsewhere.test")]).toEqual([
    200, 404, 403,
  ]);
  const { status, stderr } = ulpc(["play", "--port", new URL(url).port]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^ulpc: error: cannot listen on port \d+: .*\n$/)]);
});

test("-o writes a site, again if need be, but replaces no other page", () => {
  const cwd = scratch({ "mine/index.html": "<h1>mine</h1>" });
  for (const _ of [1, 2]) {
    expect(ulpc(["play", "-o", "deep/site"], { cwd })).toEqual({
      status: 0,
      stdout: "wrote deep/site/index.html\n",
      stderr: "",
    });
  }
  expect(readdirSync(join(cwd, "deep/site")).sort()).toEqual(["LICENCES.txt", "index.html"]);
  expect(readFileSync(join(cwd, "deep/site/LICENCES.txt"), "utf8")).toContain("@codemirror/view");
  expect(ulpc(["play", "-o", "mine"], { cwd }).stderr).toContain("another page");
  expect(readFileSync(join(cwd, "mine/index.html"), "utf8")).toBe("<h1>mine</h1>");
});

test("what it cannot take is refused in one line", () => {
  const cwd = scratch({
    "big.ul": "println 1;\n".repeat(60_000),
    "latin.ul": Buffer.from('println "\xe9";\n', "latin1"),
    "image.ul": 'println embed "a.png";\n',
    "a.png": Buffer.from([0x89, 0xff]),
  });
  const files = ["missing.ul", "big.ul", "latin.ul", "image.ul", "-"].map((file) => [file, "-o", "site"]);
  for (const args of [...files, ["-o", "site.html"], ["-o", "big.ul/site"], ["--port", "70000"]]) {
    const { status, stderr } = ulpc(["play", ...args], { cwd });
    expect([status > 0, stderr], args.join(" ")).toEqual([true, expect.stringMatching(/^ulpc: error: .*\n$/)]);
  }
});

test("a folder named `play` is still built by `ulpc play`", () => {
  const cwd = scratch({ "play/a.ul": "println 1;\n" });
  expect(ulpc(["play"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(readdirSync(cwd)).toContain("a.out");
});

test("a project brings its manifest and its dependencies, and a folder its one module", () => {
  const cwd = scratch({
    "app/package.json": '{"name": "app", "ulp": {}, "dependencies": {"greet": "1"}}',
    "app/src/main.ul": "import greet;\nprintln greet.HELLO;\n",
    "node_modules/greet/package.json": '{"name": "greet", "ulp": {}}',
    "node_modules/greet/src/greet.ul": 'pub const HELLO = "hi";\n',
    "whole/a.ul": "println b();\n",
    "whole/b.ul": "fn b => return 1;\n",
  });
  const [project, folder] = ["app", "whole"].map((path) => gather({ path: join(cwd, path) }, { host: fileHost }));
  expect(project.files.map(({ path }) => path).sort()).toEqual([
    "node_modules/greet/package.json",
    "node_modules/greet/src/greet.ul",
    "package.json",
    "src/main.ul",
  ]);
  expect([folder.entry, errorsOf(project), errorsOf(folder)]).toEqual([".", [], []]);
});

test("the menu has the tour and every example, and only the one that is about an error has any", () => {
  const { tour, examples }: Samples = JSON.parse(readFileSync(join(ROOT, "dist/web/samples.json"), "utf8"));
  expect(examples.map(({ name }) => name)).toEqual(
    readdirSync(join(ROOT, "examples")).filter((name) => name !== "README.md"),
  );
  expect([...tour, ...examples].filter((program) => errorsOf(program).length > 0).map(({ name }) => name)).toEqual([
    "Enums carry data",
  ]);
});
