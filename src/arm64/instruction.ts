/**
 * The instructions of ARM64 that the back end uses: ARMv8.0 with NEON, and position-independent. This one table says how
 * each is encoded and how GNU as writes it. An instruction's size is the width of its registers, of its access to
 * memory, or of its lanes.
 */

import type * as machine from "../machine/instruction.js";
import type { Label, Operand, Size } from "../machine/instruction.js";
import { present } from "../source/invariant.js";
import { ADDRESS, BASE_ADDRESS, PAIR_ADDRESS, SLOT_PAGE, SYMBOL_OFFSET, SYMBOL_PAGE } from "./encode/addresses.js";
import {
  A,
  bitFieldField,
  branchTarget,
  callee,
  constant,
  count,
  D,
  type Field,
  float,
  general,
  generalOrStack,
  list,
  lowHalf,
  M,
  modifierField,
  N,
  stackPointer,
  twice,
  unsignedBelow,
  vector,
} from "./encode/fields.js";
import { CALL26, JUMP26 } from "./encode/relocations.js";
import { arithmeticBits, bitmaskBits, floatBits, floatOf, halfwordBits, invertedHalfwordBits } from "./immediates.js";

/** The sizes that a form has, each with the bits that tell it. */
type Sizes = Readonly<Partial<Record<Size, number>>>;

/** One encoding of an instruction. The first of its forms that accepts the operands is the one that GNU as takes too. */
export interface Form {
  readonly mnemonic: string;
  readonly bits: number;
  readonly sizes: Sizes;
  readonly fields: readonly Field[];
  /** Whether and where it holds the instruction's condition. */
  readonly condition?: "suffix" | "operand" | "invertedOperand";
}

function form(mnemonic: string, bits: number, sizes: Sizes, ...fields: Field[]): Form {
  return { mnemonic, bits, sizes, fields };
}

function conditional(plain: Form, condition: Form["condition"] = "operand"): Form[] {
  return [{ ...plain, condition }];
}

const BARE: Sizes = { 0: 0 };
const ONLY_4: Sizes = { 4: 0 };
const ONLY_8: Sizes = { 8: 0 };
const WIDE: Sizes = { 4: 0, 8: 0x80000000 };
const WIDE_WITH_N: Sizes = { 4: 0, 8: 0x80400000 };
const FLOATS: Sizes = { 4: 0, 8: 0x400000 };
const BYTES: Sizes = { 1: 0 };
const NARROW_LANES: Sizes = { 1: 0, 2: 1 << 22, 4: 2 << 22 };
const LANES: Sizes = { ...NARROW_LANES, 8: 3 << 22 };
const SHIFTED_LANES: Sizes = { 1: 0, 2: 0, 4: 0, 8: 0 };
const EXTENDED_LANES: Sizes = { 1: 8 << 16, 2: 16 << 16, 4: 32 << 16 };

const [Rd, Rn, Rm, Ra] = [D, N, M, A].map((shift) => general(shift));
const [Fd, Fn, Fm] = [D, N, M].map((shift) => float(shift));
const [Vd, Vn, Vm] = [D, N, M].map((shift) => vector(shift));
/** Their lanes are twice the instruction's size. */
const [WideVd, WideVn] = [D, N].map((shift) => vector(shift, 2));
const [HalfVd, HalfVn, HalfVm] = [D, N, M].map(lowHalf);
const [RdOrSp, RnOrSp] = [D, N].map(generalOrStack);
const [Wn, Wm] = [N, M].map((shift) => general(shift, 4));

/** How far each kind of branch reaches, as the width in bits of its distance in bytes. */
export const REACH = { jump: 28, conditional: 21, bitTest: 16 } as const;
const NEAR_LABEL = branchTarget(REACH.conditional, 5);

const ARITHMETIC = constant(10, arithmeticBits);
const BITMASK = constant(10, bitmaskBits);
const SHIFT = modifierField((kind, amount, width) => {
  const type = ["lsl", "lsr", "asr"].indexOf(kind);
  return type >= 0 && amount < width ? (type << 22) | (amount << 10) : undefined;
});
const EXTENSION = modifierField((kind, amount) =>
  (kind === "uxtw" || kind === "sxtw") && amount <= 4
    ? 0x200000 | ((kind === "uxtw" ? 2 : 6) << 13) | (amount << 10)
    : undefined,
);
const HALFWORD_SHIFT = modifierField((kind, amount, width) =>
  kind === "lsl" && amount % 16 === 0 && amount < width ? (amount / 16) << 21 : undefined,
);
const FLOAT_CONSTANT = constant(
  13,
  (bits, size) => floatBits(floatOf(bits, size)),
  (bits, size) => `#${floatOf(bits, size).toExponential()}`,
);
const FLOAT_ZERO = constant(
  0,
  (bits) => (bits === 0 ? 0 : undefined),
  () => "#0.0",
);
const FLAGS = unsignedBelow(16, 0);
const TESTED_BIT = count((bit) => ((bit >> 5) << 31) | ((bit & 31) << 19));
const RIGHT_SHIFT = count((by, width) => (by << 16) | ((width - 1) << 10));
const LANE_RIGHT_SHIFT = count((by, width) => (by > 0 ? (2 * width - by) << 16 : undefined));
const EXTRACTED = bitFieldField((lowest, count) => (lowest << 16) | ((lowest + count - 1) << 10));
const INSERTED = bitFieldField((lowest, count, width) => ((-lowest & (width - 1)) << 16) | ((count - 1) << 10));

/** The zero register in place of the destination, or of the first source. */
const NO_RESULT = 31 << D;
const NO_FIRST = 31 << N;

/** `results` are the destination as each form takes it, or none. */
function shifted(mnemonic: string, bits: number, ...results: Field[]): Form[] {
  return [form(mnemonic, bits, WIDE, ...results, Rn, Rm), form(mnemonic, bits, WIDE, ...results, Rn, Rm, SHIFT)];
}

function arithmetic(mnemonic: string, bits: number, results: Field[], resultsOrStack = results): Form[] {
  return [
    form(mnemonic, bits | 0x11000000, WIDE, ...resultsOrStack, RnOrSp, ARITHMETIC),
    ...shifted(mnemonic, bits | 0x0b000000, ...results),
    form(mnemonic, bits | 0x8b000000, ONLY_8, ...resultsOrStack, RnOrSp, Wm, EXTENSION),
    form(mnemonic, bits | 0x8b206000, ONLY_8, ...resultsOrStack, stackPointer(N), Rm),
  ];
}

function logical(mnemonic: string, bits: number): Form[] {
  return [form(mnemonic, bits | 0x12000000, WIDE, RdOrSp, Rn, BITMASK), ...shifted(mnemonic, bits | 0x0a000000, Rd)];
}

function shift(mnemonic: string, byRegister: number, byConstant: number, source: Field, amount: Field): Form[] {
  return [form(mnemonic, byConstant, WIDE_WITH_N, Rd, source, amount), form(mnemonic, byRegister, WIDE, Rd, Rn, Rm)];
}

function access(mnemonic: string, direction: number): Form[] {
  return [
    form(`${mnemonic}b`, 0x38000000 | direction, BYTES, Rd, ADDRESS),
    form(`${mnemonic}h`, 0x78000000 | direction, { 2: 0 }, Rd, ADDRESS),
    form(mnemonic, 0xb8000000 | direction, { 4: 0, 8: 0x40000000 }, Rd, ADDRESS),
    form(mnemonic, 0x3c000000 | direction, { 4: 0x80000000, 8: 0xc0000000, 16: 0x800000 }, Fd, ADDRESS),
  ];
}

function pair(mnemonic: string, direction: number): Form[] {
  return [
    form(mnemonic, 0x28000000 | direction, WIDE, Rd, Ra, PAIR_ADDRESS),
    form(mnemonic, 0x2c000000 | direction, { 4: 0, 8: 0x40000000, 16: 0x80000000 }, Fd, float(A), PAIR_ADDRESS),
  ];
}

const LOAD = 1 << 22;

/** A name is the assembler's mnemonic, but for the widths of conversions and a `v` for operations on vectors. */
export const FORMS = {
  mov: [
    form("mov", 0x52800000, WIDE, Rd, constant(5, halfwordBits)),
    form("mov", 0x12800000, WIDE, Rd, constant(5, invertedHalfwordBits)),
    form("mov", 0x32000000 | NO_FIRST, WIDE, Rd, BITMASK),
    form("mov", 0x2a000000 | NO_FIRST, WIDE, Rd, Rm),
    form("mov", 0x91000000, ONLY_8, RdOrSp, RnOrSp),
  ],
  movk: [form("movk", 0x72800000, WIDE, Rd, unsignedBelow(0x10000, 5), HALFWORD_SHIFT)],
  adr: [form("adr", 0x10000000, ONLY_8, Rd, NEAR_LABEL)],
  adrp: [form("adrp", 0x90000000, ONLY_8, Rd, SYMBOL_PAGE), form("adrp", 0x90000000, ONLY_8, Rd, SLOT_PAGE)],

  add: [...arithmetic("add", 0, [Rd], [RdOrSp]), form("add", 0x91000000, ONLY_8, RdOrSp, RnOrSp, SYMBOL_OFFSET)],
  adds: arithmetic("adds", 0x20000000, [Rd]),
  sub: arithmetic("sub", 0x40000000, [Rd], [RdOrSp]),
  subs: arithmetic("subs", 0x60000000, [Rd]),
  cmn: arithmetic("cmn", 0x20000000 | NO_RESULT, []),
  cmp: arithmetic("cmp", 0x60000000 | NO_RESULT, []),
  neg: [form("neg", 0x4b000000 | NO_FIRST, WIDE, Rd, Rm)],
  and: logical("and", 0),
  orr: logical("orr", 0x20000000),
  eor: logical("eor", 0x40000000),
  bic: shifted("bic", 0x0a200000, Rd),
  orn: shifted("orn", 0x2a200000, Rd),
  eon: shifted("eon", 0x4a200000, Rd),
  mvn: [form("mvn", 0x2a200000 | NO_FIRST, WIDE, Rd, Rm)],
  tst: [form("tst", 0x72000000 | NO_RESULT, WIDE, Rn, BITMASK), ...shifted("tst", 0x6a000000 | NO_RESULT)],

  lsl: shift(
    "lsl",
    0x1ac02000,
    0x53000000,
    Rn,
    count((by, width) => ((-by & (width - 1)) << 16) | ((width - 1 - by) << 10)),
  ),
  lsr: shift("lsr", 0x1ac02400, 0x53000000, Rn, RIGHT_SHIFT),
  asr: shift("asr", 0x1ac02800, 0x13000000, Rn, RIGHT_SHIFT),
  ror: shift(
    "ror",
    0x1ac02c00,
    0x13800000,
    twice(Rn, Rm),
    count((by) => by << 10),
  ),
  ubfx: [form("ubfx", 0x53000000, WIDE_WITH_N, Rd, Rn, EXTRACTED)],
  ubfiz: [form("ubfiz", 0x53000000, WIDE_WITH_N, Rd, Rn, INSERTED)],
  sbfiz: [form("sbfiz", 0x13000000, WIDE_WITH_N, Rd, Rn, INSERTED)],
  uxtb: [form("uxtb", 0x53001c00, ONLY_4, Rd, Rn)],
  uxth: [form("uxth", 0x53003c00, ONLY_4, Rd, Rn)],
  sxtb: [form("sxtb", 0x13001c00, ONLY_4, Rd, Rn)],
  sxth: [form("sxth", 0x13003c00, ONLY_4, Rd, Rn)],
  sxtw: [form("sxtw", 0x93407c00, ONLY_8, Rd, Wn)],
  rbit: [form("rbit", 0x5ac00000, WIDE, Rd, Rn)],
  rev: [form("rev", 0x5ac00800, { 4: 0, 8: 0x80000400 }, Rd, Rn)],
  clz: [form("clz", 0x5ac01000, WIDE, Rd, Rn)],

  mul: [form("mul", 0x1b007c00, WIDE, Rd, Rn, Rm)],
  madd: [form("madd", 0x1b000000, WIDE, Rd, Rn, Rm, Ra)],
  msub: [form("msub", 0x1b008000, WIDE, Rd, Rn, Rm, Ra)],
  smull: [form("smull", 0x9b207c00, ONLY_8, Rd, Wn, Wm)],
  umull: [form("umull", 0x9ba07c00, ONLY_8, Rd, Wn, Wm)],
  smulh: [form("smulh", 0x9b407c00, ONLY_8, Rd, Rn, Rm)],
  umulh: [form("umulh", 0x9bc07c00, ONLY_8, Rd, Rn, Rm)],
  sdiv: [form("sdiv", 0x1ac00c00, WIDE, Rd, Rn, Rm)],
  udiv: [form("udiv", 0x1ac00800, WIDE, Rd, Rn, Rm)],

  csel: conditional(form("csel", 0x1a800000, WIDE, Rd, Rn, Rm)),
  csinc: conditional(form("csinc", 0x1a800400, WIDE, Rd, Rn, Rm)),
  csinv: conditional(form("csinv", 0x5a800000, WIDE, Rd, Rn, Rm)),
  csneg: conditional(form("csneg", 0x5a800400, WIDE, Rd, Rn, Rm)),
  cset: conditional(form("cset", 0x1a9f07e0, WIDE, Rd), "invertedOperand"),
  ccmp: [
    ...conditional(form("ccmp", 0x7a400800, WIDE, Rn, unsignedBelow(32, M), FLAGS)),
    ...conditional(form("ccmp", 0x7a400000, WIDE, Rn, Rm, FLAGS)),
  ],

  ldr: access("ldr", LOAD),
  str: access("str", 0),
  /** Extends by the sign: a byte or a halfword to 32 bits, and a word to 64. */
  ldrs: [
    form("ldrsb", 0x38c00000, BYTES, Rd, ADDRESS),
    form("ldrsh", 0x78c00000, { 2: 0 }, Rd, ADDRESS),
    form("ldrsw", 0xb8800000, ONLY_4, general(D, 8), ADDRESS),
  ],
  ldp: pair("ldp", LOAD),
  stp: pair("stp", 0),
  ldar: [form("ldar", 0x88dffc00, ONLY_4, Rd, BASE_ADDRESS)],
  stlr: [form("stlr", 0x889ffc00, ONLY_4, Rd, BASE_ADDRESS)],
  ldaxr: [form("ldaxr", 0x885ffc00, ONLY_4, Rd, BASE_ADDRESS)],
  /** The first register is set to zero if the store took place. It must differ from the other two. */
  stlxr: [form("stlxr", 0x8800fc00, ONLY_4, Rm, Rd, BASE_ADDRESS)],
  prfm: [form("prfm pldl1keep,", 0xf9800000, ONLY_8, BASE_ADDRESS)],
  isb: [form("isb", 0xd5033fdf, BARE)],

  /** An external function is reached through the procedure linkage table. */
  b: [form("b", 0x14000000, ONLY_8, branchTarget(REACH.jump, 0)), form("b", 0x14000000, ONLY_8, callee(JUMP26))],
  br: [form("br", 0xd61f0000, ONLY_8, Rn)],
  call: [form("bl", 0x94000000, ONLY_8, callee(CALL26)), form("blr", 0xd63f0000, ONLY_8, Rn)],
  bcc: conditional(form("b", 0x54000000, BARE, NEAR_LABEL), "suffix"),
  cbz: [form("cbz", 0x34000000, WIDE, Rd, NEAR_LABEL)],
  cbnz: [form("cbnz", 0x35000000, WIDE, Rd, NEAR_LABEL)],
  tbz: [form("tbz", 0x36000000, { 4: 0, 8: 0 }, Rd, TESTED_BIT, branchTarget(REACH.bitTest, 5))],
  tbnz: [form("tbnz", 0x37000000, { 4: 0, 8: 0 }, Rd, TESTED_BIT, branchTarget(REACH.bitTest, 5))],
  ret: [form("ret", 0xd65f03c0, BARE)],
  syscall: [form("svc #0", 0xd4000001, BARE)],
  udf: [form("udf #0", 0, BARE)],

  fmov: [
    form("fmov", 0x1e204000, FLOATS, Fd, Fn),
    form("fmov", 0x1e201000, FLOATS, Fd, FLOAT_CONSTANT),
    form("fmov", 0x1e270000, WIDE_WITH_N, Fd, Rn),
    form("fmov", 0x1e260000, WIDE_WITH_N, Rd, Fn),
  ],
  fadd: [form("fadd", 0x1e202800, FLOATS, Fd, Fn, Fm)],
  fsub: [form("fsub", 0x1e203800, FLOATS, Fd, Fn, Fm)],
  fmul: [form("fmul", 0x1e200800, FLOATS, Fd, Fn, Fm)],
  fdiv: [form("fdiv", 0x1e201800, FLOATS, Fd, Fn, Fm)],
  fabs: [form("fabs", 0x1e20c000, FLOATS, Fd, Fn)],
  fneg: [form("fneg", 0x1e214000, FLOATS, Fd, Fn)],
  fsqrt: [form("fsqrt", 0x1e21c000, FLOATS, Fd, Fn)],
  fcmp: [form("fcmp", 0x1e202000, FLOATS, Fn, Fm), form("fcmp", 0x1e202008, FLOATS, Fn, FLOAT_ZERO)],
  fcsel: conditional(form("fcsel", 0x1e200c00, FLOATS, Fd, Fn, Fm)),
  /** The size is the destination's. */
  fcvt: [form("fcvt", 0x1e22c000, ONLY_8, Fd, float(N, 4)), form("fcvt", 0x1e624000, ONLY_4, Fd, float(N, 8))],
  /** The size of these four is the integer's, and the number in the name the float's. */
  scvtf32: [form("scvtf", 0x1e220000, WIDE, float(D, 4), Rn)],
  scvtf64: [form("scvtf", 0x1e620000, WIDE, float(D, 8), Rn)],
  fcvtzs32: [form("fcvtzs", 0x1e380000, WIDE, Rd, float(N, 4))],
  fcvtzs64: [form("fcvtzs", 0x1e780000, WIDE, Rd, float(N, 8))],

  vmovi: [form("movi", 0x6f00e400, ONLY_8, Vd, unsignedBelow(1, 0))],
  vmov: [form("mov", 0x4ea01c00, BYTES, Vd, twice(Vn, Vm))],
  vdup: [form("dup", 0x4e000c00, { 1: 1 << 16, 8: 8 << 16 }, Vd, Rn)],
  vext: [form("ext", 0x6e000000, BYTES, Vd, Vn, Vm, unsignedBelow(16, 11))],
  vtbl: [form("tbl", 0x4e000000, BYTES, Vd, list(Vn), Vm)],
  vuzp1: [form("uzp1", 0x4e001800, LANES, Vd, Vn, Vm)],
  vaddp: [form("addp", 0x4e20bc00, LANES, Vd, Vn, Vm)],
  vuaddlp: [form("uaddlp", 0x6e202800, NARROW_LANES, WideVd, Vn)],
  vcnt: [form("cnt", 0x4e205800, BYTES, Vd, Vn)],
  vaddv: [form("addv", 0x4e31b800, BYTES, Fd, Vn)],
  vand: [form("and", 0x4e201c00, BYTES, Vd, Vn, Vm)],
  vbic: [form("bic", 0x4e601c00, BYTES, Vd, Vn, Vm)],
  vorr: [form("orr", 0x4ea01c00, BYTES, Vd, Vn, Vm)],
  veor: [form("eor", 0x6e201c00, BYTES, Vd, Vn, Vm)],
  vmvn: [form("mvn", 0x6e205800, BYTES, Vd, Vn)],
  vadd: [form("add", 0x4e208400, LANES, Vd, Vn, Vm)],
  vsub: [form("sub", 0x6e208400, LANES, Vd, Vn, Vm)],
  vmul: [form("mul", 0x4e209c00, NARROW_LANES, Vd, Vn, Vm)],
  vabs: [form("abs", 0x4e20b800, LANES, Vd, Vn)],
  vsmin: [form("smin", 0x4e206c00, NARROW_LANES, Vd, Vn, Vm)],
  vsmax: [form("smax", 0x4e206400, NARROW_LANES, Vd, Vn, Vm)],
  vumin: [form("umin", 0x6e206c00, NARROW_LANES, Vd, Vn, Vm)],
  vumax: [form("umax", 0x6e206400, NARROW_LANES, Vd, Vn, Vm)],
  vsqadd: [form("sqadd", 0x4e200c00, NARROW_LANES, Vd, Vn, Vm)],
  vuqadd: [form("uqadd", 0x6e200c00, NARROW_LANES, Vd, Vn, Vm)],
  vsqsub: [form("sqsub", 0x4e202c00, NARROW_LANES, Vd, Vn, Vm)],
  vuqsub: [form("uqsub", 0x6e202c00, NARROW_LANES, Vd, Vn, Vm)],
  /** These two shift each lane by its own count, and to the right if that is negative. */
  vushl: [form("ushl", 0x6e204400, LANES, Vd, Vn, Vm)],
  vsshl: [form("sshl", 0x4e204400, LANES, Vd, Vn, Vm)],
  vshl: [
    form(
      "shl",
      0x4f005400,
      SHIFTED_LANES,
      Vd,
      Vn,
      count((by, width) => (width + by) << 16),
    ),
  ],
  vushr: [form("ushr", 0x6f000400, SHIFTED_LANES, Vd, Vn, LANE_RIGHT_SHIFT)],
  vsshr: [form("sshr", 0x4f000400, SHIFTED_LANES, Vd, Vn, LANE_RIGHT_SHIFT)],
  vcmeq: [form("cmeq", 0x6e208c00, LANES, Vd, Vn, Vm)],
  vcmgt: [form("cmgt", 0x4e203400, LANES, Vd, Vn, Vm)],
  vcmhi: [form("cmhi", 0x6e203400, LANES, Vd, Vn, Vm)],
  vbsl: [form("bsl", 0x6e601c00, BYTES, Vd, Vn, Vm)],
  vfadd: [form("fadd", 0x4e20d400, FLOATS, Vd, Vn, Vm)],
  vfsub: [form("fsub", 0x4ea0d400, FLOATS, Vd, Vn, Vm)],
  vfmul: [form("fmul", 0x6e20dc00, FLOATS, Vd, Vn, Vm)],
  vfdiv: [form("fdiv", 0x6e20fc00, FLOATS, Vd, Vn, Vm)],
  vfsqrt: [form("fsqrt", 0x6ea1f800, FLOATS, Vd, Vn)],
  vfcmeq: [form("fcmeq", 0x4e20e400, FLOATS, Vd, Vn, Vm)],
  vfcmge: [form("fcmge", 0x6e20e400, FLOATS, Vd, Vn, Vm)],
  vfcmgt: [form("fcmgt", 0x6ea0e400, FLOATS, Vd, Vn, Vm)],
  vscvtf: [form("scvtf", 0x4e21d800, FLOATS, Vd, Vn)],
  vfcvtzs: [form("fcvtzs", 0x4ea1b800, FLOATS, Vd, Vn)],

  // Between wide lanes and narrow ones, which give the size. A `2` picks the high half of the narrow vector.
  vsxtl: [form("sxtl", 0x0f00a400, EXTENDED_LANES, WideVd, HalfVn)],
  vsxtl2: [form("sxtl2", 0x4f00a400, EXTENDED_LANES, WideVd, Vn)],
  vuxtl: [form("uxtl", 0x2f00a400, EXTENDED_LANES, WideVd, HalfVn)],
  vuxtl2: [form("uxtl2", 0x6f00a400, EXTENDED_LANES, WideVd, Vn)],
  vfcvtl: [form("fcvtl", 0x0e617800, ONLY_4, WideVd, HalfVn)],
  vfcvtl2: [form("fcvtl2", 0x4e617800, ONLY_4, WideVd, Vn)],
  vsqxtn: [form("sqxtn", 0x0e214800, NARROW_LANES, HalfVd, WideVn)],
  vsqxtn2: [form("sqxtn2", 0x4e214800, NARROW_LANES, Vd, WideVn)],
  vsqxtun: [form("sqxtun", 0x2e212800, NARROW_LANES, HalfVd, WideVn)],
  vsqxtun2: [form("sqxtun2", 0x6e212800, NARROW_LANES, Vd, WideVn)],
  vfcvtn: [form("fcvtn", 0x0e616800, ONLY_4, HalfVd, WideVn)],
  vfcvtn2: [form("fcvtn2", 0x4e616800, ONLY_4, Vd, WideVn)],
  vxtn: [form("xtn", 0x0e212800, NARROW_LANES, HalfVd, WideVn)],
  vsmull: [form("smull", 0x0e20c000, NARROW_LANES, WideVd, HalfVn, HalfVm)],
  vumull: [form("umull", 0x2e20c000, NARROW_LANES, WideVd, HalfVn, HalfVm)],
} satisfies Record<string, readonly Form[]>;

export type Mnemonic = keyof typeof FORMS;

/** `addressOf a, [b]` stands for one or two instructions until the frame's offsets are known. */
export type Op = Mnemonic | "addressOf";

export type Instruction = machine.Instruction<Op>;
export type MachineFunction = machine.MachineFunction<Op>;
export type MachineProgram = machine.MachineProgram<Op>;

export const INSTRUCTION_BYTES = 4;

export function operandsOf({ a, b, c, d }: Instruction): Operand[] {
  return [a, b, c, d].filter((operand) => operand !== undefined);
}

export function formOf({ op, size }: Instruction, operands: readonly Operand[]): Form {
  const forms: readonly Form[] = op in FORMS ? FORMS[op as Mnemonic] : [];
  const found = forms.find(
    ({ sizes, fields }) =>
      size in sizes &&
      fields.length === operands.length &&
      fields.every((field, index) => field.accepts(operands[index], size)),
  );
  return present(found, `a form of ${op} for its operands`);
}

/** The offset of each instruction from `start`, and lastly that of the end. */
export function offsetsOf(code: readonly Instruction[], start: number): number[] {
  const offsets = [start];
  for (const { op } of code) offsets.push(offsets[offsets.length - 1] + (op === "label" ? 0 : INSTRUCTION_BYTES));
  return offsets;
}

/** By label id. */
export function labelOffsetsOf(code: readonly Instruction[], offsets: readonly number[]): number[] {
  const labels: number[] = [];
  code.forEach(({ op, a }, index) => {
    if (op === "label") labels[(a as Label).id] = offsets[index];
  });
  return labels;
}
