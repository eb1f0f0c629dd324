/** The VS Code extension, with stand-ins for the editor and its client library. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileFunction } from "node:vm";
import { expect, test, vi } from "vitest";
import { ROOT } from "../support/files.js";

/** Gives a mock that was called with the arguments of the client that was started. */
function activate(platform: string, compilerPath: string, includeFolders: string[]) {
  const settings = new Map(Object.entries({ compilerPath, includeFolders }));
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
  const load = compileFunction(source, ["exports", "require", "process"]);
  load(extension, (name: string) => modules[name], { platform, env: { Path: "C:\\npm" } });
  extension.activate();
  return start;
}

test("on Windows, starts the server through cmd.exe, which must not look in the project", () => {
  const [, server] = activate("win32", "my tools/ulpc", ["lib", "R&D\\"]).mock.calls[0];
  expect(server).toEqual({
    command: String.raw`"my tools\ulpc" lsp -I lib -I "R&D\\"`,
    args: [],
    options: { shell: true, env: { Path: "C:\\npm", NoDefaultCurrentDirectoryInExePath: "1" } },
  });
});

test("starts the server as the settings say, for files and new documents only", () => {
  expect(activate("linux", "bin/ulpc", ["lib"])).toHaveBeenCalledExactlyOnceWith(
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
