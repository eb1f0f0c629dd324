/** The conditions of `if` and `while`, which may unwrap a value or take a variant apart. */

import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { allOf, apply, sequence, truth } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { BOOL, INVALID, quoted, VOID } from "../model/type.js";
import type { Context } from "../state/context.js";
import { checkAs, checkFallible, checkValue } from "./expressions.js";
import { declareErr, hasContent } from "./failures.js";
import { PatternCompiler } from "./patterns.js";
import { bindNames } from "./statements.js";

export interface Condition {
  readonly test: Expression;
  /** Run when the test holds. */
  readonly bindings: Expression[];
}

export function checkCondition(context: Context, node: ast.Condition): Condition {
  if (node.kind === "unwrap") return checkUnwrap(context, node);
  if (node.kind === "patternTest") return checkPatternTest(context, node);
  return { test: checkAs(context, node, BOOL), bindings: [] };
}

function checkPatternTest(context: Context, node: ast.PatternTest): Condition {
  const steps: Expression[] = [];
  const subject = context.hold(checkValue(context, node.value, undefined), steps);
  const compiler = new PatternCompiler(context, undefined, false, new Map());
  compiler.compile(node.pattern, subject);
  return { test: sequence(steps, allOf(compiler.tests) ?? truth(true, node)), bindings: compiler.bindings };
}

function checkUnwrap(context: Context, node: ast.Unwrap): Condition {
  let value = checkFallible(context, node.value, undefined);
  if (!hasContent(value.type) && value.type !== INVALID) {
    value = context.error(
      node.value,
      `\`var\` in a condition needs an option or a call that can fail, but this is ${quoted(value.type)}`,
    );
  }
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  let content = apply("content", held, held.type.parts.at(0) ?? INVALID);
  if (content.type === VOID && node.binder.names.some(({ text }) => text !== "_")) {
    const isUnused = node.binder.names
      .map((name) => context.symbolOf(name))
      .every((each) => each?.kind !== "local" || !each.isRead);
    content = context.error(node.binder, "this call gives no value to name", {
      hints: [fix`write ${isUnused ? replace(node.binder, "_") : undefined} in place of the name`],
    });
  }
  steps.push(...declareErr(context, node, held));
  const bindings = [bindNames(context, node.binder, content)];
  return { test: sequence(steps, apply("isPresent", held, BOOL)), bindings };
}
