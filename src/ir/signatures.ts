/** The types that each plain operation takes and gives. */
import type { AtomicOp, PlainOp, Type } from "./ir.js";

/** Operand types, then the result's. */
export type Signature = readonly Type[];

const INTEGER_BINARY: Signature[] = [
  ["i32", "i32", "i32"],
  ["i64", "i64", "i64"],
];
const FLOAT_BINARY: Signature[] = [
  ["f32", "f32", "f32"],
  ["f64", "f64", "f64"],
];
const SHIFT: Signature[] = [
  ["i32", "i32", "i32"],
  ["i64", "i32", "i64"],
];
const INTEGER_COMPARE: Signature[] = [
  ["i32", "i32", "i32"],
  ["i64", "i64", "i32"],
];
const FLOAT_COMPARE: Signature[] = [
  ["f32", "f32", "i32"],
  ["f64", "f64", "i32"],
];
const INTEGER_UNARY: Signature[] = [
  ["i32", "i32"],
  ["i64", "i64"],
];
const FLOAT_UNARY: Signature[] = [
  ["f32", "f32"],
  ["f64", "f64"],
];
const NARROW: Signature[] = [["i32", "i32"]];
const WIDEN: Signature[] = [["i32", "i64"]];
const FLOAT_TO_INTEGER: readonly Signature[] = [
  ["f64", "i32"],
  ["f32", "i32"],
  ["f64", "i64"],
  ["f32", "i64"],
];

/** `phi` and `syscall` have none, as they take any number of operands. */
export const SIGNATURES: Readonly<Record<PlainOp, readonly Signature[]>> = {
  add: INTEGER_BINARY,
  sub: INTEGER_BINARY,
  mul: INTEGER_BINARY,
  and: INTEGER_BINARY,
  or: INTEGER_BINARY,
  xor: INTEGER_BINARY,
  sdiv: INTEGER_BINARY,
  udiv: INTEGER_BINARY,
  srem: INTEGER_BINARY,
  urem: INTEGER_BINARY,
  smulh: INTEGER_BINARY,
  umulh: INTEGER_BINARY,
  fadd: FLOAT_BINARY,
  fsub: FLOAT_BINARY,
  fmul: FLOAT_BINARY,
  fdiv: FLOAT_BINARY,
  shl: SHIFT,
  sar: SHIFT,
  shr: SHIFT,
  rotl: SHIFT,
  eq: INTEGER_COMPARE,
  ne: INTEGER_COMPARE,
  slt: INTEGER_COMPARE,
  sle: INTEGER_COMPARE,
  ult: INTEGER_COMPARE,
  ule: INTEGER_COMPARE,
  feq: FLOAT_COMPARE,
  fne: FLOAT_COMPARE,
  flt: FLOAT_COMPARE,
  fle: FLOAT_COMPARE,
  neg: INTEGER_UNARY,
  not: INTEGER_UNARY,
  ctz: INTEGER_UNARY,
  clz: INTEGER_UNARY,
  popcnt: INTEGER_UNARY,
  bswap: INTEGER_UNARY,
  fneg: FLOAT_UNARY,
  fabs: FLOAT_UNARY,
  fsqrt: FLOAT_UNARY,
  sext8: NARROW,
  zext8: NARROW,
  sext16: NARROW,
  zext16: NARROW,
  sext: WIDEN,
  zext: WIDEN,
  trunc: [["i64", "i32"]],
  itof: [
    ["i32", "f64"],
    ["i64", "f64"],
    ["i32", "f32"],
    ["i64", "f32"],
  ],
  ftoi: FLOAT_TO_INTEGER,
  ftoisat: FLOAT_TO_INTEGER,
  fconvert: [
    ["f32", "f64"],
    ["f64", "f32"],
  ],
  bitcast: [
    ["i32", "f32"],
    ["f32", "i32"],
    ["i64", "f64"],
    ["f64", "i64"],
  ],
  copy: [...INTEGER_UNARY, ...FLOAT_UNARY, ["v128", "v128"], ["v256", "v256"]],
  select: [...INTEGER_BINARY, ...FLOAT_BINARY].map((types) => ["i32", ...types]),
  offset: [["i64", "i64", "i64"]],
  keepAlive: [["i64", "void"]],
  prefetch: [["i64", "void"]],
  copyBytes: [["i64", "i64", "i64", "void"]],
  fillBytes: [["i64", "i32", "i64", "void"]],
  callForeign: [["i64", "i64", "i64", "i64"]],
  switchStack: [["i64", "i64", "i64", "void"]],
  syscallOnStack: [["i64", "i64", "void"]],
  cloneThread: [["i64", "i64", "i64", "i64", "i64", "i64", "i64", "i64", "i64"]],
  swapTaskData: [["i64", "i64"]],
  flushedStack: [["i64"]],
  framePointer: [["i64"]],
  phi: [],
  syscall: [],
};

export const ATOMIC_SIGNATURES: Readonly<Record<AtomicOp, Signature>> = {
  load: ["i64", "i32"],
  store: ["i64", "i32", "void"],
  exchange: ["i64", "i32", "i32"],
  add: ["i64", "i32", "i32"],
  compareExchange: ["i64", "i32", "i32", "i32"],
  pause: ["void"],
};
