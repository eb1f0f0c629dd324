/**
 * Predication: restates a loop's body as straight-line code, in which every arm of a branch is computed. A phi becomes a
 * `select`, and a block gets a truth value that tells whether an iteration runs it.
 *
 * The results are drafts that only describe the loop. Their leaves are invariants, loads, and the phis of the header.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { Block, PlainOp, Value } from "../../../ir/ir.js";
import { exactLog2 } from "../../emitter.js";
import { activeBits, behaviourOf, integerOf, resolve } from "../../values.js";
import type { Draft } from "../draft.js";
import { type InductionAnalysis, isSafeToSpeculate } from "../induction.js";
import { isExact } from "../ranges/interval.js";
import { LaneRanges } from "./ranges.js";

export class FlatLoop {
  readonly draft: Draft;
  readonly #flat = new Map<Value, Value>();
  readonly #varies = new Map<Value, boolean>();
  readonly #predicates = new Map<Block, Value>();
  readonly #ranges = new LaneRanges((value) => this.varies(value), false);

  constructor(
    readonly induction: InductionAnalysis,
    /** The conversion that the target has. */
    private readonly toInteger: "ftoi" | "ftoisat",
  ) {
    this.draft = induction.draft;
  }

  /** Whether a flat value cannot be computed before the loop. */
  varies(value: Value): boolean {
    if (!this.draft.isUnplaced(value)) return !this.induction.loop.isOutside(value);
    let varies = this.#varies.get(value);
    if (varies === undefined) {
      varies = value.op !== "load" && (!isSafeToSpeculate(value) || value.args.some((each) => this.varies(each)));
      this.#varies.set(value, varies);
    }
    return varies;
  }

  of(operand: Value): Value {
    const value = resolve(operand);
    const flat = this.induction.invariant(value) ?? this.#flat.get(value) ?? this.#flatten(value);
    this.#flat.set(value, flat);
    return flat;
  }

  /** Whether an iteration that runs `ancestor`, which dominates the block, runs the block too. */
  predicateOf(block: Block, ancestor = this.induction.loop.header): Value {
    const { draft } = this;
    if (block === ancestor) return draft.truth(true);
    const parent = this.#dominatorOf(block);
    let local = this.#predicates.get(block);
    if (local === undefined) {
      const edges = this.#canAvoid(parent, block) ? block.predecessors : [];
      const truths = edges.map((from) => this.#edge(from, block, parent));
      local = truths.length === 0 ? draft.truth(true) : truths.reduce((a, b) => draft.binary("or", a, b));
      this.#predicates.set(block, local);
    }
    return this.#both(this.predicateOf(parent, ancestor), local);
  }

  /** A `select`, or between truth values, the logic that it stands for. */
  choose(truth: Value, yes: Value, no: Value): Value {
    const { draft } = this;
    const isTruth = (value: Value): boolean => value.type === "i32" && activeBits(value) <= 1;
    if (isTruth(yes) && isTruth(no)) {
      if (integerOf(no) === 0n) return this.#both(truth, yes);
      if (integerOf(yes) === 0n) return this.#both(this.#not(truth), no);
      if (integerOf(yes) === 1n) return draft.binary("or", truth, no);
      if (integerOf(no) === 1n) return draft.binary("or", this.#not(truth), yes);
    }
    return draft.emit("select", yes.type, truth, yes, no);
  }

  #flatten(value: Value): Value {
    const { op, type, block } = value;
    if (op === "phi" && block !== this.induction.loop.header) {
      const parent = this.#dominatorOf(block);
      return value.args
        .map((input) => this.of(input))
        .reduceRight((no, yes, index) => this.choose(this.#edge(block.predecessors[index], block, parent), yes, no));
    }
    if (value.aux !== undefined || behaviourOf(op) === "pinned") return value;
    const args = value.args.map((operand) => this.of(operand));
    if (op === "select") return this.choose(args[0], args[1], args[2]);
    const quotient = behaviourOf(op) === "partial" ? this.#divide(args[0], args[1], op[0] === "s") : undefined;
    if (quotient === undefined) return this.draft.emit(op as PlainOp, type, ...args);
    return op.endsWith("div")
      ? quotient
      : this.draft.binary("sub", args[0], this.draft.binary("mul", quotient, args[1]));
  }

  #dominatorOf(block: Block): Block {
    return this.induction.loop.dominators.parent(block) ?? block;
  }

  /** Whether an iteration can get from one block to its end without running the other. */
  #canAvoid(from: Block, avoided: Block): boolean {
    const { loop } = this.induction;
    const reached = new Set([from]);
    for (const block of reached) {
      if (block === loop.latch) return true;
      for (const next of block.successors) if (next !== avoided && loop.contains(next)) reached.add(next);
    }
    return false;
  }

  /** No iteration of the vector loop takes the exit, so that branch is no choice. */
  #edge(from: Block, to: Block, ancestor: Block): Value {
    const reached = this.predicateOf(from, ancestor);
    if (from.exit === "jump" || !from.successors.every((next) => this.induction.loop.contains(next))) return reached;
    const truth = this.of(from.controls[0]);
    return this.#both(reached, from.successors[0] === to ? truth : this.#not(truth));
  }

  #both(a: Value, b: Value): Value {
    return integerOf(a) === 1n ? b : integerOf(b) === 1n ? a : this.draft.binary("and", a, b);
  }

  #not(truth: Value): Value {
    return this.draft.binary("xor", truth, 1n);
  }

  /**
   * Divides by a constant with the least multiplier that serves the dividend's range, so that the lanes can be narrow. A
   * multiplier of `2^shift / divisor + 1` is a little too large, and it serves while that error stays below one.
   */
  #divide(dividend: Value, by: Value, isSigned: boolean): Value | undefined {
    const { draft } = this;
    const divisor = integerOf(by) ?? 0n;
    const { low, high } = this.#ranges.of(dividend);
    if (divisor < 2n || (low < 0 && !isSigned)) return undefined;
    const sign = low < 0 ? draft.shift("sar", dividend, widthOf(dividend.type) - 1) : draft.body.zero(dividend.type);
    const log = exactLog2(dividend.type, divisor);
    if (log !== undefined) {
      return draft.shift("sar", draft.binary("add", dividend, draft.binary("and", sign, divisor - 1n)), log);
    }
    if (!isExact(low) || !isExact(high)) return undefined;
    const most = BigInt(Math.max(high, -low));
    if (dividend.type === "i32" && most >> 24n > 0n && divisor >> 31n === 0n)
      return this.#divideAsFloat(dividend, divisor);
    for (let shift = 0; shift < 63; shift++) {
      const power = 1n << BigInt(shift);
      const multiplier = power / divisor + 1n;
      const product = most * multiplier;
      // A product that outgrows 16 bits may as well have its whole upper half as the quotient.
      if ((multiplier * divisor - power) * most >= power || (product >> 16n > 0n && shift < 16)) continue;
      if (product >> 63n > 0n) return undefined;
      const wide = product >> 31n > 0n || shift > 31 ? draft.widen("sext", dividend) : dividend;
      const floor = draft.shift("sar", draft.binary("mul", wide, multiplier), shift);
      return draft.binary("sub", wide.type === dividend.type ? floor : draft.emit("trunc", "i32", floor), sign);
    }
    return undefined;
  }

  /**
   * Vectors multiply floats far sooner than integers of 64 bits. The reciprocal is a little too large, so a multiple of
   * the divisor does not fall short, and too little to carry any other `i32` to the next whole number.
   */
  #divideAsFloat(dividend: Value, divisor: bigint): Value {
    const { draft } = this;
    const reciprocal = draft.body.constant("f64", (1 / Number(divisor)) * (1 + 2 ** -48));
    return draft.emit(
      this.toInteger,
      "i32",
      draft.emit("fmul", "f64", draft.emit("itof", "f64", dividend), reciprocal),
    );
  }
}
