/** Unwind tables, as C's `backtrace`, gdb and readelf read them. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sectionsOf } from "../encoder/programs.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { type Machine, runGdb, runOn, testOnEach } from "./support.js";

sampleTests(5);

const QUIET = { status: 0, stdout: "", stderr: "" };

/** The C is not optimised, so its frames are found only if the frame pointer is recovered. */
function linkWithHost(machine: Machine, library: string, host: string, flags: readonly string[]): string {
  const cwd = scratch({ "library.ul": library, "host.c": host });
  expect(ulpc(["-c", "--target", machine.target, ...flags, "library.ul"], { cwd })).toEqual(QUIET);
  expect(execute(machine.tools.cc, ["-O0", "-rdynamic", "-Wl,-z,now", "host.c", "library.o"], { cwd })).toEqual(QUIET);
  return join(cwd, "a.out");
}

describe("backtrace() in C reaches main through ulp's frames", () => {
  const library = "extern fn trace; @export fn outer => { unsafe { trace(); } println 1; }";
  const host = `#include <execinfo.h>
void outer(void);
void trace(void) { void *calls[20]; backtrace_symbols_fd(calls, backtrace(calls, 20), 1); }
int main(void) { outer(); }
`;
  for (const flags of [["-O2"], ["-O0"], ["-g"], ["--external-assembler"]]) {
    testOnEach(flags.includes("--external-assembler") ? ["cc", "as"] : ["cc"], `with ${flags.join(" ")}`, (machine) => {
      expect(runOn(machine, linkWithHost(machine, library, host, flags)).stdout).toMatch(/\(trace\+.*\(main\+/s);
    });
  }
});

/** An early return, a jump table, a loop that saves registers, a tail call, a frame of several pages, and a stub. */
const SHAPES = `struct Row { ${Array.from({ length: 33 }, (_, n) => `i64 c${n} = 0;`).join(" ")} }
struct Grid { ${Array.from({ length: 33 }, (_, n) => `Row r${n} = Row();`).join(" ")} }
@noinline fn touch mut Grid grid => grid.r0.c0++;
@noinline fn fib int n -> int => {
  if n < 2: return n;
  return fib(n - 1) + fib(n - 2);
}
@noinline fn pick int n -> int => return match n: { 0: fib(2) + n; 1: 7; 2: fib(3) * n; 3: n * n; 4: 1 - n; 5: 9; _: 0; };
@noinline fn large int n -> int => {
  if n > 0: return fib(2) + n;
  var grid = Grid();
  touch(mut grid);
  return int(grid.r0.c0);
}
@noinline fn last int n -> int => return large(n + 1);
@noinline fn mean int n -> float => {
  var sum = 0.5;
  for i in 0..n: sum += pick(i);
  return sum / n;
}
@export fn shapes int n -> int => {
  if n == 0: return 0;
  var total = int(mean(n)) + last(n);
  return [1, 2, 3][total];
}
`;

/** Until the panic ends the process. Each time, gdb also shows the registers that main relies on. */
const stepThrough = ({ calleeSaved }: Machine) => `break *ready
continue
tbreak *shapes
continue
while $pc != (long) &exit
  echo STEP\\n
  backtrace
  frame function main
  info registers ${calleeSaved.join(" ")}
  stepi
end`;

describe("gdb finds main at each instruction", () => {
  const host = `int shapes(int);
void ready(void) {}
int main(void) { shapes(0); ready(); return shapes(7); }
`;
  for (const flags of [["-O2"], ["-g", "-O2"]]) {
    testOnEach(["cc", "gdb", "readelf"], `with ${flags.join(" ")}`, (machine) => {
      const program = linkWithHost(machine, SHAPES, host, flags);
      // The loop that probes the large frame is described with its counter.
      expect(execute("readelf", ["--debug-dump=frames", program]).stdout).toMatch(/def_cfa_expression.*DW_OP_mul/);
      const steps = runGdb(machine, program, [stepThrough(machine)])
        .split("STEP\n")
        .slice(1);
      const chains = steps.map((step) => Array.from(step.matchAll(/^#\d+ +(\S+)/gm), (match) => match[1]));
      const visited = new Set(chains.map(([innermost]) => innermost.replace("library.", "")));
      expect([...visited]).toEqual(expect.arrayContaining(["fib", "pick", "large", "last", "runtime.panic_at"]));
      expect(chains.filter((chain) => chain.at(-1) !== "main" || !chain.includes("shapes"))).toEqual([]);
      for (const [index, register] of machine.calleeSaved.entries()) {
        const values = new Set(steps.map((step) => new RegExp(`^${register} +(.*)`, "m").exec(step)[1]));
        // On the way to a panic only the frame pointer must be kept, but no register may be shown wrongly.
        if (index > 0) values.delete("<not saved>");
        expect([register, ...values]).toHaveLength(2);
      }
    });
  }
});

testOnEach(["gdb"], "with --symbols, a backtrace goes back to _start, or to the switch of stacks", (machine) => {
  const source = "fn fib int n -> int => return if n < 2: n else fib(n - 1) + fib(n - 2);\nprintln [1][fib(6)];\n";
  const cwd = scratch({ "main.ul": source });
  expect(ulpc(["--symbols", "--target", machine.target, "main.ul"], { cwd })).toEqual(QUIET);
  const steps = ["while $_isvoid($_exitcode)", "echo STEP\\n", "backtrace -1", "stepi", "end"];
  const output = runGdb(machine, join(cwd, "a.out"), steps);
  const outermost = Array.from(output.matchAll(/^STEP\n#\d+ +(\S+)/gm), (match) => match[1]);
  expect([...new Set(outermost)]).toEqual(["_start", "runtime.run_on_large_stack"]);
  expect(output).toMatch(/^fib \(\)$.*^runtime.panic_at \(\)$/ms);
});

describe("unwind tables are written", () => {
  const tablesIn = (source: string, flags: readonly string[]): string[] => {
    const cwd = scratch({ "main.ul": source });
    expect(ulpc([...flags, "main.ul", "-o", "out"], { cwd })).toEqual(QUIET);
    return Object.keys(sectionsOf(readFileSync(join(cwd, "out")))).filter((name) => name.startsWith(".eh_frame"));
  };

  test("in objects, and with an index in executables that have symbols", () => {
    expect(tablesIn("@export fn one -> int => return 1;", ["-c"])).toEqual([".eh_frame"]);
    for (const flag of ["-g", "--symbols"])
      expect(tablesIn("println 1;", [flag])).toEqual([".eh_frame_hdr", ".eh_frame"]);
  });

  testWith(["nasm", "ld"], "through NASM too", () => {
    expect(tablesIn("println 1;", ["--symbols", "--nasm"])).toEqual([".eh_frame_hdr", ".eh_frame"]);
    expect(tablesIn("println 1;", ["--nasm"])).toEqual([]);
  });

  testWith(["cc", "readelf"], "in a program that is linked with C, only if it has symbols", () => {
    const cwd = scratch({ "main.ul": "println 1;" });
    const [plain, named] = [[], ["--symbols"]].map((flags) => {
      ulpc([...flags, "-lm", "main.ul"], { cwd });
      return execute("readelf", ["--debug-dump=frames", "a.out"], { cwd }).stdout.split(" FDE ").length;
    });
    expect(named).toBeGreaterThan(plain);
  });
});

testWith(["readelf"], "the index of an executable leads from each function to its entry", () => {
  const cwd = scratch({ "main.ul": "println [1, 2];" });
  ulpc(["--symbols", "main.ul"], { cwd });
  const listing = execute("readelf", ["--wide", "--segments", "--sections", "--debug-dump=frames", "a.out"], {
    cwd,
  }).stdout;
  const addressAfter = (pattern: RegExp) => Number.parseInt(pattern.exec(listing)[1], 16);
  const [base, frames] = [addressAfter(/GNU_EH_FRAME +\S+ (\S+)/), addressAfter(/\.eh_frame +\w+ +(\w+)/)];
  const entries = Array.from(listing.matchAll(/^(\w+) .* FDE .* pc=(\w+)/gm), ([, offset, start]) => [
    Number.parseInt(start, 16),
    frames + Number.parseInt(offset, 16),
  ]);
  const index = sectionsOf(readFileSync(join(cwd, "a.out")))[".eh_frame_hdr"];
  expect(base + 4 + index.readInt32LE(4)).toBe(frames);
  const rows = Array.from({ length: index.readInt32LE(8) }, (_, row) =>
    [12, 16].map((at) => base + index.readInt32LE(at + 8 * row)),
  );
  expect(rows).toEqual(entries);
});
