/** The bytes of each instruction. Where there are several encodings, this picks the one that NASM does: the shortest. */

import type { Immediate, Label, Memory, Operand, Size } from "../../machine/instruction.js";
import type { Register } from "../../machine/registers.js";
import { type Instruction, type Mnemonic, RAX, XMM0 } from "../instruction.js";
import { type CodeWriter, fitsInByte, type Opcode, rexForByte } from "./operands.js";

type Encoder = (out: CodeWriter, instruction: Instruction) => void;

/** For instructions that work on 64 bits without being told to. */
const DEFAULT_SIZE = 0;

function misfit(expected: string): never {
  throw new Error(`an instruction has an operand that is not ${expected}`);
}

function register(operand: Operand | undefined): Register {
  return typeof operand === "number" ? operand : misfit("a register");
}

function place(operand: Operand | undefined): Register | Memory | Label {
  if (typeof operand === "number" || operand?.kind === "memory" || operand?.kind === "label") return operand;
  return misfit("a register or memory");
}

function isImmediate(operand: Operand | undefined): operand is Immediate {
  return typeof operand === "object" && operand.kind === "immediate";
}

function smallImmediate(operand: Operand | undefined): number {
  return isImmediate(operand) && typeof operand.value === "number" ? operand.value : misfit("a 32-bit immediate");
}

export function label(operand: Operand | undefined): Label {
  return typeof operand === "object" && operand.kind === "label" ? operand : misfit("a label");
}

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

/** The SSE register goes in the ModRM field, on whichever side it stands. */
function sseMove(into: Opcode, outOf: Opcode): Encoder {
  return (out, { size, a, b }) => {
    if (typeof a === "number" && a >= XMM0) out.opcodeWithOperands(into, size, a, place(b));
    else out.opcodeWithOperands(outOf, size, register(b), place(a));
  };
}

function sseWithCount(opcode: Opcode): Encoder {
  return (out, { size, a, b, c }) => {
    out.opcodeWithOperands(opcode, size, register(a), place(b));
    out.byte(smallImmediate(c));
  };
}

function packedShift(opcode: Opcode, digit: number): Encoder {
  return (out, { size, a, b }) => {
    out.opcodeWithOperands(opcode, size, digit, register(a));
    out.byte(smallImmediate(b));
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

  movss: sseMove(0xf30f10, 0xf30f11),
  movsd: sseMove(0xf20f10, 0xf20f11),
  movups: sseMove(0x0f10, 0x0f11),
  movaps: sseMove(0x0f28, 0x0f29),
  movd: sseMove(0x660f6e, 0x660f7e),
  movq: sseMove(0x660f6e, 0x660f7e),
  addss: load(0xf30f58),
  addsd: load(0xf20f58),
  subss: load(0xf30f5c),
  subsd: load(0xf20f5c),
  mulss: load(0xf30f59),
  mulsd: load(0xf20f59),
  divss: load(0xf30f5e),
  divsd: load(0xf20f5e),
  minss: load(0xf30f5d),
  minsd: load(0xf20f5d),
  maxss: load(0xf30f5f),
  maxsd: load(0xf20f5f),
  sqrtss: load(0xf30f51),
  sqrtsd: load(0xf20f51),
  ucomiss: load(0x0f2e),
  ucomisd: load(0x660f2e),
  cmpss: sseWithCount(0xf30fc2),
  cmpsd: sseWithCount(0xf20fc2),
  andps: load(0x0f54),
  andnps: load(0x0f55),
  orps: load(0x0f56),
  xorps: load(0x0f57),
  cvtss2sd: load(0xf30f5a),
  cvtsd2ss: load(0xf20f5a),
  cvtsi2ss: load(0xf30f2a),
  cvtsi2sd: load(0xf20f2a),
  cvttss2si: load(0xf30f2c),
  cvttsd2si: load(0xf20f2c),

  paddb: load(0x660ffc),
  paddw: load(0x660ffd),
  paddd: load(0x660ffe),
  paddq: load(0x660fd4),
  psubb: load(0x660ff8),
  psubw: load(0x660ff9),
  psubd: load(0x660ffa),
  psubq: load(0x660ffb),
  pmullw: load(0x660fd5),
  pmuludq: load(0x660ff4),
  pand: load(0x660fdb),
  pandn: load(0x660fdf),
  por: load(0x660feb),
  pxor: load(0x660fef),
  pcmpeqb: load(0x660f74),
  pcmpeqw: load(0x660f75),
  pcmpeqd: load(0x660f76),
  pcmpgtb: load(0x660f64),
  pcmpgtw: load(0x660f65),
  pcmpgtd: load(0x660f66),
  psadbw: load(0x660ff6),
  punpckldq: load(0x660f62),
  punpckhdq: load(0x660f6a),
  punpcklqdq: load(0x660f6c),
  addps: load(0x0f58),
  addpd: load(0x660f58),
  subps: load(0x0f5c),
  subpd: load(0x660f5c),
  mulps: load(0x0f59),
  mulpd: load(0x660f59),
  divps: load(0x0f5e),
  divpd: load(0x660f5e),
  sqrtps: load(0x0f51),
  sqrtpd: load(0x660f51),
  psllw: packedShift(0x660f71, 6),
  pslld: packedShift(0x660f72, 6),
  psllq: packedShift(0x660f73, 6),
  psrlw: packedShift(0x660f71, 2),
  psrld: packedShift(0x660f72, 2),
  psrlq: packedShift(0x660f73, 2),
  psraw: packedShift(0x660f71, 4),
  psrad: packedShift(0x660f72, 4),
  pshufd: sseWithCount(0x660f70),
  cmpps: sseWithCount(0x0fc2),
  cmppd: sseWithCount(0x660fc2),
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
