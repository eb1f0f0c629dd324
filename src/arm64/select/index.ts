/** Instruction selection for ARM64: which part selects each operation. */

import type { Value } from "../../ir/ir.js";
import { immediate, instruction, WORD, writingBack } from "../../machine/code.js";
import { isFloat } from "../../machine/convention.js";
import type { Size } from "../../machine/instruction.js";
import type { Selector } from "../../machine/instruction-set.js";
import { type Computation, sizeOf } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { bitsOfFloat, floatBits, ZERO } from "../immediates.js";
import type { Instruction, Mnemonic } from "../instruction.js";
import { FRAME_POINTER, LINK_REGISTER, SP } from "../registers.js";
import type { Selection, StepOp } from "../steps.js";
import { selectAtomic } from "./atomics.js";
import { selectChoices, selectComparison, selectCondition } from "./conditions.js";
import {
  selectAddition,
  selectDivision,
  selectHighProduct,
  selectLogical,
  selectMultiplication,
  selectOnes,
  selectRotation,
  selectShift,
} from "./integers.js";
import { selectByteRun, selectLoad, selectStore } from "./memory.js";
import { pointedTo } from "./operands.js";
import { selectPacked } from "./vectors.js";

/** The operations that are one instruction over registers, at the size of their result. */
const DIRECT = {
  neg: "neg",
  not: "mvn",
  clz: "clz",
  bswap: "rev",
  sext8: "sxtb",
  zext8: "uxtb",
  sext16: "sxth",
  zext16: "uxth",
  fadd: "fadd",
  fsub: "fsub",
  fmul: "fmul",
  fdiv: "fdiv",
  fneg: "fneg",
  fabs: "fabs",
  fsqrt: "fsqrt",
  fconvert: "fcvt",
} as const satisfies Partial<Record<Value["op"], Mnemonic>>;

export const SELECTOR: Selector<StepOp> = {
  value: selectValue,
  store: selectStore,
  byteRun: selectByteRun,
  prefetch: (selection, address) => selection.emit("prfm", 8, pointedTo(selection, address)),
  atomic: selectAtomic,
  condition: selectCondition,
  selects: selectChoices,
  floatImmediate: (type, number) => (floatBits(number) === undefined ? undefined : bitsOfFloat(number, sizeOf(type))),
  prepareCall({ program }, { stackWords }, returns) {
    // A call that never returns costs the function no frame, so a backtrace finds the return address only if it is pushed.
    if (returns || stackWords > 0 || program.isDebug || !program.mayBeUnwound) return [];
    return [instruction("str", WORD, LINK_REGISTER, writingBack(SP, -2 * WORD, "preIndexed"))];
  },
  signExtension: (register) => instruction("sxtw", 8, register, register),
  switchStack(top, keepsFramePointer) {
    const code: Instruction[] = [instruction("and", 8, SP, top, immediate(-16))];
    if (keepsFramePointer) code.push(instruction("mov", 8, FRAME_POINTER, ZERO));
    return code;
  },
};

function selectDirect(selection: Selection, op: Mnemonic, size: Size, { args }: Value, result: Virtual): Virtual {
  return selection.compute(
    op,
    size,
    result,
    selection.register(args[0]),
    args.length > 1 ? selection.register(args[1]) : undefined,
  );
}

function selectValue(selection: Selection, value: Computation, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const [operand] = value.args;
  switch (value.op) {
    case "add":
    case "offset":
    case "sub":
      return selectAddition(selection, value, result);
    case "mul":
      return selectMultiplication(selection, value, result);
    case "smulh":
    case "umulh":
      return selectHighProduct(selection, value.op, value, result);
    case "sdiv":
    case "udiv":
    case "srem":
    case "urem":
      return selectDivision(selection, value, result);
    case "and":
    case "or":
    case "xor":
      return selectLogical(selection, value.op, value, result);
    case "shl":
    case "sar":
    case "shr":
      return selectShift(selection, value.op, value, result);
    case "rotl":
      return selectRotation(selection, value, result);
    case "ctz":
      return selection.compute(
        "clz",
        size,
        result,
        selectDirect(selection, "rbit", size, value, selection.temporary(value.type)),
      );
    case "popcnt":
      return selectOnes(selection, value, result);
    case "load":
      return selectLoad(selection, value, result);
    case "zext":
      return selectDirect(selection, "mov", 4, value, result);
    case "sext":
      if (operand.op === "load" && operand.aux.cell === "i32" && selection.canMoveLoadHere(operand)) {
        return selectLoad(selection, operand, result, true);
      }
      return selectDirect(selection, "sxtw", 8, value, result);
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
    case "itof":
      return selectDirect(selection, size === 4 ? "scvtf32" : "scvtf64", sizeOf(operand.type), value, result);
    case "ftoisat":
      return selectDirect(selection, operand.type === "f32" ? "fcvtzs32" : "fcvtzs64", size, value, result);
    case "ftoi":
      throw new Error("ARM64 has only the saturating conversion");
    case "bitcast":
      return selectDirect(
        selection,
        isFloat(value.type) || isFloat(operand.type) ? "fmov" : "mov",
        size,
        value,
        result,
      );
    case "packed":
      return selectPacked(selection, value, result);
    default:
      return selectDirect(selection, DIRECT[value.op], size, value, result);
  }
}
