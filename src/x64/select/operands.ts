/** Folds values into the operands of the instructions that use them: immediates, loads and addressing modes. */

import type { Value, ValueOf } from "../../ir/ir.js";
import { fitsInt32, immediate, memoryAt, memoryOf } from "../../machine/code.js";
import type { Memory, Scale } from "../../machine/instruction.js";
import { NO_REGISTER } from "../../machine/registers.js";
import { isAddition } from "../../machine/select/patterns.js";
import { isExternal, isFixedAddress, smallConstant } from "../../machine/select/selection.js";
import type { Address, Source } from "../../machine/steps.js";
import { RSP } from "../instruction.js";
import type { Selection } from "../steps.js";

/** Leaves room for the distance to a symbol, or for an offset in the frame. */
const MAX_DISPLACEMENT = 2 ** 28;
/** Bounds the work on a chain of additions. */
const MAX_TERMS = 4;

/** `base + index * scale + displacement`. */
export interface Sum {
  base: Value | undefined;
  index: Value | undefined;
  scale: Scale;
  displacement: number;
}

function scaleOf(value: Value): Scale {
  const count = value.op === "shl" ? smallConstant(value.args[1]) : undefined;
  return count === 1 ? 2 : count === 2 ? 4 : count === 3 ? 8 : 1;
}

/** The scale at which a product is `x + x * scale`, or else 1. */
export function selfScaleOf(value: Value): Scale {
  const factor = value.op === "mul" ? smallConstant(value.args[1]) : undefined;
  return factor === 3 ? 2 : factor === 5 ? 4 : factor === 9 ? 8 : 1;
}

/** Moves constant addends of `term * scale` into the sum's displacement, and returns the rest of the term. */
function peelConstants(selection: Selection, sum: Sum, term: Value, scale: Scale, foldsShared: boolean): Value {
  let rest = term;
  for (let count = 0; count < MAX_TERMS && isAddition(rest); count++) {
    const addend = smallConstant(rest.args[1]);
    if (addend === undefined || Math.abs(sum.displacement + addend * scale) > MAX_DISPLACEMENT) break;
    if (!isFixedAddress(rest.args[0]) && !selection.canFoldConstant(rest, foldsShared)) break;
    sum.displacement += addend * scale;
    rest = rest.args[0];
  }
  return rest;
}

/** Takes `left + right` apart as far as one addressing mode goes. */
export function sumOf(selection: Selection, left: Value, right: Value | number, foldsShared: boolean): Sum {
  const sum: Sum = { base: undefined, index: undefined, scale: 1, displacement: typeof right === "number" ? right : 0 };
  let base = peelConstants(selection, sum, left, 1, foldsShared);
  let index = typeof right === "number" ? undefined : right;
  if (index === undefined && isAddition(base) && base.args[1].op !== "const" && selection.canFold(base, foldsShared)) {
    index = base.args[1];
    base = peelConstants(selection, sum, base.args[0], 1, foldsShared);
  }
  if (index !== undefined) index = peelConstants(selection, sum, index, 1, foldsShared);
  const isBaseScaled = scaleOf(base) > 1 && selection.canFoldConstant(base, foldsShared);
  const isIndexScaled = index !== undefined && scaleOf(index) > 1 && selection.canFoldConstant(index, foldsShared);
  const swaps = isBaseScaled && !isIndexScaled;
  sum.base = swaps ? index : base;
  sum.index = swaps ? base : index;
  if (sum.index !== undefined && (isBaseScaled || isIndexScaled)) {
    sum.scale = scaleOf(sum.index);
    sum.index = peelConstants(selection, sum, sum.index.args[0], sum.scale, foldsShared);
  } else if (index === undefined && selfScaleOf(base) > 1 && selection.canFold(base)) {
    sum.scale = selfScaleOf(base);
    sum.base = sum.index = base.args[0];
  }
  return sum;
}

export function addressFor(selection: Selection, { base, index, scale, displacement }: Sum): Address | Memory {
  const isNear = Math.abs(displacement) <= MAX_DISPLACEMENT;
  if (base?.op === "address" && index === undefined && isNear && !isExternal(base)) {
    return memoryOf(base.aux, displacement);
  }
  const indexRegister = index && selection.register(index);
  if ((base?.op === "slot" || base?.op === "taskAddress") && isNear) {
    const start = base.op === "slot" ? RSP : selection.program.convention.taskData;
    const offset = displacement + (base.op === "slot" ? selection.offsetOf(base) : base.aux);
    if (indexRegister === undefined) return memoryAt(start, offset);
    return { kind: "address", base: start, index: indexRegister, scale, displacement: offset, mode: "plain" };
  }
  const baseRegister = base === undefined ? NO_REGISTER : selection.register(base);
  return { kind: "address", base: baseRegister, index: indexRegister, scale, displacement, mode: "plain" };
}

/** The place of an access, or so many bytes into it. */
export function accessed(selection: Selection, access: ValueOf<"load"> | ValueOf<"store">, into = 0): Address | Memory {
  const offset = access.aux.offset + into;
  if (fitsInt32(offset)) return addressFor(selection, sumOf(selection, access.args[0], offset, true));
  const index = selection.temporary("i64", immediate(offset));
  return { kind: "address", base: selection.register(access.args[0]), index, scale: 1, displacement: 0, mode: "plain" };
}

/** Whether the value is a load of its type's full width that its user can do. */
export function isFoldableLoad(selection: Selection, value: Value): value is ValueOf<"load"> {
  return value.op === "load" && value.aux.cell === value.type && selection.canMoveLoadHere(value);
}

export function registerOrMemory(selection: Selection, value: Value): Source {
  return isFoldableLoad(selection, value) ? accessed(selection, value) : selection.register(value);
}

export function registerOrImmediate(selection: Selection, value: Value): Source {
  const constant = smallConstant(value);
  return constant === undefined ? selection.register(value) : immediate(constant);
}

export function anyOperand(selection: Selection, value: Value): Source {
  return value.op === "const" ? registerOrImmediate(selection, value) : registerOrMemory(selection, value);
}

/** The operands of a commutative operation, with the one that can be folded second. */
export function inFoldingOrder(selection: Selection, value: Value): readonly Value[] {
  const { args } = value;
  const isConstant = (operand: Value): boolean => operand.op === "const" || operand.op === "fconst";
  const swaps = !isConstant(args[1]) && (isConstant(args[0]) || isFoldableLoad(selection, args[0]));
  return swaps ? [args[1], args[0]] : args;
}
