/** The back end of a register machine: from SSA to a machine program. */
import { newFunction } from "../ir/builder.js";
import { calleesFirst, directCallees } from "../ir/call-order.js";
import type { Data, Func, Module } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import { allocateRegisters } from "./allocate/index.js";
import { instruction, WORD } from "./code.js";
import { type Convention, withTaskData } from "./convention.js";
import { buildFrame } from "./frame.js";
import type { MachineFunction, MachineProgram } from "./instruction.js";
import type { InstructionSet } from "./instruction-set.js";
import { layOut } from "./layout.js";
import { buildGraph } from "./order.js";
import { ProgramContext } from "./program.js";
import { GENERAL } from "./registers.js";
import { selectInstructions } from "./select/index.js";
import { clearStalePointers } from "./stale-pointers.js";

/** Like a loop, a recursive function runs faster if its way in and out touch few cache lines. */
const RECURSION_ALIGNMENT = 64;

export interface GenerateOptions {
  /** Keeps the chain of frame pointers, and makes no tail calls but those of thunks. */
  readonly debug?: boolean;
  /** The executable will have symbols and unwind tables, so even a panic must keep its return addresses. */
  readonly symbols?: boolean;
}

export function generateFor(plain: InstructionSet, module: Module, options: GenerateOptions): MachineProgram {
  const machine = module.tasks === undefined ? plain : { ...plain, convention: withTaskData(plain.convention) };
  const program = new ProgramContext(module, machine.convention, options.debug ?? false, options.symbols ?? false);
  const defined = module.functions.filter((func) => func.linkage !== "external");
  // In this order a caller knows which registers its callees change, except within a recursion.
  const order = calleesFirst(defined, directCallees);
  const generated = new Map(order.map((func) => [func, generateFunction(func, machine, program)]));
  const functions = defined.map((func) => present(generated.get(func), `code of ${func.name}`));
  const check = machine.processorCheck?.();
  const start = module.entry && startStub(module.entry, check?.func.symbol, machine.convention);
  const initialiser = start === undefined && check !== undefined ? pointerTo(check.func.symbol) : undefined;
  return {
    target: program.target,
    functions: [start ?? [], functions, check?.func ?? []].flat(),
    data: module.data.concat(program.constants, check?.message ?? [], initialiser ?? []),
    externals: module.functions.filter((func) => func.linkage === "external" && !func.takesCode),
    entry: start?.symbol,
    callTable: module.callTable,
    initialiser,
    destructor: module.destructor,
    debug: module.debug,
    taskOffsets: module.tasks?.offsets,
  };
}

function generateFunction(func: Func, machine: InstructionSet, program: ProgramContext): MachineFunction {
  const graph = buildGraph(func, machine);
  selectInstructions(graph, program);
  allocateRegisters(graph, program.isDebug);
  program.recordClobbers(func, buildFrame(graph, program, clearStalePointers(graph)));
  layOut(graph);
  machine.finish?.(graph.emitter);
  const { code, labelCount } = graph.emitter;
  const alignment = machine.alignsHotCode && graph.isRecursive && !func.isCold ? RECURSION_ALIGNMENT : 1;
  return { symbol: func, alignment, code, labelCount, slots: graph.frame.slots };
}

function pointerTo(target: Func): Data {
  const name = `address of ${target.name}`;
  return { kind: "data", name, align: WORD, isWritable: false, parts: [{ kind: "address", target }] };
}

/** `_start` calls the entry with the stack pointer that the kernel gave. */
function startStub(entry: Func, check: Func | undefined, convention: Convention): MachineFunction {
  const symbol = newFunction("_start", [], []);
  symbol.linkage = "exported";
  const code = [
    ...(check === undefined ? [] : [instruction("call", 8, check)]),
    instruction("mov", 8, convention.arguments[GENERAL][0], convention.stackPointer),
    instruction("call", 8, entry),
  ];
  return { symbol, alignment: 1, code, labelCount: 0 };
}
