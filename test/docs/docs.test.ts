/** Compiles and runs every ulp example of the README and the manual, and checks their links. */

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { executableOf } from "../../src/toolchain/link.js";
import { compileInput, rendered, runExecutable } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { HOST_PLATFORM } from "../support/host.js";
import { ulpc } from "../support/process.js";
import { requireTools } from "../support/tools.js";
import { examplesOf } from "./examples.js";

sampleTests(3);

const pagesIn = (folder: string) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name));

describe.each([".", "docs", "examples"].flatMap(pagesIn))("%s", (name) => {
  const page = readFileSync(join(ROOT, name), "utf8");

  for (const { line, path, files, input, output, stderr, diagnostics = "" } of examplesOf(page)) {
    test(`the example at line ${line}`, async (context) => {
      const folder = scratch(files);
      const linkWithC = files[path].includes("extern fn");
      if (linkWithC) requireTools(context, "cc");
      const compilation = compileInput({ path: join(folder, path) }, { platform: HOST_PLATFORM, linkWithC });
      expect(rendered(compilation).replaceAll(`${folder}/`, "").trim()).toBe(diagnostics.trim());
      if (compilation.hasErrors) return;
      const ran = path.endsWith("_test.ul")
        ? ulpc(["test", path], { cwd: folder })
        : runExecutable(await executableOf(compilation, linkWithC ? { libraries: ["m"] } : {}), { input });
      expect(ran.stderr).toBe(stderr ?? "");
      if (output !== undefined) expect(ran.stdout).toBe(output);
      // An example that waits for a task goes on after that task's panic.
      const hasPanicked = stderr?.includes("panic: ") && !files[path].includes(".wait() or");
      expect(ran.status, ran.stdout).toBe(hasPanicked ? 1 : 0);
    });
  }

  test("links only to files that exist", () => {
    const prose = page.replace(/^```[\s\S]*?^```$|`[^`\n]*`/gm, "");
    const targets = [...prose.matchAll(/\]\((?![a-z]+:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(name), target)))).toEqual([]);
  });
});

test("an example is found with its output and the files that came before it", () => {
  const page = "```ulp\n// a.ul\n```\n\n```ulp\nprintln 1;\n```\n\n```output\n1\n```\n";
  expect(examplesOf(page)[1]).toEqual({
    line: 5,
    path: "main.ul",
    files: { "a.ul": "// a.ul\n", "main.ul": "println 1;\n" },
    output: "1\n",
  });
});

test("an example in a list is found without its indentation", () => {
  const page = "- An item.\n\n  ```ulp\n  loop\n    break;\n  ```\n\n  ```output\n  ```\n";
  expect(examplesOf(page)).toEqual([
    { line: 3, path: "main.ul", files: { "main.ul": "loop\n  break;\n" }, output: "" },
  ]);
});
