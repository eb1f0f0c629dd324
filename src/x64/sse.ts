/**
 * The instructions on SSE registers, up to SSE4.2. Each has two encodings: its own, and from level 3 on, that of AVX. The
 * latter has a `v` before its name, names its first source apart from its destination, and may act on 32 bytes.
 */
import type { Size } from "../machine/instruction.js";
import type { Opcode } from "./encode/operands.js";

export interface SseForms {
  /** How the operands are encoded. */
  readonly kind: "compute" | "move" | "shift";
  readonly opcode: Opcode;
  /** For a move, the opcode that stores. For a shift, the one that takes a constant. */
  readonly otherOpcode: Opcode;
  /** For a shift by a constant, what extends its opcode. */
  readonly digit: number;
  readonly sizes: readonly Size[];
  /** As in `Forms`. Those that need aligned memory are left out. */
  readonly shapes: readonly string[];
  /** Whether the destination is also the first source. */
  readonly isTied: boolean;
  /** Whether it acts on all lanes. AVX then has it for 32 bytes too. */
  readonly isPacked: boolean;
  /** The shapes that AVX adds, since it needs no alignment. */
  readonly unalignedShapes: readonly string[];
}

function forms(opcode: Opcode, shapes: string, rest: Partial<SseForms> = {}): SseForms {
  const plain = { kind: "compute", otherOpcode: 0, digit: 0, sizes: [0], isTied: false, isPacked: false } as const;
  return { ...plain, opcode, shapes: shapes.split(" "), unalignedShapes: [], ...rest };
}

const TIED_PACKED = { isTied: true, isPacked: true };

const move = (opcode: Opcode, otherOpcode: Opcode, shapes: string, rest?: Partial<SseForms>) =>
  forms(opcode, shapes, { kind: "move", otherOpcode, ...rest });
const scalar = (opcode: Opcode) => forms(opcode, "xx xm", { isTied: true });
const toFloat = (opcode: Opcode) => forms(opcode, "xr xm", { sizes: [4, 8], isTied: true });
const fromFloat = (opcode: Opcode) => forms(opcode, "rx rm", { sizes: [4, 8] });
const binary = (opcode: Opcode) => forms(opcode, "xx", { ...TIED_PACKED, unalignedShapes: ["xm"] });
const unary = (opcode: Opcode) => forms(opcode, "xx", { isPacked: true });
const widening = (opcode: Opcode) => forms(opcode, "xh xm", { isPacked: true });
const narrowing = (opcode: Opcode) => forms(opcode, "hx", { isPacked: true });
const shift = (opcode: Opcode, otherOpcode: Opcode, digit: number) =>
  forms(opcode, "xh xn", { ...TIED_PACKED, kind: "shift", otherOpcode, digit });

export const SSE = {
  movss: move(0xf30f10, 0xf30f11, "xm mx"),
  movsd: move(0xf20f10, 0xf20f11, "xm mx"),
  movups: move(0x0f10, 0x0f11, "xm mx", { isPacked: true }),
  movaps: move(0x0f28, 0x0f29, "xx", { isPacked: true }),
  movd: move(0x660f6e, 0x660f7e, "xr rx", { sizes: [4] }),
  movq: move(0x660f6e, 0x660f7e, "xr rx", { sizes: [8] }),

  addss: scalar(0xf30f58),
  addsd: scalar(0xf20f58),
  subss: scalar(0xf30f5c),
  subsd: scalar(0xf20f5c),
  mulss: scalar(0xf30f59),
  mulsd: scalar(0xf20f59),
  divss: scalar(0xf30f5e),
  divsd: scalar(0xf20f5e),
  minss: scalar(0xf30f5d),
  minsd: scalar(0xf20f5d),
  maxss: scalar(0xf30f5f),
  maxsd: scalar(0xf20f5f),
  sqrtss: scalar(0xf30f51),
  sqrtsd: scalar(0xf20f51),
  cvtss2sd: scalar(0xf30f5a),
  cvtsd2ss: scalar(0xf20f5a),
  ucomiss: forms(0x0f2e, "xx xm"),
  ucomisd: forms(0x660f2e, "xx xm"),
  cmpss: forms(0xf30fc2, "xxn xmn", { isTied: true }),
  cmpsd: forms(0xf20fc2, "xxn xmn", { isTied: true }),
  cvtsi2ss: toFloat(0xf30f2a),
  cvtsi2sd: toFloat(0xf20f2a),
  cvttss2si: fromFloat(0xf30f2c),
  cvttsd2si: fromFloat(0xf20f2c),

  andps: binary(0x0f54),
  andnps: binary(0x0f55),
  orps: binary(0x0f56),
  xorps: binary(0x0f57),
  addps: binary(0x0f58),
  addpd: binary(0x660f58),
  subps: binary(0x0f5c),
  subpd: binary(0x660f5c),
  mulps: binary(0x0f59),
  mulpd: binary(0x660f59),
  divps: binary(0x0f5e),
  divpd: binary(0x660f5e),
  minps: binary(0x0f5d),
  minpd: binary(0x660f5d),
  maxps: binary(0x0f5f),
  maxpd: binary(0x660f5f),
  sqrtps: unary(0x0f51),
  sqrtpd: unary(0x660f51),
  cvtdq2ps: unary(0x0f5b),
  cvttps2dq: unary(0xf30f5b),
  cvtdq2pd: widening(0xf30fe6),
  cvtps2pd: widening(0x0f5a),
  cvtpd2ps: narrowing(0x660f5a),
  cvttpd2dq: narrowing(0x660fe6),
  cmpps: forms(0x0fc2, "xxn", TIED_PACKED),
  cmppd: forms(0x660fc2, "xxn", TIED_PACKED),
  shufps: forms(0x0fc6, "xxn", TIED_PACKED),
  pshufd: forms(0x660f70, "xxn", { isPacked: true }),
  pmovmskb: forms(0x660fd7, "rx", { sizes: [4] }),

  pand: binary(0x660fdb),
  pandn: binary(0x660fdf),
  por: binary(0x660feb),
  pxor: binary(0x660fef),
  paddb: binary(0x660ffc),
  paddw: binary(0x660ffd),
  paddd: binary(0x660ffe),
  paddq: binary(0x660fd4),
  psubb: binary(0x660ff8),
  psubw: binary(0x660ff9),
  psubd: binary(0x660ffa),
  psubq: binary(0x660ffb),
  paddsb: binary(0x660fec),
  paddsw: binary(0x660fed),
  paddusb: binary(0x660fdc),
  paddusw: binary(0x660fdd),
  psubsb: binary(0x660fe8),
  psubsw: binary(0x660fe9),
  psubusb: binary(0x660fd8),
  psubusw: binary(0x660fd9),
  pminub: binary(0x660fda),
  pmaxub: binary(0x660fde),
  pminsw: binary(0x660fea),
  pmaxsw: binary(0x660fee),
  pmullw: binary(0x660fd5),
  pmulhw: binary(0x660fe5),
  pmulhuw: binary(0x660fe4),
  pmuludq: binary(0x660ff4),
  psadbw: binary(0x660ff6),
  pcmpeqb: binary(0x660f74),
  pcmpeqw: binary(0x660f75),
  pcmpeqd: binary(0x660f76),
  pcmpgtb: binary(0x660f64),
  pcmpgtw: binary(0x660f65),
  pcmpgtd: binary(0x660f66),
  punpcklbw: binary(0x660f60),
  punpcklwd: binary(0x660f61),
  punpckldq: binary(0x660f62),
  punpcklqdq: binary(0x660f6c),
  punpckhbw: binary(0x660f68),
  punpckhwd: binary(0x660f69),
  punpckhdq: binary(0x660f6a),
  packsswb: binary(0x660f63),
  packssdw: binary(0x660f6b),
  packuswb: binary(0x660f67),
  psllw: shift(0x660ff1, 0x660f71, 6),
  pslld: shift(0x660ff2, 0x660f72, 6),
  psllq: shift(0x660ff3, 0x660f73, 6),
  psrlw: shift(0x660fd1, 0x660f71, 2),
  psrld: shift(0x660fd2, 0x660f72, 2),
  psrlq: shift(0x660fd3, 0x660f73, 2),
  psraw: shift(0x660fe1, 0x660f71, 4),
  psrad: shift(0x660fe2, 0x660f72, 4),

  // Level 2.
  pshufb: binary(0x660f3800),
  pmuldq: binary(0x660f3828),
  pmulld: binary(0x660f3840),
  pcmpeqq: binary(0x660f3829),
  pcmpgtq: binary(0x660f3837),
  packusdw: binary(0x660f382b),
  pminsb: binary(0x660f3838),
  pminsd: binary(0x660f3839),
  pminuw: binary(0x660f383a),
  pminud: binary(0x660f383b),
  pmaxsb: binary(0x660f383c),
  pmaxsd: binary(0x660f383d),
  pmaxuw: binary(0x660f383e),
  pmaxud: binary(0x660f383f),
  pabsb: unary(0x660f381c),
  pabsw: unary(0x660f381d),
  pabsd: unary(0x660f381e),
  pmovsxbw: widening(0x660f3820),
  pmovsxwd: widening(0x660f3823),
  pmovsxdq: widening(0x660f3825),
  pmovzxbw: widening(0x660f3830),
  pmovzxwd: widening(0x660f3833),
  pmovzxdq: widening(0x660f3835),
} satisfies Record<string, SseForms>;

export type SseMnemonic = keyof typeof SSE;

export function isSse(op: string): op is SseMnemonic {
  return Object.hasOwn(SSE, op);
}

/** A table with a row for each instruction in each of its encodings. */
export function forEachEncoding<Row>(
  own: (forms: SseForms) => Row,
  avx: (forms: SseForms) => Row,
): Record<SseMnemonic | `v${SseMnemonic}`, Row> {
  const rows: Record<string, Row> = {};
  for (const [name, forms] of Object.entries(SSE)) {
    rows[name] = own(forms);
    rows[`v${name}`] = avx(forms);
  }
  return rows;
}
