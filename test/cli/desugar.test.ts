/** The build's rewriting of the command keeps what the code means. */

import { expect, test } from "vitest";
import { desugar, SUPPORT } from "../../scripts/desugar.mjs";
import { compile } from "../../src/index.js";
import { variants } from "../support/depth.js";
import { ROOT } from "../support/files.js";
import { project } from "./support.js";

const resultOf = (code: string): unknown => new Function(`"use strict"; const out = []; ${code}; return out;`)();

test.each([
  "const a = [1]; for (const x of a) if (out.push(x) < 4) a.push(x + 1);",
  "const s = new Set([1]); for (const x of s) if (out.push(x) < 4) s.add(x + 1);",
  "let a = [1, 2]; for (const x of a) { a = []; out.push(x); }",
  "for (const [k, [v, w = 5]] of new Map([[1, [2]], [3, 'ab']])) out.push(k, v, w);",
  "outer: for (const x of [1, 2, 3]) for (let y of 'a😀b') { if (y === 'b') continue outer; if (x > 2) break outer; y += x; out.push(y); }",
  "const later = []; for (const x of [1, , 3]) later.push(() => x); out.push(later.map((f) => f()));",
  "for (const x of []) out.push(x); if (out.length > 0) for (const x of [1]) out.push(x); else out.push(2);",
  "function* all() { for (let n = 0; ; n++) yield out.push(n); } const [, b] = all(), [] = all(); out.push(b);",
  "const [a, b = a, ...rest] = [1], [c, { d } = { d: 4 }] = new Uint8Array([3]); out.push(a, b, rest, c, d);",
  "const make = () => ({ a: [], ['b']: [1, [2]] }); make().a.push(1); out.push(make(), `for (x of y)`);",
  "function depth(tree) { let most = 0; for (const t of tree) most = Math.max(most, depth(t)); return most + 1; } out.push(depth([[[]], []]));",
])("keeps the meaning of %s", (code) => {
  expect(desugar(code)).not.toBe(code);
  expect(resultOf(SUPPORT + desugar(code))).toEqual(resultOf(code));
});

test("refuses a generator that would need closing", () => {
  expect(() => desugar("function* g() { try { yield 1; } finally { f(); } }")).toThrow("may not have a `try`");
});

test.each(variants(["x64-linux", "arm64-linux", "wasm"] as const))(
  "the command builds what the source does, for %s",
  (platform) => {
    const here = project({});
    const source = `${ROOT}/examples/log_report`;
    expect(here.ulpc(source, "--target", platform, "-o", "out").status).toBe(0);
    expect(here.bytes("out").equals(compile(source, { platform }).output.bytes)).toBe(true);
  },
);
