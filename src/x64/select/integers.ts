/** Selects arithmetic on integers. */

import type { Value } from "../../ir/ir.js";
import { immediate, instruction } from "../../machine/code.js";
import { setOf } from "../../machine/registers.js";
import { unmaskedCount } from "../../machine/select/patterns.js";
import { sizeOf, smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { hasLevel } from "../../target.js";
import { type Mnemonic, RAX, RCX, RDX } from "../instruction.js";
import type { Selection } from "../steps.js";
import { addressFor, anyOperand, inFoldingOrder, registerOrMemory, selfScaleOf, sumOf } from "./operands.js";

const WIDE_RESULT = setOf(RAX, RDX);

export function selectCommutative(selection: Selection, op: Mnemonic, value: Value, result: Virtual): void {
  const operands = inFoldingOrder(selection, value);
  selection.update(op, sizeOf(value.type), result, selection.register(operands[0]), anyOperand(selection, operands[1]));
}

/** Level 3 has an instruction for `~a & b`, and one for `(a - 1) & a`. */
export function selectAnd(selection: Selection, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const orders = hasLevel(selection.program.target, "x86-64-v3") ? [value.args, value.args.toReversed()] : [];
  for (const [folded, other] of orders) {
    if (other.op === "const" || !selection.canFold(folded)) continue;
    const [inner, addend] = folded.args;
    if (folded.op === "not") {
      return selection.compute("andn", size, result, selection.register(inner), selection.register(other));
    }
    if (folded.op === "add" && inner === other && smallConstant(addend) === -1) {
      return selection.compute("blsr", size, result, selection.register(other));
    }
  }
  return selectCommutative(selection, "and", value, result);
}

/** Uses `lea` where it does the work of several instructions. The allocator makes one of a plain `add` if it helps. */
export function selectAddition(selection: Selection, value: Value, result: Virtual): void {
  const operands = inFoldingOrder(selection, value);
  const sum = sumOf(selection, operands[0], smallConstant(operands[1]) ?? operands[1], false);
  const isFromFixedPlace =
    sum.base?.op === "slot" ||
    sum.base?.op === "taskAddress" ||
    (sum.base?.op === "address" && sum.index === undefined);
  if (sum.scale > 1 || (sum.index !== undefined && sum.displacement !== 0) || isFromFixedPlace) {
    selection.compute("lea", sizeOf(value.type), result, addressFor(selection, sum));
  } else {
    selectCommutative(selection, "add", value, result);
  }
}

function isPowerOfTwo(number: number): boolean {
  return (number & (number - 1)) === 0;
}

/** The register of the other half of a product, if that is wanted too. One instruction then gives both. */
function otherHalfOf(selection: Selection, half: Value): Virtual | undefined {
  const other = selection.otherHalves.get(half);
  return other && selection.wanted(other);
}

export function selectMultiplication(selection: Selection, value: Value, result: Virtual): void {
  if (otherHalfOf(selection, value) !== undefined) return;
  const [left, right] = inFoldingOrder(selection, value);
  const size = sizeOf(value.type);
  const factor = smallConstant(right);
  if (factor === undefined) {
    selectCommutative(selection, "imul", value, result);
  } else if (selfScaleOf(value) > 1) {
    const sum = { base: left, index: left, scale: selfScaleOf(value), displacement: 0 };
    selection.compute("lea", size, result, addressFor(selection, sum));
  } else if (
    selection.block.loop !== undefined &&
    factor > 2 &&
    (isPowerOfTwo(factor + 1) || isPowerOfTwo(factor - 1))
  ) {
    // A cycle sooner than a product, which counts where a hash is carried from one iteration to the next.
    const operand = selection.register(left);
    const count = immediate(Math.round(Math.log2(factor)));
    const shifted = selection.update("shl", size, selection.temporary(value.type), operand, count);
    selection.update(isPowerOfTwo(factor + 1) ? "sub" : "add", size, result, shifted, operand);
  } else {
    selection.compute("imul", size, result, registerOrMemory(selection, left), immediate(factor));
  }
}

export function selectShift(
  selection: Selection,
  op: "shl" | "shr" | "sar" | "rol",
  value: Value,
  result: Virtual,
): void {
  const [shifted, count] = value.args;
  const size = sizeOf(value.type);
  const countMask = size * 8 - 1;
  const constant = smallConstant(count);
  if (constant === 1 && op === "shl") {
    selection.update("add", size, result, selection.register(shifted), selection.register(shifted));
    return;
  }
  if (constant !== undefined) {
    selection.update(op, size, result, selection.register(shifted), immediate(constant & countMask));
    return;
  }
  const by = selection.register(unmaskedCount(count, countMask));
  if (op !== "rol" && hasLevel(selection.program.target, "x86-64-v3")) {
    selection.compute(`${op}x`, size, result, selection.register(shifted), by);
    return;
  }
  selection.update(op, size, result, selection.register(shifted), RCX);
  selection.constrain([{ value: by, place: RCX }]);
}

export function selectHighProduct(selection: Selection, value: Value, result: Virtual): void {
  const [left, right] = inFoldingOrder(selection, value);
  const [inRax, other] = right.op === "const" ? [right, left] : [left, right];
  selection.emit(value.op === "smulh" ? "imul" : "mul", sizeOf(value.type), registerOrMemory(selection, other));
  const low = otherHalfOf(selection, value);
  const outputs = [{ value: result, place: RDX }, ...(low === undefined ? [] : [{ value: low, place: RAX }])];
  selection.constrain([{ value: selection.register(inRax), place: RAX }], WIDE_RESULT, outputs);
}

function mayBeMinusOne(divisor: Value): boolean {
  if (divisor.op === "const") return divisor.aux === -1n;
  return divisor.op !== "zext" && divisor.op !== "zext8" && divisor.op !== "zext16";
}

export function selectDivision(selection: Selection, value: Value, result: Virtual): void {
  const [dividend, divisor] = value.args;
  const size = sizeOf(value.type);
  const isSigned = value.op === "sdiv" || value.op === "srem";
  const op = !isSigned ? "div" : mayBeMinusOne(divisor) ? "guardedDivide" : "idiv";
  const widen = isSigned ? instruction(size === 4 ? "cdq" : "cqo", 0) : instruction("xor", 4, RDX, RDX);
  const place = value.op === "sdiv" || value.op === "udiv" ? RAX : RDX;
  const inputs = [{ value: selection.register(dividend), place: RAX }];
  selection.emit(op, size, selection.register(divisor));
  selection.constrain(inputs, WIDE_RESULT, [{ value: result, place }], [widen]);
}
