/** The WebAssembly instructions that the back end uses, by their names in the text format, with their opcodes. */

/** An opcode of more than 8 bits is a prefix byte, and a number that follows it as LEB128. */
export const PREFIX_SHIFT = 16;
const MISCELLANEOUS = 0xfc << PREFIX_SHIFT;
const VECTOR = 0xfd << PREFIX_SHIFT;
const ATOMIC = 0xfe << PREFIX_SHIFT;

/** Instructions of one type whose opcodes are consecutive. */
function run<Type extends string, const Name extends string>(
  type: Type,
  first: number,
  names: readonly Name[],
): Record<`${Type}.${Name}`, number> {
  const entries = names.map((name, index) => [`${type}.${name}`, first + index]);
  return Object.fromEntries(entries) as Record<`${Type}.${Name}`, number>;
}

const INTEGER_TESTS = ["eqz", "eq", "ne", "lt_s", "lt_u", "gt_s", "gt_u", "le_s", "le_u", "ge_s", "ge_u"] as const;
const INTEGER_ARITHMETIC = ["clz", "ctz", "popcnt", "add", "sub", "mul", "div_s", "div_u", "rem_s", "rem_u"] as const;
const BITWISE = ["and", "or", "xor", "shl", "shr_s", "shr_u", "rotl"] as const;
const FLOAT_TESTS = ["eq", "ne", "lt", "gt", "le", "ge"] as const;
const FLOAT_ARITHMETIC = ["sqrt", "add", "sub", "mul", "div"] as const;
const LANE_TESTS = ["eq", "ne", "lt_s", "lt_u"] as const;
const LANE_ARITHMETIC = ["shl", "shr_s", "shr_u", "add"] as const;
const SATURATING = [...LANE_ARITHMETIC, "add_sat_s", "add_sat_u", "sub", "sub_sat_s", "sub_sat_u"] as const;
const EXTREMES = ["min_s", "min_u", "max_s", "max_u"] as const;
const FLOAT_LANE_ARITHMETIC = [...FLOAT_ARITHMETIC, "min", "max", "pmin", "pmax"] as const;

function extensionsOf<Shape extends string>(shape: Shape) {
  return [
    `extend_low_${shape}_s`,
    `extend_high_${shape}_s`,
    `extend_low_${shape}_u`,
    `extend_high_${shape}_u`,
  ] as const;
}

/** These have no immediate operand. */
export const PLAIN_OPCODES = {
  unreachable: 0x00,
  end: 0x0b,
  return: 0x0f,
  drop: 0x1a,
  select: 0x1b,
  ...run("i32", 0x45, INTEGER_TESTS),
  ...run("i64", 0x50, INTEGER_TESTS),
  ...run("f32", 0x5b, FLOAT_TESTS),
  ...run("f64", 0x61, FLOAT_TESTS),
  ...run("i32", 0x67, INTEGER_ARITHMETIC),
  ...run("i32", 0x71, BITWISE),
  ...run("i64", 0x79, INTEGER_ARITHMETIC),
  ...run("i64", 0x83, BITWISE),
  ...run("f32", 0x8b, ["abs", "neg"]),
  ...run("f32", 0x91, FLOAT_ARITHMETIC),
  ...run("f64", 0x99, ["abs", "neg"]),
  ...run("f64", 0x9f, FLOAT_ARITHMETIC),
  "i32.wrap_i64": 0xa7,
  ...run("i64", 0xac, ["extend_i32_s", "extend_i32_u"]),
  ...run("f32", 0xb2, ["convert_i32_s", "convert_i32_u", "convert_i64_s", "convert_i64_u", "demote_f64"]),
  ...run("f64", 0xb7, ["convert_i32_s", "convert_i32_u", "convert_i64_s", "convert_i64_u", "promote_f32"]),
  "i32.reinterpret_f32": 0xbc,
  "i64.reinterpret_f64": 0xbd,
  "f32.reinterpret_i32": 0xbe,
  "f64.reinterpret_i64": 0xbf,
  ...run("i32", 0xc0, ["extend8_s", "extend16_s"]),
  ...run("i32", MISCELLANEOUS, ["trunc_sat_f32_s", "trunc_sat_f32_u", "trunc_sat_f64_s"]),
  ...run("i64", MISCELLANEOUS + 4, ["trunc_sat_f32_s", "trunc_sat_f32_u", "trunc_sat_f64_s"]),

  "i8x16.swizzle": VECTOR + 14,
  "i64x2.splat": VECTOR + 18,
  ...run("i8x16", VECTOR + 35, LANE_TESTS),
  ...run("i16x8", VECTOR + 45, LANE_TESTS),
  ...run("i32x4", VECTOR + 55, LANE_TESTS),
  ...run("f32x4", VECTOR + 65, FLOAT_TESTS),
  ...run("f64x2", VECTOR + 71, FLOAT_TESTS),
  ...run("v128", VECTOR + 77, ["not", "and", "andnot", "or", "xor", "bitselect"]),
  "f32x4.demote_f64x2_zero": VECTOR + 94,
  "f64x2.promote_low_f32x4": VECTOR + 95,
  ...run("i8x16", VECTOR + 96, ["abs", "neg", "popcnt", "all_true", "bitmask", "narrow_i16x8_s", "narrow_i16x8_u"]),
  ...run("i8x16", VECTOR + 107, SATURATING),
  ...run("i8x16", VECTOR + 118, EXTREMES),
  "i16x8.extadd_pairwise_i8x16_u": VECTOR + 125,
  "i32x4.extadd_pairwise_i16x8_u": VECTOR + 127,
  "i16x8.abs": VECTOR + 128,
  ...run("i16x8", VECTOR + 133, ["narrow_i32x4_s", "narrow_i32x4_u", ...extensionsOf("i8x16"), ...SATURATING]),
  ...run("i16x8", VECTOR + 149, ["mul", ...EXTREMES]),
  "i32x4.abs": VECTOR + 160,
  ...run("i32x4", VECTOR + 167, [...extensionsOf("i16x8"), ...LANE_ARITHMETIC]),
  "i32x4.sub": VECTOR + 177,
  ...run("i32x4", VECTOR + 181, ["mul", ...EXTREMES]),
  "i64x2.abs": VECTOR + 192,
  ...run("i64x2", VECTOR + 199, [...extensionsOf("i32x4"), ...LANE_ARITHMETIC]),
  "i64x2.sub": VECTOR + 209,
  ...run("i64x2", VECTOR + 213, ["mul", "eq", "ne", "lt_s"]),
  ...run("f32x4", VECTOR + 227, FLOAT_LANE_ARITHMETIC),
  ...run("f64x2", VECTOR + 239, FLOAT_LANE_ARITHMETIC),
  "i32x4.trunc_sat_f32x4_s": VECTOR + 248,
  "f32x4.convert_i32x4_s": VECTOR + 250,
  "i32x4.trunc_sat_f64x2_s_zero": VECTOR + 252,
  "f64x2.convert_low_i32x4_s": VECTOR + 254,
} as const;

/** Their immediate operand is one number: a local, a global, a label, a function, a type, a lane or a segment. */
export const INDEXED_OPCODES = {
  br: 0x0c,
  call: 0x10,
  call_indirect: 0x11,
  ...run("local", 0x20, ["get", "set", "tee"]),
  ...run("global", 0x23, ["get", "set"]),
  "i64x2.extract_lane": VECTOR + 29,
  "memory.init": MISCELLANEOUS + 8,
} as const;

/** Loads and stores, each with the logarithm of its width in bytes. */
export const ACCESS_OPCODES = {
  "i32.load": [0x28, 2],
  "i64.load": [0x29, 3],
  "f32.load": [0x2a, 2],
  "f64.load": [0x2b, 3],
  "i32.load8_s": [0x2c, 0],
  "i32.load8_u": [0x2d, 0],
  "i32.load16_s": [0x2e, 1],
  "i32.load16_u": [0x2f, 1],
  "i32.store": [0x36, 2],
  "i64.store": [0x37, 3],
  "f32.store": [0x38, 2],
  "f64.store": [0x39, 3],
  "i32.store8": [0x3a, 0],
  "i32.store16": [0x3b, 1],
  "v128.load": [VECTOR, 4],
  "v128.store": [VECTOR + 11, 4],
  "memory.atomic.notify": [ATOMIC, 2],
  "memory.atomic.wait32": [ATOMIC + 0x01, 2],
  "i32.atomic.load": [ATOMIC + 0x10, 2],
  "i32.atomic.store": [ATOMIC + 0x17, 2],
  "i32.atomic.rmw.add": [ATOMIC + 0x1e, 2],
  "i32.atomic.rmw.xchg": [ATOMIC + 0x41, 2],
  "i32.atomic.rmw.cmpxchg": [ATOMIC + 0x48, 2],
} as const;

/** These act on whole memories, each with how many it names. */
export const MEMORY_OPCODES = {
  "memory.size": [0x3f, 1],
  "memory.grow": [0x40, 1],
  "memory.copy": [MISCELLANEOUS + 10, 2],
  "memory.fill": [MISCELLANEOUS + 11, 1],
} as const;

export const OTHER_OPCODES = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  br_if: 0x0d,
  br_table: 0x0e,
  "i32.const": 0x41,
  "i64.const": 0x42,
  "f32.const": 0x43,
  "f64.const": 0x44,
  "v128.const": VECTOR + 12,
  "i8x16.shuffle": VECTOR + 13,
} as const;

export type PlainOpcode = keyof typeof PLAIN_OPCODES;
export type IndexedOpcode = keyof typeof INDEXED_OPCODES;
export type AccessOpcode = keyof typeof ACCESS_OPCODES;
export type MemoryOpcode = keyof typeof MEMORY_OPCODES;
