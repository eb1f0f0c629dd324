/**
 * The operations on vectors. A number in a name is the width of the lanes in bits. Unless its comment says otherwise,
 * an operation does to each lane what the scalar operation of its name does.
 */
import type { Signature } from "./signatures.js";

const UNARY: Signature = ["v128", "v128"];
const BINARY: Signature = ["v128", "v128", "v128"];
/** The count is a constant below the width of a lane. */
const SHIFT: Signature = ["v128", "i32", "v128"];
/** A lane of the result is all ones if the comparison holds, else zero. */
const COMPARE = BINARY;

export const PACKED_SIGNATURES = {
  /** Builds a vector from its low and high halves. */
  join: ["i64", "i64", "v128"],
  lowHalf: ["v128", "i64"],
  highHalf: ["v128", "i64"],
  /** Interleave the lanes of two vectors' low halves, or of their high halves. */
  zipLow32: BINARY,
  zipHigh32: BINARY,
  /** For each half, the sum of its unsigned bytes. */
  sumBytes: UNARY,

  and: BINARY,
  /** `~a & b`. */
  andNot: BINARY,
  or: BINARY,
  xor: BINARY,
  add8: BINARY,
  add16: BINARY,
  add32: BINARY,
  add64: BINARY,
  sub8: BINARY,
  sub16: BINARY,
  sub32: BINARY,
  sub64: BINARY,
  mul16: BINARY,
  mul32: BINARY,
  shl16: SHIFT,
  shl32: SHIFT,
  shl64: SHIFT,
  shr16: SHIFT,
  shr32: SHIFT,
  shr64: SHIFT,
  sar16: SHIFT,
  sar32: SHIFT,
  eq8: COMPARE,
  eq16: COMPARE,
  eq32: COMPARE,
  slt8: COMPARE,
  slt16: COMPARE,
  slt32: COMPARE,

  fadd32: BINARY,
  fadd64: BINARY,
  fsub32: BINARY,
  fsub64: BINARY,
  fmul32: BINARY,
  fmul64: BINARY,
  fdiv32: BINARY,
  fdiv64: BINARY,
  fsqrt32: UNARY,
  fsqrt64: UNARY,
  feq32: COMPARE,
  feq64: COMPARE,
  fne32: COMPARE,
  fne64: COMPARE,
  flt32: COMPARE,
  flt64: COMPARE,
  fle32: COMPARE,
  fle64: COMPARE,
} as const satisfies Record<string, Signature>;

export type PackedOp = keyof typeof PACKED_SIGNATURES;
