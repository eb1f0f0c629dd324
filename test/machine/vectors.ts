/** What the IR's operations on vectors mean. A vector is an unsigned number of 128 bits. */
import type { PackedOp } from "../../src/ir/packed.js";

const FLOAT_OPS = {
  fadd: (a, b) => a + b,
  fsub: (a, b) => a - b,
  fmul: (a, b) => a * b,
  fdiv: (a, b) => a / b,
  fsqrt: (a) => Math.sqrt(a),
  feq: (a, b) => a === b,
  fne: (a, b) => a !== b,
  flt: (a, b) => a < b,
  fle: (a, b) => a <= b,
};

function lanesOf(vector: bigint, width: number): bigint[] {
  return Array.from({ length: 128 / width }, (_, index) => BigInt.asUintN(width, vector >> BigInt(index * width)));
}

function vectorOf(lanes: bigint[]): bigint {
  const width = 128 / lanes.length;
  return lanes.reduceRight((vector, lane) => (vector << BigInt(width)) | BigInt.asUintN(width, lane), 0n);
}

function onFloats(name: string, width: number, a: bigint, b: bigint): bigint {
  const bits = BigUint64Array.of(a, b);
  const floats = width === 32 ? new Float32Array(bits.buffer) : new Float64Array(bits.buffer);
  const result = FLOAT_OPS[name](floats[0], floats[64 / width]);
  if (typeof result === "boolean") return -BigInt(result);
  floats[0] = result;
  return bits[0];
}

export function evaluatePacked(op: PackedOp, first: bigint, second = 0n): bigint {
  const name = op.replace(/\d+$/, "");
  const width = Number(op.slice(name.length)) || 8;
  const [left, right] = [lanesOf(first, width), lanesOf(second, width)];
  const signed = (lane: bigint) => BigInt.asIntN(width, lane);
  const sum = (lanes: bigint[]) => lanes.reduce((a, b) => a + b);
  if (name === "join") return vectorOf([first, second]);
  if (name.endsWith("Half")) return BigInt.asIntN(64, name === "lowHalf" ? first : first >> 64n);
  if (name === "zipLow") return vectorOf([left[0], right[0], left[1], right[1]]);
  if (name === "zipHigh") return vectorOf([left[2], right[2], left[3], right[3]]);
  if (name === "sumBytes") return vectorOf([sum(left.slice(0, 8)), sum(left.slice(8))]);
  const integerOps = {
    and: (a, b) => a & b,
    andNot: (a, b) => ~a & b,
    or: (a, b) => a | b,
    xor: (a, b) => a ^ b,
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    shl: (a) => a << second,
    shr: (a) => a >> second,
    sar: (a) => signed(a) >> second,
    eq: (a, b) => -BigInt(a === b),
    slt: (a, b) => -BigInt(signed(a) < signed(b)),
  };
  return vectorOf(
    left.map((a, index) =>
      name in FLOAT_OPS ? onFloats(name, width, a, right[index]) : integerOps[name](a, right[index]),
    ),
  );
}
