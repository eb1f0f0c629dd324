/**
 * Instruction selection. It goes through a function backward, so that it meets all the users of a value before the
 * value itself. A user either folds an operand into its own instruction or asks for it in a register, and a value
 * without effects gets instructions of its own only if some user asked.
 */
import { phiCount } from "../../ir/cfg.js";
import type { Value, ValueOf } from "../../ir/ir.js";
import { type Graph, JUMP, type MachineBlock, type MachineExit } from "../graph.js";
import type { ProgramContext } from "../program.js";
import type { Step, Virtual } from "../steps.js";
import { switchClobbers } from "../switch.js";
import {
  findTailCall,
  selectCall,
  selectCheck,
  selectCloneThread,
  selectFlushedStack,
  selectForeignCall,
  selectParameters,
  selectReturn,
  selectStackSwitch,
  selectSyscall,
  selectSyscallOnStack,
  selectTailCall,
} from "./calls.js";
import { isComputation, NONE, Selection, sizeOf } from "./selection.js";

const UNREACHABLE: MachineExit = { kind: "unreachable" };

export function selectInstructions(graph: Graph, program: ProgramContext): void {
  const selection = new Selection(graph, program);
  for (let index = graph.blocks.length - 1; index >= 0; index--) selectBlock(selection, graph.blocks[index]);
}

function selectBlock(selection: Selection, block: MachineBlock): void {
  const { values } = block.source;
  const { selector } = selection.graph.machine;
  const reversed: Step[] = [];
  const results: ValueOf<"result">[] = [];
  const params: ValueOf<"param">[] = [];
  selection.moveToExit(block);
  const tailCall = block.results && findTailCall(selection, block.results);
  selectPhiInputs(selection, block);
  block.exit = tailCall === undefined ? selectExit(selection, block) : selectTailCall(selection, tailCall);
  collect(selection, reversed);

  const phis = phiCount(block.source);
  for (let index = values.length - 1; index >= phis; index--) {
    const value = values[index];
    const result = selection.wanted(value);
    selection.moveTo(value);
    if (value.op === "call" || value.op === "callIndirect") {
      if (value !== tailCall) selectCall(selection, value, results);
      results.length = 0;
    } else if (isEffect(value)) {
      selectEffect(selection, value, result);
    } else if (result !== undefined) {
      if (value.op === "result") results.push(value);
      else if (value.op === "param") params.push(value);
      else if (value.op === "select") index = selector.selects(selection, values, index);
      else if (result.remat === undefined) selectValue(selection, value, result);
    }
    collect(selection, reversed);
  }
  if (params.length > 0) selectParameters(selection, params);
  collect(selection, reversed);
  if (phis > 0) block.phis = values.slice(0, phis).map((phi) => selection.register(phi));
  block.steps = reversed.reverse();
}

/** Whether the value must run even if nothing uses it. */
function isEffect({ op, type }: Value): boolean {
  if (type === "void") return true;
  return op === "syscall" || op === "callForeign" || op === "atomic" || op === "cloneThread" || op === "swapTaskData";
}

function collect({ steps }: Selection, reversed: Step[]): void {
  for (let step = steps.pop(); step !== undefined; step = steps.pop()) reversed.push(step);
}

function selectPhiInputs(selection: Selection, block: MachineBlock): void {
  for (const edge of block.successors) {
    const { source } = edge.to;
    const count = phiCount(source);
    if (count === 0) continue;
    const inputs = new Array<Virtual>(count);
    for (let index = 0; index < count; index++) inputs[index] = selection.inputOf(source.values[index], edge.index);
    edge.inputs = inputs;
  }
}

function selectExit(selection: Selection, block: MachineBlock): MachineExit {
  if (block.results !== undefined) return selectReturn(selection, block.results);
  const { exit, controls, cases } = block.source;
  const { selector, jumps } = selection.graph.machine;
  if (exit === "branch") return { kind: "branch", condition: selector.condition(selection, controls[0]) };
  if (exit !== "switch") return exit === "jump" ? JUMP : UNREACHABLE;
  const size = sizeOf(controls[0].type);
  selection.emit("switch", size, selection.register(controls[0]));
  selection.constrain(NONE, switchClobbers(jumps, cases));
  return { kind: "switch", cases, size };
}

function selectEffect(selection: Selection, value: Value, result: Virtual | undefined): void {
  const { selector } = selection.graph.machine;
  if (value.op === "store") selector.store(selection, value);
  else if (value.op === "check") selectCheck(selection, value);
  else if (value.op === "keepAlive") selectKeepAlive(selection, value);
  else if (value.op === "prefetch") selector.prefetch(selection, value.args[0]);
  else if (value.op === "syscall") selectSyscall(selection, value, result);
  else if (value.op === "callForeign") selectForeignCall(selection, value, result);
  else if (value.op === "switchStack") selectStackSwitch(selection, value);
  else if (value.op === "syscallOnStack") selectSyscallOnStack(selection, value);
  else if (value.op === "atomic") selector.atomic(selection, value, result);
  else if (value.op === "cloneThread") selectCloneThread(selection, value, result);
  else if (value.op === "swapTaskData") selectTaskDataSwap(selection, value, result);
  else selector.byteRun(selection, value);
}

function selectTaskDataSwap(selection: Selection, { args: [block] }: Value, result: Virtual | undefined): void {
  const { taskData } = selection.program.convention;
  if (result !== undefined) selection.compute("mov", 8, result, taskData);
  selection.emit("mov", 8, taskData, selection.register(block));
}

/** A use that does nothing: it only makes the allocator hold the value until here. */
function selectKeepAlive(selection: Selection, { args: [object] }: Value): void {
  const held = selection.register(object);
  if (held.remat === undefined) selection.emit("bind", 0, held);
}

function selectValue(selection: Selection, value: Value, result: Virtual): void {
  const { selector, convention } = selection.graph.machine;
  if (value.op === "flushedStack") selectFlushedStack(selection, result);
  else if (value.op === "framePointer") selection.compute("mov", 8, result, convention.framePointer);
  else if (isComputation(value)) selector.value(selection, value, result);
  else throw new Error(`${value.op} is not selected as a plain value`);
}
