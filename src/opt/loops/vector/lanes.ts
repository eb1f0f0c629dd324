/**
 * Translates the arithmetic of a loop's round into operations on vectors, whose lanes are successive rounds.
 *
 * All lanes of a loop have one width. A lane holds the low bits of an integer, as many as both have, which is enough
 * for the operations whose low bits depend only on those of their operands. The others, such as comparisons, need the
 * integer to be as wide as the lane or to be known to fit in it. A float is always as wide as its lane.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { Block, Value } from "../../../ir/ir.js";
import { PACKED_SIGNATURES, type PackedOp } from "../../../ir/packed.js";
import { activeBits, integerOf, isCompare, isIntegerCompare, OPPOSITE } from "../../values.js";
import type { Evolution } from "../evolution.js";

export const VECTOR_BYTES = 16;
export type LaneBits = 8 | 16 | 32 | 64;

/** A truth value: its lanes are all ones where it holds, or where it fails if it is inverted. */
export interface Mask {
  readonly vector: Value;
  readonly isInverted: boolean;
}

/** Builds the vectors of one loop. The blocks are not in the function yet, so giving up costs nothing. */
export class Packer {
  /** What must hold before the loop. */
  readonly conditions: Value[] = [];
  /** The drafts that `setUp` uses. */
  readonly inputs: Value[] = [];
  readonly #splats = new Map<Value, Value>();

  constructor(
    readonly evolution: Evolution,
    readonly bits: LaneBits,
    readonly setUp: Block,
    readonly loop: Block,
  ) {}

  pack(op: PackedOp, args: Value[], block = this.loop): Value {
    return this.evolution.draft.body.add(block, "packed", PACKED_SIGNATURES[op].at(-1) ?? "v128", args, op);
  }

  /** The operation at the width of the lanes, if there is one. */
  packSized(stem: string, ...args: Value[]): Value | undefined {
    const op = `${stem}${this.bits}`;
    return Object.hasOwn(PACKED_SIGNATURES, op) ? this.pack(op as PackedOp, args) : undefined;
  }

  join(low: Value, high: Value): Value {
    this.inputs.push(low, high);
    return this.pack("join", [low, high], this.setUp);
  }

  /** An invariant, or a constant, in every lane. */
  splat(scalar: Value | bigint): Value {
    const { draft } = this.evolution;
    let bits = typeof scalar === "bigint" ? draft.integer("i64", scalar) : scalar;
    if (bits.type === "f32" || bits.type === "f64") {
      bits = draft.emit("bitcast", bits.type === "f32" ? "i32" : "i64", bits);
    }
    const lane = (1n << BigInt(this.bits)) - 1n;
    const half = draft.binary("mul", draft.binary("and", draft.widen("zext", bits), lane), (2n ** 64n - 1n) / lane);
    const vector = this.#splats.get(half) ?? this.join(half, half);
    this.#splats.set(half, vector);
    return vector;
  }

  /** A phi of the loop, whose input from the back edge the caller adds. */
  phi(initial: Value): Value {
    const phi = this.evolution.draft.body.op(this.loop, "phi", initial.type, initial);
    this.loop.values.unshift(...this.loop.values.splice(-1));
    return phi;
  }
}

/** The vectors for one run of rounds. A value has none if it, or anything that it needs, cannot be translated. */
export class Lanes {
  readonly #masks = new Map<Value, Mask>();

  constructor(
    readonly packer: Packer,
    readonly vectors = new Map<Value, Value>(),
  ) {}

  of(value: Value): Value | undefined {
    const invariant = this.packer.evolution.invariant(value);
    return invariant === undefined ? this.vectors.get(value) : this.packer.splat(invariant);
  }

  maskOf(truth: Value): Mask | undefined {
    const { packer } = this;
    const known = this.#masks.get(truth);
    if (known !== undefined) return known;
    // Only the lowest bit is sure to be in a wide lane.
    const vector = this.of(truth);
    const bit = vector && packer.pack("and", [vector, packer.splat(1n)]);
    const mask = bit && packer.packSized("sub", packer.splat(0n), bit);
    return mask && { vector: mask, isInverted: false };
  }

  /** The lanes of a vector where a truth holds, and zeros elsewhere. */
  where({ vector: mask, isInverted }: Mask, vector: Value): Value {
    return this.packer.pack(isInverted ? "andNot" : "and", [mask, vector]);
  }

  /** Whether the lanes hold all of each integer, read as unsigned. For an invariant it makes that a condition. */
  fit(...values: Value[]): boolean {
    const { bits, evolution, conditions } = this.packer;
    const doubtful = values.filter((value) => activeBits(value) > bits).map((value) => evolution.invariant(value));
    if (widthOf(values[0].type) < bits || !doubtful.every((invariant) => invariant !== undefined)) return false;
    for (const invariant of doubtful) conditions.push(evolution.draft.compare("ult", invariant, 1n << BigInt(bits)));
    return true;
  }

  /** For a pure value, after its operands. */
  translate(value: Value): void {
    const isFloat = value.type === "f32" || value.type === "f64";
    if (isFloat && widthOf(value.type) !== this.packer.bits) return;
    const mask = isCompare(value.op) ? this.#compare(value) : undefined;
    if (mask !== undefined) this.#masks.set(value, mask);
    const vector = mask === undefined ? this.#compute(value) : this.where(mask, this.packer.splat(1n));
    if (vector !== undefined) this.vectors.set(value, vector);
  }

  /** The lanes of the last of some values, if a phi had these lanes. No other value gets to use any of them. */
  translateAside(phi: Value, vector: Value, values: readonly Value[]): Value | undefined {
    const aside = new Lanes(this.packer, new Map(this.vectors).set(phi, vector));
    for (const value of values) aside.translate(value);
    return aside.vectors.get(values[values.length - 1]);
  }

  #compute(value: Value): Value | undefined {
    const { packer } = this;
    const { op, args } = value;
    if (op === "select") return this.#choose(args);
    const a = this.of(args[0]);
    if (a === undefined) return undefined;
    switch (op) {
      case "and":
      case "or":
      case "xor":
      case "add":
      case "sub":
      case "mul":
      case "fadd":
      case "fsub":
      case "fmul":
      case "fdiv": {
        const b = this.of(args[1]);
        return (
          b && (op === "and" || op === "or" || op === "xor" ? packer.pack(op, [a, b]) : packer.packSized(op, a, b))
        );
      }
      case "shl":
      case "shr":
      case "sar":
        return this.#shift(op, a, args);
      case "neg":
        return packer.packSized("sub", packer.splat(0n), a);
      case "not":
        return packer.pack("xor", [a, packer.splat(-1n)]);
      case "fsqrt":
        return packer.packSized(op, a);
      case "fneg":
        return packer.pack("xor", [a, this.#signs()]);
      case "fabs":
        return packer.pack("andNot", [this.#signs(), a]);
      case "trunc":
        return a;
      case "sext":
      case "zext":
        return packer.bits <= 32 || this.#masks.has(args[0]) ? a : undefined;
      case "sext8":
      case "zext8":
        return packer.bits === 8 ? a : op === "zext8" ? packer.pack("and", [a, packer.splat(0xffn)]) : undefined;
      case "sext16":
      case "zext16":
        return packer.bits <= 16 ? a : undefined;
      default:
        return undefined;
    }
  }

  #signs(): Value {
    return this.packer.splat(1n << BigInt(this.packer.bits - 1));
  }

  #shift(op: "shl" | "shr" | "sar", vector: Value, [shifted, count]: Value[]): Value | undefined {
    const { packer } = this;
    const number = integerOf(count) ?? -1n;
    if (number < 0n || number >= Math.min(packer.bits, widthOf(shifted.type))) return undefined;
    if (op === "shl" || widthOf(shifted.type) === packer.bits) return packer.packSized(op, vector, count);
    return this.fit(shifted) ? packer.packSized("shr", vector, count) : undefined;
  }

  #choose([truth, yes, no]: Value[]): Value | undefined {
    const [mask, a, b] = [this.maskOf(truth), this.of(yes), this.of(no)];
    if (mask === undefined || a === undefined || b === undefined) return undefined;
    return this.packer.pack("or", [this.where(mask, a), this.where({ ...mask, isInverted: !mask.isInverted }, b)]);
  }

  #compare({ op, args }: Value): Mask | undefined {
    const { packer } = this;
    const isInverted = op === "ne" || op === "sle" || op === "ule";
    const operands = isInverted ? args.toReversed() : args;
    let [a, b] = operands.map((operand) => this.of(operand));
    if (a === undefined || b === undefined) return undefined;
    const isWhole = widthOf(args[0].type) === packer.bits;
    if (!isWhole && !(isIntegerCompare(op) && this.fit(...operands))) return undefined;
    let stem: string = isInverted ? OPPOSITE[op] : op;
    if (stem === "ult" || (stem === "slt" && !isWhole)) {
      // Flipping the sign bits turns the order of unsigned numbers into that of signed ones.
      [a, b] = [a, b].map((vector) => packer.pack("xor", [vector, this.#signs()]));
      stem = "slt";
    }
    const vector = packer.packSized(stem, a, b);
    return vector && { vector, isInverted };
  }
}
