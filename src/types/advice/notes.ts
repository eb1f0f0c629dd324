/** Notes on code that is valid, but seldom does what its author meant. */
import { fix, quote } from "../../source/fix.js";
import { call, infix } from "../../syntax/code.js";
import type { Template } from "../declarations/instances.js";
import { fold } from "../model/constants.js";
import type { Expression, ExpressionOf } from "../model/tree.js";
import { quoted, type Type, typeText, U8 } from "../model/type.js";
import { rightOperand } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { ancestryAt, rewriting } from "./rewrites.js";

/** Call it where a number converts by itself. What a product or a shift has lost by then does not come back. */
export function noteLateWidening(context: Context, value: Expression, to: Type): void {
  const product = to.kind === "integer" && value.type !== to && !context.file.isStd && productIn(value);
  if (!product) return;
  const operation = product.operator === "*" ? "product" : "shift";
  const node = ancestryAt(context).expressionAt(product.span);
  const isSimple = node?.kind === "binary" && node.operator === product.operator && !productIn(product.left);
  const wide = typeText(to);
  const right = isSimple ? rightOperand(node) : undefined;
  const widened =
    isSimple && right ? rewriting(context, node, infix(call(wide, node.left), product.operator, right)) : undefined;
  const message = `this ${operation} is computed in ${quoted(value.type)}, and widens to ${quoted(to)} only afterwards`;
  context.report("note", product.span, message, {
    hints: [
      fix`if it may not fit, widen first: ${widened}` ??
        `if it may not fit, convert its first operand with ${quote(wide, "(…)")}`,
    ],
  });
}

/** A product or a left shift that may wrap, and that is the value or one of its terms. */
function productIn(value: Expression): ExpressionOf<"arithmetic"> | undefined {
  if (value.kind !== "arithmetic") return undefined;
  if (value.operator === "*" || value.operator === "<<") return isKnownToFit(value) ? undefined : value;
  return "+-|".includes(value.operator) ? (productIn(value.left) ?? productIn(value.right)) : undefined;
}

function isKnownToFit(node: ExpressionOf<"arithmetic">): boolean {
  const [left, right, result] = [fold(node.left), fold(node.right), fold(node)];
  if (left?.kind !== "integer" || right?.kind !== "integer" || result?.kind !== "integer") return false;
  if (node.operator === "*") return result.value === left.value * right.value && !productIn(node.left);
  return right.value >= 0n && right.value < 64n && result.value === left.value << right.value;
}

/** The library's `write` methods print any value, so for bytes they write `[104, 105]`. */
export function noteBytesWritten(
  context: Context,
  { symbol, definition }: Template,
  args: readonly Expression[],
): void {
  if (definition.name.text !== "write" || !symbol.file.isStd) return;
  const bytes = args.find(({ type }) => type.kind === "array" && type.element === U8);
  if (!bytes) return;
  context.report("note", bytes.span, "`write` writes a `u8[]` as `print` does, as a list of numbers", {
    hints: ["to write the bytes themselves, make a string of them with `strings.from_bytes(…)`"],
  });
}
