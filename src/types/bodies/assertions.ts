/** `assert`, whose message shows the condition and, for a comparison, both values. */

import { textOf } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { nothing, statements, text, when } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { BOOL, STRING } from "../model/type.js";
import { isArithmetic, rightOperand } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { check, checkAs, checkValue, requireValue } from "./expressions.js";
import { requireHandled } from "./failures.js";
import { applyOperator } from "./operations.js";
import { checkFirstPair, checkRight } from "./operators.js";
import { callRuntime } from "./runtime-calls.js";
import { Text } from "./text.js";

export function checkAssert(context: Context, node: ast.StatementOf<"assert">): Expression {
  if (node.condition.kind === "tuple") {
    check(context, node.condition, undefined);
    const { elements, start, end, file } = node.condition;
    const inside = elements.length === 2 && !node.message ? { file, start: start + 1, end: end - 1 } : undefined;
    return context.error(node.condition, "these parentheses make a tuple, which is no condition", {
      hints: [fix`leave them out: ${inside && replace({ ...node, end }, "assert ", inside)}`],
    });
  }
  const steps: Expression[] = [];
  const { holds, operands } = checkClaim(context, node.condition, steps);
  const reason = node.message && checkValue(context, node.message, undefined);
  const { release, target } = context.checker.options;
  if (release && target !== "test") return nothing(node);

  const message = new Text(context, node);
  message.value(text(`assertion failed: ${textOf(node.condition).replace(/\s*\n\s*/g, " ")}`, node));
  if (reason) {
    message.literal(": ");
    message.value(reason);
  }
  for (const [index, operand] of operands.entries()) {
    message.literal(index === 0 ? "\n   left: " : "\n  right: ");
    // Quotes make a stray space or an empty string plain to see.
    message.value(operand.type === STRING ? callRuntime(context, "quoted_text", [], [operand], node) : operand);
  }
  const report = callRuntime(
    context,
    context.assertsContinue ? "report_failed_assert" : "panic_with",
    [],
    [message.join()],
    node,
  );
  return statements([...steps, when(holds, nothing(node), report, node)], node);
}

function checkClaim(
  context: Context,
  node: ast.Expression,
  steps: Expression[],
): { holds: Expression; operands: Expression[] } {
  const operand = node.kind === "binary" ? rightOperand(node) : undefined;
  if (
    node.kind !== "binary" ||
    !operand ||
    node.operator === "or" ||
    node.operator === "and" ||
    isArithmetic(node.operator)
  ) {
    return { holds: checkAs(context, node, BOOL), operands: [] };
  }
  const [first, second] = checkFirstPair(context, node.left, node);
  const left = context.hold(requireValue(context, requireHandled(context, first)), steps);
  const right = context.hold(second ?? checkRight(context, node.operator, left, operand), steps);
  return { holds: applyOperator(context, node.operator, left, right, node), operands: [left, right] };
}
