/** The bytes of each instruction. Where there are several encodings, this picks the one that NASM does: the shortest. */

import type { Size } from "../../machine/instruction.js";
import { type Instruction, type Mnemonic, RAX } from "../instruction.js";
import { type Encoder, isImmediate, label, place, register, smallImmediate } from "./encoder.js";
import { type CodeWriter, fitsInByte, type Opcode, rexForByte } from "./operands.js";
import { SSE_AND_VEX_ENCODERS } from "./vex.js";

/** For instructions that work on 64 bits without being told to. */
const DEFAULT_SIZE = 0;

/** Many opcodes come in pairs: an even one for bytes, and the next for all wider operands. */
function sized(byteOpcode: Opcode, size: Size): Opcode {
  return size === 1 ? byteOpcode : byteOpcode + 1;
}

/** Between a register and a register or memory. The pair of opcodes that load follows the pair that store. */
function eitherWay(out: CodeWriter, storing: Opcode, { size, a, b }: Instruction): void {
  const isStore = typeof b === "number";
  const field = isStore ? b : register(a);
  const opcode = sized(isStore ? storing : storing + 2, size);
  out.opcodeWithOperands(opcode, size, field, place(isStore ? a : b), size === 1 ? rexForByte(field) : 0);
}

/** With a full immediate, for which the accumulator has a shorter opcode of its own. */
function withImmediate(out: CodeWriter, onAccumulator: Opcode, general: Opcode, digit: number, i: Instruction): void {
  if (i.a === RAX) out.opcode(sized(onAccumulator, i.size), i.size);
  else out.opcodeWithOperands(sized(general, i.size), i.size, digit, place(i.a));
  out.immediate(i.size, smallImmediate(i.b));
}

function bare(opcode: Opcode, size: Size = 0): Encoder {
  return (out) => out.opcode(opcode, size);
}

function repeated(opcode: Opcode): Encoder {
  return (out) => {
    out.byte(0xf3);
    out.byte(opcode);
  };
}

function unary(opcode: Opcode, digit: number): Encoder {
  return (out, { size, a }) => out.opcodeWithOperands(opcode, size, digit, place(a));
}

/** Into the register `a`, from `b`. */
function load(opcode: Opcode): Encoder {
  return (out, { size, a, b }) => out.opcodeWithOperands(opcode, size, register(a), place(b));
}

/** From the register `b`, to `a`. */
function store(opcode: Opcode): Encoder {
  return (out, { size, a, b }) => out.opcodeWithOperands(opcode, size, register(b), place(a));
}

function loadByte(opcode: Opcode): Encoder {
  return (out, { size, a, b }) => out.opcodeWithOperands(opcode, size, register(a), place(b), rexForByte(place(b)));
}

function arithmetic(digit: number): Encoder {
  return (out, instruction) => {
    const { size, a, b } = instruction;
    if (!isImmediate(b)) {
      eitherWay(out, digit << 3, instruction);
    } else if (size > 1 && fitsInByte(smallImmediate(b))) {
      out.opcodeWithOperands(0x83, size, digit, place(a));
      out.byte(smallImmediate(b));
    } else {
      withImmediate(out, (digit << 3) + 4, 0x80, digit, instruction);
    }
  };
}

function shift(digit: number): Encoder {
  return (out, { size, a, b }) => {
    if (!isImmediate(b)) {
      out.opcodeWithOperands(0xd3, size, digit, place(a));
    } else if (b.value === 1) {
      out.opcodeWithOperands(0xd1, size, digit, place(a));
    } else {
      out.opcodeWithOperands(0xc1, size, digit, place(a));
      out.byte(smallImmediate(b));
    }
  };
}

/** A call, or a jump in its near form. */
function transfer(direct: Opcode, digit: number): Encoder {
  return (out, { a }) => {
    if (typeof a === "object" && (a.kind === "function" || a.kind === "label")) {
      out.byte(direct);
      out.distanceTo(a);
    } else {
      out.opcodeWithOperands(0xff, DEFAULT_SIZE, digit, place(a));
    }
  };
}

function move(out: CodeWriter, instruction: Instruction): void {
  const { size, a, b } = instruction;
  if (!isImmediate(b)) {
    eitherWay(out, 0x88, instruction);
  } else if (typeof a !== "number" || (size === 8 && typeof b.value === "number" && b.value < 0)) {
    out.opcodeWithOperands(sized(0xc6, size), size, 0, place(a));
    out.immediate(size, smallImmediate(b));
  } else if (size === 8 && (b.value < 0 || b.value > 0xffff_ffff)) {
    out.opcodeWithRegister(0xb8, size, a);
    out.int64(b.value);
  } else {
    // Writing the low half of a register clears the high half.
    out.opcodeWithRegister(size === 1 ? 0xb0 : 0xb8, size === 8 ? 4 : size, a);
    out.immediate(size, Number(b.value));
  }
}

function exchange(out: CodeWriter, { size, a, b }: Instruction): void {
  if (a === RAX || b === RAX) out.opcodeWithRegister(0x90, size, register(a === RAX ? b : a));
  else out.opcodeWithOperands(0x87, size, register(a), register(b));
}

function push(out: CodeWriter, { a }: Instruction): void {
  if (typeof a === "number") {
    out.opcodeWithRegister(0x50, DEFAULT_SIZE, a);
  } else if (isImmediate(a)) {
    const isShort = fitsInByte(smallImmediate(a));
    out.byte(isShort ? 0x6a : 0x68);
    out.immediate(isShort ? 1 : 4, smallImmediate(a));
  } else {
    out.opcodeWithOperands(0xff, DEFAULT_SIZE, 6, place(a));
  }
}

function pop(out: CodeWriter, { a }: Instruction): void {
  if (typeof a === "number") out.opcodeWithRegister(0x58, DEFAULT_SIZE, a);
  else out.opcodeWithOperands(0x8f, DEFAULT_SIZE, 0, place(a));
}

function test(out: CodeWriter, instruction: Instruction): void {
  if (isImmediate(instruction.b)) withImmediate(out, 0xa8, 0xf6, 0, instruction);
  else eitherWay(out, 0x84, instruction);
}

function multiply(out: CodeWriter, { size, a, b, c }: Instruction): void {
  if (b === undefined) {
    out.opcodeWithOperands(0xf7, size, 5, place(a));
  } else if (c === undefined) {
    out.opcodeWithOperands(0x0faf, size, register(a), place(b));
  } else {
    const isShort = fitsInByte(smallImmediate(c));
    out.opcodeWithOperands(isShort ? 0x6b : 0x69, size, register(a), place(b));
    out.immediate(isShort ? 1 : size, smallImmediate(c));
  }
}

function testBit(out: CodeWriter, { size, a, b }: Instruction): void {
  if (isImmediate(b)) {
    out.opcodeWithOperands(0x0fba, size, 4, place(a));
    out.byte(smallImmediate(b));
  } else {
    out.opcodeWithOperands(0x0fa3, size, register(b), place(a));
  }
}

export const ENCODERS: Readonly<Record<Mnemonic, Encoder>> = {
  mov: move,
  movzx8: loadByte(0x0fb6),
  movzx16: load(0x0fb7),
  movsx8: loadByte(0x0fbe),
  movsx16: load(0x0fbf),
  movsxd: load(0x63),
  lea: load(0x8d),
  xchg: exchange,
  push,
  pop,

  add: arithmetic(0),
  or: arithmetic(1),
  adc: arithmetic(2),
  sbb: arithmetic(3),
  and: arithmetic(4),
  sub: arithmetic(5),
  xor: arithmetic(6),
  cmp: arithmetic(7),
  test,
  inc: unary(0xff, 0),
  dec: unary(0xff, 1),
  not: unary(0xf7, 2),
  neg: unary(0xf7, 3),
  mul: unary(0xf7, 4),
  imul: multiply,
  div: unary(0xf7, 6),
  idiv: unary(0xf7, 7),
  cdq: bare(0x99),
  cqo: bare(0x99, 8),
  rol: shift(0),
  shl: shift(4),
  shr: shift(5),
  sar: shift(7),
  bt: testBit,
  bsr: load(0x0fbd),
  tzcnt: load(0xf30fbc),
  lzcnt: load(0xf30fbd),
  popcnt: load(0xf30fb8),
  bswap: (out, { size, a }) => out.opcodeWithRegister(0x0fc8, size, register(a)),
  prefetcht0: unary(0x0f18, 1),

  setcc: (out, { size, a, condition }) => out.opcodeWithOperands(0x0f90 + condition, size, 0, place(a)),
  cmovcc: (out, { size, a, b, condition }) => out.opcodeWithOperands(0x0f40 + condition, size, register(a), place(b)),
  jcc: (out, { a, condition }) => {
    out.opcode(0x0f80 + condition, DEFAULT_SIZE);
    out.distanceTo(label(a));
  },
  jmp: transfer(0xe9, 4),
  call: transfer(0xe8, 2),
  ret: bare(0xc3),
  syscall: bare(0x0f05),
  ud2: bare(0x0f0b),
  "rep movsb": repeated(0xa4),
  "rep stosb": repeated(0xaa),

  xchgMemory: store(0x87),
  "lock xadd": store(0xf00fc1),
  "lock cmpxchg": store(0xf00fb1),
  pause: repeated(0x90),

  cpuid: bare(0x0fa2),
  xgetbv: (out) => out.append([0x0f, 0x01, 0xd0]),

  ...SSE_AND_VEX_ENCODERS,
};

/** The jump `jmp` or `jcc`, in two bytes. The distance counts from its end. */
export function encodeShortJump(out: CodeWriter, { op, condition }: Instruction, distance: number): void {
  out.byte(op === "jmp" ? 0xeb : 0x70 + condition);
  out.byte(distance);
}

/** The single instructions that do nothing, by their length. */
const NO_OPS: readonly (readonly number[])[] = [
  [],
  [0x90],
  [0x66, 0x90],
  [0x0f, 0x1f, 0x00],
  [0x0f, 0x1f, 0x40, 0x00],
  [0x0f, 0x1f, 0x44, 0x00, 0x00],
  [0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
  [0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
  [0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
];

export function encodePadding(out: CodeWriter, length: number): void {
  const longest = NO_OPS.length - 1;
  for (let left = length; left > 0; left -= longest) out.append(NO_OPS[Math.min(left, longest)]);
}
