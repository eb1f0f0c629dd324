/** The bytes of the instructions on SSE registers, in both encodings, and of the others that have a VEX prefix. */

import type { Operand, Size } from "../../machine/instruction.js";
import { BANK_SIZE } from "../../machine/registers.js";
import { forEachEncoding, type SseForms } from "../sse.js";
import { type Encoder, isImmediate, place, register, smallImmediate } from "./encoder.js";
import { type CodeWriter, type Opcode, REX_W } from "./operands.js";

type Maybe = Operand | undefined;

/** Into the register `to`, from `from`, and with a count if there is one. */
function compute(out: CodeWriter, opcode: Opcode, size: Size, to: Maybe, from: Maybe, count?: Maybe): void {
  out.opcodeWithOperands(opcode, size, register(to), place(from));
  if (count !== undefined) out.byte(smallImmediate(count));
}

function encodeSse(out: CodeWriter, forms: SseForms, size: Size, a: Maybe, b: Maybe, c: Maybe): void {
  if (forms.kind === "shift" && isImmediate(b)) compute(out, forms.otherOpcode, size, forms.digit, a, b);
  else if (forms.kind !== "move" || (typeof a === "number" && a >= BANK_SIZE))
    compute(out, forms.opcode, size, a, b, c);
  else compute(out, forms.otherOpcode, size, b, a);
}

function own(forms: SseForms): Encoder {
  return (out, { size, a, b, c }) => encodeSse(out, forms, size, a, b, c);
}

function avx(forms: SseForms): Encoder {
  if (!forms.isTied) return withoutSource(own(forms));
  return (out, { size, a, b, c, d }) => {
    // A shift by a constant has a digit where its destination would be, so that goes in the prefix.
    const [inPrefix, other] = isImmediate(c) ? [a, b] : [b, a];
    out.vexSource = register(inPrefix);
    encodeSse(out, forms, size, other, c, d);
  };
}

function withoutSource(encoder: Encoder): Encoder {
  return (out, instruction) => {
    out.vexSource = 0;
    encoder(out, instruction);
  };
}

function binary(opcode: Opcode): Encoder {
  return (out, { size, a, b, c, d }) => {
    out.vexSource = register(b);
    compute(out, opcode, size, a, c, isImmediate(d) ? d : undefined);
    if (typeof d === "number") out.byte(d << 4);
  };
}

function shiftBy(opcode: Opcode): Encoder {
  return (out, { size, a, b, c }) => {
    out.vexSource = register(c);
    compute(out, opcode, size, a, b);
  };
}

const clearLowestBit: Encoder = (out, { size, a, b }) => {
  out.vexSource = register(a);
  compute(out, 0x0f38f3, size, 1, b);
};

export const SSE_AND_VEX_ENCODERS = {
  ...forEachEncoding(own, avx),
  andn: binary(0x0f38f2),
  blsr: clearLowestBit,
  shlx: shiftBy(0x660f38f7),
  shrx: shiftBy(0xf20f38f7),
  sarx: shiftBy(0xf30f38f7),
  vpblendvb: binary(0x660f3a4c),
  vinserti128: binary(0x660f3a38),
  vpbroadcastq: withoutSource((out, { size, a, b }) => compute(out, 0x660f3859, size, a, b)),
  vextracti128: withoutSource((out, { size, a, b, c }) => compute(out, 0x660f3a39, size, b, a, c)),
  vpermq: withoutSource((out, { size, a, b, c }) => {
    out.opcodeWithOperands(0x660f3a00, size, register(a), place(b), REX_W);
    out.byte(smallImmediate(c));
  }),
  vzeroupper: withoutSource((out) => out.opcode(0x0f77, 0)),
} satisfies Record<string, Encoder>;
