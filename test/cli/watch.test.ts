/** `--watch`, for building, running and testing. */

import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { testWith } from "../support/tools.js";
import { complaint, project } from "./support.js";

sampleTests(3);

function watching(files: Record<string, string>, ...args: string[]) {
  const here = project(files);
  const { child, said, ended } = here.start(...args);
  const seen = { stdout: 0, stderr: 0 };
  return {
    here,
    child,
    said,
    ended,
    /** Saves as an editor does that writes beside the file and renames. */
    save(name: string, text: string): void {
      writeFileSync(here.path(`${name}~`), text);
      renameSync(here.path(`${name}~`), here.path(name));
    },
    /** Waits for the text to be written anew. */
    async next(stream: "stdout" | "stderr", text: string): Promise<void> {
      await vi.waitFor(() => expect(said[stream].slice(seen[stream])).toContain(text), {
        timeout: 60_000,
        interval: 10,
      });
      seen[stream] = said[stream].indexOf(text, seen[stream]) + text.length;
    },
  };
}

test("a build follows each source, embedded file and folder, and survives errors", async () => {
  const files = {
    "main.ul": 'import parts; println parts.NAME, embed "data.txt";',
    "parts/a.ul": 'pub const NAME = "a";',
    "data.txt": "one",
  };
  const { here, save, next } = watching(files, "--watch", "main.ul", "-o", "out.wasm");
  const built = async (): Promise<string> => {
    await next("stderr", "done in");
    return here.ulpc("run", "out.wasm").stdout;
  };
  expect(await built()).toBe("a one\n");
  save("data.txt", "two");
  expect(await built()).toBe("a two\n");
  save("parts/b.ul", 'println "b";');
  expect(await built()).toBe("b\na two\n");
  save("parts/b.ul", "import lost;");
  await next("stderr", "there is no module `lost`");
  save("lost.ul", 'println "found";');
  expect(await built()).toBe("found\na two\n");
  rmSync(here.path("main.ul"));
  await next("stderr", "cannot read main.ul");
  save("main.ul", "println 5;");
  expect(await built()).toBe("5\n");
});

const server = (name: string) => `import os; import time;
  try os.write_file("log.txt", "${name}");
  eprintln "${name} starts";
  loop time.sleep_ms(1000);`;

test.for([[[]], [["--target", "wasm"]]])(
  "run restarts the program, but not for an error or for what it writes: %j",
  async ([flags]) => {
    const { save, next, said, child, ended } = watching(
      { "package.json": '{ "ulp": {} }', "src/main.ul": server("one") },
      "run",
      "--watch",
      ...flags,
    );
    await next("stderr", "one starts");
    save("src/main.ul", "wrong wrong wrong");
    await next("stderr", "failed; watching");
    save("src/main.ul", server("two"));
    await next("stderr", "two starts");
    save("src/main.ul", "exit(3);");
    await next("stderr", "the program ended with status 3");
    save("src/main.ul", server("three"));
    await next("stderr", "three starts");
    child.kill("SIGINT");
    // A program that lived on would hold the pipes open.
    expect((await ended).status).toBe("SIGINT");
    expect(said.stderr.match(/\w+ starts/g)).toEqual(["one starts", "two starts", "three starts"]);
  },
);

test("test finds new files, in new folders too", async () => {
  const { here, save, next } = watching({ "a_test.ul": "fn test_a => assert 1 == 2;" }, "test", "--watch");
  await next("stdout", "0 passed, 1 failed");
  save("a_test.ul", "fn test_a => {}");
  await next("stdout", "1 passed, 0 failed");
  mkdirSync(here.path("more"));
  save("more/b_test.ul", "fn test_b => {}");
  await next("stdout", "2 passed, 0 failed");
});

testWith(["cc"], "a header of a file of C is watched too", async () => {
  requireX64Linux();
  const files = {
    "main.ul": "extern fn n -> int; unsafe { println n(); }",
    "n.c": '#include "n.h"\nint n(void) { return N; }',
    "n.h": "#define N 41",
  };
  const { save, next } = watching(files, "run", "--watch", "n.c", "main.ul");
  await next("stdout", "41");
  save("n.h", "#define N 42");
  await next("stdout", "42");
});

test("standard input cannot be watched", () => {
  expect(project().ulpc("--watch", "-")).toEqual(
    complaint("--watch needs a file: standard input can be read only once", 2),
  );
});
