/**
 * Bounds-check elimination: proves that one integer is at most another by a short search through facts and definitions,
 * after the ABCD method of Bodík, Gupta and Sarkar.
 *
 * Each step relates the mathematical, signed values, and is taken only where wrap-around cannot break it. A phi is at
 * most a bound if all its inputs are; for a loop's phi, that is a proof by induction.
 */
import type { Dominators } from "../../../ir/dominators.js";
import type { Value } from "../../../ir/ir.js";
import { type OPPOSITE, resolve } from "../../values.js";
import type { Point } from "./facts.js";
import { difference, fits, isExact, sum } from "./interval.js";
import type { Intervals } from "./intervals.js";

const STEPS_PER_PROOF = 32;
const LARGEST_ADDEND = 2 ** 31;

/** The induction hypothesis `phi + gap <= bound`. */
interface Hypothesis {
  readonly phi: Value;
  readonly bound: Value;
  readonly gap: number;
  readonly outer: Hypothesis | undefined;
}

export class Prover {
  #stepsLeft = 0;
  #hypotheses: Hypothesis | undefined = undefined;

  constructor(
    readonly intervals: Intervals,
    private readonly dominators: Dominators,
  ) {}

  /** Whether `a + gap <= b` at a point, computed without wrap-around. */
  isAtMost(a: Value, gap: number, b: Value, point: Point): boolean {
    this.#stepsLeft = STEPS_PER_PROOF;
    return this.#search(a, gap, b, point);
  }

  isNonNegative(value: Value, point: Point): boolean {
    if (this.intervals.at(value, point).low >= 0) return true;
    const { op, args } = value;
    // `x - y + c` with `y + 1 <= x`, as in counting from the end.
    const addend = op === "add" ? this.#addend(value) : undefined;
    const rest = addend === undefined ? value : args[0];
    if (rest.op !== "sub" || (addend ?? 0) > 0 || this.intervals.at(rest.args[1], point).low < 0) return false;
    return this.isAtMost(rest.args[1], -(addend ?? 0), rest.args[0], point);
  }

  /** Whether a comparison is sure to hold. */
  holds(op: keyof typeof OPPOSITE, a: Value, b: Value, point: Point): boolean {
    switch (op) {
      case "eq":
        return this.isAtMost(a, 0, b, point) && this.isAtMost(b, 0, a, point);
      case "ne":
        return this.isAtMost(a, 1, b, point) || this.isAtMost(b, 1, a, point);
      case "slt":
      case "sle":
        return this.isAtMost(a, Number(op === "slt"), b, point);
      case "ult":
      case "ule":
        return this.isNonNegative(a, point) && this.isAtMost(a, Number(op === "ult"), b, point);
    }
  }

  /** Whether an addition or subtraction cannot wrap. */
  isExact({ op, type, args: [a, b] }: Value, point: Point): boolean {
    const right = this.intervals.at(b, point);
    if (fits(type, (op === "add" ? sum : difference)(this.intervals.at(a, point), right))) return true;
    if (op !== "add" || right.low !== right.high || Math.abs(right.low) !== 1) return false;
    return this.intervals.isShortOfEnd(a, right.low > 0 ? "high" : "low", point);
  }

  #addend({ args }: Value): number | undefined {
    const addend = args[1].op === "const" ? Number(args[1].aux) : Infinity;
    return Math.abs(addend) <= LARGEST_ADDEND ? addend : undefined;
  }

  /** Strips an extension or truncation that does not change the number. */
  #unextended(value: Value, point: Point): Value {
    const { op, args } = resolve(value);
    if (op === "sext" || (op === "zext" && this.intervals.at(args[0], point).low >= 0)) return args[0];
    return op === "trunc" && fits("i32", this.intervals.at(args[0], point)) ? this.#unextended(args[0], point) : value;
  }

  #search(left: Value, gap: number, right: Value, point: Point): boolean {
    if (this.#stepsLeft-- <= 0) return false;
    const { high } = this.intervals.at(left, point);
    const { low } = this.intervals.at(right, point);
    if (isExact(high) && isExact(low) && high + gap <= low) return true;
    const a = this.#unextended(left, point);
    const b = this.#unextended(right, point);
    if (a === b) return gap <= 0;
    if (a.op === "const" && b.op === "const") return false;
    if (this.#byFacts(a, gap, b, point) || (a !== left && this.#byFacts(left, gap, b, point))) return true;
    // Subtracting can only wrap upward, so `b` is no less than the true difference.
    const addend = b.op === "add" ? this.#addend(b) : undefined;
    if (addend !== undefined && (addend < 0 || this.isExact(b, point))) {
      if (this.#search(a, gap - addend, b.args[0], point)) return true;
    }
    return this.#byDefinition(a, gap, b, point);
  }

  #byFacts(a: Value, gap: number, b: Value, point: Point): boolean {
    for (let fact = this.intervals.facts.about(a, point); fact !== undefined; fact = fact.outer) {
      const { relation, other } = fact;
      if (other.op === "const" || relation === "ne" || relation === "clear") continue;
      if (relation === "eq" ? this.#stepsLeft < STEPS_PER_PROOF - 4 && other !== b : !fact.isLeft) continue;
      if ((relation === "ult" || relation === "ule") && this.intervals.at(other, point).low < 0) continue;
      if (this.#search(other, relation === "slt" || relation === "ult" ? gap - 1 : gap, b, point)) return true;
    }
    return false;
  }

  #byDefinition(a: Value, gap: number, b: Value, point: Point): boolean {
    const [x, y] = a.args;
    const isNonNegative = (value: Value): boolean => this.intervals.at(value, point).low >= 0;
    switch (a.op) {
      case "add": {
        const addend = this.#addend(a);
        return (
          addend !== undefined && (addend > 0 || this.isExact(a, point)) && this.#search(x, gap + addend, b, point)
        );
      }
      case "sub": {
        const { low } = this.intervals.at(y, point);
        return low >= 0 && this.isExact(a, point) && this.#search(x, gap - Math.min(low, LARGEST_ADDEND), b, point);
      }
      case "and":
        return a.args.some((operand) => isNonNegative(operand) && this.#search(operand, gap, b, point));
      case "srem":
      case "urem":
        return isNonNegative(y) && this.#search(y, gap - 1, b, point);
      case "sdiv":
      case "udiv":
        return isNonNegative(x) && isNonNegative(y) && this.#search(x, gap, b, point);
      case "sar":
      case "shr":
        return isNonNegative(x) && this.#search(x, gap, b, point);
      case "phi":
        return this.#byInputs(a, gap, b);
      default:
        return false;
    }
  }

  #byInputs(phi: Value, gap: number, bound: Value): boolean {
    const { block } = phi;
    // The bound must be defined before the phi's block, so that it is the same for all of the phi's inputs.
    if (bound.block === block || !this.dominators.dominates(bound.block, block)) return false;
    const outer = this.#hypotheses;
    for (let hypothesis = outer; hypothesis !== undefined; hypothesis = hypothesis.outer) {
      if (hypothesis.phi === phi) return hypothesis.bound === bound && gap <= hypothesis.gap;
    }
    this.#hypotheses = { phi, bound, gap, outer };
    const holds = phi.args.every((input, index) =>
      this.#search(input, gap, bound, this.intervals.facts.onEdge(block.predecessors[index], block)),
    );
    this.#hypotheses = outer;
    return holds;
  }
}
