/** Tests that need a system tool. Without it they are skipped with the reason, but under CI they fail. */
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { type TestContext, test } from "vitest";
import { requireX64Linux } from "./host.js";
import { execute, type Outcome } from "./process.js";

/** The tools that do the same on every host. Elsewhere, `cc`, `ld` or `make` is another program under the same name. */
const PORTABLE = /^(sh|env|head|sleep|mkfifo|git|npm|prove|python3|chromium|firefox-esr|wat2wasm|wasm-\w+)$/;

/** Where a program lies on PATH, or a file such as a header if `name` is an absolute path. */
export function findTool(name: string): string | undefined {
  const isFile = name.startsWith("/");
  const candidates = isFile ? [name] : (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  return candidates.find((path) => {
    try {
      accessSync(path, isFile ? constants.R_OK : constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** Call it first in a test: `test("…", (context) => { requireTools(context, "nasm", "ld"); … })`. */
export function requireTools(context: TestContext, ...tools: string[]): void {
  if (!tools.every((tool) => PORTABLE.test(tool))) requireX64Linux();
  const missing = tools.filter((tool) => findTool(tool) === undefined);
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(" and ")}, which this machine lacks`;
  if (process.env.CI === "true") throw new Error(reason);
  context.skip(reason);
}

/** A test that runs only with these tools: `testWith(["gcc"], "links with C", () => { … })`. */
export function testWith(tools: string[], name: string, body: (context: TestContext) => unknown): void {
  test(name, (context) => {
    requireTools(context, ...tools);
    return body(context);
  });
}

/** Runs a command as process 1 of a namespace of its own, as a container does. */
export function executeAsProcessOne(context: TestContext, command: string[], cwd: string): Outcome {
  const flags = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child"];
  requireTools(context, "unshare");
  if (execute("unshare", [...flags, "true"]).status !== 0) context.skip("this machine allows no new namespace");
  return execute("unshare", [...flags, ...command], { cwd, killSignal: "SIGKILL" });
}
