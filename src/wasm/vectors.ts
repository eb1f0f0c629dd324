/** The IR's operations on vectors, as fixed-width SIMD. */
import type { Value, ValueOf } from "../ir/ir.js";
import { type PackedFamily, partsOf } from "../ir/packed.js";
import type { FunctionContext } from "./function.js";
import { PLAIN_OPCODES, type PlainOpcode } from "./opcodes.js";

/**
 * The instruction that does each family, or the main part of it. `I` and `F` stand for the shape of the operands as
 * integers and as floats, and `W` and `N` for integers that are twice and half as wide.
 */
const INSTRUCTIONS: Partial<Record<PackedFamily, string>> = {
  splat: "i64x2.splat",
  eq: "I.eq",
  slt: "I.lt_s",
  ult: "I.lt_u",
  feq: "F.eq",
  fne: "F.ne",
  flt: "F.lt",
  fle: "F.le",
  blend: "v128.bitselect",
  byteMask: "i8x16.bitmask",
  and: "v128.and",
  andNot: "v128.andnot",
  or: "v128.or",
  xor: "v128.xor",
  add: "I.add",
  sub: "I.sub",
  mul: "I.mul",
  abs: "I.abs",
  smin: "I.min_s",
  smax: "I.max_s",
  umin: "I.min_u",
  umax: "I.max_u",
  saddSat: "I.add_sat_s",
  uaddSat: "I.add_sat_u",
  ssubSat: "I.sub_sat_s",
  usubSat: "I.sub_sat_u",
  shl: "I.shl",
  shr: "I.shr_u",
  sar: "I.shr_s",
  popcnt: "I.popcnt",
  lookup: "I.swizzle",
  sextLow: "W.extend_low_I_s",
  sextHigh: "W.extend_high_I_s",
  zextLow: "W.extend_low_I_u",
  zextHigh: "W.extend_high_I_u",
  itofLow: "f64x2.convert_low_I_s",
  itofHigh: "f64x2.convert_low_I_s",
  promoteLow: "f64x2.promote_low_F",
  promoteHigh: "f64x2.promote_low_F",
  ssat: "N.narrow_I_s",
  usat: "N.narrow_I_u",
  demote: "f32x4.demote_F_zero",
  ftoisatNarrow: "N.trunc_sat_F_s_zero",
  itof: "F.convert_I_s",
  ftoisat: "I.trunc_sat_F_s",
  fadd: "F.add",
  fsub: "F.sub",
  fmul: "F.mul",
  fdiv: "F.div",
  fsqrt: "F.sqrt",
  fmin: "F.pmin",
  fmax: "F.pmax",
};

function instructionFor({ aux }: ValueOf<"packed">): PlainOpcode {
  const [family, bits] = partsOf(aux);
  const name = INSTRUCTIONS[family]?.replace(/[IFWN]/g, (letter) => {
    const width = letter === "W" ? 2 * bits : letter === "N" ? bits / 2 : bits;
    return `${letter === "F" ? "f" : "i"}${width}x${128 / width}`;
  });
  if (name === undefined || !(name in PLAIN_OPCODES)) throw new Error(`WebAssembly has no \`${aux}\``);
  return name as PlainOpcode;
}

function bytesOf(word: Value): number[] {
  return Array.from({ length: 8 }, (_, byte) => Number(BigInt.asUintN(8, (word.aux as bigint) >> BigInt(8 * byte))));
}

export function selectPacked(context: FunctionContext, value: ValueOf<"packed">, push: (operand: Value) => void): void {
  const { code } = context;
  const { args } = value;
  const [family, bits] = partsOf(value.aux);
  /** Of two vectors, whose bytes are numbered in one run. */
  const shuffle = (sourceOf: (byte: number) => number): void =>
    code.add({ kind: "lanes", op: "i8x16.shuffle", bytes: Array.from({ length: 16 }, (_, byte) => sourceOf(byte)) });
  const pushTwice = (): void => {
    const vector = context.scratch("v128", "vector");
    code.indexed("local.tee", vector);
    code.indexed("local.get", vector);
  };
  switch (family) {
    case "constant":
      code.add({ kind: "lanes", op: "v128.const", bytes: args.flatMap(bytesOf) });
      break;
    case "lowWord":
      push(args[0]);
      code.indexed("i64x2.extract_lane", 0);
      break;
    case "swapWords":
    case "itofHigh":
    case "promoteHigh":
      push(args[0]);
      pushTwice();
      shuffle((byte) => byte ^ 8);
      if (family !== "swapWords") code.plain(instructionFor(value));
      break;
    case "sumBytes":
      push(args[0]);
      code.plain("i16x8.extadd_pairwise_i8x16_u");
      code.plain("i32x4.extadd_pairwise_i16x8_u");
      // The two sums in a word are added in its upper lane.
      pushTwice();
      code.integer("i32", 32);
      code.plain("i64x2.shl");
      code.plain("i64x2.add");
      code.integer("i32", 32);
      code.plain("i64x2.shr_u");
      break;
    case "trunc":
      for (const operand of args) push(operand);
      shuffle((byte) => 2 * byte - (byte % (bits / 16)));
      break;
    case "demote":
    case "ftoisatNarrow":
      for (const operand of args) {
        push(operand);
        code.plain(instructionFor(value));
      }
      shuffle((byte) => (byte < 8 ? byte : byte + 8));
      break;
    case "andNot":
    case "blend":
    case "fmin":
    case "fmax":
      // The instruction takes the first operand last.
      for (const operand of [...args.slice(1), args[0]]) push(operand);
      code.plain(instructionFor(value));
      break;
    default:
      for (const operand of args) push(operand);
      code.plain(instructionFor(value));
  }
}
