/** The playground, in headless Chromium. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { expect } from "vitest";
import { accessibilityFaults, eventually, PHONE, pageTest, TABLET, useChromium, visit } from "../support/browser.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";
import { playing, serve } from "./support.js";

sampleTests(5);

const newContext = useChromium();

async function open({ device = {}, args = [], cwd = undefined } = {}) {
  const [url, context] = await Promise.all([serve(args, cwd), newContext(device)]);
  const another = async (address = url) => playing(await visit(context, address));
  return { ...(await another()), url, another };
}

/** Made as docs/playground.md says. */
function linkTo(url: string, text: string): string {
  const program = { name: "sent", entry: "main.ul", files: [{ path: "main.ul", text }], input: "", args: "" };
  return `${url}#code=${deflateSync(JSON.stringify(program)).toString("base64url")}`;
}

pageTest("the editor colours, reports, mends, describes, completes and formats", async () => {
  const { page, editor, write, source, word, texts, click } = await open();
  await write("/// Doubles.\nfn twice int n => return n+n;\nvar total = 1;\nprintln twice(totl);\n");
  await eventually(() => texts("Source", ".cm-lintRange-error")).toEqual(["totl"]);
  expect(await texts("Source", ".keyword")).toEqual(["fn", "return", "var"]);
  await click(/^Fix/);
  await eventually(() => texts("Source", ".problem")).toEqual([]);
  await word("twice").last().hover();
  await eventually(() => texts("Source", ".description")).toEqual(["fn twice int n -> intDoubles."]);
  await editor.press("Control+End");
  await page.keyboard.type('if true: {\nprintln "a".upp');
  await eventually(() => texts("Source", ".cm-completionLabel")).toContain("upper");
  // The list ignores a key that comes as it opens.
  await page.waitForTimeout(100);
  await page.keyboard.type("\n();\n}");
  expect(await source()).toMatch(/\nif true: \{\n {2}println "a".upper\(\);\n\}$/);
  await click("Format");
  await eventually(source).toContain("return n + n;\nvar total = 1;\nprintln twice(total);\n");
});

pageTest("the panes follow the edits, the cursor and the target", async () => {
  const { page, write, editor, texts, inSight } = await open();
  await write("fn mix int a, int b => return a ^ 4321 + b");
  await eventually(() => texts("IR", ".notice")).toEqual(["Errors stopped the compiler before this stage."]);
  await editor.press(";");
  await eventually(() => texts("NASM", ".row")).toContainEqual(expect.stringMatching(/^xor /));
  for (let count = 0; count < 11; count++) await editor.press("ArrowLeft");
  await eventually(() => inSight("IR", ".lit")).toEqual([expect.stringContaining("xor.i32")]);
  await page.getByLabel("Target").selectOption("ARM64");
  await eventually(() => texts("GNU as", ".lit")).toEqual([expect.stringMatching(/^eor /)]);
  await page.getByLabel("Target").selectOption("WebAssembly");
  await eventually(() => texts("WebAssembly", ".lit")).toContain("i32.xor");
});

pageTest("a program has input, arguments and several files, and a panic's place is a link", async () => {
  const { page, write, run, click, status, texts, source } = await open();
  await write(
    "import io;\nimport os;\nimport lib.pick;\nprintln os.args();\nwhile var line = io.read_line(): println pick.at(line.len);\n",
  );
  await click("New file");
  await page.getByLabel("Name", { exact: true }).fill("../pick");
  await click("Add");
  await page.getByText("A name has letters").waitFor();
  await page.getByLabel("Name", { exact: true }).fill("lib/pick");
  await click("Add");
  await write('pub fn at int n -> string => {\n  return ["é", "<img src=x>"][n];\n}\n');
  await click("main.ul");
  await click("Input");
  await page.getByLabel("Standard input").fill("\na\nabc\n");
  await page.getByLabel("Arguments").fill('-x "two words"');
  expect(await run()).toEqual([
    expect.stringContaining('"-x", "two words"]'),
    "é",
    "<img src=x>",
    expect.stringMatching(/^lib\/pick.ul:2:10: panic: /),
  ]);
  expect(await page.locator("img:not(.cm-widgetBuffer)").count()).toBe(0);
  expect(await status()).toBe("The program panicked at lib/pick.ul:2:10.");
  await page.getByRole("link", { name: "lib/pick.ul:2:10" }).click();
  expect(await texts("Source", '.tabs [aria-pressed="true"]')).toEqual(["lib/pick.ul"]);
  await page.keyboard.type("§");
  expect(await source()).toContain('return §["é"');
});

pageTest("output comes as it is written, and neither an endless loop nor a flood holds up the page", async () => {
  const { page, write, click, output, status, source, run } = await open();
  await write('println "first";\nloop {}\n');
  await click("Run");
  await eventually(output).toEqual(["first"]);
  expect(await status()).toBe("Running…");
  await click("Stop");
  expect(await status()).toBe("Stopped.");
  for (const flood of [
    "for i64 n = 0, true, n++: println n;",
    'loop print "x".repeat(100000);',
    'loop { println "a"; eprintln "b"; }',
  ]) {
    await write(flood);
    await click("Run");
    await eventually(status).toContain("only its end is kept");
    await write("// typed meanwhile");
    expect(await source()).toBe("// typed meanwhile");
    await click("Stop");
    expect(await page.locator("*").count()).toBeLessThan(5000);
  }
  await write("for n in 0..300000: println n;");
  await run();
  await eventually(async () => (await output()).at(-1)).toBe("299999");
});

pageTest("tasks run, and what a browser cannot do gets a plain message", async () => {
  const { write, run, status, choose } = await open();
  await choose("Tasks use every core");
  expect(await run()).toEqual(["1", "4", "9", "[3, 5]"]);
  const messages = {
    'import os;\nprintln try os.read_file("x");': "no files",
    'import net;\n_ = try net.listen("127.0.0.1:0");': "no sockets",
    'import process;\n_ = try process.run(["true"]);': "no child processes",
    "extern fn abs int n -> int;\nunsafe { println abs(1); }": "cannot call C",
    "import io;\nprintln io.read_line();": "standard input, which is empty",
    "fn deep int n -> int => return deep(n + 1) ^ deep(n);\nprintln deep(0);": "A browser's stack",
  };
  for (const [text, message] of Object.entries(messages)) {
    await write(text);
    const lines = await run();
    expect(await status(), lines.join()).toContain(message);
  }
});

pageTest("Mini-Python runs too", async () => {
  const { page, click, write, run, status } = await open();
  await click("New file");
  await page.getByLabel("Name", { exact: true }).fill("main.py");
  await click("Add");
  await write("print(6 * 7)\nprint(1 // 0)\n");
  expect((await run())[0]).toBe("42");
  expect(await status()).toMatch(/^The program panicked at main.py:2:/);
});

pageTest("work outlives a reload, and a link neither runs nor replaces it", async () => {
  const { page, url, another, write, source, click, choose } = await open();
  await write('println "mine";');
  await page.reload();
  expect(await source()).toBe('println "mine";');

  const linked = await another(linkTo(url, 'println "theirs";'));
  expect(await linked.source()).toBe('println "theirs";');
  await linked.pane("AST").getByText("theirs").waitFor();
  expect([await linked.output(), await linked.status()]).toEqual([[""], expect.stringMatching(/^Run compiles/)]);
  await linked.write('println "theirs, changed";');
  await linked.page.reload();
  expect(await linked.source()).toBe('println "theirs, changed";');
  expect(await (await another()).source()).toBe('println "mine";');

  await page.bringToFront();
  await page.getByLabel("Target").selectOption("ARM64");
  await click("Share");
  await page.getByText("It holds the program").waitFor();
  const friend = playing(await visit(await newContext(), page.url()));
  expect([await friend.source(), await friend.page.getByLabel("Target").inputValue()]).toEqual([
    'println "mine";',
    "ARM64",
  ]);

  await page.goto(linkTo(url, "// pasted"));
  await eventually(source).toBe("// pasted");
  await choose(/^sent/);
  expect(await source()).toBe('println "theirs, changed";');
  await choose(/^Statements run from the top.+/);
  expect(await source()).toBe('println "mine";');
});

pageTest("a link that is cut short or too large, and a change past the limit, lose nothing", async () => {
  const { url, another, write, source, page } = await open();
  await write("// kept");
  for (const link of [linkTo(url, "println 1;").slice(0, -9), linkTo(url, " ".repeat(1 << 24))]) {
    const opened = await another(link);
    await opened.page.getByText("damaged or too large").waitFor();
    expect(await opened.source()).toBe("// kept");
  }
  await write("x".repeat(600_000));
  await page.getByText("at most 512 KiB").waitFor();
  expect(await source()).toBe("// kept");
});

pageTest("a file opens with all that it imports, is read anew, and is never written", async () => {
  const text = 'import words;\nprintln words.GREETING, embed "name.txt";\n';
  const cwd = scratch({ "main.ul": text, "words.ul": 'pub const GREETING = "hello";\r\n', "name.txt": "you" });
  const { page, run, write, texts } = await open({ args: ["main.ul"], cwd });
  expect(await run()).toEqual(["hello you"]);
  expect(await texts("Source", ".tabs button")).toEqual(["main.ul", "words.ul", "name.txt"]);
  writeFileSync(join(cwd, "name.txt"), "again");
  await page.reload();
  expect(await run()).toEqual(["hello again"]);
  await write("println 2;");
  await page.reload();
  expect(await run()).toEqual(["2"]);
  expect(readFileSync(join(cwd, "main.ul"), "utf8")).toBe(text);
});

pageTest("the static site needs no server, and says so when tasks need one", async () => {
  const cwd = scratch();
  ulpc(["play", "-o", "site"], { cwd });
  const url = pathToFileURL(join(cwd, "site/index.html")).href;
  const { run, choose, status } = playing(await visit(await newContext({ offline: true }), url));
  expect(await run()).toEqual(["Hello, world! 2026", "66.7%"]);
  await choose("Tasks use every core");
  await run();
  expect(await status()).toContain("threads share memory");
});

pageTest("Tab passes through the editor, unless someone is typing in it", async () => {
  const { page, editor, source, write } = await open();
  await write("");
  await page.getByRole("button", { name: "Find" }).first().focus();
  await page.keyboard.press("Tab");
  expect(await editor.evaluate((element) => element === document.activeElement)).toBe(true);
  const before = await source();
  await page.keyboard.press("Tab");
  expect([await source(), await editor.evaluate((element) => element === document.activeElement)]).toEqual([
    before,
    false,
  ]);
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.type("1");
  await page.keyboard.press("Tab");
  expect(await source()).toBe("  1");
});

const LOOKS = [
  { ...PHONE, colorScheme: "light" },
  { ...TABLET, colorScheme: "light" },
  { ...TABLET, colorScheme: "dark" },
  { ...PHONE, colorScheme: "dark" },
];
for (const device of LOOKS) {
  pageTest(`meets WCAG AA in ${device.colorScheme} at ${device.viewport.width} pixels`, async () => {
    const { page, write, run, click, texts } = await open({ device });
    await write("var unused = 1;\nprintln [1][2];\nfn f => { var idle = 1; }");
    await run();
    await click("Input");
    await eventually(() => texts("Source", ".problem")).not.toEqual([]);
    expect(await accessibilityFaults(page)).toEqual([]);
    await click(/^Programs/);
    expect(await accessibilityFaults(page)).toEqual([]);
  });
}

pageTest("on a phone a tap places the cursor and describes a name, and Run brings up the output", async () => {
  const { page, word, write, titles, source, output } = await open({ device: PHONE });
  await write("println 1;\nprintln 22;");
  await page.getByRole("button", { name: "AST" }).tap();
  await word("1").tap();
  await page.keyboard.type("1");
  expect(await source()).toBe("println 11;\nprintln 22;");
  await word("println").last().tap();
  await page.locator(".description").waitFor();
  await page.getByRole("button", { name: "Run", exact: true }).tap();
  await eventually(output).toEqual(["11", "22"]);
  expect(await titles()).toEqual(["Source", "Output"]);
});
