/** `keepAlive` holds an object until a point, through every pass and in the machine code. */
import { describe, expect, test } from "vitest";
import { parseModule } from "../../src/ir/parse.js";
import { printFunction } from "../../src/ir/print.js";
import { optimise } from "../../src/opt/index.js";
import { assemblyOf } from "../machine/support.js";
import { f, func } from "./support.js";

const CONTEXT = `
region link < sealed
func @allocate(i64) -> (i64) external allocate
func @use() external
`;
const NEW = "k = call @allocate(8L); o = result.i64 k, 0";

/** The operations of `@f` after all the passes. */
function optimised(lines: string, others = ""): string[] {
  const module = parseModule(CONTEXT + others + f("(p i64, q i64, n i32)", lines));
  optimise(module, { level: 1, verify: true });
  const text = module.functions.filter(({ name }) => name === "f").map(printFunction);
  return text.join().match(/\b(call @\w+|keepAlive|store|load|branch)\b/g) ?? [];
}

describe("the optimiser", () => {
  test("keeps an object that nothing else uses", () => {
    expect(optimised(`${NEW}; store o, p [i64 link]; call @use(); keepAlive o; return`)).toEqual([
      "call @allocate",
      "store",
      "call @use",
      "keepAlive",
    ]);
  });

  test.each([
    ["in place", "keepAlive p", ""],
    ["in a callee", "call @hold(p)", func("hold", "(p i64) noinline", "keepAlive p; return")],
  ])("keeps the stores that link the object to others, when it is held %s", (_, hold, others) => {
    const lines = `store p, q [i64 link]; call @use(); ${hold}; store p, 0L [i64 link]; return`;
    expect(optimised(lines, others).filter((op) => op === "store")).toHaveLength(2);
  });

  test("forwards a load across it", () => {
    expect(optimised("store p, q [i64 link]; keepAlive p; r = load.i64 p [i64 link]; keepAlive r; return")).toEqual([
      "store",
      "keepAlive",
      "keepAlive",
    ]);
  });

  test("does not hoist it out of a loop", () => {
    const loop = "loop: i = phi.i32 start 0, loop j; keepAlive p; j = add.i32 i, 1; t = slt.i32 j, n";
    expect(optimised(`jump loop; ${loop}; branch t, loop, end; end: return`)).toEqual(["keepAlive", "branch"]);
  });

  test("does not take a call before it for a tail call", () => {
    expect(optimised("branch n, more, end; more: call @f(q, p, 0); keepAlive p; return; end: return")).toContain(
      "keepAlive",
    );
  });

  test("drops it for null", () => {
    expect(optimised("keepAlive 0L; return")).toEqual([]);
  });
});

describe("the back end", () => {
  const assembly = (lines: string) => assemblyOf(CONTEXT + f("(p i64)", lines));

  test("gives it no instruction", () => {
    expect(assembly("keepAlive p; keepAlive 0L; return")).toBe(assembly("return"));
  });

  test("holds the value across a call", () => {
    expect(assembly("call @use(); keepAlive p; return")).toMatch(/mov .*, rdi\n(.*\n)*call/);
  });
});
