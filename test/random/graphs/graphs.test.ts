/** A quick, fixed set of random graphs of tasks. run.mjs tries many more. */
import { expect, test } from "vitest";
import { scratch } from "../../support/files.js";
import { IS_X64_LINUX } from "../../support/host.js";
import { testOnTargets } from "../../support/targets.js";
import { requireTools } from "../../support/tools.js";
import { BATCH, programOf, randomGraph, STAGES } from "./graph.js";
import { faultIn, faultsOf } from "./trial.js";

const graphsFrom = (first: number, count: number) =>
  Array.from({ length: count }, (_, index) => randomGraph(first + index));

/** Each target has a batch of its own, and so other types of message. */
const QUICK = {
  "x64-linux": { graphs: graphsFrom(0, 60), ways: ["free", "pinned", "stressed"] },
  "arm64-linux": { graphs: graphsFrom(BATCH, 12), ways: ["free"] },
  wasm: { graphs: graphsFrom(2 * BATCH, 4), ways: ["free"] },
};

testOnTargets("run", "random graphs of tasks give their known results", async ({ platform }, context) => {
  const { graphs, ways } = QUICK[platform];
  if (platform !== "wasm" && !IS_X64_LINUX) context.skip("needs x86-64 Linux");
  if (ways.includes("pinned")) requireTools(context, "taskset");
  expect(await faultsOf(graphs, ways, platform, scratch())).toEqual([]);
});

test("the graphs above have every stage, and a seed always gives the same program", () => {
  const { graphs } = QUICK["x64-linux"];
  expect(Object.keys(STAGES).filter((name) => !graphs.some(({ code }) => code.includes(` ${name}(`)))).toEqual([]);
  expect(programOf(graphsFrom(0, graphs.length))).toBe(programOf(graphs));
});

test("a hang, a loss, a difference and a wrong report are each a fault of the right graph", () => {
  const graphs = [
    { seed: 1, code: "", line: "1 [[5, 6]]", panics: ["planned 4"] },
    { seed: 2, code: "", line: "2 [[]]", panics: [] },
  ];
  const sound = { stdout: "1 [[5, 6]]\n2 [[]]\n", stderr: "main.ul:1:1: panic: planned 4\n", ending: 0 };
  const fault = (changes) => faultIn(graphs, { ...sound, ...changes });
  expect(fault({})).toBeUndefined();
  expect(fault({ stdout: "1 [[5, 6]]\n", ending: "hang" })).toEqual({ seed: 2, summary: "ended with hang" });
  expect(fault({ stdout: "1 [[5]]\n2 [[]]\n" })).toMatchObject({ seed: 1 });
  expect(fault({ stdout: "1 [[6, 5]]\n2 [[]]\n" })).toMatchObject({ seed: 1 });
  expect(fault({ ending: 1 })).toEqual({ seed: 2, summary: "ended with 1" });
  expect(fault({ stderr: "" })).toEqual({ seed: 2, summary: "a panic's report is wrong" });
});
