// The playground in Chromium: from the last key to the error, and from Run to the first output.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { BENCH, ULPC } from "./compilers.mjs";
import { asSeconds, execute, isInstalled, printTable } from "./measure.mjs";

const PROGRAMS = ["calculator.ul", "ray_tracer.ul", "sudoku.ul"];
const EDITS = 9;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Seconds, by the page's own clock, from the last event of a kind to the frame in which an element has text. */
async function timeUntil(page, event, selector, act) {
  await page.evaluate(
    ([event, selector]) => {
      let started;
      const note = () => {
        started = performance.now();
      };
      addEventListener(event, note, true);
      globalThis.measured = new Promise((resolve) => {
        const look = () => {
          if (started === undefined || !document.querySelector(selector)?.textContent)
            return requestAnimationFrame(look);
          removeEventListener(event, note, true);
          resolve((performance.now() - started) / 1000);
        };
        look();
      });
    },
    [event, selector],
  );
  await act();
  return page.evaluate(() => globalThis.measured);
}

async function measure(browser, address) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(address);
  await page.locator('[aria-label="IR"] .cm-line').first().waitFor();
  await page.getByRole("button", { name: "Input" }).click();
  await page.getByLabel("Standard input").fill("1 + 2\n");
  const run = () =>
    timeUntil(page, "click", '[aria-label="Output"] .cm-content', () =>
      page.getByRole("button", { name: "Run" }).click(),
    );
  const [errors, runs] = [[], []];
  for (let edit = 0; edit < EDITS; edit++) {
    await page.getByRole("textbox", { name: "Source" }).press("Control+End");
    await page.keyboard.type(`_ = ${edit};`);
    errors.push(await timeUntil(page, "keydown", ".problem.error", () => page.keyboard.type(")")));
    await page.keyboard.press("Backspace");
    await page.keyboard.press("Enter");
    // At once, while the panes are still being made.
    runs.push(await run());
    await page.getByText("Exited with status 0").waitFor();
    await page.locator(".problem.error").waitFor({ state: "detached" });
  }
  await page.close();
  return [errors, runs].flatMap((times) => [times[0], median(times), Math.max(...times)].map(asSeconds));
}

export async function playground() {
  if (!isInstalled("chromium")) return console.error("leaving out the playground, which needs chromium");
  const { chromium } = await import("playwright-core");
  const executablePath = String(execute(["which", "chromium"])).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking"] });
  const rows = [];
  try {
    for (const name of PROGRAMS) {
      const server = spawn(process.execPath, [ULPC, "play", "--port", "0", join(BENCH, "../examples", name)]);
      try {
        const [address] = /http:\S+/.exec(await once(server.stdout, "data"));
        rows.push([name, ...(await measure(browser, address))]);
      } finally {
        server.kill();
      }
    }
  } finally {
    await browser.close();
  }
  const head = ["program", "error: first", "median", "worst", "output: first", "median", "worst"];
  printTable(`The playground (wall clock; ${EDITS} edits in a new page)`, [head, ...rows]);
}
