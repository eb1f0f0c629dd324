/** The rules of algebra.ts, compare.ts and division.ts: what each gives, and that none changes a result. */
import { describe, expect, test } from "vitest";
import { type Constant, evaluate, wrap } from "../../src/ir/evaluate.js";
import type { Func } from "../../src/ir/ir.js";
import { simplify, simplifyAndExpand } from "../../src/opt/simplify.js";
import { expectRewrite, expectUnchanged, f, moduleAfter, textAfter } from "./support.js";

const PARAMETERS = "(x i32, y i32, w i64, a f64, b f64)";

/** The lines end by defining `r`, or are the one operand to return. */
function computing(type: string, lines: string): string {
  return f(`${PARAMETERS} -> (${type})`, lines.includes("=") ? `${lines}; return r` : `return ${lines}`);
}

test.each([
  ["i32", "r = add.i32 2147483647, 1", "-2147483648"],
  ["i32", "r = sdiv.i32 -2147483648, -1", "-2147483648"],
  ["i32", "t = add.i32 3, x; r = sub.i32 t, 5", "r = add.i32 x, -2"],
  ["i32", "t = add.i32 x, y; r = sub.i32 t, x", "y"],
  ["i32", "r = mul.i32 x, 8", "r = shl.i32 x, 3"],
  ["i32", "r = urem.i32 x, 8", "r = and.i32 x, 7"],
  ["i32", "r = shl.i32 x, 33", "r = shl.i32 x, 1"],
  ["i32", "t = shl.i32 x, 20; r = shl.i32 t, 20", "0"],
  ["i32", "t = sar.i32 x, 20; r = sar.i32 t, 20", "r = sar.i32 x, 31"],
  ["i32", "t = shl.i32 x, 5; u = shr.i32 x, 27; r = or.i32 t, u", "r = rotl.i32 x, 5"],
  ["i32", "t = and.i32 x, 15; r = zext8.i32 t", "r = and.i32 x, 15"],
  ["i32", "t = slt.i32 x, y; r = xor.i32 t, 1", "r = sle.i32 y, x"],
  ["i32", "t = zext.i64 x; u = zext.i64 y; r = slt.i32 t, u", "r = ult.i32 x, y"],
  ["i32", "t = slt.i32 x, y; r = select.i32 t, 1, 0", "r = slt.i32 x, y"],
  ["i32", "t = feq.i32 a, b; r = xor.i32 t, 1", "r = fne.i32 a, b"],
  ["f64", "r = fdiv.f64 a, 4.0", "r = fmul.f64 a, 0.25"],
  ["f64", "r = fmul.f64 a, 2.0", "r = fadd.f64 a, a"],
])("%s: %s is %s", (type, before, expected) => {
  expectRewrite([simplify], "", computing(type, before), computing(type, expected));
});

test.each([
  ["x + 1 may wrap", "i32", "t = add.i32 x, 1; r = slt.i32 x, t"],
  ["a signed division rounds up from below", "i32", "r = sdiv.i32 x, 2"],
  ["doubling may wrap", "i32", "t = shl.i32 x, 1; r = sar.i32 t, 1"],
  ["an arithmetic shift is no rotation", "i32", "t = shl.i32 x, 5; u = sar.i32 x, 27; r = or.i32 t, u"],
  ["a count of 64 bits needs its sixth bit cleared", "i64", "t = and.i32 x, 31; r = shl.i64 w, t"],
  ["a byte may have its top bit set", "i32", "t = zext8.i32 x; r = sext8.i32 t"],
  ["the two extensions differ", "i32", "t = sext.i64 x; u = zext.i64 y; r = slt.i32 t, u"],
  ["the constant is beyond 32 bits", "i32", "t = sext.i64 x; r = eq.i32 t, 4294967296L"],
  ["-0 + 0 is 0", "f64", "r = fadd.f64 a, 0.0"],
  ["inf * 0 is NaN", "f64", "r = fmul.f64 a, 0.0"],
  ["inf - inf is NaN", "f64", "r = fsub.f64 a, a"],
  ["0 - 0 is not -0", "f64", "r = fsub.f64 0.0, a"],
  ["NaN differs from itself", "i32", "r = feq.i32 a, a"],
  ["NaN is neither less nor not less", "i32", "t = flt.i32 a, b; r = xor.i32 t, 1"],
  ["a tenth is not exact", "f64", "r = fdiv.f64 a, 10.0"],
  ["float sums do not regroup", "f64", "t = fadd.f64 a, 1.0; r = fadd.f64 t, 1.0"],
])("nothing changes, since %s", (_, type, lines) => {
  expectUnchanged([simplify], "", computing(type, lines));
});

/** Runs a function of one block and one parameter. */
function run({ blocks: [{ values, controls }] }: Func, argument: bigint): Constant | undefined {
  const known: (Constant | undefined)[] = [];
  for (const { id, op, type, args, aux } of values) {
    const [a, b] = args.map((arg) => known[arg.id]);
    known[id] = op === "param" ? argument : op === "const" ? aux : evaluate(op, type, args[0].type, a as bigint, b);
  }
  return known[controls[0].id];
}

describe.each([
  ["i32", 32, ""],
  ["i64", 64, "L"],
] as const)("%s", (type, width, suffix) => {
  const powers = Array.from({ length: width }, (_, exponent) => 1n << BigInt(exponent));
  const odd = [3n, 5n, 7n, 10n, 14n, 19n, 100n, 641n, 1000000007n, 0x5555555555555555n];
  const edges = [...powers.flatMap((power) => [power - 1n, power, power + 1n]), ...odd];
  const numbers = [...new Set(edges.flatMap((n) => [wrap(type, n), wrap(type, -n)]))];

  function expectSameResults(result: string, lines: string, arguments_: bigint[]): void {
    const text = f(`(x ${type}) -> (${result})`, lines);
    const [before, rewritten] = [moduleAfter(text), moduleAfter(text, simplifyAndExpand)].map((m) => m.functions[0]);
    const wrong = arguments_.filter((x) => run(before, x) !== run(rewritten, x));
    expect(wrong, lines).toEqual([]);
  }

  test.each(["sdiv", "udiv", "srem", "urem"])("%s by a constant needs no division, and is exact", (op) => {
    for (const divisor of numbers.filter((n) => n !== 0n)) {
      // The error of a reciprocal is greatest around the last multiples before the type's ends.
      const ends = [1n << BigInt(width - 1), 1n << BigInt(width)].map((end) => (end / divisor) * divisor);
      const multiples = [0n, divisor, ...ends].flatMap((n) => [n - 1n, n, n + 1n, -n - 1n, -n, 1n - n]);
      const dividends = [...multiples, ...powers.slice(-2), powers[width - 1] - 1n].map((n) => wrap(type, n));
      const quotient = `q = ${op}.${type} x, ${divisor}${suffix}`;
      expect(textAfter(f(`(x ${type}) -> (${type})`, `${quotient}; return q`), simplifyAndExpand)).not.toMatch(
        /div|rem/,
      );
      expectSameResults(type, `${quotient}; return q`, dividends);
      expectSameResults("i32", `${quotient}; r = eq.i32 q, 0${suffix}; return r`, dividends);
    }
  });

  test("any two operations with constants give what they gave", () => {
    const constants = [0n, 1n, -1n, 6n, 255n, BigInt(width - 1), powers[width - 1]].map((n) => wrap(type, n));
    const steps = constants.flatMap((n) => [
      ...["add", "mul", "and", "or", "xor"].map((op) => `${op}.${type} _, ${n}${suffix}`),
      `sub.${type} ${n}${suffix}, _`,
      ...["shl", "sar", "shr"].map((op) => `${op}.${type} _, ${wrap("i32", n)}`),
    ]);
    const samples = numbers.filter((_, index) => index % 23 === 0).concat(constants);
    for (const first of steps) {
      for (const second of steps) {
        expectSameResults(type, `t = ${first.replace("_", "x")}; r = ${second.replace("_", "t")}; return r`, samples);
      }
    }
  });
});
