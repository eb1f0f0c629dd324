/** Arithmetic, comparisons and conversions, at each type's own width. */

import type { Builder } from "../ir/builder.js";
import type { ArithmeticOp, CompareOp, Scalar, Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import type { ArithmeticOperator, ComparisonOperator } from "../syntax/ast.js";
import type { Target } from "../target.js";
import { I64, INT, type IntegerType, type NumberType, type Type, U8, U64 } from "../types/model/type.js";
import type { Frame } from "./frame.js";
import { strideOf } from "./layout.js";
import { Join } from "./paths.js";

/** The number type that represents a value of one scalar, such as a `bool` or a plain enum. */
export function numberTypeOf(frame: Frame, type: Type): NumberType {
  if (type.kind === "integer" || type.kind === "float") return type;
  return type.kind === "bool" ? U8 : type.kind === "enum" ? frame.unit.program.enumShape(type).base : U64;
}

function integerScalar(type: IntegerType): "i32" | "i64" {
  return type.bits === 64 ? "i64" : "i32";
}

function floatScalar(type: NumberType): "f32" | "f64" {
  return type.bits === 32 ? "f32" : "f64";
}

/** Wraps an `i32` to a narrower type. */
function normalise(builder: Builder, value: Value, type: NumberType): Value {
  if (type.kind === "float" || type.bits >= 32) return value;
  return builder.op(
    type.bits === 8 ? (type.isSigned ? "sext8" : "zext8") : type.isSigned ? "sext16" : "zext16",
    "i32",
    value,
  );
}

export function lowerUnary(frame: Frame, operator: "-" | "~" | "not", operand: Value, type: Type): Value {
  const { builder } = frame;
  if (operator === "not") return builder.op("eq", "i32", operand, builder.integer("i32", 0));
  const op = type.kind === "float" ? "fneg" : operator === "-" ? "neg" : "not";
  return normalise(builder, builder.op(op, operand.type, operand), numberTypeOf(frame, type));
}

const INTEGER_OPS: Readonly<Record<string, ArithmeticOp>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "&": "and",
  "|": "or",
  "^": "xor",
};
const FLOAT_OPS: Readonly<Record<string, ArithmeticOp>> = { "+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv" };

export function lowerArithmetic(
  frame: Frame,
  operator: ArithmeticOperator,
  left: Value,
  right: Value,
  type: Type,
  span: Span,
): Value {
  const { builder } = frame;
  if (type.kind === "pointer") {
    const stride = strideOf(frame.layoutOf(type.target));
    return advance(builder, left, right, operator === "-" ? -stride : stride);
  }
  const number = numberTypeOf(frame, type);
  if (number.kind === "float") return builder.op(FLOAT_OPS[operator], left.type, left, right);
  if (operator === "<<" || operator === ">>") {
    const low = right.type === "i64" ? builder.op("trunc", "i32", right) : right;
    const count = number.bits < 32 ? builder.op("and", "i32", low, builder.integer("i32", number.bits - 1)) : low;
    const shifted = builder.op(operator === "<<" ? "shl" : number.isSigned ? "sar" : "shr", left.type, left, count);
    return operator === "<<" ? normalise(builder, shifted, number) : shifted;
  }
  if (operator !== "/" && operator !== "%") {
    const result = builder.op(INTEGER_OPS[operator], left.type, left, right);
    return operator === "+" || operator === "-" || operator === "*" ? normalise(builder, result, number) : result;
  }
  if (right.op !== "const" || right.aux === 0n) {
    const isSafe = builder.op("ne", "i32", right, builder.integer(integerScalar(number), 0));
    builder.check(isSafe, frame.unit.runtime("panic_division"), [frame.position(span)]);
  }
  if (operator === "%") return builder.op(number.isSigned ? "srem" : "urem", left.type, left, right);
  return number.isSigned
    ? normalise(builder, builder.op("sdiv", left.type, left, right), number)
    : builder.op("udiv", left.type, left, right);
}

/** The address of element `index`, an `i64`. */
export function advance(builder: Builder, base: Value, index: Value, stride: number): Value {
  return builder.op(
    "offset",
    "i64",
    base,
    stride === 1 ? index : builder.op("mul", "i64", index, builder.integer("i64", stride)),
  );
}

export function lowerCompare(frame: Frame, operator: ComparisonOperator, left: Value, right: Value, type: Type): Value {
  const number = numberTypeOf(frame, type);
  const isFloat = number.kind === "float";
  if (operator === "==") return frame.builder.op(isFloat ? "feq" : "eq", "i32", left, right);
  if (operator === "!=") return frame.builder.op(isFloat ? "fne" : "ne", "i32", left, right);
  const [strict, loose]: CompareOp[] = isFloat ? ["flt", "fle"] : number.isSigned ? ["slt", "sle"] : ["ult", "ule"];
  const op = operator.length === 1 ? strict : loose;
  return operator.startsWith("<") ? frame.builder.op(op, "i32", left, right) : frame.builder.op(op, "i32", right, left);
}

export function convertNumber(builder: Builder, target: Target, value: Value, from: NumberType, to: NumberType): Value {
  if (from === to) return value;
  if (from.kind === "float") {
    return to.kind === "float"
      ? builder.op("fconvert", floatScalar(to), value)
      : floatToInteger(builder, target, value, floatScalar(from), to);
  }
  if (to.kind === "float") return integerToFloat(builder, value, from, floatScalar(to));
  if (to.bits === 64) return from.bits === 64 ? value : builder.op(from.isSigned ? "sext" : "zext", "i64", value);
  const low = from.bits === 64 ? builder.op("trunc", "i32", value) : value;
  return from.min >= to.min && from.max <= to.max ? low : normalise(builder, low, to);
}

function choose(builder: Builder, scalar: Scalar, truth: Value, yes: () => Value, no: () => Value): Value {
  const [first, second] = [builder.newBlock(), builder.newBlock()];
  const join = new Join(builder, [scalar]);
  builder.branch(truth, first, second);
  builder.enter(first);
  join.arrive([yes()]);
  builder.enter(second);
  join.arrive([no()]);
  return join.finish()[0];
}

function integerToFloat(builder: Builder, value: Value, from: IntegerType, scalar: "f32" | "f64"): Value {
  const convert = (signed: Value): Value => builder.op("itof", scalar, signed);
  if (from !== U64) return convert(from.bits === 32 && !from.isSigned ? builder.op("zext", "i64", value) : value);
  return choose(
    builder,
    scalar,
    builder.op("sle", "i32", builder.integer("i64", 0), value),
    () => convert(value),
    () => {
      // The lowest bit is kept as a sticky bit, so that the halved value rounds in the same way.
      const lowest = builder.op("and", "i64", value, builder.integer("i64", 1));
      const half = convert(builder.op("or", "i64", builder.op("shr", "i64", value, builder.integer("i32", 1)), lowest));
      return builder.op("fadd", scalar, half, half);
    },
  );
}

function floatToInteger(builder: Builder, target: Target, value: Value, from: "f32" | "f64", to: IntegerType): Value {
  const saturate = (float: Value, type: IntegerType): Value =>
    target.hasSaturatingConversion
      ? builder.op("ftoisat", integerScalar(type), float)
      : convertAndClamp(builder, float, from, type);
  if (to.isSigned && to.bits >= 32) return saturate(value, to);
  const wide = to.bits < 32 ? INT : I64;
  const clamp = (number: Value, bound: bigint, isUpper: boolean): Value => {
    const limit = builder.integer(wide === I64 ? "i64" : "i32", bound);
    const isBeyond = isUpper ? builder.op("slt", "i32", limit, number) : builder.op("slt", "i32", number, limit);
    return builder.op("select", number.type, isBeyond, limit, number);
  };
  const signed = (): Value => clamp(saturate(value, wide), to.min, false);
  if (wide !== I64) return clamp(signed(), to.max, true);
  if (to !== U64) return builder.op("trunc", "i32", clamp(signed(), to.max, true));
  const half = builder.float(from, 2 ** 63);
  const upper = (): Value =>
    builder.op("xor", "i64", saturate(builder.op("fsub", from, value, half), I64), builder.integer("i64", I64.min));
  return choose(builder, "i64", builder.op("fle", "i32", half, value), upper, signed);
}

/** `ftoi` gives the least integer for any value out of range, so only that result needs checking. */
function convertAndClamp(builder: Builder, value: Value, from: "f32" | "f64", to: IntegerType): Value {
  const scalar = integerScalar(to);
  const result = builder.op("ftoi", scalar, value);
  const isPlain = builder.op("ne", "i32", result, builder.integer(scalar, to.min));
  return choose(
    builder,
    scalar,
    isPlain,
    () => result,
    () => {
      const zero = builder.float(from, 0);
      const notNegative = builder.op(
        "select",
        scalar,
        builder.op("flt", "i32", zero, value),
        builder.integer(scalar, to.max),
        builder.integer(scalar, 0),
      );
      return builder.op("select", scalar, builder.op("flt", "i32", value, zero), result, notNegative);
    },
  );
}

/** The same bits as another scalar. Between widths, the low bits. */
export function reinterpret(builder: Builder, value: Value, to: Scalar): Value {
  const from = value.type;
  if (from === to) return value;
  if (from === "f32" || from === "f64") {
    return reinterpret(builder, builder.op("bitcast", from === "f32" ? "i32" : "i64", value), to);
  }
  if (to === "f32" || to === "f64") {
    return builder.op("bitcast", to, reinterpret(builder, value, to === "f32" ? "i32" : "i64"));
  }
  return builder.op(to === "i64" ? "zext" : "trunc", to, value);
}

/** C leaves the high bits of a narrow argument or result undefined. */
export function receiveFromC(builder: Builder, value: Value, type: Type): Value {
  if (type.kind === "bool") return builder.op("ne", "i32", normalise(builder, value, U8), builder.integer("i32", 0));
  return type.kind === "integer" ? normalise(builder, value, type) : value;
}
