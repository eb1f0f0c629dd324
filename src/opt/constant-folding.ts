/** Constant folding, of operations on constants and of loads from data whose contents are known. */

import { CELL_SIZE, isVector, scalarOf } from "../ir/builder.js";
import { sizeOfPart } from "../ir/data.js";
import { type Constant, evaluate, wrap } from "../ir/evaluate.js";
import type { Access, Data, Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import { replace, resolveAll } from "./values.js";

function numberOf(value: Value): Constant | undefined {
  return value.op === "const" || value.op === "fconst" ? value.aux : undefined;
}

/** The constant that `value` gives when it has these operands, if they are constants. */
export function fold(body: Body, value: Value, args = value.args): Value | undefined {
  if (args.length === 0 || args.length > 2) return undefined;
  const first = numberOf(args[0]);
  if (first === undefined) return undefined;
  const second = args.length > 1 ? numberOf(args[1]) : undefined;
  if (args.length > 1 && second === undefined) return undefined;
  const result = evaluate(value.op, value.type, args[0].type, first, second);
  return result === undefined ? undefined : body.constant(value.type, result);
}

/** The only simplification at `-O0`. It is enough to remove a branch on a compile-time condition. */
export function foldConstants(body: Body): boolean {
  for (const block of body.dominators.order) {
    for (const value of block.values) {
      resolveAll(value.args);
      const constant = fold(body, value);
      if (constant !== undefined) replace(value, constant);
    }
  }
  body.graphChanged();
  return true;
}

/** What a load finds in data that still has its initial contents. */
export function initialValue(body: Body, data: Data, { cell, offset }: Access): Value | undefined {
  // The IR has no constant that is a vector.
  if (isVector(cell)) return undefined;
  const size = CELL_SIZE[cell];
  const type = scalarOf(cell);
  let start = offset;
  for (const part of data.parts) {
    const length = sizeOfPart(part);
    if (start < 0) break;
    if (start + size > length) {
      start -= length;
      continue;
    }
    if (part.kind === "zeros") return body.zero(type);
    if (part.kind === "address") return cell === "i64" ? body.address(part.target) : undefined;
    const bits = part.bytes.subarray(start, start + size).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    const integer = cell === "u8" || cell === "u16" ? bits : BigInt.asIntN(size * 8, bits);
    if (type === "i32" || type === "i64") return body.constant(type, wrap(type, integer));
    const float = evaluate("bitcast", type, size === 4 ? "i32" : "i64", integer);
    return float === undefined ? undefined : body.constant(type, float);
  }
  return undefined;
}
