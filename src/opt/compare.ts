/** Algebraic simplification of integer comparisons. Each identity holds for all operands, with wrap-around. */
import { widthOf, wrap } from "../ir/evaluate.js";
import type { Value } from "../ir/ir.js";
import { testDivisibility } from "./division.js";
import type { Emitter } from "./emitter.js";
import { activeBits, integerOf, isIntegerCompare, isNeverNull, OPPOSITE } from "./values.js";

type IntegerCompare = keyof typeof OPPOSITE;

/** The opposite of a comparison as one comparison. An ordering of floats has none, because of NaN. */
export function negate({ op, args: [a, b] }: Value, emitter: Emitter): Value | undefined {
  if (op === "feq" || op === "fne") return emitter.emit(op === "feq" ? "fne" : "feq", "i32", a, b);
  if (op === "eq" || op === "ne") return emitter.emit(OPPOSITE[op], "i32", a, b);
  return isIntegerCompare(op) ? emitter.emit(OPPOSITE[op], "i32", b, a) : undefined;
}

export function rewriteCompare(op: IntegerCompare, a: Value, b: Value, emitter: Emitter): Value | undefined {
  if (a === b) return emitter.truth(op === "eq" || op === "sle" || op === "ule");
  const narrowed = a.type === "i64" ? narrow(op, a, b, emitter) : undefined;
  if (narrowed !== undefined) return narrowed;
  if (op === "eq" || op === "ne") return b.op === "const" ? rewriteEquality(op, a, b.aux, emitter) : undefined;
  if (op === "ult" && integerOf(b) === 0n) return emitter.truth(false);
  if (integerOf(op === "slt" ? b : a) !== 0n || op === "ult") return undefined;
  // What is left is `x < 0` and `0 <= x`.
  const holdsNoSign = op === "ule" || activeBits(op === "slt" ? a : b) < widthOf(a.type);
  return holdsNoSign ? emitter.truth(op !== "slt") : undefined;
}

/** Compares in 32 bits two values that were both sign-extended, or both zero-extended. */
function narrow(op: IntegerCompare, a: Value, b: Value, emitter: Emitter): Value | undefined {
  const extension = a.op === "const" ? b.op : a.op;
  if (extension !== "sext" && extension !== "zext") return undefined;
  const source = (wide: Value): Value | undefined => {
    if (wide.op !== "const") return wide.op === extension ? wide.args[0] : undefined;
    const restored = extension === "sext" ? wrap("i32", wide.aux) : BigInt.asUintN(32, wide.aux);
    return restored === wide.aux ? emitter.integer("i32", wide.aux) : undefined;
  };
  const left = source(a);
  const right = source(b);
  if (left === undefined || right === undefined) return undefined;
  const keepsSign = extension === "sext" || (activeBits(left) < 32 && activeBits(right) < 32);
  return emitter.emit(keepsSign ? op : op === "slt" ? "ult" : op === "sle" ? "ule" : op, "i32", left, right);
}

function rewriteEquality(op: "eq" | "ne", a: Value, number: bigint, emitter: Emitter): Value | undefined {
  const operand = a.args.length === 2 ? integerOf(a.args[1]) : undefined;
  if (number === 0n) {
    if (isNeverNull(a)) return emitter.truth(op === "ne");
    if (a.op === "sub" || a.op === "xor") return emitter.emit(op, "i32", a.args[0], a.args[1]);
    if ((a.op === "srem" || a.op === "urem") && operand !== undefined && operand > 1n) {
      const isMultiple = testDivisibility(a.args[0], operand, a.op === "srem", emitter);
      return op === "eq" ? isMultiple : emitter.binary("xor", isMultiple, 1n);
    }
  }
  if (a.op === "select" && a.args[1].op === "const" && a.args[2].op === "const") {
    const [yes, no] = [a.args[1].aux, a.args[2].aux].map((arm) => emitter.truth((arm === number) === (op === "eq")));
    return emitter.emit("select", "i32", a.args[0], yes, no);
  }
  // Leave `(x & 1) != 0` as a comparison, which a back end can select as one bit test.
  if (a.type !== "i32" || a.op === "and" || (number !== 0n && number !== 1n) || activeBits(a) > 1) return undefined;
  return (number === 1n) === (op === "eq") ? a : emitter.binary("xor", a, 1n);
}
