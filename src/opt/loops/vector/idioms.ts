/** Recognises the `select`s that vectors have operations for. */
import type { Value } from "../../../ir/ir.js";
import { integerOf } from "../../values.js";

export interface Extreme {
  readonly kind: "min" | "max";
  readonly isSigned: boolean;
  readonly operands: readonly [Value, Value];
}

/** A `select` that gives `yes` if `low` is below `high`, or also if they are equal. */
interface Choice {
  readonly low: Value;
  readonly high: Value;
  readonly isStrict: boolean;
  readonly isSigned: boolean;
  readonly yes: Value;
  readonly no: Value;
}

function choiceOf({ op, args: [truth, yes, no] }: Value): Choice | undefined {
  if (op !== "select" || !/^[su]l[te]$/.test(truth.op) || truth.args[0].type !== yes.type) return undefined;
  const [low, high] = truth.args;
  return { low, high, isStrict: truth.op[2] === "t", isSigned: truth.op[0] === "s", yes, no };
}

export function extremeOf(value: Value): Extreme | undefined {
  const choice = choiceOf(value);
  if (choice === undefined) return undefined;
  const { low, high, isSigned, yes, no } = choice;
  for (const [kind, forLow, forHigh] of [
    ["min", yes, no],
    ["max", no, yes],
  ] as const) {
    const holds =
      (low === forLow && high === forHigh) ||
      (isBound(choice, high, forHigh, -1n) && standsFor(forLow, low, forHigh, kind, isSigned)) ||
      (isBound(choice, low, forLow, 1n) && standsFor(forHigh, high, forLow, kind, isSigned));
    if (holds) return { kind, isSigned, operands: [yes, no] };
  }
  return undefined;
}

/** Whether an arm is the constant that is compared with, or next to it as 255 is to `x < 256`. */
function isBound({ isStrict, isSigned }: Choice, side: Value, arm: Value, inward: bigint): boolean {
  const [compared, chosen] = [integerOf(side), integerOf(arm)];
  if (compared === undefined || chosen === undefined || (!isSigned && (compared < 0n || chosen < 0n))) return false;
  return chosen === compared || chosen === compared + (isStrict ? inward : -inward);
}

/** Whether an arm is the compared value, perhaps already clamped at its other end. */
function standsFor(arm: Value, compared: Value, bound: Value, kind: Extreme["kind"], isSigned: boolean): boolean {
  if (arm === compared) return true;
  const inner = isSigned ? limitOf(arm) : undefined;
  if (inner === undefined || inner.kind === kind || inner.operand !== compared) return false;
  const outer = integerOf(bound) ?? inner.bound;
  return kind === "min" ? inner.bound < outer : outer < inner.bound;
}

/** A signed minimum or maximum with a constant. */
function limitOf(value: Value): { kind: Extreme["kind"]; operand: Value; bound: bigint } | undefined {
  const extreme = extremeOf(value);
  if (!extreme?.isSigned) return undefined;
  const [a, b] = extreme.operands;
  const bound = integerOf(b) ?? integerOf(a);
  return bound === undefined ? undefined : { kind: extreme.kind, operand: b.op === "const" ? a : b, bound };
}

/** A value that is held between constants. A side without a bound is infinite. */
export interface Clamp {
  readonly operand: Value;
  readonly low: number;
  readonly high: number;
}

export function clampOf(value: Value): Clamp {
  const limit = limitOf(value);
  if (limit === undefined) return { operand: value, low: -Infinity, high: Infinity };
  const inner = clampOf(limit.operand);
  const bound = Number(limit.bound);
  const pick = limit.kind === "min" ? Math.min : Math.max;
  return { operand: inner.operand, low: pick(inner.low, bound), high: pick(inner.high, bound) };
}

/** `x`, if the value is `if x < 0: -x else x`. */
export function absoluteOf(value: Value): Value | undefined {
  const choice = choiceOf(value);
  if (!choice?.isSigned) return undefined;
  const { low, high, yes, no } = choice;
  if (integerOf(high) === 0n && no === low && yes.op === "neg" && yes.args[0] === low) return low;
  return integerOf(low) === 0n && yes === high && no.op === "neg" && no.args[0] === high ? high : undefined;
}

/** `a` and `b`, if the value is `abs(a - b)` or `if a < b: b - a else a - b`, as long as neither difference wraps. */
export function distanceOf(value: Value): readonly Value[] | undefined {
  const absolute = absoluteOf(value);
  if (absolute !== undefined) return absolute.op === "sub" ? absolute.args : undefined;
  const choice = choiceOf(value);
  if (choice === undefined) return undefined;
  const { low, high, yes, no } = choice;
  const isDifference = ({ op, args }: Value, a: Value, b: Value) => op === "sub" && args[0] === a && args[1] === b;
  return choice.isSigned && isDifference(yes, high, low) && isDifference(no, low, high) ? [low, high] : undefined;
}
