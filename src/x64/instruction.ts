/**
 * The instructions of x86-64 that the back end uses. They are position-independent, so the same code serves static
 * executables, PIEs and objects. Operands stand in Intel's order. An instruction's size is that of its general registers
 * and integer memory operands, 32 if it acts on so many bytes of AVX registers, and else 0. Jumps carry no size: whoever
 * reads the list picks the shortest that reaches.
 */

import type * as machine from "../machine/instruction.js";
import type { Size } from "../machine/instruction.js";
import { BANK_SIZE } from "../machine/registers.js";
import { forEachEncoding, type SseForms } from "./sse.js";

// The general registers are numbered in encoding order.
export const RAX = 0;
export const RCX = 1;
export const RDX = 2;
export const RBX = 3;
export const RSP = 4;
export const RBP = 5;
export const RSI = 6;
export const RDI = 7;
export const R8 = 8;
export const R9 = 9;
export const R10 = 10;
export const R11 = 11;
export const R12 = 12;
export const R13 = 13;
export const R14 = 14;
export const R15 = 15;
export const XMM0 = BANK_SIZE;

/**
 * Each shape has a letter for each operand: `r` a general register, `x` an SSE or AVX register, `h` an SSE register at
 * any size, `m` memory, `l` a label, `f` a function, `c` the register cl, `i` an immediate of the instruction's size but
 * at most 32 bits, `q` an immediate of its full size, and `n` a count from 0 to 255 (for a shift of a general register,
 * below its width).
 */
export interface Forms {
  readonly sizes: readonly Size[];
  readonly shapes: readonly string[];
}

const ALL: readonly Size[] = [1, 2, 4, 8];
const WIDE: readonly Size[] = [4, 8];

const BARE: Forms = { sizes: [0], shapes: [""] };
const ARITHMETIC: Forms = { sizes: ALL, shapes: ["rr", "rm", "mr", "ri", "mi"] };
const UNARY: Forms = { sizes: WIDE, shapes: ["r", "m"] };
const SHIFT: Forms = { sizes: WIDE, shapes: ["rn", "rc"] };
const INTO_GENERAL: Forms = { sizes: WIDE, shapes: ["rr", "rm"] };
const LOCKED: Forms = { sizes: [4], shapes: ["mr"] };
const THREE_REGISTERS: Forms = { sizes: WIDE, shapes: ["rrr"] };

function avxForms({ sizes, shapes, unalignedShapes, isTied, isPacked }: SseForms): Forms {
  const all = [...shapes, ...unalignedShapes];
  return { sizes: isPacked ? [0, 32] : sizes, shapes: isTied ? all.map((shape) => `x${shape}`) : all };
}

/** Every instruction that the back end emits. A name is NASM's mnemonic unless its comment says otherwise. */
export const FORMS = {
  mov: { sizes: ALL, shapes: ["rr", "rm", "mr", "rq", "mi"] },
  /** `movzx` and `movsx` from a byte or a word. The size is the destination's. */
  movzx8: INTO_GENERAL,
  movzx16: INTO_GENERAL,
  movsx8: INTO_GENERAL,
  movsx16: INTO_GENERAL,
  movsxd: { sizes: [8], shapes: ["rr", "rm"] },
  /** With a label, `lea r, [rel label]`. */
  lea: { sizes: WIDE, shapes: ["rm", "rl"] },
  xchg: { sizes: [8], shapes: ["rr"] },
  push: { sizes: [8], shapes: ["r", "m", "i"] },
  pop: { sizes: [8], shapes: ["r", "m"] },

  add: ARITHMETIC,
  adc: ARITHMETIC,
  sub: ARITHMETIC,
  sbb: ARITHMETIC,
  and: ARITHMETIC,
  or: ARITHMETIC,
  xor: ARITHMETIC,
  cmp: ARITHMETIC,
  test: { sizes: ALL, shapes: ["rr", "mr", "ri", "mi"] },
  inc: UNARY,
  dec: UNARY,
  neg: UNARY,
  not: UNARY,
  /** With one operand, the product goes to rdx:rax. */
  imul: { sizes: WIDE, shapes: ["r", "m", "rr", "rm", "rri", "rmi"] },
  mul: UNARY,
  div: UNARY,
  idiv: UNARY,
  cdq: BARE,
  cqo: BARE,
  shl: SHIFT,
  shr: SHIFT,
  sar: SHIFT,
  rol: SHIFT,
  bt: { sizes: WIDE, shapes: ["rr", "rn"] },
  bsr: INTO_GENERAL,
  /** A processor below level 3 takes it for `bsf`, which differs only for zero. */
  tzcnt: INTO_GENERAL,
  lzcnt: INTO_GENERAL,
  popcnt: INTO_GENERAL,
  bswap: { sizes: WIDE, shapes: ["r"] },
  prefetcht0: { sizes: [0], shapes: ["m"] },

  /** These three take their suffix from the instruction's condition. */
  setcc: { sizes: [1], shapes: ["r"] },
  cmovcc: INTO_GENERAL,
  jcc: { sizes: [0], shapes: ["l"] },
  /** An external function is reached through the procedure linkage table. */
  jmp: { sizes: [8], shapes: ["l", "f", "r", "m"] },
  call: { sizes: [8], shapes: ["f", "r", "m"] },
  ret: BARE,
  syscall: BARE,
  ud2: BARE,
  "rep movsb": BARE,
  "rep stosb": BARE,

  /** `xchg` with memory, which is locked without a prefix. */
  xchgMemory: LOCKED,
  "lock xadd": LOCKED,
  "lock cmpxchg": LOCKED,
  pause: BARE,

  cpuid: BARE,
  xgetbv: BARE,

  ...forEachEncoding<Forms>((forms) => forms, avxForms),

  // Level 3.
  andn: THREE_REGISTERS,
  blsr: { sizes: WIDE, shapes: ["rr"] },
  shlx: THREE_REGISTERS,
  shrx: THREE_REGISTERS,
  sarx: THREE_REGISTERS,
  vpblendvb: { sizes: [0, 32], shapes: ["xxxx"] },
  vpbroadcastq: { sizes: [32], shapes: ["xh"] },
  vextracti128: { sizes: [32], shapes: ["hxn"] },
  vinserti128: { sizes: [32], shapes: ["xxhn"] },
  vpermq: { sizes: [32], shapes: ["xxn"] },
  vzeroupper: BARE,
} as const satisfies Record<string, Forms>;

export type Mnemonic = keyof typeof FORMS;

/** The size of an instruction on SSE or AVX registers that hold so many bytes. */
export function packedSize(bytes: number): Size {
  return bytes === 32 ? 32 : 0;
}

export type Instruction = machine.Instruction<Mnemonic>;
export type MachineFunction = machine.MachineFunction<Mnemonic>;
export type MachineProgram = machine.MachineProgram<Mnemonic>;
