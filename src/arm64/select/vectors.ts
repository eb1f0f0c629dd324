/** Selects operations on vectors, with NEON. */

import type { ValueOf } from "../../ir/ir.js";
import type { PackedOp } from "../../ir/packed.js";
import { immediate } from "../../machine/code.js";
import type { Size } from "../../machine/instruction.js";
import { smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { present } from "../../source/invariant.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection } from "../steps.js";

type WithoutWidth<Name> = Name extends `${infer Family}${8 | 16 | 32 | 64}` ? Family : Name;

/** By operation, less the width of its lanes. */
const MNEMONICS = {
  zipLow: "vzip1",
  zipHigh: "vzip2",
  and: "vand",
  or: "vorr",
  xor: "veor",
  add: "vadd",
  sub: "vsub",
  mul: "vmul",
  eq: "vcmeq",
  fadd: "vfadd",
  fsub: "vfsub",
  fmul: "vfmul",
  fdiv: "vfdiv",
  feq: "vfcmeq",
} as const satisfies Record<string, Mnemonic>;

/** These take their operands in the other order. */
const REVERSED = { andNot: "vbic", slt: "vcmgt", flt: "vfcmgt", fle: "vfcmge" } as const;
const LANE_SHIFTS = { shl: "vshl", shr: "vushr", sar: "vsshr" } as const;

export function selectPacked(selection: Selection, { aux, args }: ValueOf<"packed">, result: Virtual): unknown {
  const op = aux.replace(/\d+$/, "") as WithoutWidth<PackedOp>;
  const lane = (Number(aux.slice(op.length)) / 8 || 1) as Size;
  const first = selection.register(args[0]);
  const second = (): Virtual => selection.register(args[1]);
  const part = (): Virtual => selection.temporary("v128");
  switch (op) {
    case "join":
      if (args[0] === args[1]) return selection.compute("vdup", 8, result, first);
      return selection.update("vmov", 8, result, selection.compute("fmov", 8, part(), first), second());
    case "lowHalf":
      return selection.compute("fmov", 8, result, first);
    case "highHalf":
      return selection.compute("vmov", 8, result, first);
    case "sumBytes":
      return selection.compute(
        "vuaddlp",
        4,
        result,
        selection.compute("vuaddlp", 2, part(), selection.compute("vuaddlp", 1, part(), first)),
      );
    case "fsqrt":
      return selection.compute("vfsqrt", lane, result, first);
    case "fne":
      return selection.compute("vmvn", 1, result, selection.compute("vfcmeq", lane, part(), first, second()));
    case "shl":
    case "shr":
    case "sar": {
      const count = present(smallConstant(args[1]), "the constant count of a shift");
      // Only the shift to the left has an encoding for a count of zero.
      return selection.compute(count === 0 ? "vshl" : LANE_SHIFTS[op], lane, result, first, immediate(count));
    }
    case "andNot":
    case "slt":
    case "flt":
    case "fle":
      return selection.compute(REVERSED[op], lane, result, second(), first);
    default:
      return selection.compute(MNEMONICS[op], lane, result, first, second());
  }
}
