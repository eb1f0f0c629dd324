/** Pages in a headless browser that may ask for nothing but themselves. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type Browser, type BrowserContext, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { findTool, testWith } from "./tools.js";

export const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };
export const TABLET = { viewport: { width: 1024, height: 700 } };

/** What a page does after a key or a click, it does by the next frame or so. */
export const eventually = <T>(look: () => T) => expect.poll(look, { timeout: 20_000, interval: 25 });

export function pageTest(name: string, body: () => Promise<void>): void {
  testWith(["chromium"], name, body);
}

/** Call it once in a test file. Each context that it gives has a storage of its own, and ends with the test. */
export function useChromium(): (options?: BrowserContextOptions) => Promise<BrowserContext> {
  let browser: Promise<Browser> | undefined;
  afterAll(async () => (await browser)?.close());
  return async (options = {}) => {
    browser ??= chromium.launch({ executablePath: findTool("chromium"), args: ["--disable-background-networking"] });
    const context = await (await browser).newContext({ viewport: { width: 1600, height: 1000 }, ...options });
    onTestFinished(() => context.close());
    return context;
  };
}

/** The test fails if the page throws, or asks for another. */
export async function visit(context: BrowserContext, url: string) {
  const page = await context.newPage();
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on(
    "request",
    (request) =>
      /^(blob|data):/.test(request.url()) || url.startsWith(request.url().split("#")[0]) || faults.push(request.url()),
  );
  onTestFinished(() => expect(faults).toEqual([]));
  await page.goto(url);
  return handlesOf(page);
}

export function handlesOf(page: Page) {
  const pane = (title: string) => page.locator(`section[aria-label="${title}"]`);
  return {
    page,
    pane,
    titles: () => page.locator("section h2").allTextContents(),
    word: (text: string) => pane("Source").locator(".cm-line").getByText(text, { exact: true }),
    texts: async (title: string, selector: string) =>
      (await pane(title).locator(selector).allTextContents()).map((text) => text.trim().replace(/\s+/g, " ")),
    press: (title: string, name: string) => pane(title).getByRole("button", { name, exact: true }).click(),
    /** The texts of those that are not scrolled away. */
    inSight: (title: string, selector: string) =>
      pane(title)
        .locator(selector)
        .evaluateAll((elements) =>
          elements.flatMap((element) => {
            const frame = element.closest(".cm-scroller, .canvas").getBoundingClientRect();
            const { left, right, top, bottom } = element.getBoundingClientRect();
            const isSeen =
              top >= frame.top - 1 && bottom <= frame.bottom + 1 && right > frame.left && left < frame.right;
            return isSeen ? [element.textContent.trim().replace(/\s+/g, " ")] : [];
          }),
        ),
  };
}

/** What axe finds against WCAG 2.1 AA, and whether the page is wider than its window. */
export async function accessibilityFaults(page: Page): Promise<string[]> {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  return page.evaluate(`axe.run({ runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"] }).then(({ violations }) => [
    ...violations.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => [id, html.slice(0, 120), failureSummary].join(" "))),
    ...(document.body.scrollWidth > innerWidth ? ["too wide"] : []),
  ])`);
}
