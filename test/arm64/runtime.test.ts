/** The runtime on ARM64. The cases, test/runtime/c.test.ts and test/debug run there too. */

import { describe, expect } from "vitest";
import { built } from "../runtime/support.js";
import { type RunOptions, runSource } from "../support/compile.js";
import { requireLongRun } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { ARM64 } from "../support/targets.js";
import { testWith } from "../support/tools.js";

const { platform, flags, needs } = ARM64;
const run = (text: string, options: RunOptions = {}) => runSource(text, { platform, ...options });

const DEEP = "fn depth int n -> int => return if n == 0: 0 else (depth(n - 1) * 3 + 1) % 1000003;\n";
const OVERFLOW = { status: 1, stdout: "so far", stderr: "panic: stack overflow\n" };

testWith(needs.run, "the tests of the standard library pass", (context) => {
  requireLongRun(context);
  const { status, stdout, stderr } = ulpc(["test", ...flags, "std"], { cwd: ROOT, timeout: 120_000 });
  expect({ status, stderr }, stdout).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/^\d{2,} passed, 0 failed$/m);
});

testWith(
  needs.run,
  "a recursion a million deep fits, and an endless one is a panic that keeps the output",
  async () => {
    expect(await run(`${DEEP} assert depth(1_000_000) > 0; print "so far"; println depth(-1);`)).toEqual(OVERFLOW);
  },
);

testWith(needs.c, "so it is in a program that is linked with C", async () => {
  const source = `${DEEP} assert depth(1_000_000) > 0; print "so far"; println depth(-1);`;
  expect(await run(source, { libraries: ["m"] })).toEqual(OVERFLOW);
});

// An immediate offset reaches 4 KiB, or 32 KiB if it is scaled, and the largest page is 64 KiB.
describe.each([
  [1, 7],
  [1, 9],
  [2, 33],
  [3, 45],
])("a frame of %i grids, each of %i rows of 512 bytes", (grids, rows) => {
  const times = (count: number, piece: (at: number) => string) =>
    Array.from({ length: count }, (_, at) => piece(at)).join(" ");
  const source = `struct Row { ${times(64, (at) => `i64 c${at} = 0;`)} }
    struct Grid { ${times(rows, (at) => `Row r${at} = Row();`)} }
    @noinline fn touch mut Grid grid, int n => { grid.r0.c0 = n; grid.r${rows - 1}.c63 = n; }
    @noinline fn dive int n -> i64 => {
      ${times(grids, (at) => `var g${at} = Grid(); touch(mut g${at}, n + ${at});`)}
      return if n == 0: 0 else dive(n - 1) * 3 % 7 + 1 ${times(grids, (at) => `+ g${at}.r0.c0 - g${at}.r${rows - 1}.c63`)};
    }
    assert dive(3) == 6;
    print "so far";
    println dive(-1);`;
  testWith(needs.run, "holds its values, and its overflow is reported", async () => {
    expect(await run(source, { verify: false })).toEqual(OVERFLOW);
  });
});

testWith(needs.run, "a bad pointer is not taken for a stack overflow", async () => {
  const source = `import c; ${DEEP} Ptr<int> nowhere = c.null(); println depth(2); unsafe { println nowhere[0]; }`;
  const command = ["-c", 'ulimit -c 0; exec "$@"', "sh", ...ARM64.launcher, await built(source, { platform })];
  const { status, stdout, stderr } = execute("/bin/sh", command, { cwd: scratch() });
  expect([status, stdout]).toEqual(["SIGSEGV", "4\n"]);
  expect(stderr).not.toContain("panic");
});

testWith(needs.run, "the collector keeps what only registers and the stack hold, through much garbage", async () => {
  const source = `class Node { int value; Node? next; }
    @noinline fn chain int length -> Node? => return if length == 0: none else Node(length, chain(length - 1));
    @noinline fn sum Node? list -> i64 => return if var node = list: node.value + sum(node.next) else 0;
    @noinline fn work => {
      var (a, b, c) = (chain(1000), chain(2000), chain(3000));
      i64 total;
      for _ in 0..300: total += sum(chain(10_000));
      println total, sum(a), sum(b), sum(c);
    }
    work();`;
  expect((await run(source)).stdout).toBe("15001500000 500500 2001000 4501500\n");
});
