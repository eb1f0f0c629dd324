/**
 * Decides how each value of a flat loop is computed, and in lanes of which width.
 *
 * A lane holds the low bits of its integer, and if it is the wider, the integer's sign too. Operations such as addition,
 * whose low bits depend only on those of their operands, can thus use lanes of any width. They take the width that their
 * user wants, within two limits: no narrower than their operands are anyway, and no wider than their result needs. The
 * others, such as comparisons, take the narrowest lanes that hold their operands exactly.
 */
import { CELL_SIZE } from "../../../ir/builder.js";
import { widthOf } from "../../../ir/evaluate.js";
import type { Value } from "../../../ir/ir.js";
import { type LaneBits, type PackedFamily, packedOp } from "../../../ir/packed.js";
import type { Cpu } from "../../../target.js";
import { integerOf, isCompare, OPPOSITE } from "../../values.js";
import type { Stream } from "../induction.js";
import { includes, whole } from "../ranges/interval.js";
import { bytesOf, hasGaps } from "./accesses.js";
import type { FlatLoop } from "./flatten.js";
import { gatheredBits } from "./gather.js";
import { absoluteOf, clampOf, distanceOf, type Extreme, extremeOf } from "./idioms.js";
import { isInteger, LaneRanges, laneInterval, SMALL_LANES } from "./ranges.js";

export type Operation =
  | { readonly kind: "load" | "counter" }
  /** The operand's own lanes. */
  | { readonly kind: "copy" }
  | { readonly kind: "packed"; readonly family: PackedFamily }
  | { readonly kind: "compare"; readonly family: PackedFamily; readonly isInverted: boolean }
  | { readonly kind: "shift"; readonly family: "shl" | "shr" | "sar"; readonly count: Value }
  | { readonly kind: "rotate"; readonly count: number }
  | { readonly kind: "signExtend"; readonly from: number }
  | { readonly kind: "distance"; readonly isSigned: boolean }
  | { readonly kind: "select" }
  | { readonly kind: "convert"; readonly family: "itof" | "ftoi" | "ftoisat" | "promote" | "demote" };

export interface Recipe {
  readonly operation: Operation;
  readonly operands: readonly Value[];
  /** The widths at which it can be computed. At the greatest, its lanes are exact. */
  readonly least: LaneBits;
  readonly most: LaneBits;
}

/** A value that is its operand, held to what a narrow lane can hold. */
export interface Saturation {
  readonly operand: Value;
  readonly bits: 8 | 16;
  readonly isSigned: boolean;
}

const WIDTHS = [8, 16, 32, 64] as const;
const EXTENDED = { zext8: 8, sext8: 8, zext16: 16, sext16: 16 } as const;
/** For the processors that cannot count the bits of a general register. */
const POPCNT_COSTS: Partial<Record<Cpu, number>> = { "x86-64": 12, armv8: 4 };

function widest(...widths: LaneBits[]): LaneBits {
  return Math.max(...widths) as LaneBits;
}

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
      const recipe = this.#recipeFor(value);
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

  #recipeFor(value: Value): Recipe | undefined {
    const { op, type, args } = value;
    const { draft, induction } = this.flat;
    const [x] = args;
    const width = widthOf(type);
    const wrapping = (family: PackedFamily, ...operands: Value[]) =>
      this.#wrapping(value, { kind: "packed", family }, operands);
    switch (op) {
      case "load": {
        const { cell } = value.aux;
        const isGathered = this.streams.some((stream) => stream.access === value && hasGaps(stream));
        return this.#fixed({ kind: "load" }, [], () =>
          isGathered ? gatheredBits(cell) : ((8 * CELL_SIZE[cell]) as LaneBits),
        );
      }
      case "phi":
        return induction.variableOf(value)?.step.op === "const"
          ? this.#wrapping(value, { kind: "counter" }, [])
          : undefined;
      case "add":
      case "sub":
      case "mul":
      case "and":
      case "or":
      case "xor":
      case "fadd":
      case "fsub":
      case "fmul":
      case "fdiv":
      case "fsqrt":
        return wrapping(op, ...args);
      case "neg":
        return wrapping("sub", draft.body.zero(type), x);
      case "not":
        return wrapping("xor", x, draft.integer(type, -1n));
      case "fneg":
        return wrapping("xor", x, draft.integer("i64", 1n << BigInt(width - 1)));
      case "fabs":
        return wrapping("and", x, draft.integer("i64", (1n << BigInt(width - 1)) - 1n));
      case "trunc":
      case "sext":
        return this.#wrapping(value, { kind: "copy" }, args);
      case "bitcast":
        return this.#fixed({ kind: "copy" }, args, () => width);
      case "zext":
      case "zext8":
      case "zext16":
      case "sext8":
      case "sext16": {
        const [from, isSigned] = [op === "zext" ? 32 : EXTENDED[op], op[0] === "s"] as const;
        if (this.ranges.fit(from, isSigned, x)) return this.#wrapping(value, { kind: "copy" }, args);
        if (isSigned) return this.#wrapping(value, { kind: "signExtend", from }, args);
        return wrapping("and", x, draft.integer("i64", (1n << BigInt(from)) - 1n));
      }
      case "shl":
      case "shr":
      case "sar":
        return this.#highProduct(value) ?? this.#shift(value, op);
      case "rotl":
        return args[1].op === "const"
          ? this.#fixed({ kind: "rotate", count: Number(args[1].aux) }, [x], () => width)
          : undefined;
      case "popcnt":
        return this.#fixed({ kind: "packed", family: "popcnt" }, args, () =>
          this.ranges.of(x).low < 0 ? width : this.exactBits(args, false),
        );
      case "select":
        return this.#choice(value);
      case "itof":
        return this.ranges.fit(32, true, x) ? this.#conversion("itof", value) : undefined;
      case "ftoi":
      case "ftoisat":
        return type === "i32" ? this.#conversion(op, value) : undefined;
      case "fconvert":
        return this.#conversion(type === "f64" ? "promote" : "demote", value);
      default:
        return isCompare(op) ? this.#comparison(value) : undefined;
    }
  }

  /** For an operation with one width, which `bits` tells once the operands are planned. */
  #fixed(operation: Operation, operands: readonly Value[], bits: () => LaneBits): Recipe | undefined {
    if (!this.add(operands)) return undefined;
    const least = bits();
    return { operation, operands, least, most: least };
  }

  /** For an operation that can give any number of its low bits, from `fewest` on. */
  #wrapping(value: Value, operation: Operation, operands: readonly Value[], fewest: LaneBits = 8): Recipe | undefined {
    if (!this.add(operands)) return undefined;
    const width = widthOf(value.type);
    if (!isInteger(value)) return { operation, operands, least: width, most: width };
    // Lanes that are wider than the type would keep what must wrap around.
    const limit = includes(this.ranges.of(value), whole(value.type)) ? width : 64;
    const least = Math.min(widest(fewest, this.leastOf(...operands)), limit) as LaneBits;
    return { operation, operands, least, most: widest(least, Math.min(this.exactBits([value]), limit) as LaneBits) };
  }

  #conversion(family: Extract<Operation, { kind: "convert" }>["family"], { type, args }: Value): Recipe | undefined {
    this.narrowest = Math.min(this.narrowest, 32) as LaneBits;
    return this.#fixed({ kind: "convert", family }, args, () => widthOf(type));
  }

  #comparison({ op, args }: Value): Recipe | undefined {
    if (!isInteger(args[0])) {
      return this.#fixed({ kind: "compare", family: op as PackedFamily, isInverted: false }, args, () =>
        widthOf(args[0].type),
      );
    }
    const isInverted = op === "ne" || op === "sle" || op === "ule";
    const plain = isInverted ? OPPOSITE[op] : op;
    const operands = isInverted ? args.toReversed() : args;
    if (!this.add(operands)) return undefined;
    const bits = this.exactBits(operands);
    const family = plain === "eq" ? "eq" : this.ordering("lt", operands, plain === "slt", bits);
    return this.#fixed({ kind: "compare", family, isInverted }, operands, () => bits);
  }

  #shift(value: Value, op: "shl" | "shr" | "sar"): Recipe | undefined {
    const { draft } = this.flat;
    const [x] = value.args;
    const width = widthOf(value.type);
    const count = draft.binary("and", value.args[1], BigInt(width - 1));
    if (this.flat.varies(count) || !this.add([x])) return undefined;
    const farthest = this.ranges.of(count).high;
    const shift = (family: typeof op, by: Value, bits: LaneBits) =>
      this.#fixed({ kind: "shift", family, count: by }, [x], () => bits);
    if (op === "shl") {
      return this.#wrapping(
        value,
        { kind: "shift", family: op, count },
        [x],
        WIDTHS.find((bits) => bits > farthest),
      );
    }
    const isNegative = this.ranges.of(x).low < 0;
    if (isNegative && op === "shr") return shift(op, count, width);
    if (!isNegative && farthest < this.exactBits([x], false)) return shift("shr", count, this.exactBits([x], false));
    // Any count from the lane's last bit on leaves only the sign.
    const bits = this.exactBits([x], true);
    const last = draft.integer("i32", BigInt(bits - 1));
    return shift(
      "sar",
      farthest < bits ? count : draft.emit("select", "i32", draft.compare("ult", count, last), count, last),
      bits,
    );
  }

  /** The upper half of a product of 16-bit numbers, or some of it, needs no wider lanes. */
  #highProduct({ op, args: [product, count] }: Value): Recipe | undefined {
    const rest = (integerOf(count) ?? 0n) - 16n;
    if (op === "shl" || product.op !== "mul" || rest < 0n || rest > 15n || !this.add(product.args)) return undefined;
    const isSigned = !this.ranges.fit(16, false, ...product.args);
    const family = isSigned ? "smulh" : "umulh";
    const shiftsRightly = isSigned ? op === "sar" : op === "shr" || this.ranges.of(product).low >= 0;
    const isNarrow = this.exactBits(product.args, isSigned) <= 16;
    if (!shiftsRightly || !isNarrow || packedOp(this.cpu, family, 16) === undefined) return undefined;
    if (rest === 0n) return this.#fixed({ kind: "packed", family }, product.args, () => 16);
    const { draft } = this.flat;
    const high = draft.shift(isSigned ? "sar" : "shr", product, 16);
    const operation = { kind: "shift", family: isSigned ? "sar" : "shr", count: draft.integer("i32", rest) } as const;
    return this.#fixed(operation, [high], () => 16);
  }

  #choice(value: Value): Recipe | undefined {
    const [truth, yes, no] = value.args;
    if (!isInteger(value)) {
      const order = truth.op === "flt" ? truth.args : [];
      const family =
        order[0] === yes && order[1] === no ? "fmin" : order[0] === no && order[1] === yes ? "fmax" : undefined;
      if (family && packedOp(this.cpu, family, 32)) return this.#wrapping(value, { kind: "packed", family }, [yes, no]);
    }
    const extreme = extremeOf(value);
    if (extreme !== undefined) return this.#saturatingSum(value) ?? this.#extreme(extreme);
    const ends = distanceOf(value);
    if (ends !== undefined && this.add(ends) && this.exactBits(ends) <= 16) {
      const bits = this.exactBits(ends);
      return this.#fixed({ kind: "distance", isSigned: !this.ranges.fit(bits, false, ...ends) }, ends, () => bits);
    }
    const absolute = absoluteOf(value);
    if (absolute === undefined || !this.add([absolute])) return this.#wrapping(value, { kind: "select" }, value.args);
    const limit = this.ranges.of(value).low < 0 ? widthOf(value.type) : 64;
    return this.#fixed(
      { kind: "packed", family: "abs" },
      [absolute],
      () => Math.min(this.exactBits([absolute], true), limit) as LaneBits,
    );
  }

  #extreme({ kind, isSigned, operands }: Extreme): Recipe | undefined {
    if (!this.add(operands)) return undefined;
    const bits = this.exactBits(operands);
    return this.#fixed({ kind: "packed", family: this.ordering(kind, operands, isSigned, bits) }, operands, () => bits);
  }

  #saturatingSum(value: Value): Recipe | undefined {
    const saturation = this.saturationOf(value);
    if (saturation === undefined) return undefined;
    const { operand, bits, isSigned } = saturation;
    const { op, args } = operand;
    if ((op !== "add" && op !== "sub") || !this.add(args) || this.exactBits(args, isSigned) > bits) return undefined;
    return this.#fixed({ kind: "packed", family: `${isSigned ? "s" : "u"}${op}Sat` }, args, () => bits);
  }
}
