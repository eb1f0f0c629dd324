/**
 * The IR's arithmetic that no one instruction does. Each finds its operands on the stack, and leaves the result.
 */
import type { FunctionContext } from "./function.js";
import type { IntegerType } from "./module.js";

function popOperands(context: FunctionContext, type: IntegerType): [number, number] {
  const [left, right] = [context.scratch(type, "left"), context.scratch(type, "right")];
  context.code.indexed("local.set", right);
  context.code.indexed("local.set", left);
  return [left, right];
}

/** Dividing the least integer by -1 traps, where the IR wraps. So `x / -1` becomes `-x / 1`. */
export function divideSigned(context: FunctionContext, type: IntegerType, mayBeMinusOne: boolean): void {
  const { code } = context;
  if (mayBeMinusOne) {
    const [dividend, divisor] = popOperands(context, type);
    code.indexed("local.get", divisor);
    code.withConstant(type, "eq", -1);
    code.open("if", false);
    code.integer(type, 0);
    code.indexed("local.get", dividend);
    code.plain(`${type}.sub`);
    code.indexed("local.set", dividend);
    code.integer(type, 1);
    code.indexed("local.set", divisor);
    code.end();
    code.indexed("local.get", dividend);
    code.indexed("local.get", divisor);
  }
  code.plain(`${type}.div_s`);
}

/** Long multiplication of half-width digits, as in Warren's "Hacker's Delight", chapter 8. */
export function multiplyHigh(context: FunctionContext, type: IntegerType, isSigned: boolean): void {
  const { code } = context;
  const half = type === "i64" ? 32 : 16;
  const [left, right] = popOperands(context, type);
  const middle = context.scratch(type, "middle");
  const digit = (local: number, which: "low" | "high"): void => {
    code.indexed("local.get", local);
    if (which === "high") code.withConstant(type, "shr_u", half);
    else code.withConstant(type, "and", 2 ** half - 1);
  };
  const product = (ofLeft: "low" | "high", ofRight: "low" | "high"): void => {
    digit(left, ofLeft);
    digit(right, ofRight);
    code.plain(`${type}.mul`);
  };
  product("low", "low");
  code.withConstant(type, "shr_u", half);
  product("high", "low");
  code.plain(`${type}.add`);
  code.indexed("local.set", middle);
  digit(middle, "low");
  product("low", "high");
  code.plain(`${type}.add`);
  code.withConstant(type, "shr_u", half);
  digit(middle, "high");
  code.plain(`${type}.add`);
  product("high", "high");
  code.plain(`${type}.add`);
  if (!isSigned) return;
  // Read as unsigned, a negative factor makes the high half too large by the other factor.
  for (const [factor, other] of [
    [left, right],
    [right, left],
  ]) {
    code.indexed("local.get", factor);
    code.withConstant(type, "shr_s", 2 * half - 1);
    code.indexed("local.get", other);
    code.plain(`${type}.and`);
    code.plain(`${type}.sub`);
  }
}

/** Exchanges neighbouring bytes, then neighbouring pairs if there are four, and lastly the halves. */
export function swapBytes(context: FunctionContext, type: IntegerType): void {
  const { code } = context;
  const half = type === "i64" ? 32 : 16;
  const word = context.scratch(type, "left");
  for (let group = 8; group < half; group *= 2) {
    const lowerGroups = (2n ** BigInt(2 * half) - 1n) / (2n ** BigInt(group) + 1n);
    code.indexed("local.tee", word);
    code.withConstant(type, "and", lowerGroups);
    code.withConstant(type, "shl", group);
    code.indexed("local.get", word);
    code.withConstant(type, "shr_u", group);
    code.withConstant(type, "and", lowerGroups);
    code.plain(`${type}.or`);
  }
  code.withConstant(type, "rotl", half);
}
