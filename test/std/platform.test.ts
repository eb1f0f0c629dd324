import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Options } from "../../src/driver/options.js";
import { isNative, type NativeName, TARGETS } from "../../src/target.js";
import { compileInput, rendered, runFile } from "../support/compile.js";
import { ROOT } from "../support/files.js";
import { execute } from "../support/process.js";
import { testOnTargets } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { PROGRAMS } from "./support.js";

const PROGRAM = join(PROGRAMS, "platform.ul");

const BUILDS: Record<string, Partial<Options>> = {
  "a program": {},
  "a debug build": { debug: true },
  "a program linked with C": { linkWithC: true },
  "an object": { target: "library" },
  "a test": { target: "test", defines: ["ulpc_test_runner"] },
};

const C_COMPILERS: Record<NativeName, string> = {
  "x64-linux": "x86_64-linux-gnu-gcc",
  "arm64-linux": "aarch64-linux-gnu-gcc",
};

const HEADERS =
  "elf errno fcntl limits linux/futex linux/sched netinet/in netinet/tcp poll signal stddef time sys/epoll sys/ioctl " +
  "sys/mman sys/random sys/resource sys/socket sys/stat sys/syscall sys/wait";

/** C that compiles only if the numbers in a table, and the layout of its `Stat`, are those of the system's headers. */
function assertionsOf(table: string): string[] {
  const numbers = [...table.matchAll(/^const (?:\w+ )?(\w+) = (-?\d\w*);/gm)].map(([, name, value]) => {
    const inC = name.replace(/^SYS_\w+/, (call) => `SYS_${call.slice(4).toLowerCase()}`);
    return `(long) ${inC} == ${value.replaceAll("_", "").replace("0o", "0")}`;
  });
  const fields = /struct Stat (\{.*?\})/s.exec(table)?.[1];
  if (!fields) return numbers;
  const stat = `struct ${fields.replace(/\((.*)\) (\w+)/, (_, parts, name) => `i64 ${name}[${parts.split(",").length}]`)}`;
  const offsets = ["st_ino", "st_mode", "st_size", "st_mtim"].map(
    (name) => `offsetof(struct stat, ${name}) == offsetof(${stat}, ${name})`,
  );
  return [...numbers, ...offsets, `sizeof(struct stat) == sizeof(${stat})`];
}

describe.each(Object.values(TARGETS))("$name", ({ name: platform, platformFolders }) => {
  test.each(Object.entries(BUILDS))("std compiles for %s", (_, options) => {
    const compilation = compileInput({ path: PROGRAM }, { ...options, platform, stopAfter: "lower" });
    expect(rendered(compilation)).toBe("");
    expect(compilation.sources.map(({ file }) => file.path)).toContain(join(ROOT, "std/platform", platform, "abi.ul"));
  });

  if (!isNative(platform)) return;
  testWith([C_COMPILERS[platform]], "its tables agree with the C headers", () => {
    const tables = platformFolders
      .slice(1)
      .map((folder) => readFileSync(join(ROOT, "std/platform", folder, "abi.ul"), "utf8"));
    const input = [
      "#define _GNU_SOURCE",
      ...HEADERS.split(" ").map((header) => `#include <${header}.h>`),
      // The C library hides this flag of the kernel.
      "#define SA_RESTORER 0x04000000",
      "typedef long i64; typedef unsigned long u64; typedef unsigned u32; typedef struct timespec Timespec;",
      ...tables.flatMap(assertionsOf).map((assertion) => `_Static_assert(${assertion}, "");`),
    ].join("\n");
    const outcome = execute(C_COMPILERS[platform], ["-fsyntax-only", "-xc", "-"], { input });
    expect(outcome).toEqual({ status: 0, stdout: "", stderr: "" });
  });
});

testOnTargets(
  "run",
  "a program reaches files, clocks, arguments and input through the platform layer",
  async ({ platform }) => {
    const { stdout } = await runFile(PROGRAM, { platform, input: "line\n", args: ["one"], env: { GREETING: "hello" } });
    expect(stdout.split("\n")).toEqual([
      '["b"] true false ["one", "two"]',
      'cannot open "folder/b": no such file or directory',
      "true true",
      '2 hello line ["key": true]',
      "",
    ]);
  },
);

testWith(
  ["/usr/include/wasm32-wasi/wasi/api.h"],
  "the numbers of WASI are those of wasi-libc, in std and in the host",
  () => {
    const header = readFileSync("/usr/include/wasm32-wasi/wasi/api.h", "utf8");
    const definitions = header.matchAll(/#define __WASI_(\w+) \(.*?\((\d+(?: << \d+)?)\)/g);
    const wasi = Object.fromEntries(Array.from(definitions, ([, name, value]) => [name, value]));
    const inHeader = (name: string) =>
      name.replace(/^E(?:OP(?=NOT))?([A-Z2]+?)(?:(?<=SUP)P)?$/, "ERRNO_$1").replace(/^CLOCK_/, "CLOCKID_");
    const ours = [
      ...readFileSync(join(ROOT, "std/platform/wasm/abi.ul"), "utf8").matchAll(
        /^const (?:\w+ )?(\w+)(?<!_BYTES) = (.*);/gm,
      ),
      ...readFileSync(join(ROOT, "src/host/errors.ts"), "utf8").matchAll(/^ {2}(E[A-Z]+): (\d+),/gm),
    ];
    expect(ours.length).toBeGreaterThan(70);
    for (const [, name, value] of ours) expect(wasi[inHeader(name)], name).toBe(value.replace(/^(\d+)$/, bitIn(name)));
  },
);

/** The header writes flags as shifts. */
function bitIn(name: string): (value: string) => string {
  return (value) => (name.includes("FLAGS_") ? `1 << ${Math.log2(Number(value))}` : value);
}
