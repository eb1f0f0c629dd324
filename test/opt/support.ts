/**
 * Runs passes on IR text, with the verifier on. The function under test is `@f`; the other functions, the data and the
 * regions are its context. Values and blocks may have any names, since the texts are compared as the printer numbers them.
 */
import { expect } from "vitest";
import type { Module } from "../../src/ir/ir.js";
import { parseModule } from "../../src/ir/parse.js";
import { printFunction } from "../../src/ir/print.js";
import { verifyModule } from "../../src/ir/verify.js";
import { Body } from "../../src/opt/body.js";
import { CallGraph } from "../../src/opt/call-graph.js";
import { finish } from "../../src/opt/finish.js";
import { estimateHotness } from "../../src/opt/hotness.js";
import { type Pass, Runner } from "../../src/opt/pass.js";
import { Program } from "../../src/opt/program.js";
import { cleanUp } from "../../src/opt/simplify-cfg.js";

/** A pass over `@f`, or one over the whole program. */
export type Step = Pass | Pass["run"] | { readonly whole: (program: Program) => void };

/** The program as a pass finds it: cleaned up and analysed, with every function but `@f` ready to be inlined. */
export function programOf(text: string): { program: Program; body: Body } {
  const module = parseModule(text);
  verifyModule(module);
  const program = new Program(module);
  for (const func of module.functions.filter(({ blocks }) => blocks.length > 0)) {
    const body = new Body(func);
    cleanUp(body);
    body.isFinished = func.name !== "f";
    program.bodies.set(func, body);
  }
  program.graph = new CallGraph(module, program.bodies);
  program.summarise(program.graph);
  estimateHotness(program);
  const body = [...program.bodies.values()].find(({ func }) => func.name === "f");
  if (body === undefined) throw new Error("the text has no function @f");
  return { program, body };
}

export function moduleAfter(text: string, ...steps: Step[]): Module {
  const { program, body } = programOf(text);
  const runner = new Runner(program, { verify: true });
  for (const step of steps) {
    if ("whole" in step) runner.runWhole({ name: "whole", run: step.whole });
    else runner.run(body, typeof step === "function" ? { name: step.name, run: step } : step);
  }
  for (const each of program.bodies.values()) finish(each);
  verifyModule(program.module);
  return program.module;
}

/** The text of `@f` after the steps. */
export function textAfter(text: string, ...steps: Step[]): string {
  const func = moduleAfter(text, ...steps).functions.find(({ name }) => name === "f");
  return func === undefined ? "" : printFunction(func);
}

export function expectRewrite(steps: Step[], context: string, before: string, expected: string): void {
  expect(textAfter(`${context}\n${before}`, ...steps)).toBe(textAfter(`${context}\n${expected}`));
}

export function expectUnchanged(steps: Step[], context: string, text: string): void {
  expectRewrite(steps, context, text, text);
}

/** An exported `@f` with a signature such as `(a i32, p i64) -> (i32)`, whose first block is `start`. */
export function f(signature: string, lines: string): string {
  return func("f", `${signature} exported`, lines);
}

/** A function whose parameters have names. Its lines may also be parted by `;`. */
export function func(name: string, signature: string, lines: string): string {
  const [, list, rest] = /^\((.*?)\)(.*)$/.exec(signature) ?? [];
  const params = list === "" ? [] : list.split(", ").map((param) => param.split(" "));
  const head = `func @${name}(${params.map(([, type]) => type).join(", ")})${rest} {`;
  const prologue = params.map(([param, type], index) => `${param} = param.${type} ${index}`);
  return [head, "start:", ...prologue, lines.replaceAll(";", "\n").replace(/^\s*\w+:(?: cold)?/gm, "$&\n"), "}\n"].join(
    "\n",
  );
}
