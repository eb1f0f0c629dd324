/** The page of `ulpc view`, in headless Chromium with no network. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { accessibilityFaults, eventually, PHONE, pageTest, TABLET, useChromium, visit } from "../support/browser.js";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";

sampleTests(4);

const STAGES = ["Tokens", "Parser", "Parse tree", "AST", "Scopes", "Types", "IR", "Graph", "NASM"];
const ALL = "tokens,parser,parse-tree,ast,scopes,types,ir,graph,nasm";

const PROGRAM = `@noinline fn mix int n, int salt -> int => {
  var total = 2 * 21;
  while total < n: total = total * total ^ salt;
  return total;
}
for round in 0..100: println "é😀", mix(round, round + 1);
`;

const CALCULATOR = readFileSync(join(ROOT, "examples/calculator.ul"), "utf8");

const newContext = useChromium();

async function open(source: string, { name = "main.ul", stages = "", flags = [], others = {}, device = {} } = {}) {
  const cwd = scratch({ [name]: source, ...others });
  ulpc(["view", ...flags, name, "-o", "page.html"], { cwd });
  const url = pathToFileURL(join(cwd, "page.html")).href;
  const handles = await visit(await newContext({ offline: true, ...device }), stages ? `${url}#${stages}` : url);
  const litSource = () =>
    handles.pane("Source").evaluate(async (pane) => {
      await new Promise(requestAnimationFrame);
      const texts = Array.from(pane.querySelectorAll(".cm-layer .lit"), (marker) => {
        const { left, right, top, bottom } = marker.getBoundingClientRect();
        const [range, end] = [left + 1, right - 1].map((x) => document.caretRangeFromPoint(x, (top + bottom) / 2));
        range.setEnd(end.endContainer, end.endOffset);
        return String(range);
      });
      return texts.join("|");
    });
  const choosePass = (index: number) =>
    handles.page.getByLabel("Pass", { exact: true }).first().selectOption({ index });
  return { ...handles, litSource, choosePass };
}

pageTest("a page for ARM64 opens with its assembly, coloured and linked to the source", async () => {
  const { titles, word, texts } = await open(PROGRAM, { flags: ["--target", "arm64-linux"] });
  expect(await titles()).toEqual(["Source", "AST", "IR", "GNU as"]);
  await word("^").hover();
  await eventually(() => texts("GNU as", ".lit")).toContainEqual(expect.stringMatching(/^eor w\d+, /));
  expect(await texts("GNU as", ".keyword")).toEqual(expect.arrayContaining(["eor", "mul", ".type"]));
  expect(await texts("GNU as", ".number")).toContain("#42");
  expect(await texts("GNU as", ".type")).toContainEqual(expect.stringMatching(/^\.L\d+$/));
});

pageTest("a page for WebAssembly opens with its text, coloured and linked to the source", async () => {
  const { titles, word, texts } = await open(PROGRAM, { flags: ["--target", "wasm"] });
  expect(await titles()).toEqual(["Source", "AST", "IR", "WebAssembly"]);
  await word("^").hover();
  await eventually(() => texts("WebAssembly", ".lit")).toContain("i32.xor");
  expect(await texts("WebAssembly", ".keyword")).toEqual(expect.arrayContaining(["loop", "i32.mul"]));
  expect(await texts("WebAssembly", ".name")).toContain("$mix");
});

pageTest("pointing at the source lights it up, in sight, in every pane, and the reverse", async () => {
  const { pane, word, texts, inSight, litSource } = await open(PROGRAM, { stages: ALL });
  await word("^").hover();
  const lit = {
    Tokens: /^3:42 \^ \^$/,
    Parser: /shift \^$/,
    "Parse tree": /^\^$/,
    AST: /binary \^/,
    Scopes: /^branch|^loop/,
    Types: /^total \* total \^ salt : int$/,
    IR: /= xor\.i32/,
    Graph: /= xor\.i32/,
    NASM: /^xor /,
  };
  for (const title of STAGES)
    await eventually(() => inSight(title, ".lit")).toContainEqual(expect.stringMatching(lit[title]));

  await pane("NASM").getByText("imul").first().hover();
  await eventually(litSource).toBe("total * total");
  await word("salt").last().click();
  await eventually(() => texts("Scopes", ".lit")).toEqual(["salt : int parameter"]);
  await word("return").hover();
  expect(await litSource(), "a click pins").toBe("salt");
  await pane("Scopes").locator(".lit").click();
  expect(await litSource(), "a symbol lights all its uses").toBe("salt|salt");
});

pageTest("each step leads to a change that is in sight, and says what the pass does", async () => {
  const { pane, texts, inSight, press, choosePass } = await open(CALCULATOR, { stages: "ir,graph" });
  expect(await texts("IR", ".added, .removed")).toEqual([]);
  await eventually(() => inSight("Graph", ".line")).not.toEqual([]);
  await choosePass(0);
  const captions = new Set<string>();
  for (;;) {
    await press("IR", "Next change");
    if ((await pane("IR").locator("option:checked").textContent()).endsWith("result")) break;
    for (const title of ["IR", "Graph"]) await eventually(() => inSight(title, ".added, .removed")).not.toEqual([]);
    captions.add(await pane("IR").locator(".caption").textContent());
  }
  expect([...captions]).toEqual(
    expect.arrayContaining([expect.stringContaining("SSA values"), expect.stringContaining("a copy of")]),
  );
});

pageTest("a pin outlasts the passes, keeps the colours of a change, and is where a new pane opens", async () => {
  const { page, pane, word, press, inSight, litSource, choosePass } = await open(CALCULATOR, { stages: "ir" });
  await choosePass(0);
  await word("prefix").first().waitFor();
  await word("while").first().click();
  await press("IR", "Next change");
  await eventually(() => inSight("IR", ".lit.added")).not.toEqual([]);
  const colours = await Promise.all(
    [".lit.added", ".lit.removed", ".lit.kept"].map((selector) =>
      pane("IR")
        .locator(selector)
        .first()
        .evaluate((row) => getComputedStyle(row).backgroundColor),
    ),
  );
  expect(new Set(colours).size).toBe(3);
  await pane("IR").locator(".lit.added").first().click();
  const pinned = await litSource();
  await choosePass(0);
  await eventually(() => inSight("IR", ".lit")).not.toEqual([]);
  expect(await litSource()).toBe(pinned);
  for (const name of ["Graph", "AST"]) await page.getByRole("button", { name, exact: true }).click();
  for (const title of ["Graph", "AST", "IR"]) await eventually(() => inSight(title, ".lit")).not.toEqual([]);
});

pageTest("the standard library is hidden until asked for", async () => {
  const { page, texts, choosePass } = await open(PROGRAM, { stages: "graph" });
  const functions = () => texts("Graph", '[aria-label="Function"] option');
  await choosePass(0);
  expect(await functions()).toEqual(["mix", "top_level"]);
  expect(await page.locator(".route.backward").count()).toBe(1);
  await page.getByLabel("Standard library").check();
  expect(await functions()).toContainEqual(expect.stringMatching(/^runtime\./));
});

pageTest("the parse can be stepped, from the empty stack to accept", async () => {
  const { pane, texts, press, litSource } = await open("var a = 1;\n", { stages: "parser" });
  const stack = async () => (await texts("Parser", ".symbol")).map((symbol) => symbol.replace(/\d+$/, "")).join(" ");
  const seen = [await stack()];
  for (let step = 0; step < 4; step++) {
    await press("Parser", "Next step");
    seen.push(await stack());
  }
  expect(seen).toEqual([
    "start var",
    "start var NAME",
    "start var NAME =",
    "start var NAME = INT",
    "start var NAME = INT ;",
  ]);
  expect(await texts("Parser", ".decides .rule, .decides mark")).toEqual(["primary → INT •", ";"]);
  expect(await litSource()).toBe("1");
  await pane("Parser").getByLabel("Step", { exact: true }).press("End");
  expect(await texts("Parser", ".why")).toEqual([expect.stringMatching(/^Accept/)]);
});

pageTest("trees fold, and open down to what is lit", async () => {
  const { pane, word, press, texts, inSight } = await open(PROGRAM);
  const count = async () => (await texts("AST", ".row")).length;
  const all = await count();
  await pane("AST").locator(".handle").nth(1).click();
  expect(await count()).toBeLessThan(all);
  await press("AST", "Fold");
  expect(await count()).toBe(3);
  await word("^").hover();
  await eventually(() => inSight("AST", ".lit")).toEqual([expect.stringContaining("binary ^")]);
  await press("AST", "Unfold");
  expect(await count()).toBe(all);
});

pageTest("the whole state outlives a reload", async () => {
  const others = { "lib.ul": "@noinline pub fn twice int n => return n + n;\n" };
  const { page, pane, word, press, texts, titles, litSource, choosePass } = await open(
    "import lib;\nprintln lib.twice(3);\n",
    { others },
  );
  await choosePass(1);
  await page.getByRole("button", { name: "Types" }).click();
  await pane("IR").getByText("add", { exact: true }).first().click();
  await word("twice").waitFor();
  await press("AST", "Fold");
  await page.getByRole("separator").first().press("ArrowRight");
  const look = async () => ({
    titles: await titles(),
    file: await texts("Source", "option:checked"),
    pass: await texts("IR", "option:checked"),
    lit: await litSource(),
    width: (await pane("Source").boundingBox()).width,
  });
  const before = await look();
  expect(before).toMatchObject({ titles: ["Source", "AST", "Types", "IR", "NASM"], file: ["lib.ul"], lit: "n + n" });
  expect(before.width).toBeGreaterThan(640);
  await eventually(() => page.url()).toContain("sizes=");
  await page.reload();
  await eventually(look).toEqual(before);
  await page.goto(`${page.url().split("#")[0]}#tokens&pin=9-2:x&pass=%&file=nope&sizes=main:0-0&step=-1`);
  await eventually(titles).toEqual(["Source", "Tokens"]);
});

pageTest(
  "a page opens at its first error, however far down and to the right, with the stages that were reached",
  async () => {
    const source = `${"println 1;\n".repeat(111)}var good = ${"1 + ".repeat(60)}totl;\nvar half = ;\n`;
    const { texts, inSight } = await open(source, { stages: "parser,scopes,ir" });
    await eventually(() => inSight("Source", ".cm-lintRange-error")).toContain("totl");
    expect(await texts("Source", ".problem.error")).toContainEqual(
      expect.stringContaining("112:252 totl is not declared"),
    );
    expect(await texts("Parser", ".why")).toEqual([expect.stringMatching(/^Stuck/)]);
    await eventually(() => inSight("Parser", ".current")).toEqual([expect.stringMatching(/stuck ;$/)]);
    expect(await texts("IR", ".notice")).toEqual(["Errors stopped the compiler before this stage."]);
  },
);

pageTest("markup in a source or in its name stays text", async () => {
  const markup = '</script><!--<script><img src="x">&lt;$&';
  const name = "<i>&amp;.ul";
  const { page, texts } = await open(`println '${markup}'; // </style>\u2028\n`, { name, stages: ALL });
  expect(await page.title()).toBe(`${name} · ulpc view`);
  expect((await texts("Source", ".string")).join("")).toBe(`'${markup}'`);
  expect(await page.locator("img:not(.cm-widgetBuffer), i").count()).toBe(0);
});

pageTest("Mini-Python has all the stages too, and says which show its translation", async () => {
  const source = "def twice(n):\n    return n + n\nfor i in list(range(9)):\n    print(twice(i))\n";
  const { word, texts, inSight } = await open(source, { name: "main.py", stages: `${ALL},python-ast` });
  await word("+").hover();
  for (const title of [...STAGES, "Python AST"]) await eventually(() => inSight(title, ".lit")).not.toEqual([]);
  for (const title of ["AST", "Scopes", "Types", "IR"])
    expect((await texts(title, ".caption"))[0]).toContain("translat");
});

pageTest("a keyboard reaches all: lighting, pinning, folding, selecting and searching", async () => {
  const { page, pane, texts, inSight, litSource } = await open(CALCULATOR, { stages: "ast,graph,nasm" });
  const { keyboard } = page;
  const tabTo = async (title: string, selector: string) => {
    const isThere = () => pane(title).locator(`${selector}:focus`).count();
    for (let presses = 0; presses < 80 && !(await isThere()); presses++) await keyboard.press("Tab");
    expect(await isThere(), title).toBe(1);
  };
  await tabTo("Source", ".cm-content");
  for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "Enter"]) await keyboard.press(key);
  expect([
    await litSource(),
    await pane("Source").getByRole("button", { name: "Pin" }).getAttribute("aria-pressed"),
  ]).toEqual(["import", "true"]);
  await keyboard.press("Shift+End");
  expect(await page.evaluate("String(getSelection())")).toBe("import io;");
  await keyboard.press("Escape");
  await tabTo("AST", ".cm-content");
  await keyboard.press("ArrowLeft");
  expect((await texts("AST", ".row"))[1]).toBe("▸ import");
  await tabTo("Graph", ".canvas");
  await keyboard.press("ArrowDown");
  await keyboard.press("ArrowDown");
  await eventually(() => inSight("Graph", ".current")).toHaveLength(1);
  await tabTo("NASM", ".cm-content");
  await keyboard.press("Control+f");
  await keyboard.type("DIVSD");
  await eventually(() => inSight("NASM", ".row")).toContainEqual(expect.stringMatching(/^divsd/));
  expect(await texts("NASM", ".tally")).toEqual([expect.stringMatching(/^1 of \d+$/)]);
});

pageTest("a phone shows one stage at a time, and a tap pins", async () => {
  const { page, word, titles, inSight, litSource } = await open(PROGRAM, { device: PHONE });
  expect(await titles()).toEqual(["Source", "IR"]);
  await word("^").tap();
  await page.getByRole("button", { name: "NASM" }).tap();
  expect(await titles()).toEqual(["Source", "NASM"]);
  await eventually(() => inSight("NASM", ".lit")).toContainEqual(expect.stringMatching(/^xor /));
  await eventually(litSource).toBe("^");
});

const LOOKS = [
  { ...TABLET, colorScheme: "light" },
  { ...PHONE, colorScheme: "dark" },
  { colorScheme: "dark" },
  { ...PHONE, colorScheme: "light" },
];
for (const device of LOOKS) {
  pageTest(`meets WCAG AA in ${device.colorScheme} at ${device.viewport?.width ?? 1600} pixels`, async () => {
    const { page, word, choosePass } = await open(PROGRAM, { stages: "parser,ast,graph,ir", device });
    await choosePass(1);
    await word("while").click();
    expect(await accessibilityFaults(page)).toEqual([]);
  });
}

pageTest(
  "of a 500-line program only what is in sight is drawn, and the last line is as near as the first",
  async () => {
    const functions = Array.from({ length: 100 }, (_, n) =>
      PROGRAM.replace(/for round.*\n/, "").replace("mix", `mix${n}`),
    );
    const calls = functions.map((_, n) => `mix${n}(round, round)`).join(", ");
    const { page, pane, word, inSight } = await open(`${functions.join("")}for round in 0..99: println ${calls};\n`, {
      stages: ALL,
    });
    expect(await page.locator("*").count()).toBeLessThan(10_000);
    await pane("Source").locator(".cm-content").press("Control+End");
    await pane("Source").getByText("500", { exact: true }).waitFor();
    await word("^").last().click();
    await eventually(() => inSight("Tokens", ".lit")).toEqual(["498:42 ^ ^"]);
    await eventually(() => inSight("AST", ".lit")).toEqual([expect.stringContaining("binary ^")]);
    await eventually(() => inSight("NASM", ".lit")).toContainEqual(expect.stringMatching(/^xor /));
  },
);
