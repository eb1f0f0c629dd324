/** The modules that are built on reflection use no power of the standard library. */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { ulpc } from "../support/process.js";

test.each(["json", "flags"])("the tests of %s pass on a copy that is a program's own module", (module) => {
  const folder = join(scratch(), `own_${module}`);
  cpSync(join(ROOT, "std", module), folder, { recursive: true });
  expect(ulpc(["test", "-Werror", "-O0", folder])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\n[1-9]\d* passed/),
  });
});
