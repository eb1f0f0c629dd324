/** The plan of a vector loop: a recipe for each value that it needs, and the questions about widths that recipes ask. */
import type { Value } from "../../../ir/ir.js";
import { type LaneBits, type PackedFamily, packedOp } from "../../../ir/packed.js";
import type { Cpu } from "../../../target.js";
import type { Stream } from "../induction.js";
import { bytesOf } from "./accesses.js";
import type { FlatLoop } from "./flatten.js";
import { clampOf } from "./idioms.js";
import { LaneRanges, laneInterval, SMALL_LANES, WIDTHS, widest } from "./ranges.js";
import { type Recipe, recipeFor } from "./recipes.js";

/** A value that is its operand, held to what a narrow lane can hold. */
export interface Saturation {
  readonly operand: Value;
  readonly bits: 8 | 16;
  readonly isSigned: boolean;
}

/** For the processors that cannot count the bits of a general register. */
const POPCNT_COSTS: Partial<Record<Cpu, number>> = { "x86-64": 12, armv8: 4 };

export class Plan {
  readonly ranges: LaneRanges;
  /** The width of the narrowest elements. Nothing is gained below it. */
  readonly floor: LaneBits;
  /** The narrowest lanes of the loop. They decide how many iterations a vector holds. */
  narrowest: LaneBits;
  readonly #recipes = new Map<Value, Recipe>();

  constructor(
    readonly flat: FlatLoop,
    readonly cpu: Cpu,
    readonly streams: readonly Stream[],
    speculates: boolean,
  ) {
    this.ranges = new LaneRanges((value) => flat.varies(value), speculates);
    this.floor = (8 * Math.min(...streams.map(bytesOf))) as LaneBits;
    this.narrowest = this.floor;
  }

  /** How many instructions a scalar iteration needs for the values that are planned. */
  get scalarCost(): number {
    let cost = 0;
    for (const [{ op }, { operation }] of this.#recipes) {
      if (operation.kind !== "copy") cost += (op === "popcnt" && POPCNT_COSTS[this.cpu]) || 1;
    }
    return cost;
  }

  /** Plans the values and all that they need. Returns whether vectors can compute them. */
  add(values: readonly Value[]): boolean {
    for (const value of values) this.ranges.of(value);
    return values.every((value) => {
      if (!this.flat.varies(value) || this.#recipes.has(value)) return true;
      const recipe = recipeFor(this, value);
      if (recipe === undefined) return false;
      this.#recipes.set(value, recipe);
      this.narrowest = Math.min(this.narrowest, recipe.least) as LaneBits;
      return true;
    });
  }

  /** Nothing for an invariant. */
  recipeOf(value: Value): Recipe | undefined {
    return this.#recipes.get(value);
  }

  leastOf(...values: readonly Value[]): LaneBits {
    return widest(this.floor, ...values.map((value) => this.#recipes.get(value)?.least ?? this.floor));
  }

  /** The narrowest lanes that suit the values and hold them exactly, with a sign, without one, or either way. */
  exactBits(values: readonly Value[], isSigned?: boolean): LaneBits {
    const holds = (bits: LaneBits, sign: boolean) => isSigned !== !sign && this.ranges.fit(bits, sign, ...values);
    const least = this.leastOf(...values);
    return WIDTHS.find((bits) => bits >= least && (holds(bits, true) || holds(bits, false))) ?? 64;
  }

  /** Of a signed and an unsigned family, the one that orders these lanes as the integers are ordered. */
  ordering(stem: "lt" | "min" | "max", values: readonly Value[], isSigned: boolean, bits: LaneBits): PackedFamily {
    const [fitsSigned, fitsUnsigned] = [true, false].map((sign) => this.ranges.fit(bits, sign, ...values));
    if (fitsSigned && fitsUnsigned) return packedOp(this.cpu, `u${stem}`, bits) ? `u${stem}` : `s${stem}`;
    // Sign extension keeps the order of unsigned numbers.
    return isSigned && fitsSigned ? `s${stem}` : `u${stem}`;
  }

  saturationOf(value: Value): Saturation | undefined {
    const { operand, low, high } = clampOf(value);
    if (operand === value) return undefined;
    const range = this.ranges.of(operand);
    const lane = SMALL_LANES.find(({ bits, isSigned }) => {
      const limits = laneInterval(bits, isSigned);
      const holdsLow = low === limits.low || (low < limits.low && range.low >= limits.low);
      return holdsLow && (high === limits.high || (high > limits.high && range.high <= limits.high));
    });
    return lane && this.ranges.fit(32, true, operand) ? { operand, ...lane } : undefined;
  }
}
