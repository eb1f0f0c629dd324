/** Instruction selection for x86-64: which part selects each operation. */

import type { Value } from "../../ir/ir.js";
import { instruction } from "../../machine/code.js";
import type { Selector } from "../../machine/instruction-set.js";
import { type Computation, sizeOf } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { unreachable } from "../../source/invariant.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection, StepOp } from "../steps.js";
import { selectAtomic } from "./atomics.js";
import { selectLeadingZeros, selectOnes, selectTrailingZeros } from "./bits.js";
import { hiddenArgument, leaveLoadToStub, prepareCall, switchStack } from "./calls.js";
import { selectChoices, selectComparison, selectCondition } from "./conditions.js";
import { selectBitcast, selectFloat, selectIntegerToFloat, selectSignChange } from "./floats.js";
import {
  selectAddition,
  selectAnd,
  selectCommutative,
  selectDivision,
  selectHighProduct,
  selectMultiplication,
  selectShift,
} from "./integers.js";
import { selectByteRun, selectLoad, selectPrefetch, selectStore } from "./memory.js";
import { anyOperand, registerOrMemory } from "./operands.js";
import { selectPacked } from "./vectors.js";

export const SELECTOR: Selector<StepOp> = {
  value: selectValue,
  store: selectStore,
  byteRun: selectByteRun,
  prefetch: selectPrefetch,
  atomic: selectAtomic,
  condition: (selection, truth) => selectCondition(selection, truth, true),
  selects: selectChoices,
  signExtension: (register) => instruction("movsxd", 8, register, register),
  prepareCall,
  hiddenArgument,
  leaveLoadToStub,
  switchStack,
};

function selectUnary(selection: Selection, op: Mnemonic, value: Value, result: Virtual): void {
  const size = op === "mov" ? 4 : sizeOf(value.type);
  selection.compute(op, size, result, registerOrMemory(selection, value.args[0]));
}

function selectValue(selection: Selection, value: Computation, result: Virtual): unknown {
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
      return selectAnd(selection, value, result);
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
      return selectTrailingZeros(selection, value, result);
    case "clz":
      return selectLeadingZeros(selection, value, result);
    case "popcnt":
      return selectOnes(selection, value, result);
    case "bswap":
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
    case "ftoisat":
      throw new Error("x86-64 has no saturating conversion");
    default:
      return unreachable(value);
  }
}
