/** The page of `ulpc view`, in headless Chromium with no network. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { findTool, testWith } from "../support/tools.js";

const STAGES = ["Tokens", "Parser", "Parse tree", "AST", "Scopes", "Types", "IR", "Graph", "NASM"];
const ALL = "tokens,parser,parse-tree,ast,scopes,types,ir,graph,nasm";

const PROGRAM = `@noinline fn mix int n, int salt -> int => {
  var total = 2 * 21;
  while total < n: total = total * total ^ salt;
  return total;
}
for round in 0..100: println "é😀", mix(round, round + 1);
`;

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

function pageTest(name: string, body: () => Promise<void>): void {
  testWith(["chromium"], name, body);
}

/** A test fails if its page throws, or asks for anything but itself. */
async function open(source: string, { name = "main.ul", stages = "", flags = [] as string[] } = {}) {
  const cwd = scratch();
  writeFileSync(join(cwd, name), source);
  ulpc(["view", ...flags, name, "-o", "page.html"], { cwd });
  const url = pathToFileURL(join(cwd, "page.html")).href;
  browser ??= chromium.launch({ executablePath: findTool("chromium"), args: ["--disable-background-networking"] });
  const page = await (await browser).newPage({ offline: true, viewport: { width: 1600, height: 1000 } });
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(stages ? `${url}#${stages}` : url);
  const pane = (title: string) => page.getByRole("region", { name: title, exact: true });
  return {
    page,
    pane,
    word: (text: string) => pane("Source").locator("span:not(.gutter)").getByText(text, { exact: true }),
    texts: async (title: string, selector: string) =>
      (await pane(title).locator(selector).allTextContents()).map((text) => text.trim()),
    press: (title: string, name: string) => pane(title).getByRole("button", { name, exact: true }).click(),
  };
}

pageTest("a page for ARM64 opens with its assembly, coloured and linked to the source", async () => {
  const { page, word, texts } = await open(PROGRAM, { flags: ["--target", "arm64-linux"] });
  expect(await page.locator("section:visible h2").allTextContents()).toEqual(["Source", "AST", "IR", "GNU as"]);
  await word("^").hover();
  expect(await texts("GNU as", ".lit")).toContainEqual(expect.stringMatching(/^eor w\d+, /));
  expect(await texts("GNU as", ".keyword")).toEqual(expect.arrayContaining(["eor", "mul", ".type"]));
  expect(await texts("GNU as", ".number")).toContain("#42");
  expect(await texts("GNU as", ".type")).toContainEqual(expect.stringMatching(/^\.L\d+$/));
});

pageTest("a page for WebAssembly opens with its text, coloured and linked to the source", async () => {
  const { page, word, texts } = await open(PROGRAM, { flags: ["--target", "wasm"] });
  expect(await page.locator("section:visible h2").allTextContents()).toEqual(["Source", "AST", "IR", "WebAssembly"]);
  await word("^").hover();
  expect(await texts("WebAssembly", ".lit")).toContain("i32.xor");
  expect(await texts("WebAssembly", ".keyword")).toEqual(expect.arrayContaining(["func", "loop", "i32.mul"]));
  expect(await texts("WebAssembly", ".name")).toContain("$mix");
});

pageTest("pointing at the source lights it up in every pane, and the reverse", async () => {
  const { pane, word, texts } = await open(PROGRAM, { stages: ALL });
  await word("^").hover();
  const lit = {
    Tokens: /^3:42\^\^$/,
    Parser: /shift\^$/,
    "Parse tree": /^\^$/,
    AST: /binary \^/,
    Scopes: /^branch|^loop/,
    Types: /^total \* total \^ salt : int$/,
    IR: /= xor\.i32/,
    Graph: /= xor\.i32/,
    NASM: /^xor /,
  };
  for (const title of STAGES)
    expect(await texts(title, ".lit"), title).toContainEqual(expect.stringMatching(lit[title]));

  const litSource = async () => (await texts("Source", ".lit")).join("");
  await pane("NASM").getByText("imul").first().hover();
  expect(await litSource()).toBe("total*total");
  await pane("AST").getByText("^").hover();
  expect(await litSource()).toBe("total*total^salt");
  await word("salt").last().click();
  expect(await texts("Scopes", ".lit")).toEqual(["salt : intparameter"]);
  await word("return").hover();
  expect(await litSource(), "a click pins").toBe("salt");
  await pane("Scopes").locator(".lit").click();
  expect(await litSource(), "a symbol lights all its uses").toBe("saltsalt");
});

pageTest("the IR and the graph show each pass with what it changed", async () => {
  const { pane, texts, press } = await open(PROGRAM, { stages: "ir,graph" });
  expect(await texts("IR", ".added, .removed")).toEqual([]);
  await pane("IR").getByLabel("Pass", { exact: true }).selectOption({ index: 0 });
  expect(await texts("IR", ".code")).toContainEqual(expect.stringContaining("slot"));
  expect(await texts("Graph", ".line text")).toContainEqual(expect.stringContaining("slot"));
  await press("IR", "Next change");
  expect(await texts("IR", ".removed")).toContainEqual(expect.stringContaining("slot"));
  expect(await texts("IR", ".added")).toContainEqual(expect.stringContaining("phi"));
  expect(await texts("Graph", ".added text")).toContainEqual(expect.stringContaining("phi"));
  expect(await pane("Graph").locator(".route.backward").count()).toBe(1);
});

pageTest("the runtime is hidden until asked for", async () => {
  const { page, texts } = await open(PROGRAM, { stages: "graph" });
  const functions = () => texts("Graph", '[aria-label="Function"] option');
  await page.getByLabel("Pass", { exact: true }).selectOption({ index: 0 });
  expect(await functions()).toEqual(["mix", "top_level"]);
  await page.getByLabel("Runtime and imports").check();
  expect(await functions()).toContainEqual(expect.stringMatching(/^runtime\./));
});

pageTest("the parse can be stepped, shift by reduce", async () => {
  const { pane, texts, press } = await open("var a = 1;\n", { stages: "parser" });
  const stack = async () => (await texts("Parser", ".symbol")).map((symbol) => symbol.replace(/\d+$/, "")).join(" ");
  const seen = [await stack()];
  for (let step = 0; step < 4; step++) {
    await press("Parser", "Next step");
    seen.push(await stack());
  }
  expect(seen).toEqual(["var NAME", "var NAME =", "var NAME = INT", "var NAME = INT ;", "var NAME = primary ;"]);
  expect(await texts("Source", ".lit")).toEqual(["1"]);
  await pane("Parser").getByLabel("Step", { exact: true }).press("End");
  expect(await texts("Parser", ".symbol")).toHaveLength(2);
});

pageTest("trees fold and zoom, and the choice of panes outlives a reload", async () => {
  const { page, pane, press } = await open(PROGRAM);
  const nodes = () => pane("AST").locator(".node").count();
  const width = async () => Number(await pane("AST").locator("svg").getAttribute("width"));
  const [all, natural] = [await nodes(), await width()];
  await pane("AST").locator(".handle").nth(1).click();
  expect(await nodes()).toBeLessThan(all);
  await press("AST", "Fold all");
  expect(await nodes()).toBe(3);
  await press("AST", "Unfold all");
  expect(await nodes()).toBe(all);
  await press("AST", "Zoom in");
  expect(await width()).toBeGreaterThan(natural);

  await page.getByRole("button", { name: "Types" }).click();
  await page.reload();
  expect(await page.locator("section:visible h2").allTextContents()).toEqual(["Source", "AST", "Types", "IR", "NASM"]);
});

pageTest("a program with errors shows the stages that it reached", async () => {
  const { page, texts } = await open("var good = 1;\nprintln good + totl;\nvar half = ;\n");
  expect(await page.locator("nav button:disabled").allTextContents()).toEqual(["IR", "Graph", "NASM"]);
  expect(await texts("Source", ".has-error")).toContain("totl");
  expect(await texts("Source", ".problem.error")).toContainEqual(expect.stringContaining("totl is not declared"));
  expect(await texts("Scopes", ".row")).toContainEqual(expect.stringMatching(/^good : int/));
});

pageTest("markup in a source or in its name stays text", async () => {
  const markup = '</script><!--<script><img src="x">&lt;\u2028$&';
  const name = "<i>&amp;.ul";
  const { page, texts } = await open(`println '${markup}'; // </style>\n`, { name, stages: ALL });
  expect(await page.title()).toBe(`${name} · ulpc view`);
  expect(await texts("Source", ".string, .comment")).toEqual(["'", markup, "'", "// </style>"]);
  expect(await page.locator("img, i").count()).toBe(0);
});

pageTest("Mini-Python has all the stages too", async () => {
  const source = "def twice(n):\n    return n + n\nfor i in list(range(9)):\n    print(twice(i))\n";
  const { word, texts } = await open(source, { name: "main.py", stages: ALL });
  await word("+").hover();
  for (const title of STAGES) expect(await texts(title, ".lit"), title).not.toEqual([]);
  expect(await texts("Scopes", ".row")).toContain("$i : Valuevariable");
});

pageTest(
  "of a 500-line program only what is in sight is drawn, and the last line is as near as the first",
  async () => {
    const functions = Array.from({ length: 100 }, (_, n) =>
      PROGRAM.replace(/for round.*\n/, "").replace("mix", `mix${n}`),
    );
    const calls = functions.map((_, n) => `mix${n}(round, round)`).join(", ");
    const { page, pane, word, texts } = await open(`${functions.join("")}for round in 0..99: println ${calls};\n`, {
      stages: ALL,
    });
    expect(await page.locator("*").count()).toBeLessThan(10_000);
    await pane("Source").locator(".list").press("End");
    await pane("Source").getByText("500", { exact: true }).waitFor();
    await word("^").last().click();
    expect(await texts("Tokens", ".lit")).toEqual(["498:42^^"]);
    expect(await texts("AST", ".lit")).toEqual([expect.stringContaining("binary ^")]);
    expect(await texts("NASM", ".lit")).toContainEqual(expect.stringMatching(/^xor /));
  },
);
