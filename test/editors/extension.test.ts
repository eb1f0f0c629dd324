/** The VS Code extension, with stand-ins for the editor and its client library. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { expect, test, vi } from "vitest";
import { ROOT } from "../support/files.js";

test("starts the server as the settings say, for files and new documents only", () => {
  const settings = new Map<string, unknown>([
    ["compilerPath", "bin/ulpc"],
    ["includeFolders", ["lib"]],
  ]);
  const start = vi.fn();
  class LanguageClient {
    start: () => void;
    constructor(...args: unknown[]) {
      this.start = () => start(...args);
    }
  }
  const modules = {
    vscode: { workspace: { getConfiguration: () => settings } },
    "vscode-languageclient/node": { LanguageClient },
  };
  const extension: { activate?: () => void } = {};
  const source = readFileSync(join(ROOT, "editors/vscode/extension.js"), "utf8");
  compileFunction(source, ["exports", "require"])(extension, (name: string) => modules[name]);
  extension.activate();
  expect(start).toHaveBeenCalledExactlyOnceWith(
    "ulp",
    { command: "bin/ulpc", args: ["lsp", "-I", "lib"] },
    {
      documentSelector: [
        { language: "ulp", scheme: "file" },
        { language: "ulp", scheme: "untitled" },
      ],
    },
  );
});
