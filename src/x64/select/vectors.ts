/** Selects operations on vectors. */

import { CELL_SIZE } from "../../ir/builder.js";
import type { Value, ValueOf } from "../../ir/ir.js";
import { type PackedOp, partsOf } from "../../ir/packed.js";
import { immediate } from "../../machine/code.js";
import type { Size } from "../../machine/instruction.js";
import { smallConstant } from "../../machine/select/selection.js";
import type { Source, Virtual } from "../../machine/steps.js";
import { present } from "../../source/invariant.js";
import { hasLevel } from "../../target.js";
import { SSE, type SseMnemonic } from "../sse.js";
import type { Selection } from "../steps.js";
import { FLOAT_PREDICATES } from "./conditions.js";
import { accessed, isFoldableLoad } from "./operands.js";

/** The instruction that does each operation, or the main part of it. */
const MNEMONICS: Partial<Record<PackedOp, SseMnemonic>> = {
  and: "pand",
  andNot: "pandn",
  or: "por",
  xor: "pxor",
  eq8: "pcmpeqb",
  eq16: "pcmpeqw",
  eq32: "pcmpeqd",
  eq64: "pcmpeqq",
  slt8: "pcmpgtb",
  slt16: "pcmpgtw",
  slt32: "pcmpgtd",
  slt64: "pcmpgtq",
  add8: "paddb",
  add16: "paddw",
  add32: "paddd",
  add64: "paddq",
  sub8: "psubb",
  sub16: "psubw",
  sub32: "psubd",
  sub64: "psubq",
  mul16: "pmullw",
  mul32: "pmulld",
  abs8: "pabsb",
  abs16: "pabsw",
  abs32: "pabsd",
  smin8: "pminsb",
  smin16: "pminsw",
  smin32: "pminsd",
  smax8: "pmaxsb",
  smax16: "pmaxsw",
  smax32: "pmaxsd",
  umin8: "pminub",
  umin16: "pminuw",
  umin32: "pminud",
  umax8: "pmaxub",
  umax16: "pmaxuw",
  umax32: "pmaxud",
  saddSat8: "paddsb",
  saddSat16: "paddsw",
  uaddSat8: "paddusb",
  uaddSat16: "paddusw",
  ssubSat8: "psubsb",
  ssubSat16: "psubsw",
  usubSat8: "psubusb",
  usubSat16: "psubusw",
  smulh16: "pmulhw",
  umulh16: "pmulhuw",
  smulLow64: "pmuldq",
  umulLow64: "pmuludq",
  shl16: "psllw",
  shl32: "pslld",
  shl64: "psllq",
  shr16: "psrlw",
  shr32: "psrld",
  shr64: "psrlq",
  sar16: "psraw",
  sar32: "psrad",
  lookup8: "pshufb",
  sextLow8: "pmovsxbw",
  sextLow16: "pmovsxwd",
  sextLow32: "pmovsxdq",
  zextLow8: "pmovzxbw",
  zextLow16: "pmovzxwd",
  zextLow32: "pmovzxdq",
  itofLow32: "cvtdq2pd",
  promoteLow32: "cvtps2pd",
  trunc64: "shufps",
  ssat16: "packsswb",
  ssat32: "packssdw",
  usat16: "packuswb",
  usat32: "packusdw",
  demote64: "cvtpd2ps",
  ftoiNarrow64: "cvttpd2dq",
  itof32: "cvtdq2ps",
  ftoi32: "cvttps2dq",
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
  fmin32: "minps",
  fmin64: "minpd",
  fmax32: "maxps",
  fmax64: "maxpd",
};

const COMMUTATIVE: ReadonlySet<string> = new Set("and or xor eq add mul smin smax umin umax fadd fmul".split(" "));
const UNPACKED = { 8: "bw", 16: "wd", 32: "dq" } as const;

/** Orders for shuffles, with two bits for the source of each of four lanes. */
const HALVES_SWAPPED = immediate(0b01_00_11_10);
const EVEN_LANES = immediate(0b10_00_10_00);
const MIDDLE_SWAPPED = immediate(0b11_01_10_00);

function mnemonicOf(op: string): SseMnemonic {
  return present(MNEMONICS[op as PackedOp], `an instruction for ${op}`);
}

export function selectPacked(selection: Selection, value: ValueOf<"packed">, result: Virtual): unknown {
  const { aux: op, args } = value;
  const [family, bits] = partsOf(op);
  const size = value.type === "v256" ? 32 : 0;
  const operand = (index: number): Virtual => selection.register(args[index]);
  const part = (): Virtual => selection.temporary("v128");
  switch (family) {
    case "splat": {
      const word = selection.compute("movq", 8, part(), operand(0));
      if (size === 32) return selection.compute("vpbroadcastq", size, result, word);
      return selection.update("punpcklqdq", 0, result, word, word);
    }
    case "lowHalf":
      return selection.compute("movaps", 0, result, operand(0));
    case "highHalf":
    case "swapWords":
      return highHalfOf(selection, args[0], result);
    case "join":
      return selection.compute("vinserti128", size, result, operand(0), operand(1), immediate(1));
    case "lowWord":
      return selection.compute("movq", 8, result, operand(0));
    case "byteMask":
      return selection.compute("pmovmskb", 4, result, operand(0));
    case "blend":
      return selection.compute("vpblendvb", size, result, operand(2), operand(1), operand(0));
    case "sumBytes":
      return selection.update("psadbw", size, result, operand(0), selection.temporary(value.type, immediate(0)));
    case "slt":
      return selection.update(mnemonicOf(op), size, result, operand(1), vectorSource(selection, args[0]));
    case "feq":
    case "fne":
    case "flt":
    case "fle": {
      const predicate = immediate(FLOAT_PREDICATES.get(family) ?? 0);
      return selection.update(bits === 32 ? "cmpps" : "cmppd", size, result, operand(0), operand(1), predicate);
    }
    case "shl":
    case "shr":
    case "sar": {
      const constant = smallConstant(args[1]);
      const count = constant === undefined ? selection.compute("movd", 4, part(), operand(1)) : immediate(constant);
      return selection.update(mnemonicOf(op), size, result, operand(0), count);
    }
    case "sextLow":
    case "sextHigh":
    case "zextLow":
    case "zextHigh":
    case "itofLow":
    case "itofHigh":
    case "promoteLow":
    case "promoteHigh":
      return selectWidening(selection, value, size, result);
    case "trunc":
    case "ssat":
    case "usat": {
      const packed = size === 32 ? selection.temporary("v256") : result;
      selection.update(mnemonicOf(op), size, packed, operand(0), operand(1), bits === 64 ? EVEN_LANES : undefined);
      // AVX packs each 16 bytes by themselves.
      return size === 32 ? selection.compute("vpermq", size, result, packed, MIDDLE_SWAPPED) : result;
    }
    case "demote":
    case "ftoiNarrow": {
      const [low, high] = [0, 1].map((index) => selection.compute(mnemonicOf(op), size, part(), operand(index)));
      if (size === 32) return selection.compute("vinserti128", size, result, low, high, immediate(1));
      return selection.update("punpcklqdq", 0, result, low, high);
    }
    default: {
      const mnemonic = mnemonicOf(op);
      if (!SSE[mnemonic].isTied) return selection.compute(mnemonic, size, result, operand(0));
      const swaps = COMMUTATIVE.has(family) && isFoldableVector(selection, args[0]);
      return selection.update(
        mnemonic,
        size,
        result,
        operand(swaps ? 1 : 0),
        vectorSource(selection, args[swaps ? 0 : 1]),
      );
    }
  }
}

/** Below level 3, a vector in memory would have to be aligned. */
function isFoldableVector(selection: Selection, value: Value): value is ValueOf<"load"> {
  return hasLevel(selection.program.target, "x86-64-v3") && isFoldableLoad(selection, value);
}

function vectorSource(selection: Selection, value: Value): Source {
  return isFoldableVector(selection, value) ? accessed(selection, value) : selection.register(value);
}

/** Brings the high half of a vector to the bottom of a register. */
function highHalfOf(selection: Selection, vector: Value, into: Virtual): Virtual {
  if (vector.type === "v256")
    return selection.compute("vextracti128", 32, into, selection.register(vector), immediate(1));
  return selection.compute("pshufd", 0, into, selection.register(vector), HALVES_SWAPPED);
}

function selectWidening(
  selection: Selection,
  { aux: op, args: [narrow] }: ValueOf<"packed">,
  size: Size,
  result: Virtual,
): Virtual {
  const [family, bits] = partsOf(op);
  const isHigh = family.endsWith("High");
  const mnemonic = mnemonicOf(op.replace("High", "Low"));
  const isExtension = mnemonic.startsWith("pmov");
  const hasInstruction = !isExtension || hasLevel(selection.program.target, "x86-64-v2");
  // Each of the two halves is read where it lies.
  if (hasInstruction && narrow.op === "load" && selection.canMoveLoadHere(narrow, 2)) {
    return selection.compute(
      mnemonic,
      size,
      result,
      accessed(selection, narrow, isHigh ? CELL_SIZE[narrow.aux.cell] / 2 : 0),
    );
  }
  if (!isExtension || size === 32 || (hasInstruction && !isHigh)) {
    const half = isHigh ? highHalfOf(selection, narrow, selection.temporary("v128")) : selection.register(narrow);
    return selection.compute(mnemonic, size, result, half);
  }
  // Interleaves the lanes with their upper halves.
  const lanes = selection.register(narrow);
  const zeros = selection.temporary("v128", immediate(0));
  const upper = family.startsWith("zext")
    ? zeros
    : selection.update(mnemonicOf(`slt${bits}`), 0, selection.temporary("v128"), zeros, lanes);
  return selection.update(`punpck${isHigh ? "h" : "l"}${UNPACKED[bits as 8 | 16 | 32]}`, 0, result, lanes, upper);
}
