/** The IR's operations on vectors, as fixed-width SIMD. */
import type { Value, ValueOf } from "../ir/ir.js";
import type { PackedOp } from "../ir/packed.js";
import type { FunctionContext } from "./function.js";
import type { PlainOpcode } from "./opcodes.js";

type Composite = "join" | "lowHalf" | "highHalf" | "zipLow32" | "zipHigh32" | "sumBytes" | "andNot";

const INSTRUCTIONS: Readonly<Record<Exclude<PackedOp, Composite>, PlainOpcode>> = {
  and: "v128.and",
  or: "v128.or",
  xor: "v128.xor",
  add8: "i8x16.add",
  add16: "i16x8.add",
  add32: "i32x4.add",
  add64: "i64x2.add",
  sub8: "i8x16.sub",
  sub16: "i16x8.sub",
  sub32: "i32x4.sub",
  sub64: "i64x2.sub",
  mul16: "i16x8.mul",
  mul32: "i32x4.mul",
  shl16: "i16x8.shl",
  shl32: "i32x4.shl",
  shl64: "i64x2.shl",
  shr16: "i16x8.shr_u",
  shr32: "i32x4.shr_u",
  shr64: "i64x2.shr_u",
  sar16: "i16x8.shr_s",
  sar32: "i32x4.shr_s",
  eq8: "i8x16.eq",
  eq16: "i16x8.eq",
  eq32: "i32x4.eq",
  slt8: "i8x16.lt_s",
  slt16: "i16x8.lt_s",
  slt32: "i32x4.lt_s",
  fadd32: "f32x4.add",
  fadd64: "f64x2.add",
  fsub32: "f32x4.sub",
  fsub64: "f64x2.sub",
  fmul32: "f32x4.mul",
  fmul64: "f64x2.mul",
  fdiv32: "f32x4.div",
  fdiv64: "f64x2.div",
  fsqrt32: "f32x4.sqrt",
  fsqrt64: "f64x2.sqrt",
  feq32: "f32x4.eq",
  feq64: "f64x2.eq",
  fne32: "f32x4.ne",
  fne64: "f64x2.ne",
  flt32: "f32x4.lt",
  flt64: "f64x2.lt",
  fle32: "f32x4.le",
  fle64: "f64x2.le",
};

/** For a shuffle: the bytes of some 32-bit lanes. Those of the second vector are numbered from 4. */
function bytesOfLanes(lanes: readonly number[]): number[] {
  return lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte));
}

function bytesOf(half: bigint): number[] {
  return Array.from({ length: 8 }, (_, byte) => Number(BigInt.asUintN(8, half >> BigInt(8 * byte))));
}

export function selectPacked(context: FunctionContext, value: ValueOf<"packed">, push: (operand: Value) => void): void {
  const { code } = context;
  const [first, second] = value.args;
  switch (value.aux) {
    case "join":
      if (first.op === "const" && second.op === "const") {
        code.add({ kind: "lanes", op: "v128.const", bytes: [...bytesOf(first.aux), ...bytesOf(second.aux)] });
        break;
      }
      push(first);
      code.plain("i64x2.splat");
      if (second === first) break;
      push(second);
      code.indexed("i64x2.replace_lane", 1);
      break;
    case "lowHalf":
    case "highHalf":
      push(first);
      code.indexed("i64x2.extract_lane", value.aux === "lowHalf" ? 0 : 1);
      break;
    case "zipLow32":
    case "zipHigh32":
      push(first);
      push(second);
      code.add({
        kind: "lanes",
        op: "i8x16.shuffle",
        bytes: bytesOfLanes(value.aux === "zipLow32" ? [0, 4, 1, 5] : [2, 6, 3, 7]),
      });
      break;
    case "sumBytes": {
      const quarters = context.scratch("v128", "quarters");
      push(first);
      code.plain("i16x8.extadd_pairwise_i8x16_u");
      code.plain("i32x4.extadd_pairwise_i16x8_u");
      // The two sums in a half are added in its upper lane.
      code.indexed("local.tee", quarters);
      code.integer("i32", 32);
      code.plain("i64x2.shl");
      code.indexed("local.get", quarters);
      code.plain("i64x2.add");
      code.integer("i32", 32);
      code.plain("i64x2.shr_u");
      break;
    }
    case "andNot":
      push(second);
      push(first);
      code.plain("v128.andnot");
      break;
    default:
      for (const operand of value.args) push(operand);
      code.plain(INSTRUCTIONS[value.aux]);
  }
}
