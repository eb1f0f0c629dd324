/**
 * Finds for a value of a flat loop the operation that computes it, and the widths that its lanes may have.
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
import { integerOf, isCompare, OPPOSITE } from "../../values.js";
import { includes, whole } from "../ranges/interval.js";
import { hasGaps } from "./accesses.js";
import { gatheredBits } from "./gather.js";
import { absoluteOf, distanceOf, type Extreme, extremeOf } from "./idioms.js";
import type { Plan } from "./plan.js";
import { isInteger, WIDTHS, widest } from "./ranges.js";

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

const EXTENDED = { zext8: 8, sext8: 8, zext16: 16, sext16: 16 } as const;

/** Plans the operands too. Gives nothing if vectors cannot compute the value. */
export function recipeFor(plan: Plan, value: Value): Recipe | undefined {
  const { op, type, args } = value;
  const { draft, induction } = plan.flat;
  const [x] = args;
  const width = widthOf(type);
  const packed = (family: PackedFamily, ...operands: Value[]) =>
    wrapping(plan, value, { kind: "packed", family }, operands);
  switch (op) {
    case "load": {
      const { cell } = value.aux;
      const isGathered = plan.streams.some((stream) => stream.access === value && hasGaps(stream));
      return fixed(plan, { kind: "load" }, [], () =>
        isGathered ? gatheredBits(cell) : ((8 * CELL_SIZE[cell]) as LaneBits),
      );
    }
    case "phi":
      return induction.variableOf(value)?.step.op === "const"
        ? wrapping(plan, value, { kind: "counter" }, [])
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
      return packed(op, ...args);
    case "neg":
      return packed("sub", draft.body.zero(type), x);
    case "not":
      return packed("xor", x, draft.integer(type, -1n));
    case "fneg":
      return packed("xor", x, draft.integer("i64", 1n << BigInt(width - 1)));
    case "fabs":
      return packed("and", x, draft.integer("i64", (1n << BigInt(width - 1)) - 1n));
    case "trunc":
    case "sext":
      return wrapping(plan, value, { kind: "copy" }, args);
    case "bitcast":
      return fixed(plan, { kind: "copy" }, args, () => width);
    case "zext":
    case "zext8":
    case "zext16":
    case "sext8":
    case "sext16": {
      const [from, isSigned] = [op === "zext" ? 32 : EXTENDED[op], op[0] === "s"] as const;
      if (plan.ranges.fit(from, isSigned, x)) return wrapping(plan, value, { kind: "copy" }, args);
      if (isSigned) return wrapping(plan, value, { kind: "signExtend", from }, args);
      return packed("and", x, draft.integer("i64", (1n << BigInt(from)) - 1n));
    }
    case "shl":
    case "shr":
    case "sar":
      return highProduct(plan, value) ?? shifting(plan, value, op);
    case "rotl":
      return args[1].op === "const"
        ? fixed(plan, { kind: "rotate", count: Number(args[1].aux) }, [x], () => width)
        : undefined;
    case "popcnt":
      return fixed(plan, { kind: "packed", family: "popcnt" }, args, () =>
        plan.ranges.of(x).low < 0 ? width : plan.exactBits(args, false),
      );
    case "select":
      return choice(plan, value);
    case "itof":
      return plan.ranges.fit(32, true, x) ? conversion(plan, "itof", value) : undefined;
    case "ftoi":
    case "ftoisat":
      return type === "i32" ? conversion(plan, op, value) : undefined;
    case "fconvert":
      return conversion(plan, type === "f64" ? "promote" : "demote", value);
    default:
      return isCompare(op) ? comparison(plan, value) : undefined;
  }
}

/** For an operation with one width, which `bits` tells once the operands are planned. */
function fixed(plan: Plan, operation: Operation, operands: readonly Value[], bits: () => LaneBits): Recipe | undefined {
  if (!plan.add(operands)) return undefined;
  const least = bits();
  return { operation, operands, least, most: least };
}

/** For an operation that can give any number of its low bits, from `fewest` on. */
function wrapping(
  plan: Plan,
  value: Value,
  operation: Operation,
  operands: readonly Value[],
  fewest: LaneBits = 8,
): Recipe | undefined {
  if (!plan.add(operands)) return undefined;
  const width = widthOf(value.type);
  if (!isInteger(value)) return { operation, operands, least: width, most: width };
  // Lanes that are wider than the type would keep what must wrap around.
  const limit = includes(plan.ranges.of(value), whole(value.type)) ? width : 64;
  const least = Math.min(widest(fewest, plan.leastOf(...operands)), limit) as LaneBits;
  return { operation, operands, least, most: widest(least, Math.min(plan.exactBits([value]), limit) as LaneBits) };
}

function conversion(
  plan: Plan,
  family: Extract<Operation, { kind: "convert" }>["family"],
  { type, args }: Value,
): Recipe | undefined {
  plan.narrowest = Math.min(plan.narrowest, 32) as LaneBits;
  return fixed(plan, { kind: "convert", family }, args, () => widthOf(type));
}

function comparison(plan: Plan, { op, args }: Value): Recipe | undefined {
  if (!isInteger(args[0])) {
    return fixed(plan, { kind: "compare", family: op as PackedFamily, isInverted: false }, args, () =>
      widthOf(args[0].type),
    );
  }
  const isInverted = op === "ne" || op === "sle" || op === "ule";
  const plain = isInverted ? OPPOSITE[op] : op;
  const operands = isInverted ? args.toReversed() : args;
  if (!plan.add(operands)) return undefined;
  const bits = plan.exactBits(operands);
  const family = plain === "eq" ? "eq" : plan.ordering("lt", operands, plain === "slt", bits);
  return fixed(plan, { kind: "compare", family, isInverted }, operands, () => bits);
}

function shifting(plan: Plan, value: Value, op: "shl" | "shr" | "sar"): Recipe | undefined {
  const { draft } = plan.flat;
  const [x] = value.args;
  const width = widthOf(value.type);
  const count = draft.binary("and", value.args[1], BigInt(width - 1));
  if (plan.flat.varies(count) || !plan.add([x])) return undefined;
  const farthest = plan.ranges.of(count).high;
  const shift = (family: typeof op, by: Value, bits: LaneBits) =>
    fixed(plan, { kind: "shift", family, count: by }, [x], () => bits);
  if (op === "shl") {
    return wrapping(
      plan,
      value,
      { kind: "shift", family: op, count },
      [x],
      WIDTHS.find((bits) => bits > farthest),
    );
  }
  const isNegative = plan.ranges.of(x).low < 0;
  if (isNegative && op === "shr") return shift(op, count, width);
  if (!isNegative && farthest < plan.exactBits([x], false)) return shift("shr", count, plan.exactBits([x], false));
  // Any count from the lane's last bit on leaves only the sign.
  const bits = plan.exactBits([x], true);
  const last = draft.integer("i32", BigInt(bits - 1));
  return shift(
    "sar",
    farthest < bits ? count : draft.emit("select", "i32", draft.compare("ult", count, last), count, last),
    bits,
  );
}

/** The upper half of a product of 16-bit numbers, or some of it, needs no wider lanes. */
function highProduct(plan: Plan, { op, args: [product, count] }: Value): Recipe | undefined {
  const rest = (integerOf(count) ?? 0n) - 16n;
  if (op === "shl" || product.op !== "mul" || rest < 0n || rest > 15n || !plan.add(product.args)) return undefined;
  const isSigned = !plan.ranges.fit(16, false, ...product.args);
  const family = isSigned ? "smulh" : "umulh";
  const shiftsRightly = isSigned ? op === "sar" : op === "shr" || plan.ranges.of(product).low >= 0;
  const isNarrow = plan.exactBits(product.args, isSigned) <= 16;
  if (!shiftsRightly || !isNarrow || packedOp(plan.cpu, family, 16) === undefined) return undefined;
  if (rest === 0n) return fixed(plan, { kind: "packed", family }, product.args, () => 16);
  const { draft } = plan.flat;
  const high = draft.shift(isSigned ? "sar" : "shr", product, 16);
  const operation = { kind: "shift", family: isSigned ? "sar" : "shr", count: draft.integer("i32", rest) } as const;
  return fixed(plan, operation, [high], () => 16);
}

function choice(plan: Plan, value: Value): Recipe | undefined {
  const [truth, yes, no] = value.args;
  if (!isInteger(value)) {
    const order = truth.op === "flt" ? truth.args : [];
    const family =
      order[0] === yes && order[1] === no ? "fmin" : order[0] === no && order[1] === yes ? "fmax" : undefined;
    if (family && packedOp(plan.cpu, family, 32)) return wrapping(plan, value, { kind: "packed", family }, [yes, no]);
  }
  const extreme = extremeOf(value);
  if (extreme !== undefined) return saturatingSum(plan, value) ?? extremum(plan, extreme);
  const ends = distanceOf(value);
  if (ends !== undefined && plan.add(ends) && plan.exactBits(ends) <= 16) {
    const bits = plan.exactBits(ends);
    return fixed(plan, { kind: "distance", isSigned: !plan.ranges.fit(bits, false, ...ends) }, ends, () => bits);
  }
  const absolute = absoluteOf(value);
  if (absolute === undefined || !plan.add([absolute])) return wrapping(plan, value, { kind: "select" }, value.args);
  const limit = plan.ranges.of(value).low < 0 ? widthOf(value.type) : 64;
  return fixed(
    plan,
    { kind: "packed", family: "abs" },
    [absolute],
    () => Math.min(plan.exactBits([absolute], true), limit) as LaneBits,
  );
}

function extremum(plan: Plan, { kind, isSigned, operands }: Extreme): Recipe | undefined {
  if (!plan.add(operands)) return undefined;
  const bits = plan.exactBits(operands);
  return fixed(plan, { kind: "packed", family: plan.ordering(kind, operands, isSigned, bits) }, operands, () => bits);
}

function saturatingSum(plan: Plan, value: Value): Recipe | undefined {
  const saturation = plan.saturationOf(value);
  if (saturation === undefined) return undefined;
  const { operand, bits, isSigned } = saturation;
  const { op, args } = operand;
  if ((op !== "add" && op !== "sub") || !plan.add(args) || plan.exactBits(args, isSigned) > bits) return undefined;
  return fixed(plan, { kind: "packed", family: `${isSigned ? "s" : "u"}${op}Sat` }, args, () => bits);
}
