/** `for … in` over a string, an array, a map, or a value whose type has `iter` or `next`. */

import type { Hint } from "../../source/diagnostic.js";
import { textOf } from "../../source/file.js";
import { fix, insertBefore } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call, member, range } from "../../syntax/code.js";
import { unwrapAdvice } from "../advice/failures.js";
import { protocolAdvice } from "../advice/operators.js";
import { rewriting } from "../advice/rewrites.js";
import { follow, lookUpMethod, type Method } from "../declarations/embedding.js";
import { iterMethod, nextMethod } from "../declarations/protocols.js";
import {
  apply,
  assign,
  blank,
  compare,
  define,
  integer,
  nothing,
  read,
  referTo,
  sequence,
  statements,
} from "../model/build.js";
import type { Expression, Loop } from "../model/tree.js";
import type { Type } from "../model/type.js";
import { BOOL, INT, INVALID, isMap, quoted, STRING } from "../model/type.js";
import { findVisibleMethod } from "../rules/members.js";
import type { Context } from "../state/context.js";
import { builtinField, element } from "./collections.js";
import { checkValue } from "./expressions.js";
import { countedLoop, iteration, newCounter, repeatWhile } from "./loops.js";
import { callImplied } from "./resolved-calls.js";
import { callRuntimeMethod } from "./runtime-calls.js";

export function checkEach(context: Context, loop: Loop, node: ast.StatementOf<"forEach">): Expression {
  const steps: Expression[] = [];
  const span = node.sequence;
  const given = checkValue(context, span, undefined);
  const iter = iterMethod(context, given.type);
  const source = iter ? callImplied(context, iter, follow(context.checker, given, iter.path, span), [], span) : given;
  const next = nextMethod(context, source.type);
  if (next) return checkIterator(context, loop, node, source, next);
  const items = context.hold(source, steps);
  const { type } = items;
  if (type === STRING || type.kind === "array") {
    const body = (index: Expression): Expression =>
      iteration(context, loop, node, [index, element(items, index, false, span)]);
    return statements(
      [...steps, countedLoop(context, loop, integer(0, INT, span), builtinField(context, items, "len"), body)],
      node,
    );
  }
  if (isMap(type)) {
    const method = (name: string, ...args: Expression[]): Expression =>
      callRuntimeMethod(context, items, name, args, span);
    const stamp = context.hold(method("stamp"), steps);
    const [entry, increment] = newCounter(context, blank(INT, span), steps);
    const test = sequence(
      [assign(entry, method("next_entry", entry, stamp), span)],
      compare(">=", entry, integer(0, INT, span), span),
    );
    const values = ["key_at", "value_at"].slice(0, node.binders.length).map((name) => method(name, entry));
    return statements(
      [...steps, repeatWhile(loop, test, iteration(context, loop, node, values), increment, node)],
      node,
    );
  }
  if (type !== INVALID) {
    const hint = sequenceAdvice(context, node, items) ?? iteratorAdvice(context, type);
    context.error(span, `\`for\` cannot go through ${quoted(type)}`, { hints: [hint] });
  }
  return statements([iteration(context, loop, node, []), nothing(node)], node);
}

/** The loop advances a variable of its own, so a struct is copied and a class is shared. */
function checkIterator(
  context: Context,
  loop: Loop,
  node: ast.StatementOf<"forEach">,
  source: Expression,
  next: Method,
): Expression {
  const span = node.sequence;
  const iterator = context.temporary(source.type);
  iterator.isAssigned = next.definition.modifier === "mut";
  const steps = [define(iterator, source, span)];
  const self = follow(context.checker, read(iterator, span), next.path, span);
  const advance: Expression[] = [];
  const item = context.hold(
    callImplied(context, next, iterator.isAssigned ? referTo(self, span) : self, [], span),
    advance,
  );
  const values = [apply("content", item, item.type.parts.at(0) ?? INVALID)];
  let step = nothing(node);
  if (node.binders.length > 1) {
    const [counter, increment] = newCounter(context, integer(0, INT, span), steps);
    values.unshift(counter);
    step = increment;
  }
  const test = sequence(advance, apply("isPresent", item, BOOL));
  return statements([...steps, repeatWhile(loop, test, iteration(context, loop, node, values), step, node)], node);
}

function iteratorAdvice(context: Context, type: Type): string {
  const next = type.kind === "struct" || type.kind === "enum" ? "mut fn next -> T?" : "fn next -> T?";
  if (lookUpMethod(context, type, "iter")) {
    return "its `iter` does not count: that takes no arguments, and returns an array or a value that has `next`";
  }
  if (lookUpMethod(context, type, "next")) return `its \`next\` does not count: that is \`${next}\``;
  return (
    protocolAdvice(type, `${next}\` or \`fn iter -> I`) ??
    "it goes through a range, an array, a string, a map, or a value that has `iter` or `next`"
  );
}

function sequenceAdvice(
  context: Context,
  { binders, sequence: node }: ast.StatementOf<"forEach">,
  items: Expression,
): Hint {
  const { type } = items;
  if (type.kind === "option") return unwrapAdvice(context, items);
  if (type.kind === "integer" && binders.length === 1 && !binders[0].isTuple) {
    // A range cannot stand in parentheses, so `0..` goes before any that surround the count.
    const before = { ...node, start: binders[0].end, end: node.start };
    const open = textOf(before).indexOf("(");
    const change =
      open < 0
        ? rewriting(context, node, range("0", node))
        : insertBefore({ ...node, start: before.start + open }, "0..");
    return fix`to count, write ${change}${open < 0 ? "" : " before it"}`;
  }
  const method = findVisibleMethod(context, type, "items");
  const isListed = method?.parameters.length === 0 && method.result.kind === "array";
  return isListed ? fix`write ${rewriting(context, node, call(member(node, "items")))}` : undefined;
}
