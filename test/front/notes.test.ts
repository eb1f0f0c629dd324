/** The notes on code that compiles, but seldom does what was meant. */
import { expect, test } from "vitest";
import { compileInput } from "../support/compile.js";

const PRELUDE = `import math; import strings; import collections;
int n = 3; u8 byte = 2; i64 big; var s = " a "; var xs = [1]; var m = [1: 2]; var out = strings.Builder();
struct Point { int x; fn moved -> Point => { var copy = self; copy.x++; return copy; } mut fn step -> int => return self.x; }
class Counter { int count; fn bump -> int => { self.count++; return self.count; } }
fn double int k -> int => return if k == 0: 0 else 2 + double(k - 1);
fn loud int k -> int => { println k; return k; }
fn checked int k -> int => { assert k > 0; return k; }
fn counted -> int => { n++; return n; }
fn wide i64 k => println k;
`;

/** The source text of each note. `-Werror` must not mind any of them. */
function noted(code) {
  const text = `${PRELUDE}${code}\nprintln n, byte, big, s, xs, m, out, math.pi, collections.Set.<int>();`;
  const { diagnostics } = compileInput({ path: "main.ul", text }, { stopAfter: "types", warningsAreErrors: true });
  expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
  return diagnostics.map(({ span }) => text.slice(span.start, span.end));
}

test.each([
  ["big = n * 1_000_000_000;", "n * 1_000_000_000"],
  ["big += n * n;", "n * n"],
  ["big = n << 40;", "n << 40"],
  ["big = 1 + n * n;", "n * n"],
  ["wide(n * n);", "n * n"],
  ["n = byte * byte;", "byte * byte"],
  ["println n * n < big;", "n * n"],
  ["i64? maybe = n * n; println maybe;", "n * n"],
  ["const K = 100_000; big = K * K;", "K * K"],
  ["s.trim();", "s.trim()"],
  ['s.replace "a", "b";', 's.replace "a", "b"'],
  ["xs.copy();", "xs.copy()"],
  ["xs.filter(fn x => x > 0);", "xs.filter(fn x => x > 0)"],
  ["m.get(1);", "m.get(1)"],
  ["max(n, 1);", "max(n, 1)"],
  ["math.sqrt(2);", "math.sqrt(2)"],
  ["double(n);", "double(n)"],
  ["Point(1).moved();", "Point(1).moved()"],
  ["out.write(s.bytes());", "s.bytes()"],
])("%s", (code, span) => expect(noted(code)).toEqual([span]));

test.each([
  "big = i64(n) * n; big = i64(n * n); big = 1 << n; big = 1000 * 1000 * 1000 * 1000; big = n + n;",
  "const K = 1000; big = K * K; float area = n * n; println area;",
  "println n * n, xs[n * n], [0; n * n], xs[n * n..], s.repeat(n * n);",
  "xs.reserve(n * n); xs.insert(n * 2, 1); println collections.Deque.<int>()[n * 2];",
  "_ = s.trim(); xs.pop(); xs.remove(0); m.remove(1); Counter().bump();",
  "loud(1); checked(1); counted(); xs.map(loud); xs.any(fn x => counted() > x);",
  "try s.to_int();",
  "var f = double; f(1);",
  'out.write([1, 2]); out.write(strings.from_bytes("a".bytes()));',
])("none on %s", (code) => expect(noted(code)).toEqual([]));
