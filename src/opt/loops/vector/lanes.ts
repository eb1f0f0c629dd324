/**
 * Translates the values of a flat loop into vectors, whose lanes are successive iterations. A value in wide lanes takes
 * several vectors, its parts. Each part is built only when it is first wanted, so that few are live at a time.
 */
import { widthOf } from "../../../ir/evaluate.js";
import type { Value } from "../../../ir/ir.js";
import type { LaneBits } from "../../../ir/packed.js";
import { unreachable } from "../../../source/invariant.js";
import { integerOf } from "../../values.js";
import type { Packer } from "./packer.js";
import type { Plan, Saturation } from "./plan.js";
import type { Operation, Recipe } from "./recipes.js";

/** A truth value: its lanes are all ones where it holds, or where it fails if it is inverted. */
export interface Mask {
  readonly vector: Value;
  readonly isInverted: boolean;
}

/** Gives a part of a load or of an induction variable. */
export type Leaves = (leaf: Value, bits: LaneBits, part: number) => Value;

const twice = (bits: LaneBits) => (2 * bits) as LaneBits;
const half = (bits: LaneBits) => (bits / 2) as LaneBits;
const inverse = ({ vector, isInverted }: Mask): Mask => ({ vector, isInverted: !isInverted });

export class Lanes {
  readonly #vectors = new Map<string, Value>();
  readonly #masks = new Map<string, Mask>();

  constructor(
    readonly plan: Plan,
    readonly packer: Packer,
    readonly leaves: Leaves,
  ) {}

  of(value: Value, bits: LaneBits, part: number): Value {
    const key = `${value.id} ${bits} ${part}`;
    const vector = this.#vectors.get(key) ?? this.#build(value, bits, part);
    this.#vectors.set(key, vector);
    return vector;
  }

  maskOf(truth: Value, bits: LaneBits, part: number): Mask {
    const key = `${truth.id} ${bits} ${part}`;
    const mask = this.#masks.get(key) ?? this.#buildMask(truth, bits, part);
    this.#masks.set(key, mask);
    return mask;
  }

  blend({ vector, isInverted }: Mask, yes: Value, no: Value): Value {
    return isInverted ? this.packer.bitwise("blend", vector, no, yes) : this.packer.bitwise("blend", vector, yes, no);
  }

  #build(value: Value, bits: LaneBits, part: number): Value {
    const { plan, packer } = this;
    const recipe = plan.recipeOf(value);
    if (recipe === undefined) return packer.splat(bits, value);
    if (bits > recipe.most) {
      const stem = plan.ranges.of(value).low < 0 ? "sext" : "zext";
      return this.#widen(stem, this.of(value, half(bits), part >> 1), half(bits), part);
    }
    if (bits >= recipe.least) return this.#compute(value, recipe, bits, part);
    // A copy is narrowed where it comes from, since that may be a saturation.
    if (recipe.operation.kind === "copy" && value.op !== "bitcast") return this.of(recipe.operands[0], bits, part);
    const saturation = plan.saturationOf(value);
    if (saturation?.bits === bits && plan.recipeOf(saturation.operand)) return this.#saturate(saturation, part);
    const halves = [0, 1].map((side) => this.of(value, twice(bits), 2 * part + side));
    const isExact = (isSigned: boolean) =>
      !packer.has("trunc", twice(bits)) &&
      plan.ranges.fit(bits, isSigned, value) &&
      packer.has(isSigned ? "ssat" : "usat", twice(bits));
    return packer.apply(isExact(true) ? "ssat" : isExact(false) ? "usat" : "trunc", twice(bits), ...halves);
  }

  /** Both halves are made together, so that the narrow vector need not be kept. */
  #widen(stem: "sext" | "zext" | "itof" | "promote", narrow: Value, bits: LaneBits, part: number): Value {
    return (["Low", "High"] as const).map((side) => this.packer.apply(`${stem}${side}`, bits, narrow))[part & 1];
  }

  #saturate({ operand, bits, isSigned }: Saturation, part: number): Value {
    const halves = [2 * part, 2 * part + 1].map((each) =>
      this.plan.ranges.fit(twice(bits), true, operand)
        ? this.of(operand, twice(bits), each)
        : this.#saturate({ operand, bits: 16, isSigned: true }, each),
    );
    return this.packer.apply(isSigned ? "ssat" : "usat", twice(bits), ...halves);
  }

  #compute(value: Value, { operation, operands }: Recipe, bits: LaneBits, part: number): Value {
    const { packer } = this;
    const vectors = (from = 0): Value[] => operands.slice(from).map((operand) => this.of(operand, bits, part));
    switch (operation.kind) {
      case "load":
      case "counter":
        return this.leaves(value, bits, part);
      case "copy":
        return vectors()[0];
      case "packed":
        return packer.apply(
          operation.family === "mul" ? this.#productOf(operands, bits) : operation.family,
          bits,
          ...vectors(),
        );
      case "compare":
        return this.blend(this.maskOf(value, bits, part), packer.splat(bits, 1n), packer.splat(bits, 0n));
      case "shift":
        return packer.apply(operation.family, bits, vectors()[0], operation.count);
      case "rotate": {
        const [vector] = vectors();
        const count = operation.count & (bits - 1);
        return packer.bitwise(
          "or",
          packer.shift("shl", bits, vector, count),
          packer.shift("shr", bits, vector, -count & (bits - 1)),
        );
      }
      case "signExtend": {
        const count = Math.max(bits - operation.from, 0);
        return packer.shift("sar", bits, packer.shift("shl", bits, vectors()[0], count), count);
      }
      case "distance": {
        const [a, b] = vectors();
        if (operation.isSigned)
          return packer.apply("sub", bits, packer.apply("smax", bits, a, b), packer.apply("smin", bits, a, b));
        return packer.bitwise("or", packer.apply("usubSat", bits, a, b), packer.apply("usubSat", bits, b, a));
      }
      case "select": {
        const mask = this.maskOf(operands[0], bits, part);
        const [yes, no] = vectors(1);
        return this.blend(mask, yes, no);
      }
      case "convert":
        return this.#convert(operation, operands[0], bits, part);
      default:
        return unreachable(operation);
    }
  }

  #productOf(factors: readonly Value[], bits: LaneBits): "mul" | "umulLow" | "smulLow" {
    const serves = (family: "umulLow" | "smulLow") =>
      this.packer.has(family, bits) && this.plan.ranges.fit(32, family === "smulLow", ...factors);
    return serves("umulLow") ? "umulLow" : serves("smulLow") ? "smulLow" : "mul";
  }

  #convert({ family }: Extract<Operation, { kind: "convert" }>, operand: Value, bits: LaneBits, part: number): Value {
    const { packer } = this;
    const wideParts = (): Value[] => [0, 1].map((side) => this.of(operand, 64, 2 * part + side));
    switch (family) {
      case "itof":
      case "promote":
        if (bits === 32) return packer.apply("itof", 32, this.of(operand, 32, part));
        return this.#widen(family, this.of(operand, 32, part >> 1), 32, part);
      case "demote":
        return packer.apply(family, 64, ...wideParts());
      default:
        if (widthOf(operand.type) === 64) return packer.apply(`${family}Narrow`, 64, ...wideParts());
        return packer.apply(family, 32, this.of(operand, 32, part));
    }
  }

  #buildMask(truth: Value, bits: LaneBits, part: number): Mask {
    const { plan, packer } = this;
    const recipe = plan.recipeOf(truth);
    if (recipe === undefined)
      return { vector: packer.splat(bits, packer.draft.emit("neg", truth.type, truth)), isInverted: false };
    const { operation, operands, least } = recipe;
    if (bits > least) {
      const { vector, isInverted } = this.maskOf(truth, half(bits), part >> 1);
      return { vector: this.#widen("sext", vector, half(bits), part), isInverted };
    }
    if (bits < least) {
      const [low, high] = [0, 1].map((side) => this.maskOf(truth, twice(bits), 2 * part + side));
      const family = packer.has("trunc", twice(bits)) ? "trunc" : "ssat";
      return { vector: packer.apply(family, twice(bits), low.vector, high.vector), isInverted: low.isInverted };
    }
    if (operation.kind === "compare") {
      const vectors = operands.map((operand) => this.of(operand, bits, part));
      return { vector: packer.apply(operation.family, bits, ...vectors), isInverted: operation.isInverted };
    }
    const isLogic = /^(and|or|xor)$/.test(truth.op) && operands.every((each) => this.#isTruth(each));
    if (isLogic) return this.#combine(truth, bits, part);
    return { vector: packer.apply("eq", bits, this.of(truth, bits, part), packer.splat(bits, 0n)), isInverted: true };
  }

  #isTruth(value: Value): boolean {
    const { low, high } = this.plan.ranges.of(value);
    return low >= 0 && high <= 1;
  }

  #combine({ op, args }: Value, bits: LaneBits, part: number): Mask {
    const a = this.maskOf(args[0], bits, part);
    if (op === "xor" && integerOf(args[1]) === 1n) return inverse(a);
    const b = this.maskOf(args[1], bits, part);
    if (op === "xor")
      return { vector: this.packer.bitwise(op, a.vector, b.vector), isInverted: a.isInverted !== b.isInverted };
    return op === "and" ? this.#both(a, b) : inverse(this.#both(inverse(a), inverse(b)));
  }

  #both(a: Mask, b: Mask): Mask {
    if (b.isInverted && !a.isInverted) return this.#both(b, a);
    const family = b.isInverted ? "or" : a.isInverted ? "andNot" : "and";
    return { vector: this.packer.bitwise(family, a.vector, b.vector), isInverted: b.isInverted };
  }
}
