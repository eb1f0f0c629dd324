/** Selects operations on vectors, with NEON. */

import type { Value, ValueOf } from "../../ir/ir.js";
import { type PackedFamily, partsOf } from "../../ir/packed.js";
import { immediate } from "../../machine/code.js";
import type { Size } from "../../machine/instruction.js";
import { smallConstant } from "../../machine/select/selection.js";
import type { Virtual } from "../../machine/steps.js";
import { present } from "../../source/invariant.js";
import type { Mnemonic } from "../instruction.js";
import type { Selection } from "../steps.js";

/** The families that are one instruction. */
const MNEMONICS: Partial<Record<PackedFamily, Mnemonic>> = {
  eq: "vcmeq",
  feq: "vfcmeq",
  and: "vand",
  or: "vorr",
  xor: "veor",
  add: "vadd",
  sub: "vsub",
  mul: "vmul",
  abs: "vabs",
  smin: "vsmin",
  smax: "vsmax",
  umin: "vumin",
  umax: "vumax",
  saddSat: "vsqadd",
  uaddSat: "vuqadd",
  ssubSat: "vsqsub",
  usubSat: "vuqsub",
  popcnt: "vcnt",
  lookup: "vtbl",
  sextLow: "vsxtl",
  sextHigh: "vsxtl2",
  zextLow: "vuxtl",
  zextHigh: "vuxtl2",
  promoteLow: "vfcvtl",
  promoteHigh: "vfcvtl2",
  itof: "vscvtf",
  ftoisat: "vfcvtzs",
  fadd: "vfadd",
  fsub: "vfsub",
  fmul: "vfmul",
  fdiv: "vfdiv",
  fsqrt: "vfsqrt",
};

/** These take their operands in the other order. */
const REVERSED = { andNot: "vbic", slt: "vcmgt", ult: "vcmhi", flt: "vfcmgt", fle: "vfcmge" } as const;
const LANE_SHIFTS = { shl: "vshl", shr: "vushr", sar: "vsshr" } as const;
const NARROWINGS = { ssat: "vsqxtn", usat: "vsqxtun", demote: "vfcvtn", ftoisatNarrow: "vsqxtn" } as const;

/** Each byte has the bit of its own position. */
const BYTE_WEIGHTS = 0x8040_2010_0804_0201n;

export function selectPacked(selection: Selection, { aux, args }: ValueOf<"packed">, result: Virtual): unknown {
  const [family, bits] = partsOf(aux);
  const lane = (bits / 8) as Size;
  const half = (bits / 16) as Size;
  const first = selection.register(args[0]);
  const second = (): Virtual => selection.register(args[1]);
  const step = (op: Mnemonic, size: Size, a: Virtual, b?: Virtual): Virtual =>
    selection.compute(op, size, selection.temporary("v128"), a, b);
  switch (family) {
    case "splat":
      return selection.compute("vdup", 8, result, first);
    case "swapWords":
      return selection.compute("vext", 1, result, first, first, immediate(8));
    case "lowWord":
      return selection.compute("fmov", 8, result, first);
    case "blend":
      return selection.update("vbsl", 1, result, first, second(), selection.register(args[2]));
    case "byteMask": {
      const weights = selection.temporary("v128", selection.program.constant(BYTE_WEIGHTS, BYTE_WEIGHTS));
      let sums = step("vand", 1, first, weights);
      for (let bytes = 8; bytes > 1; bytes /= 2) sums = step("vaddp", 1, sums, sums);
      return selection.compute("uxth", 4, result, selection.compute("fmov", 4, selection.temporary("i32"), sums));
    }
    case "sumBytes":
      return selection.compute("vuaddlp", 4, result, step("vuaddlp", 2, step("vuaddlp", 1, first)));
    case "fne":
      return selection.compute("vmvn", 1, result, step("vfcmeq", lane, first, second()));
    case "smulLow":
    case "umulLow": {
      const op = family === "smulLow" ? "vsmull" : "vumull";
      return selection.compute(op, half, result, step("vxtn", half, first), step("vxtn", half, second()));
    }
    case "shl":
    case "shr":
    case "sar":
      return selectLaneShift(selection, family, lane, args, result);
    case "itofLow":
    case "itofHigh":
      return selection.compute("vscvtf", 8, result, step(family === "itofLow" ? "vsxtl" : "vsxtl2", lane, first));
    case "trunc":
      return selection.compute("vuzp1", half, result, first, second());
    case "ssat":
    case "usat":
    case "demote":
    case "ftoisatNarrow": {
      const [low, high] = [first, second()].map((each) =>
        family === "ftoisatNarrow" ? step("vfcvtzs", lane, each) : each,
      );
      return selection.update(`${NARROWINGS[family]}2`, half, result, step(NARROWINGS[family], half, low), high);
    }
    case "andNot":
    case "slt":
    case "ult":
    case "flt":
    case "fle":
      return selection.compute(REVERSED[family], lane, result, second(), first);
    default: {
      const op = present(MNEMONICS[family], `an instruction for ${aux}`);
      return selection.compute(op, lane, result, first, args.length > 1 ? second() : undefined);
    }
  }
}

function selectLaneShift(
  selection: Selection,
  op: keyof typeof LANE_SHIFTS,
  lane: Size,
  [lanes, count]: Value[],
  result: Virtual,
): Virtual {
  const constant = smallConstant(count);
  if (constant !== undefined) {
    // Only the shift to the left has an encoding for a count of zero.
    const mnemonic = constant === 0 ? "vshl" : LANE_SHIFTS[op];
    return selection.compute(mnemonic, lane, result, selection.register(lanes), immediate(constant));
  }
  const by = selection.register(count);
  const signed = op === "shl" ? by : selection.compute("neg", 4, selection.temporary("i32"), by);
  const counts = selection.compute("vdup", 1, selection.temporary("v128"), signed);
  return selection.compute(op === "sar" ? "vsshl" : "vushl", lane, result, selection.register(lanes), counts);
}
