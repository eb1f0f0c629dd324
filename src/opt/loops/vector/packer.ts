/** Builds operations on vectors of one type, in blocks that are not in the function yet, so that giving up costs nothing. */
import { CELL_SIZE } from "../../../ir/builder.js";
import type { Block, Value, VectorType } from "../../../ir/ir.js";
import { type LaneBits, type PackedFamily, type PackedOp, packedOp, packedSignature } from "../../../ir/packed.js";
import type { Cpu } from "../../../target.js";
import type { Draft } from "../draft.js";
import { expand } from "./expansions.js";

const ALL_ONES = -1n;

export class Packer {
  readonly bytes: number;
  /** The drafts that the blocks use. */
  readonly inputs: Value[] = [];
  readonly #known = new Map<string, Value>();

  constructor(
    readonly draft: Draft,
    readonly cpu: Cpu,
    readonly type: VectorType,
    /** Gets what is the same in every iteration. */
    readonly setUp: Block,
    readonly block: Block,
  ) {
    this.bytes = CELL_SIZE[type];
  }

  has(family: PackedFamily, bits: LaneBits): boolean {
    return packedOp(this.cpu, family, bits) !== undefined;
  }

  /** The operation of a family on lanes of this width, made of others if the processor lacks it. */
  apply(family: PackedFamily, bits: LaneBits, ...args: Value[]): Value {
    const op = packedOp(this.cpu, family, bits);
    return this.#simplify(family, args) ?? (op === undefined ? expand(this, family, bits, args) : this.#emit(op, args));
  }

  bitwise(family: "and" | "andNot" | "or" | "xor" | "blend", ...args: Value[]): Value {
    return this.apply(family, 8, ...args);
  }

  shift(family: "shl" | "shr" | "sar", bits: LaneBits, vector: Value, count: number): Value {
    return count === 0 ? vector : this.apply(family, bits, vector, this.draft.integer("i32", BigInt(count)));
  }

  constant(bits: LaneBits, laneAt: (lane: number) => bigint): Value {
    const words = Array.from({ length: this.bytes / 8 }, (_, word) => {
      let lanes = 0n;
      for (let at = 0; at < 64; at += bits)
        lanes |= BigInt.asUintN(bits, laneAt((64 * word + at) / bits)) << BigInt(at);
      return this.draft.integer("i64", lanes);
    });
    return this.#emit("constant", words);
  }

  /** An invariant, or a number, in every lane. */
  splat(bits: LaneBits, scalar: Value | bigint): Value {
    const { draft } = this;
    let lane = typeof scalar === "bigint" ? draft.integer("i64", scalar) : scalar;
    if (lane.type === "f32" || lane.type === "f64")
      lane = draft.emit("bitcast", lane.type === "f32" ? "i32" : "i64", lane);
    const mask = (1n << BigInt(bits)) - 1n;
    const word = draft.binary("mul", draft.binary("and", draft.widen("sext", lane), mask), (2n ** 64n - 1n) / mask);
    return word.op === "const" ? this.constant(64, () => word.aux) : this.#emit("splat", [word]);
  }

  /** A phi of the loop, whose input from the back edge the caller adds. */
  phi(initial: Value): Value {
    const phi = this.draft.body.op(this.block, "phi", initial.type, initial);
    this.block.values.unshift(...this.block.values.splice(-1));
    return phi;
  }

  #simplify(family: PackedFamily, [a, b, c]: Value[]): Value | undefined {
    const is = (vector: Value, word: bigint) =>
      vector.aux === "constant" && vector.args.every(({ aux }) => aux === word);
    if (family === "and") return is(b, ALL_ONES) ? a : undefined;
    if (family !== "blend") return undefined;
    if (is(c, 0n)) return this.bitwise("and", a, b);
    if (is(b, 0n)) return this.bitwise("andNot", a, c);
    return is(b, ALL_ONES) ? this.bitwise("or", a, c) : undefined;
  }

  #emit(op: PackedOp, args: Value[]): Value {
    const key = `${op} ${args.map(({ id }) => id)}`;
    let value = this.#known.get(key);
    if (value === undefined) {
      const block = args.some((operand) => operand.block === this.block) ? this.block : this.setUp;
      value = this.draft.body.add(block, "packed", packedSignature(op, this.type).at(-1) ?? this.type, args, op);
      this.inputs.push(...args);
      this.#known.set(key, value);
    }
    return value;
  }
}
