/** `-g -O2`: optimised code with lines and inlined calls. */

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { build, framesShown, linesShown, runGdb, testOnEach, X64 } from "./support.js";

sampleTests(3);

const PROJECT = {
  "geo/shapes.ul": "pub fn area int w, int h -> int => {\n  var a = w * h;\n  return a / (h - 9);\n}\n",
  "main.ul": `import geo.shapes;
fn triple int n -> int => {
  return n * 3;
}
@noinline fn work int seed -> int => {
  var c = triple(seed);
  var d = shapes.area(c, seed);
  println c, d;
  return [c, d].map(fn x => shapes.area(x, seed + 1))[0];
}
int total = 0;
for i in 7..10: {
  total += work(i);
}
`,
};

testWith(["nm"], "-g optimises only if a level says so", () => {
  const hasTriple = (flags: string[]) => / triple$/m.test(execute("nm", [build(X64, PROJECT, flags).program]).stdout);
  expect([[], ["-O0"], ["-O2"]].map(hasTriple)).toEqual([true, true, false]);
});

testOnEach(["gdb"], "gdb stops at lines, also at one whose only code is an inlined call", (machine) => {
  const { gdb } = build(machine, PROJECT, ["-O2"]);
  expect(linesShown(gdb("break main.ul:8", "break shapes.ul:3", "continue", "continue", "continue"))).toEqual([
    3, 8, 3,
  ]);
  expect(gdb("break main.ul:6")).toContain("main.ul, line 6.");
});

testOnEach(["gdb"], "a backtrace shows the calls that were inlined", (machine) => {
  const output = build(machine, PROJECT, ["-O2"]).gdb("break geo.shapes.area", "continue", "continue", "backtrace");
  expect(framesShown(output)).toEqual([
    "geo.shapes.area () at geo/shapes.ul:2",
    "work.lambda () at main.ul:9",
    "work () at main.ul:9",
    "top_level () at main.ul:13",
  ]);
});

testOnEach(["gdb"], "gdb is told of no variable, so it shows no stale value", (machine) => {
  const output = build(machine, PROJECT, ["-O2"]).gdb(
    "break main.ul:8",
    "continue",
    "info locals",
    "info args",
    "info variables total",
  );
  expect(output).toContain("No locals.\nNo arguments.\n");
  expect(output).not.toMatch(/int total/);
});

testOnEach([], "a panic prints the calls that were inlined", (machine) => {
  expect(build(machine, PROJECT, ["-O2"]).run().stderr.split("\n")).toEqual([
    "geo/shapes.ul:3:10: panic: division by zero",
    "    at geo.shapes.area (geo/shapes.ul:3:10)",
    "    at work.lambda (main.ul:9:29)",
    "    at work (main.ul:9:10)",
    "    at top_level (main.ul:13:12)",
    "",
  ]);
});

test("a very long chain of inlined calls keeps its two ends", async () => {
  requireX64Linux();
  const chain = Array.from({ length: 3000 }, (_, n) => `fn g${n + 1} int n -> int => return g${n}(n);\n`).join("");
  const source = `fn g0 int n -> int => return 1 / n;\n${chain}for i in -1..1: println g3000(i);\n`;
  const lines = (await runSource(source, { debug: true, level: 1 })).stderr.trimEnd().split("\n");
  expect(lines[1]).toBe("    at g0 (main.ul:1:30)");
  expect(lines.at(-1)).toBe("    at top_level (main.ul:3002:25)");
});

testWith(["gdb"], "the library's `debug` writes DWARF, with and without `level`", () => {
  const folder = scratch(PROJECT);
  const framesAt = (level: 1 | undefined) => {
    const program = join(folder, "program");
    writeFileSync(program, compile(join(folder, "main.ul"), { debug: true, level }).output.bytes, { mode: 0o755 });
    return framesShown(runGdb(X64, program, ["break triple", "continue", "backtrace 2"])).map(
      (frame) => frame.split(" at ")[0],
    );
  };
  expect(framesAt(undefined)).toEqual(["triple (n=7)", "work (seed=7)"]);
  expect(framesAt(1)).toEqual(["triple ()", "work ()"]);
});

testWith(["gdb", "cc"], "a function that was inlined into its entry from C keeps its lines", () => {
  const cwd = scratch({
    "main.ul": "@export fn half int n -> int => {\n  return 100 / n;\n}\n",
    "host.c": "int half(int);\nint main(void) { return half(50); }\n",
  });
  ulpc(["-g", "-O2", "-c", "main.ul"], { cwd });
  execute("cc", ["host.c", "main.o"], { cwd });
  const output = runGdb(X64, join(cwd, "a.out"), ["break main.ul:2", "continue", "backtrace"]);
  expect(framesShown(output)).toEqual([expect.stringMatching(/half.* at main.ul:2$/)]);
});
