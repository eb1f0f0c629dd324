/**
 * Algebraic simplification: peephole identities. Each holds for all operands, with wrap-around for integers and to the
 * bit for floats.
 *
 * The rules also put values in canonical form: constants move to the right and combine, `x - c` becomes `x + -c`, and a
 * multiplication by a power of two becomes a shift.
 */
import { bitLength, widthOf } from "../ir/evaluate.js";
import type { Value } from "../ir/ir.js";
import { negate, rewriteCompare } from "./compare.js";
import { type Emitter, exactLog2 } from "./emitter.js";
import { activeBits, integerOf, isCommutative, isCompare, isConstant } from "./values.js";

export function rewriteAlgebra(value: Value, emitter: Emitter): Value | undefined {
  const { op, args } = value;
  if (isConstant(args[0]) && (isCommutative(op) || op === "fmul" || op === "fadd") && args[1].op !== "const") {
    args.reverse();
  }
  const a = args[0];
  const b = args[args.length - 1];
  switch (op) {
    case "add":
      return rewriteAdd(a, b, emitter);
    case "sub":
      return rewriteSub(a, b, emitter);
    case "mul":
      return rewriteMul(a, b, emitter);
    case "eq":
    case "ne":
    case "slt":
    case "sle":
    case "ult":
    case "ule":
      return rewriteCompare(op, a, b, emitter);
    case "offset":
      return rewriteOffset(a, b, emitter);
    case "sdiv":
    case "srem":
    case "udiv":
    case "urem":
      return rewriteDivision(op, a, b, emitter);
    case "and":
    case "or":
    case "xor":
      return rewriteBitwise(op, a, b, emitter);
    case "shl":
    case "sar":
    case "shr":
    case "rotl":
      return rewriteShift(op, a, b, emitter);
    case "sext":
      return activeBits(a) < 32 ? emitter.emit("zext", "i64", a) : undefined;
    case "trunc":
      return rewriteTrunc(a, emitter);
    case "zext8":
    case "zext16":
    case "sext8":
    case "sext16":
      return isExtended(op, a) ? a : undefined;
    case "neg":
    case "not":
    case "fneg":
    case "bitcast":
      return a.op === op ? a.args[0] : undefined;
    case "select":
      return rewriteSelect(a, args[1], b, emitter);
    case "fmul":
    case "fdiv":
      return b.op === "fconst" ? rewriteScaling(op, a, b.aux, emitter) : undefined;
    default:
      return undefined;
  }
}

/** The constant right operand of a value, if it has this operation. */
function constantOperand(value: Value, op: Value["op"]): bigint | undefined {
  return value.op === op ? integerOf(value.args[1]) : undefined;
}

function rewriteAdd(a: Value, b: Value, emitter: Emitter): Value | undefined {
  if (b.op === "const") {
    if (b.aux === 0n) return a;
    const inner = constantOperand(a, "add");
    if (inner !== undefined) return emitter.binary("add", a.args[0], inner + b.aux);
    const minuend = a.op === "sub" ? integerOf(a.args[0]) : undefined;
    return minuend === undefined
      ? undefined
      : emitter.binary("sub", emitter.integer(a.type, minuend + b.aux), a.args[1]);
  }
  if (b.op === "neg") return emitter.binary("sub", a, b.args[0]);
  if (a.op === "sub" && a.args[1] === b) return a.args[0];
  return b.op === "sub" && b.args[1] === a ? b.args[0] : undefined;
}

function rewriteSub(a: Value, b: Value, emitter: Emitter): Value | undefined {
  if (b.op === "const") return emitter.binary("add", a, -b.aux);
  if (a === b) return emitter.body.zero(a.type);
  if (integerOf(a) === 0n) return emitter.emit("neg", a.type, b);
  if (b.op === "neg") return emitter.binary("add", a, b.args[0]);
  if (a.op === "add" && a.args[0] === b) return a.args[1];
  if (a.op === "add" && a.args[1] === b) return a.args[0];
  return b.op === "sub" && b.args[0] === a ? b.args[1] : undefined;
}

function rewriteMul(a: Value, b: Value, emitter: Emitter): Value | undefined {
  if (b.op !== "const") return undefined;
  if (b.aux === 0n) return b;
  if (b.aux === -1n) return emitter.emit("neg", a.type, a);
  const inner = constantOperand(a, "mul");
  if (inner !== undefined) return emitter.binary("mul", a.args[0], inner * b.aux);
  const log = exactLog2(a.type, b.aux);
  return log === undefined ? undefined : emitter.shift("shl", a, log);
}

function rewriteOffset(base: Value, bytes: Value, emitter: Emitter): Value | undefined {
  if (bytes.op !== "const") return undefined;
  if (bytes.aux === 0n) return base;
  const inner = constantOperand(base, "offset");
  return inner === undefined ? undefined : emitter.binary("offset", base.args[0], inner + bytes.aux);
}

function rewriteDivision(
  op: "sdiv" | "srem" | "udiv" | "urem",
  a: Value,
  b: Value,
  emitter: Emitter,
): Value | undefined {
  if (b.op !== "const") return undefined;
  if (op === "sdiv" || op === "srem") {
    if (b.aux !== 1n && b.aux !== -1n) return undefined;
    return op === "sdiv" ? emitter.binary("mul", a, b) : emitter.body.zero(a.type);
  }
  const log = exactLog2(a.type, b.aux);
  if (log === undefined) return undefined;
  return op === "udiv" ? emitter.shift("shr", a, log) : emitter.binary("and", a, b.aux - 1n);
}

function rewriteBitwise(op: "and" | "or" | "xor", a: Value, b: Value, emitter: Emitter): Value | undefined {
  if (a === b) return op === "xor" ? emitter.body.zero(a.type) : a;
  if (b.op !== "const") return op === "and" ? undefined : (asRotation(a, b, emitter) ?? asRotation(b, a, emitter));
  const mask = b.aux;
  if (mask === 0n) return op === "and" ? b : a;
  if (mask === -1n) return op === "and" ? a : op === "or" ? b : emitter.emit("not", a.type, a);
  const inner = a.op === op ? a.args[1] : undefined;
  if (inner?.op === "const") return emitter.binary(op, a.args[0], emitter.binary(op, inner, b));
  if (op === "xor") return mask === 1n && isCompare(a.op) ? negate(a, emitter) : undefined;
  const keepsAll = op === "and" && mask > 0n && (mask & (mask + 1n)) === 0n && activeBits(a) <= bitLength(mask);
  return keepsAll ? a : undefined;
}

function asRotation(high: Value, low: Value, emitter: Emitter): Value | undefined {
  const left = constantOperand(high, "shl");
  const right = constantOperand(low, "shr");
  if (left === undefined || right === undefined || high.args[0] !== low.args[0]) return undefined;
  return Number(left + right) === widthOf(high.type) ? emitter.shift("rotl", high.args[0], Number(left)) : undefined;
}

function rewriteShift(op: "shl" | "sar" | "shr" | "rotl", a: Value, b: Value, emitter: Emitter): Value | undefined {
  const last = widthOf(a.type) - 1;
  if (b.op !== "const") {
    const mask = constantOperand(b, "and");
    return mask !== undefined && (Number(mask) & last) === last ? emitter.emit(op, a.type, a, b.args[0]) : undefined;
  }
  const count = Number(b.aux);
  if (count === 0) return a;
  if (count !== (count & last)) return emitter.shift(op, a, count & last);
  const inner = constantOperand(a, op);
  if (inner === undefined) return undefined;
  const total = count + Number(inner);
  if (total <= last || op === "rotl") return emitter.shift(op, a.args[0], total);
  return op === "sar" ? emitter.shift(op, a.args[0], last) : emitter.body.zero(a.type);
}

function isWidened({ op }: Value): boolean {
  return op === "sext" || op === "zext" || op === "const";
}

function rewriteTrunc(wide: Value, emitter: Emitter): Value | undefined {
  const { op, args } = wide;
  if (op === "sext" || op === "zext") return args[0];
  const keepsLowBits = op === "add" || op === "sub" || op === "mul" || op === "and" || op === "or" || op === "xor";
  if (!keepsLowBits || !args.every(isWidened)) return undefined;
  return emitter.binary(op, emitter.emit("trunc", "i32", args[0]), emitter.emit("trunc", "i32", args[1]));
}

function isExtended(op: "zext8" | "zext16" | "sext8" | "sext16", value: Value): boolean {
  const bits = op === "zext8" || op === "sext8" ? 8 : 16;
  if (op === "zext8" || op === "zext16") return activeBits(value) <= bits;
  const cell = value.op === "load" ? value.aux.cell : undefined;
  if (value.op === op || value.op === "sext8" || cell === "i8" || (cell === "i16" && bits === 16)) return true;
  return activeBits(value) < bits;
}

function rewriteSelect(truth: Value, yes: Value, no: Value, emitter: Emitter): Value | undefined {
  if (truth.op === "const") return truth.aux === 0n ? no : yes;
  if (yes === no) return yes;
  if (constantOperand(truth, "xor") === 1n) return emitter.emit("select", yes.type, truth.args[0], no, yes);
  const widen = (bit: Value): Value => (yes.type === "i64" ? emitter.emit("zext", "i64", bit) : bit);
  if (integerOf(yes) === 1n && integerOf(no) === 0n) return widen(truth);
  if (integerOf(yes) === 0n && integerOf(no) === 1n) return widen(emitter.binary("xor", truth, 1n));
  const isIncrement = constantOperand(yes, "add") === 1n && yes.args[0] === no;
  return isIncrement ? emitter.binary("add", no, widen(truth)) : undefined;
}

function rewriteScaling(op: "fmul" | "fdiv", a: Value, factor: number, emitter: Emitter): Value | undefined {
  if (factor === 1) return a;
  if (op === "fmul") return factor === 2 ? emitter.binary("fadd", a, a) : undefined;
  // The reciprocal of a modest power of two is exact in either width.
  const isExact = Number.isSafeInteger(factor) && exactLog2("i64", BigInt(Math.abs(factor))) !== undefined;
  return isExact ? emitter.binary("fmul", a, emitter.body.constant(a.type, 1 / factor)) : undefined;
}
