/**
 * Translates the arithmetic of a loop's body into operations on vectors, whose lanes are successive iterations.
 *
 * All lanes of a loop have one width, which may differ from an integer's. A lane then holds just the integer's low
 * bits. That is enough for operations such as addition, whose low bits depend only on the low bits of their operands.
 * The others, such as comparisons, need the integer to be as wide as the lane, or known to fit in it. A float is always
 * as wide as its lane.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { Block, Value } from "../../../ir/ir.js";
import { PACKED_SIGNATURES, type PackedOp } from "../../../ir/packed.js";
import { activeBits, integerOf, isCompare, isIntegerCompare, OPPOSITE } from "../../values.js";
import type { InductionAnalysis } from "../induction.js";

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
    readonly induction: InductionAnalysis,
    readonly bits: LaneBits,
    readonly setUp: Block,
    readonly vectorLoop: Block,
  ) {}

  pack(op: PackedOp, args: Value[], block = this.vectorLoop): Value {
    return this.induction.draft.body.add(block, "packed", PACKED_SIGNATURES[op].at(-1) ?? "v128", args, op);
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
    const { draft } = this.induction;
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
    const phi = this.induction.draft.body.op(this.vectorLoop, "phi", initial.type, initial);
    this.vectorLoop.values.unshift(...this.vectorLoop.values.splice(-1));
    return phi;
  }
}

/**
 * Maps scalars to vectors for one copy of the body. A value that cannot be translated has no entry, nor have its users.
 */
export class Lanes {
  readonly #masks = new Map<Value, Mask>();

  constructor(
    readonly packer: Packer,
    readonly vectors = new Map<Value, Value>(),
  ) {}

  of(value: Value): Value | undefined {
    const invariant = this.packer.induction.invariant(value);
    return invariant === undefined ? this.vectors.get(value) : this.packer.splat(invariant);
  }

  maskOf(truth: Value): Mask | undefined {
    const { packer } = this;
    const known = this.#masks.get(truth);
    if (known !== undefined) return known;
    // A lane that is wider than the truth value may hold anything in its upper bits, so take the lowest.
    const vector = this.of(truth);
    const bit = vector && packer.pack("and", [vector, packer.splat(1n)]);
    const mask = bit && packer.packSized("sub", packer.splat(0n), bit);
    return mask && { vector: mask, isInverted: false };
  }

  /** The lanes of a vector where a truth holds, and zeros elsewhere. */
  where({ vector: mask, isInverted }: Mask, vector: Value): Value {
    return this.packer.pack(isInverted ? "andNot" : "and", [mask, vector]);
  }

  /** Whether each integer, read as unsigned, fits in a lane. For an invariant it adds a guard that tests this. */
  fit(...values: Value[]): boolean {
    const { bits, induction, conditions } = this.packer;
    const doubtful = values.filter((value) => activeBits(value) > bits).map((value) => induction.invariant(value));
    if (widthOf(values[0].type) < bits || !doubtful.every((invariant) => invariant !== undefined)) return false;
    for (const invariant of doubtful) conditions.push(induction.draft.compare("ult", invariant, 1n << BigInt(bits)));
    return true;
  }

  /** Translates a pure value. Its operands must have been translated first. */
  translate(value: Value): void {
    const isFloat = value.type === "f32" || value.type === "f64";
    if (isFloat && widthOf(value.type) !== this.packer.bits) return;
    const mask = isCompare(value.op) ? this.#compare(value) : undefined;
    if (mask !== undefined) this.#masks.set(value, mask);
    const vector = mask === undefined ? this.#compute(value) : this.where(mask, this.packer.splat(1n));
    if (vector !== undefined) this.vectors.set(value, vector);
  }

  /**
   * Translates `values` with `vector` standing for `phi`, and returns the last one's vector. It records nothing, so no
   * other value can use these partial results.
   */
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
