import { expect, test } from "vitest";
import { runSource } from "../support/compile.js";
import { SHAPES } from "./shapes.js";

/** The sizes that docs/limits.md promises. The other shapes are long enough to show recursion that follows their length. */
const COUNTS: Record<string, number> = {
  "terms of a sum": 20_000,
  "else ifs": 5000,
  "numbers in a table": 100_000,
  "bytes of a string": 10_000_000,
  "statements in a function": 20_000,
};

for (const [name, shape] of Object.entries(SHAPES)) {
  const count = COUNTS[name] ?? 2000;
  test(`${count} ${name}`, async () => {
    const { source, output } = shape(count);
    expect(await runSource(source)).toMatchObject({ status: 0, stdout: output });
  });
}
