/** The back end: from SSA to a machine program. */
import { newFunction } from "../ir/builder.js";
import type { Func, Module } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import { DEFAULT_TARGET } from "../target.js";
import { allocateRegisters } from "./allocate/index.js";
import { instruction } from "./code.js";
import { buildGraph } from "./flow.js";
import { buildFrame } from "./frame.js";
import { type MachineFunction, type MachineProgram, RDI, RSP } from "./instruction.js";
import { layOut } from "./layout.js";
import { ProgramContext } from "./program.js";
import { selectInstructions } from "./select/index.js";

/** A recursive function is as a loop: it runs faster if its way in and out touch few cache lines. */
const RECURSION_ALIGNMENT = 64;

export type { MachineProgram };

export interface GenerateOptions {
  /** Keeps the chain of frame pointers, and makes no tail calls. */
  readonly debug?: boolean;
}

export function generate(module: Module, options: GenerateOptions = {}): MachineProgram {
  const program = new ProgramContext(module, options.debug ?? false);
  const defined = module.functions.filter((func) => func.linkage !== "external");
  const generated = new Map(calleesFirst(defined).map((func) => [func, generateFunction(func, program)]));
  const functions = defined.map((func) => present(generated.get(func), `code of ${func.name}`));
  const start = module.entry && startStub(module.entry);
  return {
    target: module.target ?? DEFAULT_TARGET,
    functions: start === undefined ? functions : [start].concat(functions),
    data: module.data.concat(program.constants),
    externals: module.functions.filter((func) => func.linkage === "external"),
    entry: start?.symbol,
    callTable: module.callTable,
    debug: module.debug,
  };
}

function generateFunction(func: Func, program: ProgramContext): MachineFunction {
  const graph = buildGraph(func);
  selectInstructions(graph, program);
  allocateRegisters(graph, program.isDebug);
  program.recordClobbers(func, buildFrame(graph, program));
  const code = layOut(graph);
  const alignment = graph.isRecursive && !func.isCold ? RECURSION_ALIGNMENT : 1;
  return { symbol: func, alignment, code, labelCount: graph.emitter.labelCount, slots: graph.frame.slots };
}

/** Orders functions so that a caller knows which registers its callees change, except within a recursion. */
function calleesFirst(functions: readonly Func[]): Func[] {
  const order = new Set<Func>();
  const opened = new Set<Func>();
  const pending = functions.toReversed();
  for (let func = pending.pop(); func !== undefined; func = pending.pop()) {
    if (opened.has(func)) {
      order.add(func);
      continue;
    }
    opened.add(func);
    pending.push(func);
    for (const block of func.blocks) {
      for (const value of block.values) {
        if (value.op === "call" && value.aux.linkage !== "external" && !opened.has(value.aux)) pending.push(value.aux);
      }
    }
  }
  return [...order];
}

function startStub(entry: Func): MachineFunction {
  const symbol = newFunction("_start", [], []);
  symbol.linkage = "exported";
  const code = [instruction("mov", 8, RDI, RSP), instruction("call", 8, entry)];
  return { symbol, alignment: 1, code, labelCount: 0 };
}
