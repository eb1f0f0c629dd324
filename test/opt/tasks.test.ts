/** What the optimiser must leave alone in a program that runs on several threads. */
import { describe, expect, test } from "vitest";
import type { Module } from "../../src/ir/ir.js";
import { parseModule } from "../../src/ir/parse.js";
import { printFunction, printModule } from "../../src/ir/print.js";
import { placeTaskData } from "../../src/ir/task-data.js";
import { optimise } from "../../src/opt/index.js";
import { f, func } from "./support.js";

const CONTEXT = `
region field < sealed field
data @start align 8 writable { zeros 8 }
data @end align 8 writable { zeros 8 }
data @main align 8 writable shared { }
data @global align 8 writable { zeros 8 }
data @roots align 8 { address @global }
tasks @start, @end, @main
func @panic() external noreturn cold
`;

function optimised(text: string): Module {
  const module = parseModule(CONTEXT + text);
  optimise(module, { level: 1, verify: true });
  return module;
}

function textOf(text: string, wanted = "f"): string {
  return optimised(text)
    .functions.filter(({ name }) => name === wanted)
    .map(printFunction)
    .join();
}

/** The loads and stores of `@f` that name a region, with `|` for each barrier among them. */
function accessesOf(lines: string): string {
  const lock = func("lock", "(w i64) noinline", "atomic.i32 exchange w, 1; return");
  const text = textOf(lock + f("(p i64, w i64, n i32) -> (i32)", lines));
  const found = text.matchAll(/(load|store).*\]|atomic|cloneThread|swapTaskData|keepAlive|call @lock/g);
  return Array.from(found, (match) => match[1] ?? "|").join(" ");
}

describe.each([
  "atomic.i32 load w",
  "atomic store w, 0",
  "atomic.i32 exchange w, 1",
  "atomic.i32 add w, 1",
  "atomic.i32 compareExchange w, 0, 1",
  "atomic pause",
  "cloneThread.i64 w, w, w, w, w, w, w, w",
  "swapTaskData.i64 w",
  "keepAlive w",
  "keepAlive 0L",
  "call @lock(w)",
])("across %s", (barrier) => {
  test.each([
    ["no load is reused", "a = load.i32 p [i32 field]; #; b = load.i32 p [i32 field]; c = add.i32 a, b", "load | load"],
    ["no raw load is reused", "a = load.i32 p [i32]; #; b = load.i32 p [i32]; c = add.i32 a, b", "load | load"],
    ["no store is forwarded", "store p, n [i32 field]; #; c = load.i32 p [i32 field]", "store | load"],
    ["no store is dead", "store p, n [i32 field]; #; store p, 0 [i32 field]; c = copy.i32 n", "store | store"],
    ["no store is redundant", "c = load.i32 p [i32 field]; #; store p, c [i32 field]", "load | store"],
    ["a scanned global is stored", "store @global, p [i64]; #; c = load.i32 @roots [i32]", "store | load"],
  ])("%s", (_, lines, expected) => {
    expect(accessesOf(`${lines.replace("#", barrier)}; return c`)).toBe(expected);
  });

  test("no load leaves a loop", () => {
    const accesses = accessesOf(
      `jump head
       head: i = phi.i32 start 0, step j; more = slt.i32 i, n; branch more, body, done
       body: odd = and.i32 i, 1; rare = ne.i32 odd, 0; branch rare, wait, step
       wait: ${barrier}; jump step
       step: v = load.i32 p [i32 field]; inside = ult.i32 i, v; check inside, @panic(); j = add.i32 i, 1; jump head
       done: return i`,
    );
    expect(accesses).toBe("| load");
  });
});

describe("a function that swaps the task data", () => {
  const enter = func(
    "enter",
    "(block i64)",
    "old = swapTaskData.i64 block; call @work(); swapTaskData.i64 old; return",
  );
  const work = func("work", "() inline", "store @global, 1L [i64]; return");
  const text = textOf.bind(null, enter + work + f("() -> (i64)", "call @enter(@start); return @roots"));

  test("is not inlined", () => {
    expect(text("f")).toContain("call @enter(@start)");
  });

  test("gets no address of task data, from a callee or from a caller", () => {
    expect(text("enter")).toContain("call @work()");
    expect(text("enter")).not.toMatch(/@global|@start/);
  });
});

test("a table holds the offset of task data, so a load from it is not folded to an address", () => {
  const module = optimised(f("() -> (i64)", "offset = load.i64 @roots [i64]; return offset"));
  placeTaskData(module);
  expect(printModule(module)).toContain(String.raw`data @roots align 8 { bytes "\b${"\\u0000".repeat(7)}" }`);
  expect(printModule(module)).toContain("load.i64 @roots");
});

test("the main block is not read before it has contents", () => {
  expect(textOf(f("() -> (i64)", "word = load.i64 @main [i64]; return word"))).toContain("load.i64 @main");
});
