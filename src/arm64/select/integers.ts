/** Selects arithmetic on integers. */

import type { Value } from "../../ir/ir.js";
import { immediate } from "../../machine/code.js";
import type { Immediate } from "../../machine/instruction.js";
import { unmaskedCount } from "../../machine/select/patterns.js";
import { sizeOf, smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { arithmeticBits, bitField, bitmaskBits, modifier, unsignedAt } from "../immediates.js";
import type { Selection } from "../steps.js";
import {
  constantOf,
  extensionOf,
  fixedPlace,
  lastOperands,
  registerOrZero,
  shiftCountOf,
  shouldSwap,
} from "./operands.js";

/** By operation, its instruction, and the one that takes the complement of its last operand. */
const LOGICAL = { and: ["and", "bic"], or: ["orr", "orn"], xor: ["eor", "eon"] } as const;
const SHIFT_MNEMONICS = { shl: "lsl", shr: "lsr", sar: "asr" } as const;

/** The `n` for which a product is `x + (x << n)`, if there is one. */
function selfShiftOf(product: Value): number | undefined {
  const shift = Math.log2((smallConstant(product.args[1]) ?? 0) - 1);
  return Number.isInteger(shift) ? shift : undefined;
}

function isFoldableProduct(selection: Selection, value: Value): boolean {
  return value.op === "mul" && selfShiftOf(value) === undefined && selection.canFold(value);
}

/** `add`, `offset` or `sub`. */
export function selectAddition(selection: Selection, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const subtracts = value.op === "sub";
  const swaps =
    !subtracts &&
    !isFoldableProduct(selection, value.args[1]) &&
    (shouldSwap(selection, value.args, true) ||
      (value.args[1].op !== "const" && isFoldableProduct(selection, value.args[0])));
  const [left, right] = swaps ? value.args.toReversed() : value.args;
  const constant = smallConstant(right);
  if (constant !== undefined) {
    const addend = subtracts ? -constant : constant;
    const place = fixedPlace(selection, left, addend);
    if (place !== undefined) return selection.compute("addressOf", 8, result, place);
    const magnitude = immediate(Math.abs(addend));
    if (arithmeticBits(magnitude.value) !== undefined) {
      return selection.compute(addend < 0 ? "sub" : "add", size, result, selection.register(left), magnitude);
    }
  }
  if (isFoldableProduct(selection, right)) {
    const [first, second] = right.args.map((factor) => selection.register(factor));
    return selection.compute(subtracts ? "msub" : "madd", size, result, first, second, registerOrZero(selection, left));
  }
  return selection.compute(
    subtracts ? "sub" : "add",
    size,
    result,
    selection.register(left),
    ...lastOperands(selection, right, true),
  );
}

export function selectMultiplication(selection: Selection, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const left = selection.register(value.args[0]);
  const shift = selfShiftOf(value);
  if (shift !== undefined) return selection.compute("add", size, result, left, left, modifier("lsl", shift));
  return selection.compute("mul", size, result, left, selection.register(value.args[1]));
}

export function selectHighProduct(selection: Selection, op: "smulh" | "umulh", value: Value, result: Virtual): unknown {
  const [left, right] = value.args.map((factor) => selection.register(factor));
  if (value.type === "i64") return selection.compute(op, 8, result, left, right);
  const product = selection.compute(op === "smulh" ? "smull" : "umull", 8, selection.temporary("i64"), left, right);
  return selection.compute("lsr", 8, result, product, immediate(32));
}

/** Division never traps here, and the least value over -1 wraps as the IR wants. */
export function selectDivision(selection: Selection, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const [dividend, divisor] = value.args.map((operand) => selection.register(operand));
  const op = value.op === "sdiv" || value.op === "srem" ? "sdiv" : "udiv";
  if (value.op === op) return selection.compute(op, size, result, dividend, divisor);
  const quotient = selection.compute(op, size, selection.temporary(value.type), dividend, divisor);
  return selection.compute("msub", size, result, quotient, divisor, dividend);
}

export function selectLogical(selection: Selection, op: keyof typeof LOGICAL, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const [plain, complementing] = LOGICAL[op];
  const isComplement = (operand: Value): boolean => operand.op === "not" && selection.canFold(operand);
  const swaps =
    shouldSwap(selection, value.args, false) || (value.args[1].op !== "const" && isComplement(value.args[0]));
  const [left, right] = swaps ? value.args.toReversed() : value.args;
  const mask = constantOf(right);
  if (mask !== undefined && bitmaskBits(mask, size) !== undefined) {
    const field = op === "and" ? extractedField(selection, left, unsignedAt(size, mask)) : undefined;
    if (field !== undefined) return selection.compute("ubfx", size, result, selection.register(left.args[0]), field);
    return selection.compute(plain, size, result, selection.register(left), immediate(mask));
  }
  const [mnemonic, last] = isComplement(right) ? [complementing, right.args[0]] : [plain, right];
  return selection.compute(mnemonic, size, result, selection.register(left), ...lastOperands(selection, last, false));
}

/** The bits of `x` that `(x >> n) & mask` keeps, if the mask is a run of low ones. */
function extractedField(selection: Selection, shifted: Value, mask: bigint): Immediate | undefined {
  const lowest = shifted.op === "shr" || shifted.op === "sar" ? shiftCountOf(shifted) : undefined;
  if (lowest === undefined || (mask & (mask + 1n)) !== 0n || !selection.canFold(shifted)) return undefined;
  const width = mask.toString(2).length;
  return lowest + width <= sizeOf(shifted.type) * 8 ? bitField(lowest, width) : undefined;
}

export function selectShift(
  selection: Selection,
  op: keyof typeof SHIFT_MNEMONICS,
  value: Value,
  result: Virtual,
): unknown {
  const size = sizeOf(value.type);
  const [shifted, count] = value.args;
  const amount = shiftCountOf(value);
  const extension = op === "shl" && amount !== undefined && amount <= 32 ? extensionOf(selection, shifted) : undefined;
  if (extension !== undefined) {
    const mnemonic = extension === "sxtw" ? "sbfiz" : "ubfiz";
    return selection.compute(mnemonic, 8, result, selection.register(shifted.args[0]), bitField(amount ?? 0, 32));
  }
  const by = amount === undefined ? selection.register(unmaskedCount(count, size * 8 - 1)) : immediate(amount);
  return selection.compute(SHIFT_MNEMONICS[op], size, result, selection.register(shifted), by);
}

/** There is only a rotation to the right. */
export function selectRotation(selection: Selection, value: Value, result: Virtual): unknown {
  const size = sizeOf(value.type);
  const mask = size * 8 - 1;
  const amount = shiftCountOf(value);
  const by =
    amount === undefined
      ? selection.compute("neg", 4, selection.temporary("i32"), selection.register(unmaskedCount(value.args[1], mask)))
      : immediate(-amount & mask);
  return selection.compute("ror", size, result, selection.register(value.args[0]), by);
}

/** Only NEON counts bits. A move into its register clears the rest of that. */
export function selectOnes(selection: Selection, { type, args }: Value, result: Virtual): void {
  const bits = selection.compute("fmov", sizeOf(type), selection.temporary("v128"), selection.register(args[0]));
  const counts = selection.compute("vcnt", 1, selection.temporary("v128"), bits);
  selection.compute("fmov", 4, result, selection.compute("vaddv", 1, selection.temporary("v128"), counts));
}
