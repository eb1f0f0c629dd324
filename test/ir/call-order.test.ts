import { expect, test } from "vitest";
import { calleesFirst, directCallees } from "../../src/ir/call-order.js";
import { parseModule } from "../../src/ir/index.js";

function order(calls: Record<string, string[]>): string {
  const functions = Object.entries(calls).map(([name, callees]) => {
    const lines = callees.map((callee, index) => `c${index} = call @${callee}()\n`);
    return `func @${name}() {\nb0:\n${lines.join("")}return\n}\n`;
  });
  const module = parseModule(`func @puts() external\n${functions.join("")}`);
  const defined = module.functions.filter((func) => func.linkage !== "external");
  return calleesFirst(defined, directCallees)
    .map((func) => func.name)
    .join(" ");
}

test("each function comes once, after its callees", () => {
  expect(order({ main: ["a", "b", "a"], a: ["leaf"], b: ["leaf", "puts"], leaf: [], other: ["b"] })).toBe(
    "leaf a b main other",
  );
});

test("the function by which a recursion is entered comes last in it", () => {
  expect(order({ main: ["even"], odd: ["even", "odd"], even: ["odd"] })).toBe("odd even main");
});

test("a very long chain of calls needs no deep stack", () => {
  expect(calleesFirst([100_000], (depth) => (depth > 0 ? [depth - 1] : []))[0]).toBe(0);
});
