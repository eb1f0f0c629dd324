/**
 * Instruction selection. It goes through a function backward, so that it meets all the users of a value before the
 * value itself. A user either folds an operand into its own instruction or asks for it in a register, and a value
 * without effects gets instructions of its own only if some user asked.
 */
import { phiCount } from "../../ir/cfg.js";
import type { Value, ValueOf } from "../../ir/ir.js";
import { unreachable } from "../../source/invariant.js";
import { type Graph, JUMP, type MachineBlock, type MachineExit } from "../graph.js";
import { type Mnemonic, RBP } from "../instruction.js";
import type { ProgramContext } from "../program.js";
import type { Step, Virtual } from "../steps.js";
import { switchClobbers } from "../switch.js";
import {
  findTailCall,
  selectCall,
  selectCheck,
  selectFlushedStack,
  selectForeignCall,
  selectParameters,
  selectReturn,
  selectStackSwitch,
  selectSyscall,
  selectTailCall,
} from "./calls.js";
import { selectChoices, selectComparison, selectCondition } from "./conditions.js";
import { selectBitcast, selectFloat, selectIntegerToFloat, selectSignChange } from "./floats.js";
import {
  selectAddition,
  selectCommutative,
  selectDivision,
  selectHighProduct,
  selectLeadingZeros,
  selectMultiplication,
  selectShift,
} from "./integers.js";
import { selectByteRun, selectLoad, selectStore } from "./memory.js";
import { anyOperand, registerOrMemory } from "./operands.js";
import { NONE, Selection, sizeOf } from "./selection.js";
import { selectPacked } from "./vectors.js";

const UNREACHABLE: MachineExit = { kind: "unreachable" };

export function selectInstructions(graph: Graph, program: ProgramContext): void {
  const selection = new Selection(graph, program);
  for (let index = graph.blocks.length - 1; index >= 0; index--) selectBlock(selection, graph.blocks[index]);
}

function selectBlock(selection: Selection, block: MachineBlock): void {
  const { values } = block.source;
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
    } else if (value.type === "void" || value.op === "syscall" || value.op === "callForeign") {
      selectEffect(selection, value, result);
    } else if (result !== undefined) {
      if (value.op === "result") results.push(value);
      else if (value.op === "param") params.push(value);
      else if (value.op === "select") index = selectChoices(selection, values, index);
      else if (result.recipe === undefined) selectValue(selection, value, result);
    }
    collect(selection, reversed);
  }
  if (params.length > 0) selectParameters(selection, params);
  collect(selection, reversed);
  if (phis > 0) block.phis = values.slice(0, phis).map((phi) => selection.register(phi));
  block.steps = reversed.reverse();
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
  if (exit === "branch") return { kind: "branch", condition: selectCondition(selection, controls[0], true) };
  if (exit !== "switch") return exit === "jump" ? JUMP : UNREACHABLE;
  const size = sizeOf(controls[0].type);
  selection.emit("switch", size, selection.register(controls[0]));
  selection.constrain(NONE, switchClobbers(cases));
  return { kind: "switch", cases, size };
}

function selectEffect(selection: Selection, value: Value, result: Virtual | undefined): void {
  if (value.op === "store") selectStore(selection, value);
  else if (value.op === "check") selectCheck(selection, value);
  else if (value.op === "keepAlive") selectKeepAlive(selection, value);
  else if (value.op === "syscall") selectSyscall(selection, value, result);
  else if (value.op === "callForeign") selectForeignCall(selection, value, result);
  else if (value.op === "switchStack") selectStackSwitch(selection, value);
  else selectByteRun(selection, value);
}

/** A use that does nothing: it only makes the allocator hold the value until here. */
function selectKeepAlive(selection: Selection, { args: [object] }: Value): void {
  const held = selection.register(object);
  if (held.recipe === undefined) selection.emit("bind", 0, held);
}

function selectUnary(selection: Selection, op: Mnemonic, value: Value, result: Virtual): void {
  const size = op === "mov" ? 4 : sizeOf(value.type);
  selection.compute(op, size, result, registerOrMemory(selection, value.args[0]));
}

function selectValue(selection: Selection, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  switch (value.op) {
    case "add":
    case "offset":
      return selectAddition(selection, value, result);
    case "sub":
      return selection.update(
        "sub",
        size,
        result,
        selection.register(value.args[0]),
        anyOperand(selection, value.args[1]),
      );
    case "mul":
      return selectMultiplication(selection, value, result);
    case "load":
      return selectLoad(selection, value, result);
    case "and":
    case "or":
    case "xor":
      return selectCommutative(selection, value.op, value, result);
    case "shl":
    case "sar":
    case "shr":
      return selectShift(selection, value.op, value, result);
    case "rotl":
      return selectShift(selection, "rol", value, result);
    case "sext":
      return selectUnary(selection, "movsxd", value, result);
    case "zext":
      return selectUnary(selection, "mov", value, result);
    case "sext8":
      return selectUnary(selection, "movsx8", value, result);
    case "zext8":
      return selectUnary(selection, "movzx8", value, result);
    case "sext16":
      return selectUnary(selection, "movsx16", value, result);
    case "zext16":
      return selectUnary(selection, "movzx16", value, result);
    case "ctz":
      return selectUnary(selection, "bsf", value, result);
    case "clz":
      return selectLeadingZeros(selection, value, result);
    case "neg":
    case "not":
      return selection.update(value.op, size, result, selection.register(value.args[0]));
    case "sdiv":
    case "udiv":
    case "srem":
    case "urem":
      return selectDivision(selection, value, result);
    case "smulh":
    case "umulh":
      return selectHighProduct(selection, value, result);
    case "eq":
    case "ne":
    case "slt":
    case "sle":
    case "ult":
    case "ule":
    case "feq":
    case "fne":
    case "flt":
    case "fle":
      return selectComparison(selection, value, result);
    case "fadd":
    case "fsub":
    case "fmul":
    case "fdiv":
    case "fsqrt":
    case "fconvert":
    case "ftoi":
      return selectFloat(selection, value.op, value, result);
    case "fneg":
    case "fabs":
      return selectSignChange(selection, value, result);
    case "itof":
      return selectIntegerToFloat(selection, value, result);
    case "bitcast":
      return selectBitcast(selection, value, result);
    case "packed":
      return selectPacked(selection, value, result);
    case "flushedStack":
      return selectFlushedStack(selection, result);
    case "framePointer":
      return selection.compute("mov", 8, result, RBP);
    case "ftoisat":
      throw new Error("x86-64 has no saturating conversion");
    case "const":
    case "fconst":
    case "address":
    case "slot":
    case "param":
    case "result":
    case "phi":
    case "select":
    case "copy":
    case "trunc":
    case "store":
    case "call":
    case "callIndirect":
    case "check":
    case "keepAlive":
    case "syscall":
    case "callForeign":
    case "copyBytes":
    case "fillBytes":
    case "switchStack":
      throw new Error(`${value.op} is not selected as a plain value`);
    default:
      return unreachable(value);
  }
}
