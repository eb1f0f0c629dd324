/** The released programs still do what they did, and those that gave no warning still pass -Werror. */

import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { executableOf } from "../../src/toolchain/link.js";
import { compileInput, rendered, runExecutable } from "../support/compile.js";
import { sampled } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { HOST_PLATFORM, requireX64Linux } from "../support/host.js";
import { requireTools } from "../support/tools.js";
import { readArchive } from "./archive.js";

describe.each(["cases", "docs", "json"])("%s", (archive) => {
  const members = readArchive(archive);
  const beside = (path: string, extension: string): string | undefined => members[path.replace(/ul$/, extension)];
  const isProgram = (path: string) =>
    path.endsWith(".ul") && (beside(path, "out") ?? beside(path, "panic")) !== undefined;

  test.for(sampled(Object.keys(members).filter(isProgram), 6))("%s", async (path, context) => {
    const [out, panic, input, said = ""] = ["out", "panic", "in", "err"].map((extension) => beside(path, extension));
    const sources = Object.entries(members).filter(
      ([name]) => name.endsWith(".ul") && name.startsWith(`${dirname(path)}/`),
    );
    if (/\bextern fn\b/.test(members[path])) requireX64Linux();
    const compilation = compileInput(
      { path: join(scratch(Object.fromEntries(sources)), path) },
      { platform: HOST_PLATFORM, verify: false, warningsAreErrors: !said.includes(": warning: ") },
    );
    if (compilation.hasErrors) expect.fail(rendered(compilation));
    if (!compilation.module?.entry) requireTools(context, "cc");

    const { status, stdout, stderr } = runExecutable(await executableOf(compilation), { input, env: {} });
    expect(status, stderr).toBe(panic === undefined ? 0 : 1);
    if (panic !== undefined) expect(stderr).toContain(panic.trim());
    if (out !== undefined) expect(stdout).toBe(out);
  });
});
