/** Folds values into the operands of the instructions that use them: constants, shifts, extensions and addresses. */

import type { Value } from "../../ir/ir.js";
import { immediate, memoryOf } from "../../machine/code.js";
import type { Immediate, Memory, Scale, Size } from "../../machine/instruction.js";
import { isAddition } from "../../machine/select/patterns.js";
import { isExternal, isFixedAddress, sizeOf, smallConstant } from "../../machine/select/selection.js";
import type { Address, Source } from "../../machine/steps.js";
import { fitsOffset, isAlignedIn } from "../encode/addresses.js";
import { type Modifier, modifier, ZERO } from "../immediates.js";
import type { Selection } from "../steps.js";

/** Bounds the work on a chain of additions. */
const MAX_TERMS = 4;
/** Leaves room for the distance to a symbol. */
const MAX_DISPLACEMENT = 2 ** 24;
/** A shift left by up to this much costs an addition nothing, and can follow an extension. */
const FREE_SHIFT = 4;
const SHIFTS: Readonly<Partial<Record<Value["op"], Modifier>>> = { shl: "lsl", shr: "lsr", sar: "asr" };

/** A value as the last operand of an instruction, which shifts or extends it on the way in. */
export interface Modified {
  readonly value: Value;
  readonly kind: Modifier;
  readonly amount: number;
}

export function isZero(value: Value): boolean {
  return value.op === "const" ? value.aux === 0n : value.op === "fconst" && Object.is(value.aux, 0);
}

export function registerOrZero(selection: Selection, value: Value): Source {
  return value.op === "const" && isZero(value) ? ZERO : selection.register(value);
}

export function constantOf(value: Value): Immediate["value"] | undefined {
  return value.op === "const" ? immediate(value.aux).value : undefined;
}

/** The count of a shift, if it is a constant. */
export function shiftCountOf({ args, type }: Value): number | undefined {
  const count = smallConstant(args[1]);
  return count === undefined ? undefined : count & (sizeOf(type) * 8 - 1);
}

/** The extension from 32 bits that a value is, if a user should do it. One that takes no instruction is left alone. */
export function extensionOf(selection: Selection, value: Value): "sxtw" | "uxtw" | undefined {
  if (value.op !== "sext" && (value.op !== "zext" || selection.isClean(value.args[0]))) return undefined;
  if (value.args[0].op === "const" || !selection.canFoldConstant(value, true)) return undefined;
  return value.op === "sext" ? "sxtw" : "uxtw";
}

/** The shift or extension that a value is, if a user should do it. Only additions and comparisons can extend. */
export function modifiedFrom(selection: Selection, value: Value, canExtend: boolean): Modified | undefined {
  const shift = SHIFTS[value.op];
  const amount = shift && shiftCountOf(value);
  if (shift === undefined || amount === undefined) {
    const kind = canExtend ? extensionOf(selection, value) : undefined;
    return kind && { value: value.args[0], kind, amount: 0 };
  }
  const isFree = canExtend && shift === "lsl" && amount <= FREE_SHIFT;
  if (!selection.canFold(value, isFree)) return undefined;
  const [shifted] = value.args;
  const kind = isFree ? extensionOf(selection, shifted) : undefined;
  return kind === undefined ? { value: shifted, kind: shift, amount } : { value: shifted.args[0], kind, amount };
}

/** The last one or two operands of an instruction: a register, and perhaps what is done to it. */
export function lastOperands(selection: Selection, value: Value, canExtend: boolean): [Source, Source?] {
  const modified = modifiedFrom(selection, value, canExtend);
  if (modified === undefined) return [selection.register(value)];
  return [selection.register(modified.value), modifier(modified.kind, modified.amount)];
}

/** Whether two operands that may change places should, so that the one that can be folded comes last. */
export function shouldSwap(selection: Selection, [left, right]: readonly Value[], canExtend: boolean): boolean {
  if (right.op === "const" || left.op === "const") return right.op !== "const";
  return (
    modifiedFrom(selection, right, canExtend) === undefined && modifiedFrom(selection, left, canExtend) !== undefined
  );
}

/** The place `displacement` bytes into a slot, task data or a symbol, if `base` is the address of one. */
export function fixedPlace(selection: Selection, base: Value, displacement: number): Memory | undefined {
  if (Math.abs(displacement) > MAX_DISPLACEMENT) return undefined;
  if (base.op === "slot") return selection.graph.frame.at(selection.offsetOf(base) + displacement);
  if (base.op === "taskAddress") return selection.taskDataAt(base.aux + displacement);
  return base.op === "address" && !isExternal(base) ? memoryOf(base.aux, displacement) : undefined;
}

/** The operand for an access of `size` bytes at `address + offset`. */
export function accessed(selection: Selection, address: Value, offset: number, size: Size): Address | Memory {
  let base = address;
  let displacement = offset;
  for (let count = 0; count < MAX_TERMS && isAddition(base); count++) {
    const addend = smallConstant(base.args[1]);
    if (addend === undefined) break;
    const isFixed = isFixedAddress(base.args[0]);
    if (!isFixed && !(fitsOffset(displacement + addend, size) && selection.canFoldConstant(base, true))) break;
    displacement += addend;
    base = base.args[0];
  }
  const fixed = fixedPlace(selection, base, displacement);
  if (fixed !== undefined && (fixed.symbol === undefined || isAlignedIn(fixed.symbol, displacement, size)))
    return fixed;
  const isSum = displacement === 0 && isAddition(base) && selection.canFold(base, true);
  return (
    (isSum ? indexed(selection, base, size) : undefined) ?? {
      kind: "address",
      base: selection.register(base),
      index: undefined,
      scale: 1,
      displacement,
      mode: "plain",
    }
  );
}

/** An index may be extended, and scaled by the size of the access alone. */
function indexed(selection: Selection, { args }: Value, size: Size): Address | undefined {
  const [base, term] = shouldSwap(selection, args, true) ? args.toReversed() : args;
  const { value, kind, amount } = modifiedFrom(selection, term, true) ?? { value: term, kind: "lsl", amount: 0 };
  if (kind === "lsr" || kind === "asr" || (amount !== 0 && 2 ** amount !== size)) return undefined;
  const mode = kind === "lsl" ? "plain" : kind === "sxtw" ? "signedIndex" : "unsignedIndex";
  const scale = amount === 0 ? 1 : (size as Scale);
  return {
    kind: "address",
    base: selection.register(base),
    index: selection.register(value),
    scale,
    displacement: 0,
    mode,
  };
}

/** For the instructions whose address is only a register. */
export function pointedTo(selection: Selection, address: Value): Address {
  const base = selection.register(address);
  return { kind: "address", base, index: undefined, scale: 1, displacement: 0, mode: "plain" };
}
