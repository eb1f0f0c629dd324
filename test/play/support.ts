/** A playground on a port of its own, and the ways to work it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { eventually, type handlesOf } from "../support/browser.js";
import { ULPC } from "../support/process.js";

/** Gives its address. */
export async function serve(args: string[] = [], cwd?: string): Promise<string> {
  const server = spawn(process.execPath, [ULPC, "play", "--port", "0", ...args], {
    cwd,
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void server.kill());
  return /http:\S+/.exec(String(await once(server.stdout, "data")))[0];
}

export function playing(handles: ReturnType<typeof handlesOf>) {
  const { page, texts } = handles;
  const editor = page.getByRole("textbox", { name: "Source" });
  const click = (name: string | RegExp) => page.getByRole("button", { name, exact: true }).click();
  const status = async () => (await texts("Output", ".status p")).join(" ");
  const output = () => texts("Output", ".cm-line");
  return {
    ...handles,
    editor,
    click,
    status,
    output,
    source: async () => {
      await editor.waitFor();
      return (await editor.locator(".cm-line").allTextContents()).join("\n");
    },
    /** As if it were pasted. */
    write: async (text: string) => {
      await editor.press("Control+a");
      await page.keyboard.insertText(text);
    },
    choose: async (name: string | RegExp) => {
      await click(/^Programs/);
      await page.getByRole("dialog").getByRole("button", { name, exact: true }).first().click();
    },
    /** To its end. */
    run: async () => {
      await click("Run");
      await eventually(status).not.toMatch(/^(Compiling|Running)/);
      return output();
    },
  };
}
