/** The playground's main path in Firefox. Playwright cannot drive Debian's build of it, and Puppeteer can. */

import { launch } from "puppeteer-core";
import { expect, onTestFinished } from "vitest";
import { eventually } from "../support/browser.js";
import { requireLongRun } from "../support/depth.js";
import { findTool, testWith } from "../support/tools.js";
import { serve } from "./support.js";

testWith(["firefox-esr"], "edits, runs, stops, follows and reloads in Firefox", async (context) => {
  requireLongRun(context);
  const defaultViewport = { width: 1440, height: 900 };
  const browser = await launch({ browser: "firefox", executablePath: findTool("firefox-esr"), defaultViewport });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  const texts = (title: string, selector: string) =>
    page.$$eval(`section[aria-label="${title}"] ${selector}`, (all) => all.map((each) => each.textContent.trim()));
  const click = (tag: string, text: string) => page.locator(`::-p-xpath(//${tag}[.="${text}"])`).click();
  const output = () => texts("Output", ".cm-line");

  await page.goto(await serve());
  await page.locator(".menu").click();
  await click("button", "Tasks use every core");
  await click("button", "Run");
  await eventually(output).toEqual(["1", "4", "9", "[3, 5]"]);

  await page.locator(".menu").click();
  await click("button", "New ulp program");
  await page.locator('.cm-content[aria-label="Source"]').click();
  await page.keyboard.type("var n = 6; while n != 0: n = n * n ^ 77");
  await eventually(() => texts("Source", ".problem.error")).toEqual([expect.stringContaining("missing ;")]);
  await page.keyboard.type(";");
  await click("button", "Run");
  await eventually(output).toEqual(["Hello!"]);
  await click("button", "Stop");
  expect(await texts("Output", ".status")).toEqual(["Stopped."]);

  await click("label", "Optimise");
  await eventually(() => texts("NASM", ".row")).toContainEqual(expect.stringMatching(/^xor \w+, 77/));
  await click("span", "^");
  await eventually(() => texts("NASM", ".lit")).toContainEqual(expect.stringMatching(/^xor /));
  await page.reload();
  await eventually(() => texts("Source", ".cm-line")).toContain("var n = 6; while n != 0: n = n * n ^ 77;");
  expect(faults).toEqual([]);
});
