import { describe, test } from "vitest";
import { mem2reg, replaceScalars } from "../../src/opt/mem2reg.js";
import { expectRewrite, expectUnchanged, f } from "./support.js";

const CONTEXT = `
func @allocate(i64) -> (i64) external allocate
func @keep(i64) external`;

const of = (lines: string) => f("(p i64, x i32, c i32) -> (i32)", lines);
const NEW = "k = call @allocate(8L); o = result.i64 k, 0";

describe("a slot", () => {
  test("that a loop changes becomes a phi", () => {
    expectRewrite(
      [mem2reg],
      CONTEXT,
      of(`s = slot.i64 4; store s, 0 [i32]; jump head
        head: n = load.i32 s [i32]; m = add.i32 n, x; store s, m [i32]; branch c, head, end
        end: r = load.i32 s [i32]; return r`),
      of("jump head; head: n = phi.i32 start 0, head m; m = add.i32 n, x; branch c, head, end; end: return m"),
    );
  });

  test("of one byte still cuts what is stored in it", () => {
    const before = of("s = slot.i64 1; store s, x [u8]; r = load.i32 s [u8]; return r");
    expectRewrite([mem2reg], CONTEXT, before, of("r = zext8.i32 x; return r"));
  });

  test("may be gone while a heap object stays, at level 0", () => {
    expectUnchanged([mem2reg], CONTEXT, of(`${NEW}; store o, x [i32]; r = load.i32 o [i32]; return r`));
  });
});

describe("a heap object", () => {
  test("that nothing else sees is not allocated, and starts as zeros", () => {
    const before = of(
      `${NEW}; store o, x [i32]; a = load.i32 o [i32]; b = load.i32 o [i32 +4]; r = sub.i32 a, b; return r`,
    );
    expectRewrite([replaceScalars], CONTEXT, before, of("r = sub.i32 x, 0; return r"));
  });

  test("is new in each iteration of a loop", () => {
    expectRewrite(
      [replaceScalars],
      CONTEXT,
      of(`jump head; head: ${NEW}; r = load.i32 o [i32]; store o, x [i32]; branch c, head, end; end: return r`),
      of("jump head; head: branch c, head, end; end: return 0"),
    );
  });

  test.each([
    ["is passed to a call", "call @keep(o)"],
    ["is stored", "store p, o [i64]"],
    ["is compared", "t = eq.i32 o, p; store p, t [i32]"],
    ["is indexed", "e = offset.i64 o, p; store e, 1 [i32]"],
    ["is accessed in overlapping parts", "store o, 1 [u8 +1]"],
    ["is accessed beyond its end", "store o, 1 [i32 +8]"],
    [
      "passes through a phi",
      "jump head; head: e = phi.i64 start p, head o; store e, 1 [i32]; branch c, head, end; end:",
    ],
  ])("stays if it %s", (_, use) => {
    expectUnchanged([replaceScalars], CONTEXT, of(`${NEW}; store o, x [i32]; ${use}; r = load.i32 o [i32]; return r`));
  });

  test("stays if its size is not known", () => {
    expectUnchanged(
      [replaceScalars],
      CONTEXT,
      of("k = call @allocate(p); o = result.i64 k, 0; r = load.i32 o [i32]; return r"),
    );
  });
});
