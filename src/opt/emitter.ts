/** The interface through which a rewrite rule builds its result. */
import { bitLength, unsigned, wrap } from "../ir/evaluate.js";
import type { PlainOp, Type, Value } from "../ir/ir.js";
import type { Body } from "./body.js";

export abstract class Emitter {
  constructor(readonly body: Body) {}

  /** Gives a simplified value for the operation, which is available at the place being rewritten. */
  abstract emit(op: PlainOp, type: Type, ...args: Value[]): Value;

  /** An operation whose result has the type of its first operand. */
  binary(op: PlainOp, left: Value, right: Value | bigint): Value {
    return this.emit(op, left.type, left, typeof right === "bigint" ? this.integer(left.type, right) : right);
  }

  shift(op: "shl" | "sar" | "shr" | "rotl", value: Value, count: number): Value {
    return this.emit(op, value.type, value, this.body.constant("i32", BigInt(count)));
  }

  integer(type: Type, number: bigint): Value {
    return this.body.constant(type, wrap(type, number));
  }

  truth(holds: boolean): Value {
    return this.body.constant("i32", holds ? 1n : 0n);
  }
}

/** Gives a value that may stand for `value`, or nothing if the rule does not apply. */
export type Rule = (value: Value, emitter: Emitter) => Value | undefined;

/** `k` if the integer, read as unsigned, is 2 to the `k`. */
export function exactLog2(type: Type, number: bigint): number | undefined {
  const bits = unsigned(type, number);
  return bits !== 0n && (bits & (bits - 1n)) === 0n ? bitLength(bits) - 1 : undefined;
}
