/**
 * The operations on vectors. A name is a family and, for most, the width in bits of its operands' lanes, as in `add16`.
 * Unless its comment says otherwise, an operation does to each lane what the scalar operation of its name does.
 */
import type { Cpu } from "../target.js";
import type { Type, VectorType } from "./ir.js";
import type { Signature } from "./signatures.js";

export type LaneBits = 8 | 16 | 32 | 64;

interface Family {
  /** Empty if the width makes no difference. */
  readonly widths: readonly LaneBits[];
  /** `vector` stands for one type of vector throughout. */
  readonly signature: readonly (Type | "vector")[];
}

const NONE = [] as const;
const ALL = [8, 16, 32, 64] as const;
const SMALL = [8, 16] as const;
const WIDENED = [8, 16, 32] as const;
const FLOATS = [32, 64] as const;

function family<const Widths extends readonly LaneBits[]>(widths: Widths, ...signature: Family["signature"]) {
  return { widths, signature };
}

const unary = <const Widths extends readonly LaneBits[]>(widths: Widths) => family(widths, "vector", "vector");
const binary = <const Widths extends readonly LaneBits[]>(widths: Widths) =>
  family(widths, "vector", "vector", "vector");
/** The count is below the width of a lane. */
const SHIFT = family(ALL, "vector", "i32", "vector");

const FAMILIES = {
  /** Takes a constant `i64` for each word, the lowest first. */
  constant: family(NONE, "vector"),
  /** The operand in every word. */
  splat: family(NONE, "i64", "vector"),
  lowHalf: family(NONE, "v256", "v128"),
  highHalf: family(NONE, "v256", "v128"),
  /** (low half, high half). */
  join: family(NONE, "v128", "v128", "v256"),
  swapWords: family(NONE, "v128", "v128"),
  lowWord: family(NONE, "v128", "i64"),

  // A comparison gives a mask: each lane is all ones if it holds, else zero.
  eq: binary(ALL),
  slt: binary(ALL),
  ult: binary(ALL),
  feq: binary(FLOATS),
  fne: binary(FLOATS),
  flt: binary(FLOATS),
  fle: binary(FLOATS),
  /** (mask, a, b): `a` where the mask is set, and `b` elsewhere. */
  blend: family(NONE, "vector", "vector", "vector", "vector"),
  /** (mask): a bit for each byte. */
  byteMask: family(NONE, "v128", "i32"),

  and: binary(NONE),
  /** `~a & b`. */
  andNot: binary(NONE),
  or: binary(NONE),
  xor: binary(NONE),
  add: binary(ALL),
  sub: binary(ALL),
  mul: binary(ALL),
  abs: unary(ALL),
  smin: binary(WIDENED),
  smax: binary(WIDENED),
  umin: binary(WIDENED),
  umax: binary(WIDENED),
  /** These four saturate: a result out of range becomes the nearest that a lane holds. */
  saddSat: binary(SMALL),
  uaddSat: binary(SMALL),
  ssubSat: binary(SMALL),
  usubSat: binary(SMALL),
  smulh: binary([16]),
  umulh: binary([16]),
  /** The whole product of the lanes' low halves. */
  smulLow: binary([64]),
  umulLow: binary([64]),
  shl: SHIFT,
  shr: SHIFT,
  sar: SHIFT,
  popcnt: unary([8]),
  /** (table, indices). An index is below 16, or is -1 to give zero. Each 16 bytes have a table of their own. */
  lookup: binary([8]),
  /** For each word, the sum of its unsigned bytes. */
  sumBytes: unary(NONE),

  // These take the lanes of the low or the high half of a vector, and make them twice as wide.
  sextLow: unary(WIDENED),
  sextHigh: unary(WIDENED),
  zextLow: unary(WIDENED),
  zextHigh: unary(WIDENED),
  itofLow: unary([32]),
  itofHigh: unary([32]),
  promoteLow: unary([32]),
  promoteHigh: unary([32]),

  // These take the lanes of two vectors, and make them half as wide.
  trunc: binary([16, 32, 64]),
  /** From signed lanes to the nearest signed, or unsigned, number. */
  ssat: binary([16, 32]),
  usat: binary([16, 32]),
  demote: binary([64]),
  ftoiNarrow: binary([64]),
  ftoisatNarrow: binary([64]),

  itof: unary([32]),
  ftoi: unary([32]),
  ftoisat: unary([32]),
  fadd: binary(FLOATS),
  fsub: binary(FLOATS),
  fmul: binary(FLOATS),
  fdiv: binary(FLOATS),
  fsqrt: unary(FLOATS),
  /** The first operand if it is strictly less, or greater, and else the second. */
  fmin: binary(FLOATS),
  fmax: binary(FLOATS),
} satisfies Record<string, Family>;

export type PackedFamily = keyof typeof FAMILIES;

type NamesOf<F extends PackedFamily, Widths = (typeof FAMILIES)[F]["widths"]> = Widths extends readonly []
  ? F
  : Widths extends readonly LaneBits[]
    ? `${F}${Widths[number]}`
    : never;

export type PackedOp = { [F in PackedFamily]: NamesOf<F> }[PackedFamily];

/** The operation of a family for lanes of this width, which may not exist. */
function nameOf(name: PackedFamily, bits: LaneBits): PackedOp {
  return (FAMILIES[name].widths.length === 0 ? name : `${name}${bits}`) as PackedOp;
}

const PARTS = new Map<PackedOp, readonly [PackedFamily, LaneBits]>();
for (const [name, { widths }] of Object.entries(FAMILIES) as [PackedFamily, Family][]) {
  for (const bits of widths.length === 0 ? [8 as const] : widths) PARTS.set(nameOf(name, bits), [name, bits]);
}

export const PACKED_OPS: readonly PackedOp[] = [...PARTS.keys()];

/** Where the width makes no difference, it is given as 8. */
export function partsOf(op: PackedOp): readonly [PackedFamily, LaneBits] {
  return PARTS.get(op) as readonly [PackedFamily, LaneBits];
}

export function packedSignature(op: PackedOp, vector: VectorType): Signature {
  if (op === "constant") return [...new Array<Type>(vector === "v128" ? 2 : 4).fill("i64"), vector];
  return FAMILIES[partsOf(op)[0]].signature.map((type) => (type === "vector" ? vector : type));
}

const NOT_IN_AVX2 = "mul8 mul64 abs64 shl8 shr8 sar8 sar64 ult popcnt trunc16 trunc32 ftoisat ftoisatNarrow";
const NOT_IN_SSE4 = `${NOT_IN_AVX2} lowHalf highHalf join blend`;

/** The operations, or whole families, that a processor has no instruction for. Its back end need not implement them. */
const MISSING: Readonly<Record<Cpu, string>> = {
  "x86-64-v3": NOT_IN_AVX2,
  "x86-64-v2": NOT_IN_SSE4,
  "x86-64": `${NOT_IN_SSE4} eq64 slt64 mul32 abs smin8 smax8 umin16 umax16 smin32 smax32 umin32 umax32 smulLow lookup usat32`,
  armv8: "lowHalf highHalf join mul64 smulh umulh ftoi ftoiNarrow fmin fmax",
  wasm: "lowHalf highHalf join ult64 mul8 smulh umulh smulLow umulLow ftoi ftoiNarrow",
};

/** The operation of a family for lanes of this width, if the processor has it. */
export function packedOp(cpu: Cpu, name: PackedFamily, bits: LaneBits): PackedOp | undefined {
  const op = nameOf(name, bits);
  const missing = MISSING[cpu].split(" ");
  return PARTS.has(op) && !missing.includes(name) && !missing.includes(op) ? op : undefined;
}

export function widestVector(cpu: Cpu): VectorType {
  return cpu === "x86-64-v3" ? "v256" : "v128";
}
