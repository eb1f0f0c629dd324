/**
 * Selects operations on vectors. Their operands are always in registers, since one in memory would have to be aligned.
 */

import type { Value, ValueOf } from "../../ir/ir.js";
import type { PackedOp } from "../../ir/packed.js";
import { immediate } from "../../machine/code.js";
import type { Source, Virtual } from "../../machine/steps.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection } from "../steps.js";
import { FLOAT_PREDICATES } from "./conditions.js";
import { registerOrImmediate } from "./operands.js";

/** The operations that are one instruction, whose destination is their first operand. */
const MNEMONICS = {
  zipLow32: "punpckldq",
  zipHigh32: "punpckhdq",
  and: "pand",
  andNot: "pandn",
  or: "por",
  xor: "pxor",
  add8: "paddb",
  add16: "paddw",
  add32: "paddd",
  add64: "paddq",
  sub8: "psubb",
  sub16: "psubw",
  sub32: "psubd",
  sub64: "psubq",
  mul16: "pmullw",
  shl16: "psllw",
  shl32: "pslld",
  shl64: "psllq",
  shr16: "psrlw",
  shr32: "psrld",
  shr64: "psrlq",
  sar16: "psraw",
  sar32: "psrad",
  eq8: "pcmpeqb",
  eq16: "pcmpeqw",
  eq32: "pcmpeqd",
  fadd32: "addps",
  fadd64: "addpd",
  fsub32: "subps",
  fsub64: "subpd",
  fmul32: "mulps",
  fmul64: "mulpd",
  fdiv32: "divps",
  fdiv64: "divpd",
  fsqrt32: "sqrtps",
  fsqrt64: "sqrtpd",
} as const satisfies Partial<Record<PackedOp, Mnemonic>>;

const GREATER = { slt8: "pcmpgtb", slt16: "pcmpgtw", slt32: "pcmpgtd" } as const;

/** Orders for `pshufd`, with two bits for the source of each 32-bit lane. */
const HIGH_HALF_TWICE = immediate(0b11_10_11_10);
const ODD_LANES_TWICE = immediate(0b11_11_01_01);
const EVEN_LANES_FIRST = immediate(0b00_00_10_00);

export function selectPacked(selection: Selection, { aux: op, args }: ValueOf<"packed">, result: Virtual): unknown {
  const first = args[0];
  const last = args[args.length - 1];
  switch (op) {
    case "join": {
      const low = intoLowHalf(selection, first);
      return selection.update("punpcklqdq", 0, result, low, first === last ? low : intoLowHalf(selection, last));
    }
    case "lowHalf":
      return selection.compute("movq", 8, result, selection.register(first));
    case "highHalf":
      return selection.compute("movq", 8, result, shuffle(selection, selection.register(first), HIGH_HALF_TWICE));
    case "sumBytes":
      return selection.update(
        "psadbw",
        0,
        result,
        selection.register(first),
        selection.temporary("v128", immediate(0)),
      );
    case "mul32":
      return selectProducts(selection, selection.register(first), selection.register(last), result);
    case "slt8":
    case "slt16":
    case "slt32":
      return selection.update(GREATER[op], 0, result, selection.register(last), selection.register(first));
    case "feq32":
    case "feq64":
    case "fne32":
    case "fne64":
    case "flt32":
    case "flt64":
    case "fle32":
    case "fle64": {
      const predicate = immediate(FLOAT_PREDICATES.get(op.slice(0, -2)) ?? 0);
      const mnemonic = op.endsWith("32") ? "cmpps" : "cmppd";
      return selection.update(mnemonic, 0, result, selection.register(first), selection.register(last), predicate);
    }
    default:
      return selection.update(
        MNEMONICS[op],
        0,
        result,
        selection.register(first),
        registerOrImmediate(selection, last),
      );
  }
}

function intoLowHalf(selection: Selection, half: Value): Virtual {
  return selection.compute("movq", 8, selection.temporary("v128"), selection.register(half));
}

function shuffle(selection: Selection, vector: Virtual, order: Source): Virtual {
  return selection.compute("pshufd", 0, selection.temporary("v128"), vector, order);
}

/** SSE2 multiplies only the even 32-bit lanes, into 64 bits each. */
function selectProducts(selection: Selection, left: Virtual, right: Virtual, result: Virtual): void {
  const multiply = (a: Virtual, b: Virtual): Virtual =>
    shuffle(selection, selection.update("pmuludq", 0, selection.temporary("v128"), a, b), EVEN_LANES_FIRST);
  const odd = multiply(shuffle(selection, left, ODD_LANES_TWICE), shuffle(selection, right, ODD_LANES_TWICE));
  selection.update("punpckldq", 0, result, multiply(left, right), odd);
}
