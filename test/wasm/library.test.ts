/** A library as an ES module, called from JavaScript. */

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";

sampleTests(3);

const SOURCE = `import os;
int calls;
string[] kept;
pub fn add int a, int b -> int => { calls++; return a + b; }
pub fn count -> int => return calls;
pub fn greet string name, bool loudly -> string => return "héllo, \${name}" + (if loudly: "!" else "");
pub fn keep string text -> string => { kept.push(text); return kept.join("+"); }
pub fn dot float[] xs, f32[] ys -> float => { float sum; for i in 0..xs.len: sum += xs[i] * float(ys[i]); return sum; }
pub fn squares int n -> i64[] => { i64[] all; for i in 0..n: all.push(i64(i) * i); return all; }
pub fn order int[] xs => { xs.sort(); xs.push(99); }
pub fn half int n -> int! => { if n % 2 != 0: fail "odd: \${n}"; return n / 2; }
pub fn require bool holds -> ! => { if not holds: fail "no"; }
pub fn at u8[] xs, int i -> u8 => return xs[i];
pub fn down int n -> int => return if n == 0: 0 else down(n - 1) * 3 % 1000 + 1;
pub fn twice u64 n -> u64 => return n * 2;
pub fn narrow i8 n -> i8 => return n - 1;
pub fn delete u32 new -> u32 => return new;
pub fn memory string path -> string! => return try os.read_file(path);
pub fn cores -> int => return os.cpu_count();
pub fn quit => exit(3);
pub fn say string text => println text;
`;

function build(flags: string[] = [], source = SOURCE): string {
  const cwd = scratch({ "lib.ul": source });
  expect(ulpc(["-c", "--target", "wasm", ...flags, "lib.ul"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  return cwd;
}

const thrown = (name: string, message: string) => expect.objectContaining({ name, message });

describe.each([[[]], [["-g"]], [["--gc-stress"]]])("built with %j", (flags) => {
  let loaded: Promise<Record<string, (...args: unknown[]) => unknown>>;
  const load = () => {
    loaded ??= import(/* @vite-ignore */ pathToFileURL(join(build(flags), "lib.mjs")).href);
    return loaded;
  };

  test("numbers, truth values and strings cross both ways", async () => {
    const lib = await load();
    expect(lib.cores()).toBe(availableParallelism());
    expect([lib.add(2 ** 31 - 1, 1), lib.narrow(-128), lib.delete(2 ** 32 - 1)]).toEqual([
      -(2 ** 31),
      127,
      2 ** 32 - 1,
    ]);
    expect([lib.twice(2n ** 62n + 1n), lib.twice(4)]).toEqual([2n ** 63n + 2n, 8n]);
    expect([lib.greet("wörld 😀", true), lib.greet("", false)]).toEqual(["héllo, wörld 😀!", "héllo, "]);
    expect(["a", "b", "c"].map((text) => lib.keep(text))).toEqual(["a", "a+b", "a+b+c"]);
    expect(lib.greet("x".repeat(5e6), false)).toHaveLength(5e6 + 7);
  });

  test("arrays cross both ways, and the caller sees what changed", async () => {
    const lib = await load();
    expect([lib.dot([1, 2], Float32Array.of(0.5, 4)), lib.dot(Int8Array.of(3), [2]), lib.dot([], [])]).toEqual([
      8.5, 6, 0,
    ]);
    expect(lib.squares(4)).toEqual([0n, 1n, 4n, 9n]);
    const arrays = [[3, 1, 2], Int32Array.of(9, 3, 1, 2).subarray(1), Float64Array.of(3, 1, 2)];
    for (const array of arrays) lib.order(array);
    expect(arrays.map((array) => [...array])).toEqual([
      [1, 2, 3, 99],
      [1, 2, 3],
      [1, 2, 3],
    ]);
    expect(lib.at(Object.freeze([7]), 0)).toBe(7);
  });

  test("a failure or a panic is an exception, and the library's variables stay", async () => {
    const lib = await load();
    const before = lib.count();
    lib.add(0, 0);
    expect([lib.half(4), lib.require(true)]).toEqual([2, undefined]);
    expect(() => lib.half(3)).toThrow(thrown("UlpFailure", "odd: 3"));
    expect(() => lib.require(false)).toThrow(thrown("UlpFailure", "no"));
    for (let round = 0; round < 1000; round++) {
      expect(() => lib.at([1], 4)).toThrow(
        thrown("UlpPanic", "lib.ul:13:42: panic: index 4 is out of range for length 1"),
      );
    }
    expect(lib.count()).toBe(Number(before) + 1);
  });

  test("after a stack overflow or an exit, the next call starts the library anew", async () => {
    const lib = await load();
    lib.add(0, 0);
    expect(() => lib.down(1e8)).toThrow(thrown("UlpPanic", "panic: stack overflow"));
    expect([lib.count(), lib.down(3), lib.add(0, 0)]).toEqual([0, 13, 0]);
    expect(() => lib.quit()).toThrow(expect.objectContaining({ name: "UlpExit", status: 3 }));
    expect(lib.count()).toBe(0);
  });

  test("an argument that its type cannot hold is refused", async () => {
    const lib = await load();
    expect(() => lib.add("1", 2)).toThrow(new TypeError("`a` of `add` must be a number"));
    expect(() => lib.add(1)).toThrow(new TypeError("`b` of `add` must be a number"));
    expect(() => lib.narrow(0.5)).toThrow(
      new RangeError("`n` of `narrow` must be an integer from -128 to 127, but is 0.5"),
    );
    expect(() => lib.twice(-1n)).toThrow(RangeError);
    expect(() => lib.at([1, 256], 0)).toThrow(/^element 1 of `xs` of `at` must be an integer from 0 to 255/);
    expect(() => lib.at("ab", 0)).toThrow(new TypeError("`xs` of `at` must be an array"));
    expect(() => lib.greet(null, true)).toThrow(new TypeError("`name` of `greet` must be a string"));
    expect(() => lib.require(1)).toThrow(new TypeError("`holds` of `require` must be a boolean"));
  });
});

test("in Node it reads files, and its output keeps its place among the caller's", () => {
  const script =
    'import { say, memory } from "./lib.mjs"; console.log(1); say(memory("lib.ul").slice(0, 9)); console.log(2);';
  const outcome = execute(process.execPath, ["--input-type=module", "--eval", script], { cwd: build() });
  expect(outcome).toEqual({ status: 0, stdout: "1\nimport os\n2\n", stderr: "" });
});

test("a library whose start panics does so at each call", async () => {
  const cwd = build([], "int[] none_yet;\nvar first = none_yet[0];\npub fn get -> int => return first;\n");
  const { get } = await import(/* @vite-ignore */ pathToFileURL(join(cwd, "lib.mjs")).href);
  for (const _ of [1, 2]) expect(get).toThrow(/^lib\.ul:2:\d+: panic: index 0 is out of range/);
});

test("TypeScript checks a caller against the declarations", () => {
  const library = build();
  const cwd = scratch({
    "lib.d.mts": readFileSync(join(library, "lib.d.mts")),
    "use.mts": `import { add, delete as remove, dot, squares } from "./lib.mjs";
export const results: [number, number, bigint[], number] = [add(1, 2), remove(1), squares(2), dot([1], new Float32Array(1))];
add("1", 2);
`,
  });
  const tsc = [
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "use.mts",
  ];
  expect(execute(process.execPath, tsc, { cwd }).stdout).toMatch(/^use\.mts\(3,5\): error TS2345: .*\s*$/);
  expect(readFileSync(join(library, "lib.d.ts"), "utf8")).toContain(
    "export function add(a: number, b: number): number;",
  );
});

test("says which functions JavaScript cannot call", () => {
  const cwd = scratch({
    "lib.ul": "pub fn first (int, int) pair -> int => return pair.0;\npub fn names -> string[] => return [];\n",
  });
  const { status, stderr } = ulpc(["-c", "lib.ul", "-o", "lib.mjs"], { cwd });
  expect(status).toBe(0);
  expect(stderr).toContain("lib.ul:1:8: note: `first` is not exported to JavaScript: it takes `(int, int)`");
  expect(stderr).toContain("lib.ul:2:8: note: `names` is not exported to JavaScript: it returns `string[]`");
});
