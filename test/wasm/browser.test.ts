/** The browser's entry of the package, and a library that it compiles, in headless Chromium with no network. */
import { join } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import * as inBrowser from "../../src/browser.js";
import * as inNode from "../../src/index.js";
import { ROOT, scratch } from "../support/files.js";
import { findTool, testWith } from "../support/tools.js";

const FILES = {
  "main.ul":
    'import math;\nimport shapes.square;\npub fn side float area -> float => {\n  println "é", area;\n  return math.sqrt(area) + square.MARGIN;\n}\npub fn at int[] xs, int i -> int => return xs[i];\n' +
    'import os;\nimport process;\npub fn start -> string! => return try process.run(["true"]).out;\npub fn size -> i64! => return try os.stat("x").size;\n',
  "shapes/square.ul": "pub const MARGIN = 0.5;\n",
};

test("gives the same bytes as the entry for Node, and has the same stages", () => {
  const folder = scratch(FILES);
  for (const platform of ["wasm", "x64-linux"] as const) {
    const options = { platform, target: "library" } as const;
    const { output } = inBrowser.compile("main.ul", { ...options, host: inBrowser.hostWith(FILES) });
    expect(output.bytes).toEqual(inNode.compile(join(folder, "main.ul"), options).output.bytes);
  }
  expect([...Object.keys(inBrowser), "fileHost"].sort()).toEqual([...Object.keys(inNode), "hostWith"].sort());
});

testWith(["chromium"], "compiles in a page, which then calls the library", async () => {
  const options = { bundle: true, platform: "browser", globalName: "ulpc", write: false } as const;
  const { outputFiles } = await build({ ...options, entryPoints: [join(ROOT, "src/browser.ts")] });
  const browser = await chromium.launch({
    executablePath: findTool("chromium"),
    args: ["--disable-background-networking"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const logged: string[] = [];
  page.on("console", (message) => logged.push(message.text()));
  await page.addScriptTag({ content: outputFiles[0].text });
  const results = await page.evaluate(`(async () => {
    const host = ulpc.hostWith(${JSON.stringify(FILES)});
    const { output } = ulpc.compile("main.ul", { host, platform: "wasm", target: "library" });
    const lib = await import(URL.createObjectURL(new Blob([output.javaScript.module], { type: "text/javascript" })));
    const wrong = ulpc.compile({ path: "bad.ul", text: "println nope;" }, { parser: "earley" });
    const results = [lib.side(16), ulpc.renderDiagnostics(wrong.diagnostics).split("\\n")[0]];
    try { lib.at([], 0); } catch (error) { results.push(error.name); }
    for (const call of [lib.start, lib.size]) try { call(); } catch (error) { results.push(error.message); }
    return results;
  })()`);
  expect(results).toEqual([
    4.5,
    "bad.ul:1:9: error: `nope` is not declared",
    "UlpPanic",
    'cannot run "true": operation not supported',
    'cannot examine "x": operation not supported',
  ]);
  expect(logged).toEqual(["é 16.0"]);
});
