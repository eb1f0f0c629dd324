/** The addressing modes of ARM64, and the two halves in which code reaches a symbol: its page, and its place there. */

import type { Data, Func } from "../../ir/ir.js";
import type { AddressMode, Memory, Operand, Size } from "../../machine/instruction.js";
import type { Names } from "../../machine/object/assembly.js";
import type { RelocationType } from "../../machine/object/relocation.js";
import { NO_REGISTER } from "../../machine/registers.js";
import { type Field, fitsSigned, generalName, M, N } from "./fields.js";
import { ADD_OFFSET, accessOffset, GOT_OFFSET, GOT_PAGE, PAGE } from "./relocations.js";

const INDEXING: Readonly<Partial<Record<AddressMode, { readonly option: number; readonly name: string }>>> = {
  plain: { option: 3, name: "lsl" },
  unsignedIndex: { option: 2, name: "uxtw" },
  signedIndex: { option: 6, name: "sxtw" },
};

export function isMemory(operand: Operand | undefined): operand is Memory {
  return typeof operand === "object" && operand.kind === "memory";
}

export function isExternalFunction(symbol: Func | Data): boolean {
  return symbol.kind === "function" && symbol.linkage === "external";
}

function isScaledOffset(offset: number, size: Size): boolean {
  return offset >= 0 && offset % size === 0 && offset / size < 4096;
}

/** Whether one load or store of `size` bytes can add this to its base. */
export function fitsOffset(offset: number, size: Size): boolean {
  return isScaledOffset(offset, size) || fitsSigned(offset, 9);
}

export function fitsPairOffset(offset: number, size: Size): boolean {
  return offset % size === 0 && fitsSigned(offset / size, 7);
}

/** Whether a load or store can add a symbol's place in its page by itself, which takes an aligned address. */
export function isAlignedIn(symbol: Func | Data, displacement: number, size: Size): boolean {
  if (isExternalFunction(symbol)) return size === 8 && displacement === 0;
  return symbol.kind === "data" && symbol.align >= size && displacement % size === 0;
}

function printSymbol({ displacement }: Memory, symbol: Func | Data, names: Names): string {
  return names.symbol(symbol) + (displacement === 0 ? "" : `${displacement > 0 ? "+" : ""}${displacement}`);
}

function printAddress(memory: Memory, _: Size, names: Names): string {
  const { index, scale, displacement, symbol, mode } = memory;
  const base = generalName(memory.base, 8);
  if (symbol !== undefined)
    return `[${base}, ${isExternalFunction(symbol) ? ":got_lo12:" : ":lo12:"}${printSymbol(memory, symbol, names)}]`;
  if (mode === "preIndexed") return `[${base}, #${displacement}]!`;
  if (mode === "postIndexed") return `[${base}], #${displacement}`;
  if (index === NO_REGISTER) return displacement === 0 ? `[${base}]` : `[${base}, #${displacement}]`;
  const extension = mode === "plain" && scale === 1 ? "" : `, ${INDEXING[mode]?.name}`;
  return `[${base}, ${generalName(index, mode === "plain" ? 8 : 4)}${extension}${scale === 1 ? "" : ` #${Math.log2(scale)}`}]`;
}

export const ADDRESS: Field<Memory> = {
  accepts(operand, size) {
    if (!isMemory(operand) || operand.base === NO_REGISTER) return false;
    const { index, scale, displacement, symbol, mode } = operand;
    if (symbol !== undefined) return isAlignedIn(symbol, displacement, size);
    if (index !== NO_REGISTER) return displacement === 0 && (scale === 1 || scale === size);
    return mode === "plain" ? fitsOffset(displacement, size) : fitsSigned(displacement, 9);
  },
  encode({ base, index, scale, displacement, symbol, mode }, size, site) {
    const bits = base << N;
    const scaledOffset = 0x01000000;
    if (symbol !== undefined) {
      site.relocate(isExternalFunction(symbol) ? GOT_OFFSET : accessOffset(size), symbol, displacement);
      return bits | scaledOffset;
    }
    if (index !== NO_REGISTER)
      return bits | 0x200800 | (index << M) | ((INDEXING[mode]?.option ?? 0) << 13) | (Number(scale > 1) << 12);
    if (mode === "plain" && isScaledOffset(displacement, size))
      return bits | scaledOffset | ((displacement / size) << 10);
    return bits | ((displacement & 0x1ff) << 12) | (mode === "preIndexed" ? 0xc00 : mode === "postIndexed" ? 0x400 : 0);
  },
  print: printAddress,
};

/** An ordered or exclusive access takes no offset. */
export const BASE_ADDRESS: Field<Memory> = {
  accepts: (operand) =>
    isMemory(operand) &&
    operand.symbol === undefined &&
    operand.index === NO_REGISTER &&
    operand.displacement === 0 &&
    operand.mode === "plain",
  encode: ({ base }) => base << N,
  print: printAddress,
};

export const PAIR_ADDRESS: Field<Memory> = {
  accepts: (operand, size) =>
    isMemory(operand) &&
    operand.symbol === undefined &&
    operand.index === NO_REGISTER &&
    fitsPairOffset(operand.displacement, size),
  encode: ({ base, displacement, mode }, size) =>
    (base << N) |
    (((displacement / size) & 0x7f) << 15) |
    ((mode === "preIndexed" ? 3 : mode === "postIndexed" ? 1 : 2) << 23),
  print: printAddress,
};

function symbolPart(
  isExternal: boolean,
  type: RelocationType,
  prefix: string,
): Field<Memory & { symbol: Func | Data }> {
  return {
    accepts: (operand) =>
      isMemory(operand) &&
      operand.base === NO_REGISTER &&
      operand.symbol !== undefined &&
      isExternalFunction(operand.symbol) === isExternal,
    encode({ symbol, displacement }, _, site) {
      site.relocate(type, symbol, displacement);
      return 0;
    },
    print: (memory, _, names) => prefix + printSymbol(memory, memory.symbol, names),
  };
}

export const SYMBOL_PAGE = symbolPart(false, PAGE, "");
export const SYMBOL_OFFSET = symbolPart(false, ADD_OFFSET, ":lo12:");
export const SLOT_PAGE = symbolPart(true, GOT_PAGE, ":got:");
