import { expect, test } from "vitest";
import { evaluate } from "../../src/ir/evaluate.js";

const MIN32 = -(2n ** 31n);
const MIN64 = -(2n ** 63n);

test.each([
  ["add", "i32", "i32", [2n ** 31n - 1n, 1n], MIN32],
  ["sdiv", "i32", "i32", [MIN32, -1n], MIN32],
  ["sdiv", "i64", "i64", [-7n, 2n], -3n],
  ["srem", "i64", "i64", [-7n, 2n], -1n],
  ["srem", "i32", "i32", [1n, 0n], undefined],
  ["udiv", "i32", "i32", [-1n, 2n], 2n ** 31n - 1n],
  ["umulh", "i64", "i64", [-1n, -1n], -2n],
  ["smulh", "i32", "i32", [MIN32, 2n], -1n],
  ["shl", "i32", "i32", [1n, 33n], 2n],
  ["shr", "i64", "i64", [-1n, -1n], 1n],
  ["rotl", "i32", "i32", [MIN32 + 1n, 1n], 3n],
  ["ult", "i32", "i64", [1n, -1n], 1n],
  ["ctz", "i64", "i64", [MIN64], 63n],
  ["clz", "i32", "i32", [1n], 31n],
  ["zext", "i64", "i32", [-1n], 2n ** 32n - 1n],
  // Just above a tie between two f32s, but on the tie once rounded to an f64.
  ["itof", "f32", "i64", [2n ** 60n + 2n ** 36n + 1n], 2 ** 60 + 2 ** 37],
  ["itof", "f32", "i64", [-(2n ** 60n + 2n ** 36n + 1n)], -(2 ** 60 + 2 ** 37)],
  ["ftoi", "i32", "f64", [-1.9], -1n],
  ["ftoi", "i32", "f64", [2 ** 31], MIN32],
  ["ftoi", "i64", "f64", [Number.NaN], MIN64],
  ["fadd", "f32", "f32", [2 ** 24, 1], 2 ** 24],
  ["fdiv", "f64", "f64", [0, 0], undefined],
  ["fne", "i32", "f64", [Number.NaN, Number.NaN], 1n],
  ["fneg", "f64", "f64", [0], -0],
  ["bitcast", "i32", "f32", [-0], MIN32],
  ["bitcast", "f64", "i64", [0x3ff0000000000000n], 1],
])("%s.%s of %s %o", (op, type, from, operands, expected) => {
  expect(evaluate(op, type, from, ...operands)).toBe(expected);
});
