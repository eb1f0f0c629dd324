/**
 * Value range analysis, and the rewrites that use it. It decides comparisons, which eliminates bounds checks and tests
 * for a zero divisor. It also makes divisions unsigned, and drops extensions and masks that change nothing.
 *
 * A value is rewritten by the facts that hold where it is defined, which dominates all its uses. A check that helps to
 * remove another either stays, or is itself implied by what comes before it.
 */
import type { Value } from "../../../ir/ir.js";
import type { Body } from "../../body.js";
import { exactLog2 } from "../../emitter.js";
import { become, integerOf, isIntegerCompare, OPPOSITE, replace } from "../../values.js";
import { loopHas } from "../canonical.js";
import { isHotLoop } from "../hotness.js";
import type { Point } from "./facts.js";
import { includes, isExact, U32 } from "./interval.js";
import { Intervals } from "./intervals.js";
import { Prover } from "./prove.js";

export function propagateRanges(body: Body): boolean {
  if (!isWorthAnalysing(body)) return false;
  const rewriter = new RangeRewriter(body);
  for (const block of body.func.blocks) {
    if (block === body.entry) continue;
    const { values } = block;
    block.values = [];
    for (const value of values) {
      rewriter.rewrite(value);
      block.values.push(value);
    }
  }
  return rewriter.finish();
}

function isWorthAnalysing(body: Body): boolean {
  return body.loops.all.some((loop) => loop.parent === undefined && isHotLoop(body, loop) && loopHas(loop, mayGain));
}

function mayGain({ op }: Value): boolean {
  return op === "check" || op === "sext" || op === "sdiv" || op === "srem" || op === "udiv" || op === "urem";
}

class RangeRewriter {
  readonly #intervals: Intervals;
  readonly #prover: Prover;
  /** Applied at the end, so that proofs see the function as it was analysed. */
  readonly #edits: (() => void)[] = [];

  constructor(readonly body: Body) {
    this.#intervals = new Intervals(body);
    this.#prover = new Prover(this.#intervals, body.dominators);
  }

  finish(): boolean {
    for (const edit of this.#edits) edit();
    return this.#edits.length > 0;
  }

  /** The caller is rebuilding the value's block, so new operands that are appended to it come just before the value. */
  rewrite(value: Value): void {
    const { op, args } = value;
    const point = this.#intervals.facts.before(value);
    if (isIntegerCompare(op)) return this.#compare(value, op, point);
    switch (op) {
      case "check":
        return this.#halveByShift(value, point);
      case "sdiv":
      case "srem":
      case "udiv":
      case "urem":
        return this.#divide(value, op === "sdiv" || op === "udiv" ? "udiv" : "urem", point);
      case "sext":
      case "zext":
        return this.#extend(value, point);
      case "sext8":
      case "zext8":
      case "sext16":
      case "zext16": {
        const bits = op === "sext8" ? 7 : op === "zext8" ? 8 : op === "sext16" ? 15 : 16;
        return this.#dropIfWithin(value, 2 ** bits - 1, point);
      }
      case "and": {
        const mask = integerOf(args[1]) ?? 0n;
        if (mask > 0n && (mask & (mask + 1n)) === 0n) this.#dropIfWithin(value, Number(mask), point);
        return;
      }
    }
  }

  #compare(value: Value, op: keyof typeof OPPOSITE, point: Point): void {
    const [a, b] = value.args;
    const holds = this.#prover.holds(op, a, b, point);
    if (!holds && !this.#prover.holds(OPPOSITE[op], b, a, point)) return;
    this.#edits.push(() => replace(value, this.body.constant("i32", holds ? 1n : 0n)));
  }

  #dropIfWithin(value: Value, high: number, point: Point): void {
    const [operand] = value.args;
    if (isExact(high) && includes({ low: 0, high }, this.#intervals.at(operand, point))) {
      this.#edits.push(() => replace(value, operand));
    }
  }

  #divide(value: Value, unsigned: "udiv" | "urem", point: Point): void {
    const { body } = this;
    const { block, args } = value;
    const [dividend, divisor] = args;
    if (!this.#prover.isNonNegative(dividend, point) || !this.#prover.isNonNegative(divisor, point)) {
      if (value.op === "sdiv") this.#divideExactly(value, point);
    } else if (value.type === "i64" && args.every((operand) => includes(U32, this.#intervals.at(operand, point)))) {
      const narrow = args.map((operand) => body.op(block, "trunc", "i32", operand));
      const result = body.op(block, unsigned, "i32", ...narrow);
      this.#edits.push(() => become(value, "zext", [result]));
    } else if (value.op !== unsigned) {
      this.#edits.push(() => become(value, unsigned, args));
    }
  }

  /** A multiple of a power of two needs no rounding toward zero. */
  #divideExactly(value: Value, point: Point): void {
    const [dividend, divisor] = value.args;
    const number = integerOf(divisor) ?? 0n;
    const log = number > 1n ? exactLog2(value.type, number) : undefined;
    if (log === undefined) return;
    for (let fact = this.#intervals.facts.about(dividend, point); fact !== undefined; fact = fact.outer) {
      if (fact.relation !== "clear" || (~(integerOf(fact.other) ?? 0n) & (number - 1n)) !== 0n) continue;
      this.#edits.push(() => become(value, "sar", [dividend, this.body.constant("i32", BigInt(log))]));
      return;
    }
  }

  /**
   * The middle of a binary search, `(low + high) / 2`, needs no rounding toward zero if it is checked as an index. The sum
   * of two numbers that are not negative wraps to -2 or less, and then fails the check however it is rounded. Only the
   * panic gets the true quotient.
   */
  #halveByShift(check: Value, point: Point): void {
    const { body } = this;
    const { block, args } = check;
    const [truth] = args;
    const [half, length] = truth.args;
    if (truth.op !== "ult" || half.op !== "sdiv" || half.block !== block || integerOf(half.args[1]) !== 2n) return;
    const [sum] = half.args;
    const isNonNegative = (value: Value): boolean => this.#prover.isNonNegative(value, point);
    if (sum.op !== "add" || isNonNegative(sum) || ![length, ...sum.args].every(isNonNegative)) return;
    const isHalf = (value: Value): boolean => value === half || (value.op === "sext" && value.args[0] === half);
    const between = block.values.slice(block.values.lastIndexOf(half) + 1);
    if (
      between.some(
        (value) => value !== truth && !isHalf(value) && value.args.some((arg) => isHalf(arg) || arg === truth),
      )
    )
      return;
    const quotient = body.op(block, "sdiv", half.type, ...half.args);
    const exact = args.map((arg) =>
      arg === half ? quotient : isHalf(arg) ? body.op(block, "sext", "i64", quotient) : arg,
    );
    this.#edits.push(() => {
      check.args = exact;
      become(half, "sar", [sum, body.constant("i32", 1n)]);
    });
  }

  /** Prefers `zext`, which is usually free, and moves a constant addend outside it, where an address can absorb it. */
  #extend(value: Value, point: Point): void {
    const { body } = this;
    const [narrow] = value.args;
    if (!this.#prover.isNonNegative(narrow, point)) return;
    const addend = narrow.op === "add" ? integerOf(narrow.args[1]) : undefined;
    // If the sum had wrapped it would be negative, since its operand is not. So it is the same in 64 bits.
    if (
      addend !== undefined &&
      body.loops.depth(value.block) > 0 &&
      this.#prover.isNonNegative(narrow.args[0], point)
    ) {
      const wide = body.op(value.block, "zext", "i64", narrow.args[0]);
      this.#edits.push(() => become(value, "add", [wide, body.constant("i64", addend)]));
    } else if (value.op === "sext") {
      this.#edits.push(() => become(value, "zext", [narrow]));
    }
  }
}
