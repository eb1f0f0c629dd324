import { expect, test } from "vitest";
import { buildInput, runSource } from "../support/compile.js";
import { sampled, sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ULPC } from "../support/process.js";
import { SHAPES } from "./shapes.js";

sampleTests(2);

/** The sizes that docs/limits.md promises. The other shapes are long enough to show recursion that follows their length. */
const COUNTS: Record<string, number> = {
  "terms of a sum": 20_000,
  "else ifs": 5000,
  "numbers in a table": 100_000,
  "bytes of a string": 10_000_000,
  "statements in a function": 20_000,
};

for (const [name, shape] of sampled(Object.entries(SHAPES), 4)) {
  const count = COUNTS[name] ?? 2000;
  test(`${count} ${name}`, async () => {
    const { source, output } = shape(count);
    expect(await runSource(source)).toMatchObject({ status: 0, stdout: output });
    expect(await runSource(source, { platform: "wasm", verify: false })).toMatchObject({ status: 0, stdout: output });
  });
}

// A long-lived host, such as an editor's server, reaches this state of V8 by itself.
test.for([
  ["main.ul", (run) => `println "${run("a")}".len;`, "10000000\n"],
  ["main.ul", (run) => `// ${run("a")}\nprintln${run(" ")}1;`, "1\n"],
  ["main.py", (run) => `# ${run("a")}\nprint(${run(" ")}1)\n`, "1\n"],
])("a lexeme of 10 MB needs no optimised regular expression: %s, %#", ([name, write, stdout]) => {
  const cwd = scratch({ [name]: write((character) => character.repeat(10_000_000)) });
  const outcome = execute(process.execPath, ["--no-regexp-optimization", ULPC, "run", name], { cwd });
  expect(outcome).toEqual({ status: 0, stdout, stderr: "" });
});

test.for([
  ["main.ul", (run) => `println "\${1:${run("1")}}";`, "at most"],
  ["main.ul", (run) => `println "\\u{${run("f")}}";`, "is not a Unicode character"],
  ["main.py", (run) => `print(${run("1")})\n`, "this integer is too large"],
  ["main.py", (run) => `print("${run("\\\\")}")\n`, "the escape"],
  ["main.py", (run) => `print("${run('\\"')})\n`, "this string is not closed"],
])("a wrong lexeme of 10 MB gets its error: %s, %#", ([name, write, message]) => {
  const cwd = scratch({ [name]: write((piece) => piece.repeat(10_000_000 / piece.length)) });
  const outcome = execute(process.execPath, ["--no-regexp-optimization", ULPC, "--type-only", name], { cwd });
  expect(outcome.status).toBe(1);
  expect(outcome.stderr).toContain(`${name}:1:`);
  expect(outcome.stderr).toContain(message);
});

test.each([
  ["x64-linux", 903],
  ["arm64-linux", 1536],
] as const)("hello world for %s takes no more than %d bytes", async (platform, bytes) => {
  const program = await buildInput({ path: "main.ul", text: 'println "Hello, world!";' }, { platform });
  expect(program.length).toBeLessThanOrEqual(bytes);
});

test("the code that decodes JSON grows in step with the fields of a record", async () => {
  const [some, more] = await Promise.all(
    [100, 200].map((count) => {
      const fields = Array.from({ length: count }, (_, index) => `int field${index};`).join(" ");
      const text = `import json; class Wide { ${fields} } println try json.decode.<Wide>("{}").field0;`;
      return buildInput({ path: "main.ul", text }, { verify: false });
    }),
  );
  expect(more.length).toBeLessThan(2 * some.length);
});
