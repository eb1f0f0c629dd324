/** Gives number literals, `T.min` and `T.max` their types and values. */

import { textOf } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { integer } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { FLOAT, type FloatType, I64, INT, INVALID, quoted, type Type, withoutOptions } from "../model/type.js";
import { fits } from "../rules/literals.js";
import type { Context } from "../state/context.js";

export function checkInteger(
  context: Context,
  node: ast.Expression,
  value: bigint,
  expected: Type | undefined,
): Expression {
  const target = withoutOptions(expected);
  if (target?.kind === "float") {
    const rounded = roundTo(target, String(value));
    if (Number.isFinite(rounded) && BigInt(rounded) === value) {
      return { kind: "float", type: target, span: node, value: rounded };
    }
    return context.error(node, `${shown(node)} does not fit in ${quoted(target)} exactly`, {
      hints: [Number.isFinite(rounded) ? fix`to have it rounded, write ${replace(node, `${value}.0`)}` : undefined],
    });
  }
  const type = target?.kind === "integer" ? target : fits(value, INT) ? INT : I64;
  if (fits(value, type)) return integer(value, type, node);
  if (expected === INVALID) return integer(0n, INVALID, node);
  return context.error(node, `${shown(node)} does not fit in ${quoted(type)}`, {
    hints: [`${quoted(type)} holds ${type.min} to ${type.max}`],
  });
}

export function checkFloat(
  context: Context,
  node: ast.Expression,
  text: string,
  expected: Type | undefined,
): Expression {
  const target = withoutOptions(expected);
  const type = target?.kind === "float" ? target : FLOAT;
  const value = roundTo(type, text);
  if (Number.isFinite(value)) return { kind: "float", type, span: node, value };
  return context.error(node, `${shown(node)} is too large for ${quoted(type)}`);
}

function shown(node: ast.Expression): string {
  const text = textOf(node);
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}

/**
 * Parses a decimal to the nearest value of the type. For `f32`, going through a double rounds twice, which is wrong
 * only if the double lies exactly halfway between two `f32`s.
 */
function roundTo(type: FloatType, text: string): number {
  const double = Number(text);
  const single = type.bits === 32 ? Math.fround(double) : double;
  const other = 2 * double - single;
  if (single === double || !Number.isFinite(other) || Math.fround(other) !== other) return single;
  const [digits, exponent = "0"] = text.toLowerCase().split("e");
  const [whole, fraction = ""] = digits.split(".");
  const power = BigInt(Number(exponent) - fraction.length);
  // Scaled by 2^200, every such halfway point is a whole number.
  const written = (BigInt(whole + fraction) << 200n) * 10n ** (power > 0n ? power : 0n);
  const halfway = BigInt(double * 2 ** 200) * 10n ** (power < 0n ? -power : 0n);
  if (written === halfway) return single;
  return written > halfway ? Math.max(single, other) : Math.min(single, other);
}

const LARGEST_F32 = 3.4028234663852886e38;

/** `T.min` or `T.max`, where `T` may also be an alias or a type parameter. */
export function checkLimit(context: Context, type: Type, node: ast.Limit | ast.ExpressionOf<"member">): Expression {
  const name = node.name.text;
  const isLimit = name === "min" || name === "max";
  if (isLimit && type.kind === "integer") return integer(type[name], type, node);
  if (isLimit && type.kind === "float") {
    const largest = type.bits === 32 ? LARGEST_F32 : Number.MAX_VALUE;
    return { kind: "float", type, span: node, value: name === "max" ? largest : -largest };
  }
  return context.error(node.name, `${quoted(type)} has no \`${name}\``, {
    hints: ["each number type has `.min` and `.max`"],
  });
}
