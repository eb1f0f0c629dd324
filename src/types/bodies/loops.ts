/** Turns each kind of loop into the one `loop` of the typed tree. */

import type { Span } from "../../source/file.js";
import { unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { unwrapAdvice } from "../advice/failures.js";
import {
  arithmetic,
  assign,
  compare,
  define,
  integer,
  invalid,
  nothing,
  read,
  statements,
  when,
} from "../model/build.js";
import type { Expression, Loop } from "../model/tree.js";
import { BOOL, INT, INVALID, NEVER, quoted, VOID } from "../model/type.js";
import { commonType } from "../rules/conversions.js";
import { LiteralRank, literalRankOf } from "../rules/literals.js";
import type { Context } from "../state/context.js";
import { checkCondition } from "./conditions.js";
import { convert } from "./conversions.js";
import { checkAs, checkValue } from "./expressions.js";
import { checkEach } from "./for-each.js";
import { bindNames, checkStatement } from "./statements.js";
import { checkStaticFor } from "./static.js";

export function checkLoopJump(context: Context, node: ast.StatementOf<"break" | "next">): Expression {
  const { kind, label } = node;
  let target = context.loop;
  if (label) {
    const symbol = context.symbolOf(label);
    while (target && (!symbol || target.label !== symbol)) target = target.outer;
    if (!target) return invalid(node);
  }
  if (target && kind === "break") return stop(target.loop, node);
  if (target) return target.copy ? stop(target.copy, node) : { kind, type: NEVER, span: node, loop: target.loop };
  if (context.isInDefer) return context.error(node, `\`${kind}\` cannot jump out of a \`defer\``);
  const hints = context.outer?.loop ? ["a lambda cannot leave the loop around it; it is left with `return`"] : [];
  return context.error(node, `\`${kind}\` is outside any loop`, { hints });
}

export function repeat(loop: Loop, body: Expression, step: Expression, span: Span): Expression {
  return { kind: "loop", type: loop.hasBreak ? VOID : NEVER, span, loop, body, step };
}

export function stop(loop: Loop, span: Span): Expression {
  loop.hasBreak = true;
  return { kind: "break", type: NEVER, span, loop };
}

export function repeatWhile(loop: Loop, test: Expression, body: Expression, step: Expression, span: Span): Expression {
  return repeat(loop, when(test, body, stop(loop, span), test.span), step, span);
}

/** Declares a counter, and gives it with the statement that adds one to it. */
export function newCounter(
  context: Context,
  start: Expression,
  steps: Expression[],
): [counter: Expression, increment: Expression] {
  const { type, span } = start;
  const variable = context.temporary(type);
  variable.isAssigned = true;
  steps.push(define(variable, start, span));
  const counter = read(variable, span);
  return [counter, assign(counter, arithmetic("+", counter, integer(1, type, span), span), span)];
}

/** `end` is evaluated before each iteration. */
export function countedLoop(
  context: Context,
  loop: Loop,
  start: Expression,
  end: Expression,
  body: (counter: Expression) => Expression,
): Expression {
  const steps: Expression[] = [];
  const { span } = start;
  const [counter, increment] = newCounter(context, start, steps);
  return statements(
    [...steps, repeatWhile(loop, compare("<", counter, end, span), body(counter), increment, span)],
    span,
  );
}

/** Checks the body, in which `break` and `next` refer to this loop. */
function inside(context: Context, loop: Loop, node: ast.Loop, bindings: readonly Expression[]): Expression {
  const outer = context.loop;
  context.loop = { label: node.label && context.symbolOf(node.label), loop, outer };
  const body = checkStatement(context, node.body);
  context.loop = outer;
  return statements([...bindings, body], node.body);
}

export function checkLoop(context: Context, node: ast.Loop): Expression {
  const loop: Loop = { hasBreak: false };
  switch (node.kind) {
    case "loop":
      return repeat(loop, inside(context, loop, node, []), nothing(node), node);
    case "while": {
      const { test, bindings } = checkCondition(context, node.condition);
      const body = inside(context, loop, node, bindings);
      if (node.condition.kind === "bool" && node.condition.value && !loop.hasBreak) context.endlessWhile = node;
      return repeatWhile(loop, test, body, nothing(node), node);
    }
    case "forCounter": {
      const start = checkStatement(context, node.counter);
      const test = checkAs(context, node.condition, BOOL);
      const step = checkStatement(context, node.step);
      return statements([start, repeatWhile(loop, test, inside(context, loop, node, []), step, node)], node);
    }
    case "forRange":
      return checkRange(context, loop, node);
    case "forEach":
      return node.isStatic ? checkStaticFor(context, node) : checkEach(context, loop, node);
    default:
      return unreachable(node);
  }
}

/** The body of a `for … in`, whose variables take the last of these values. */
export function iteration(
  context: Context,
  loop: Loop,
  node: ast.StatementOf<"forRange" | "forEach">,
  values: readonly Expression[],
): Expression {
  const given = values.slice(-node.binders.length);
  return inside(
    context,
    loop,
    node,
    node.binders.map((binder, index) => bindNames(context, binder, given[index] ?? invalid(binder))),
  );
}

/** Each bound expects the type of the other. Both come out with their common type. */
function checkBounds(context: Context, low: ast.Expression, high: ast.Expression): Expression[] {
  const isLowFirst = literalRankOf(context, low) >= literalRankOf(context, high);
  const [leader, follower] = isLowFirst ? [low, high] : [high, low];
  const first = checkValue(context, leader, literalRankOf(context, leader) === LiteralRank.character ? INT : undefined);
  const second = checkValue(context, follower, first.type);
  const type = commonType(context, first.type, second.type) ?? first.type;
  // Without this, the hint would suggest converting the other bound to a type that is no integer either.
  const advice = type.kind === "integer" ? undefined : "a range counts in integers";
  const values = [first, second].map((bound) => convert(context, bound, type, advice));
  return values.some((value) => value.type === INVALID)
    ? [invalid(low), invalid(high)]
    : isLowFirst
      ? values
      : values.reverse();
}

function checkRange(context: Context, loop: Loop, node: ast.StatementOf<"forRange">): Expression {
  const values = checkBounds(context, node.low, node.high);
  let { type } = values[1];
  if (type.kind !== "integer" && type !== INVALID) {
    const hint =
      type.kind === "option"
        ? unwrapAdvice(context, values[1])
        : "step through floats with a counter, as in `for float x = a, x < b, x += step:`";
    type = context.error(
      { file: node.file, start: node.low.start, end: node.high.end },
      `a range counts in integers, but this one is ${quoted(type)}`,
      { hints: [hint] },
    ).type;
  }
  if (node.binders.length > 1) {
    context.error(node.binders[1], "a range gives one number each round, so the loop takes one variable");
  }
  if (type.kind !== "integer") return statements([iteration(context, loop, node, []), nothing(node)], node);
  const steps: Expression[] = [];
  const [low, high] = values.map((value) => context.hold(value, steps));
  const body = (counter: Expression): Expression => iteration(context, loop, node, [counter]);
  if (!node.isInclusive) return statements([...steps, countedLoop(context, loop, low, high, body)], node);
  if (high.kind === "integer" && high.value < type.max) {
    return statements(
      [...steps, countedLoop(context, loop, low, integer(high.value + 1n, type, node.high), body)],
      node,
    );
  }
  // The bound may be the largest value of its type, so the loop stops before it steps past it.
  const [counter, increment] = newCounter(context, low, steps);
  const step = when(compare("<", counter, high, node.high), increment, stop(loop, node), node.high);
  return statements(
    [...steps, when(compare("<=", low, high, node.high), repeat(loop, body(counter), step, node), nothing(node), node)],
    node,
  );
}
