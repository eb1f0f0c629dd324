/** What the IR's operations on vectors mean. A vector is an unsigned number. */
import { type PackedOp, partsOf } from "../../src/ir/packed.js";

/** `Math.min` takes no bigints, and has other rules for NaN and zeros. */
const pick = (holds, yes, no) => (holds ? yes : no);

const FLOAT_OPS = {
  fadd: (a, b) => a + b,
  fsub: (a, b) => a - b,
  fmul: (a, b) => a * b,
  fdiv: (a, b) => a / b,
  fsqrt: (a) => Math.sqrt(a),
  fmin: (a, b) => pick(a < b, a, b),
  fmax: (a, b) => pick(a > b, a, b),
  feq: (a, b) => a === b,
  fne: (a, b) => a !== b,
  flt: (a, b) => a < b,
  fle: (a, b) => a <= b,
};

function lanesOf(vector: bigint, size: number, width: number): bigint[] {
  return Array.from({ length: size / width }, (_, index) => BigInt.asUintN(width, vector >> BigInt(index * width)));
}

function vectorOf(lanes: bigint[], width: number): bigint {
  return lanes.reduceRight((vector, lane) => (vector << BigInt(width)) | BigInt.asUintN(width, lane), 0n);
}

function floatOf(lane: bigint, width: number): number {
  return new (width === 32 ? Float32Array : Float64Array)(BigUint64Array.of(lane).buffer)[0];
}

function bitsOf(float: number | boolean, width: number): bigint {
  if (typeof float === "boolean") return -BigInt(float);
  return new BigUint64Array((width === 32 ? Float32Array.of(float, 0) : Float64Array.of(float)).buffer)[0];
}

function clamp(number: bigint, width: number, isSigned: boolean): bigint {
  const low = isSigned ? -(2n ** BigInt(width - 1)) : 0n;
  const high = low + 2n ** BigInt(width) - 1n;
  return number < low ? low : number > high ? high : number;
}

/** `size` is the number of bits in the vectors that it takes, or if it takes none, in its result. */
export function evaluatePacked(op: PackedOp, size: number, args: bigint[]): bigint {
  const [name, width] = partsOf(op);
  const [first, second = 0n, third = 0n] = args;
  const [left, right] = [lanesOf(first, size, width), lanesOf(second, size, width)];
  const signed = (lane: bigint) => BigInt.asIntN(width, lane);
  const toInteger = (lane: bigint, isSaturating: boolean) => {
    const float = Math.trunc(floatOf(lane, width));
    if (isSaturating) return BigInt(Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, float || 0)));
    return BigInt(Math.abs(float) < 2 ** 31 ? float : -(2 ** 31));
  };

  const wholes = {
    constant: () => vectorOf(args, 64),
    splat: () => vectorOf(new Array(size / 64).fill(first), 64),
    lowHalf: () => BigInt.asUintN(128, first),
    highHalf: () => first >> 128n,
    join: () => vectorOf([first, second], 128),
    swapWords: () => vectorOf([first >> 64n, first], 64),
    lowWord: () => BigInt.asIntN(64, first),
    blend: () => (first & second) | (~first & third),
    byteMask: () => vectorOf(left, 1),
    lookup: () =>
      vectorOf(
        right.map((index, at) => left[(at & 16) + Number(index)] ?? 0n),
        8,
      ),
    sumBytes: () =>
      vectorOf(
        lanesOf(first, size, 64).map((word) => lanesOf(word, 64, 8).reduce((a, b) => a + b)),
        64,
      ),
  };
  if (name in wholes) return wholes[name]();

  const widenings = {
    sext: signed,
    zext: (a) => a,
    itof: (a) => bitsOf(Number(signed(a)), 64),
    promote: (a) => bitsOf(floatOf(a, 32), 64),
  };
  const [, stem, side] = /^(sext|zext|itof|promote)(Low|High)$/.exec(name) ?? [];
  if (stem) {
    const half = side === "Low" ? left.slice(0, left.length / 2) : left.slice(left.length / 2);
    return vectorOf(half.map(widenings[stem]), 2 * width);
  }

  const narrowings = {
    trunc: (a) => a,
    ssat: (a) => clamp(signed(a), width / 2, true),
    usat: (a) => clamp(signed(a), width / 2, false),
    demote: (a) => bitsOf(floatOf(a, 64), 32),
    ftoiNarrow: (a) => toInteger(a, false),
    ftoisatNarrow: (a) => toInteger(a, true),
  };
  if (name in narrowings) return vectorOf([...left, ...right].map(narrowings[name]), width / 2);

  const integerOps = {
    and: (a, b) => a & b,
    andNot: (a, b) => ~a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    abs: (a) => (signed(a) < 0n ? -a : a),
    smin: (a, b) => (signed(a) < signed(b) ? a : b),
    smax: (a, b) => (signed(a) > signed(b) ? a : b),
    umin: (a, b) => pick(a < b, a, b),
    umax: (a, b) => pick(a > b, a, b),
    saddSat: (a, b) => clamp(signed(a) + signed(b), width, true),
    ssubSat: (a, b) => clamp(signed(a) - signed(b), width, true),
    uaddSat: (a, b) => clamp(a + b, width, false),
    usubSat: (a, b) => clamp(a - b, width, false),
    smulh: (a, b) => (signed(a) * signed(b)) >> 16n,
    umulh: (a, b) => (a * b) >> 16n,
    smulLow: (a, b) => BigInt.asIntN(32, a) * BigInt.asIntN(32, b),
    umulLow: (a, b) => BigInt.asUintN(32, a) * BigInt.asUintN(32, b),
    shl: (a) => a << second,
    shr: (a) => a >> second,
    sar: (a) => signed(a) >> second,
    popcnt: (a) => lanesOf(a, 8, 1).reduce((x, y) => x + y),
    eq: (a, b) => -BigInt(a === b),
    slt: (a, b) => -BigInt(signed(a) < signed(b)),
    ult: (a, b) => -BigInt(a < b),
    itof: (a) => bitsOf(Number(signed(a)), 32),
    ftoi: (a) => toInteger(a, false),
    ftoisat: (a) => toInteger(a, true),
  };
  const onFloats = (a, b) => bitsOf(FLOAT_OPS[name](floatOf(a, width), floatOf(b, width)), width);
  return vectorOf(
    left.map((a, index) => (integerOps[name] ?? onFloats)(a, right[index])),
    width,
  );
}
