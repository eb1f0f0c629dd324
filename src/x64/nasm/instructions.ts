import type { Memory, Operand, Size } from "../../machine/instruction.js";
import type { Names } from "../../machine/object/assembly.js";
import { NO_REGISTER, type Register } from "../../machine/registers.js";
import { present, unreachable } from "../../source/invariant.js";
import { CONDITIONS } from "../conditions.js";
import { CACHE_LINE, isShortJump } from "../encode/measure.js";
import { FORMS, type Instruction, type Mnemonic, XMM0 } from "../instruction.js";

/** How the text around an instruction spells what it refers to. */

type Op = Instruction["op"];

const LOW_REGISTERS = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"];
const SIZE_SUFFIXES = { 0: "", 1: "b", 2: "w", 4: "d", 8: "", 16: "", 32: "" };
const SIZE_KEYWORDS = { 0: "", 1: "byte ", 2: "word ", 4: "dword ", 8: "qword ", 16: "", 32: "" };

const MNEMONICS: Partial<Record<Op, string>> = {
  movzx8: "movzx",
  movzx16: "movzx",
  movsx8: "movsx",
  movsx16: "movsx",
  xchgMemory: "xchg",
};
const CONDITIONAL_STEMS: Partial<Record<Op, string>> = { jcc: "j", setcc: "set", cmovcc: "cmov" };

/** Where the second operand is not of the instruction's size. Memory of size 0 takes the size that the mnemonic implies. */
const SOURCE_SIZES: Partial<Record<Op, Size>> = {
  movzx8: 1,
  movsx8: 1,
  movzx16: 2,
  movsx16: 2,
  movsxd: 4,
  shl: 1,
  shr: 1,
  sar: 1,
  rol: 1,
  lea: 0,
  cvttss2si: 0,
  cvttsd2si: 0,
  vcvttss2si: 0,
  vcvttsd2si: 0,
};

/** `length` is the instruction's measured length, which tells a short jump from a near one. */
export function printInstruction(instruction: Instruction, length: number, names: Names): string {
  const { op, size, a, b, c, d } = instruction;
  if (a === undefined) return `    ${op}`;
  if (op === "align") return `    align ${CACHE_LINE}`;
  if (op === "label") return `${printOperand(a, size, names)}:`;
  if (op === "distance") {
    return `    dd ${printOperand(a, size, names)} - ${printOperand(present(b, "a jump table's base"), size, names)}`;
  }

  const stem = CONDITIONAL_STEMS[op];
  const mnemonic = stem === undefined ? (MNEMONICS[op] ?? op) : stem + CONDITIONS[instruction.condition];
  const operands = [a, b, c, d].flatMap((operand, index) => {
    if (operand === undefined) return [];
    const text = printOperand(operand, sizeAt(op, size, index), names);
    return index > 0 && typeof operand === "object" && operand.kind === "label" ? `[rel ${text}]` : text;
  });
  return `    ${mnemonic} ${reachOf(instruction, length)}${operands.join(", ")}`;
}

function sizeAt(op: Mnemonic, size: Size, index: number): Size {
  if (size === 32) return FORMS[op].shapes[0][index] === "h" ? 0 : size;
  return index === 1 ? (SOURCE_SIZES[op] ?? size) : size;
}

/** Left to choose, NASM takes time quadratic in the number of jumps. */
function reachOf(instruction: Instruction, length: number): string {
  const { op, a } = instruction;
  if ((op !== "jmp" && op !== "jcc") || typeof a !== "object" || a.kind === "memory") return "";
  return isShortJump(instruction, length) ? "short " : "near ";
}

function printOperand(operand: Operand, size: Size, names: Names): string {
  if (typeof operand === "number") return printRegister(operand, size);
  switch (operand.kind) {
    case "immediate":
      return printNumber(operand.value);
    case "memory":
      return `${SIZE_KEYWORDS[size]}[${printAddress(operand, names)}]`;
    case "label":
      return names.label(operand);
    case "function":
      return names.symbol(operand) + (operand.linkage === "external" ? " wrt ..plt" : "");
    default:
      return unreachable(operand);
  }
}

function printRegister(register: Register, size: Size): string {
  if (register >= XMM0) return `${size === 32 ? "y" : "x"}mm${register - XMM0}`;
  if (register >= LOW_REGISTERS.length) return `r${register}${SIZE_SUFFIXES[size]}`;
  const name = LOW_REGISTERS[register];
  if (size === 1) return `${name.replace("x", "")}l`;
  return size === 2 ? name : `${size === 4 ? "e" : "r"}${name}`;
}

/** What does not fit in 32 bits is mostly a mask or the bits of a float. */
function printNumber(value: number | bigint): string {
  return typeof value === "number" ? String(value) : `0x${BigInt.asUintN(64, value).toString(16)}`;
}

function printAddress({ base, index, scale, displacement, symbol }: Memory, names: Names): string {
  const offset = displacement === 0 ? "" : ` ${displacement < 0 ? "-" : "+"} ${Math.abs(displacement)}`;
  if (symbol !== undefined) {
    const isExternal = symbol.kind === "function" && symbol.linkage === "external";
    return `rel ${names.symbol(symbol)}${offset}${isExternal ? " wrt ..got" : ""}`;
  }
  if (index === NO_REGISTER) return printRegister(base, 8) + offset;
  const scaled = printRegister(index, 8) + (scale === 1 ? "" : `*${scale}`);
  return (base === NO_REGISTER ? scaled : `${printRegister(base, 8)} + ${scaled}`) + offset;
}
