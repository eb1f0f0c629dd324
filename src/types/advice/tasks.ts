/** What to suggest for the mistakes that people make with a `Task`, a `Channel` or `parallel_map`. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { type Change, fix, quote, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call, infix, member, type Operand, prefix, rewrite } from "../../syntax/code.js";
import type { Expression } from "../model/tree.js";
import { isChannel, isNamed, isTask, quoted, type Type, VOID } from "../model/type.js";
import type { Context } from "../state/context.js";
import { canTry } from "./failures.js";
import { ancestryAt, hasPrelude, isStatement, rewriting, sourceOf } from "./rewrites.js";

/** A call that can fail, handled in the simplest way that this place allows. */
function handled(context: Context, code: Operand): Operand | undefined {
  if (canTry(context)) return prefix("try", code);
  return hasPrelude(context, "panic") ? infix(code, "or", "panic(err)") : undefined;
}

/** Puts a call of `wait` in the place of a node, and handles its failure unless the code around does. */
export function waitingAt(context: Context, node: ast.Expression, task: Operand): Change | undefined {
  const ancestry = ancestryAt(context);
  const waited = call(member(task, "wait"));
  const parent = ancestry.parentOf(node);
  const isHandled =
    ancestry.parentOf(ancestry.chainAround(node))?.kind === "try" ||
    parent?.kind === "unwrap" ||
    (parent?.kind === "binary" && parent.operator === "or" && parent.left === node);
  const code = isHandled ? waited : handled(context, waited);
  if (!code) return undefined;
  return isHandled || isStatement(context, node) ? rewrite(ancestry, node, code) : rewriting(context, node, code);
}

/** For a task that is used as if it were its result. */
export function resultAdvice(context: Context, value: Expression, suits: (result: Type) => boolean): Hint {
  const [result] = value.type.parts;
  if (!isTask(value.type) || result === VOID || !suits(result)) return undefined;
  const node = sourceOf(context, value);
  const advice = "this is the task, not its result";
  return fix`${advice}; wait for that: ${node && waitingAt(context, node, node)}` ?? `${advice}, which \`wait\` gives`;
}

/** For a `try` or an `or` that was meant for the spawned call. */
export function failureAdvice(type: Type): Hint {
  return isTask(type) ? "the task's failure comes out of `wait`, as in `try task.wait()`" : undefined;
}

const WAITING = "join await get result Wait Result Join";
const RECEIVING = "recv read take get pop Receive";
const SENDING = "put push write add Send";

/** For the names that the methods of tasks and channels have in other languages. */
export function foreignTaskMemberAdvice(context: Context, type: Type, name: ast.Name): Hint {
  const ancestry = ancestryAt(context);
  const use = ancestry.parentOf(name);
  if (use?.kind !== "member") return undefined;
  const called = ancestry.callOf(use);
  const count = called?.args.length;
  const is = (names: string): boolean => names.split(" ").includes(name.text);
  if (isTask(type) && is(WAITING) && !count) return fix`write ${waitingAt(context, called ?? use, use.object)}`;
  if (isTask(type) && is("cancel abort kill stop interrupt")) {
    return "a task cannot be stopped from outside; tell it to end through a `Channel`, as by closing one that it reads";
  }
  if (isTask(type) && is("start run detach")) return "a task runs from its `spawn` on, whether or not it is waited for";
  if (!isChannel(type)) return undefined;
  if (is("try_recv try_receive poll get_nowait")) return "`receive_within(0)` takes a message only if one is there";
  const method = is(RECEIVING) && count === 0 ? "receive" : is(SENDING) && count === 1 ? "send" : undefined;
  return fix`ulp calls it ${method && replace(name, method)}`;
}

/** For a mismatch between two types, one of which is or holds a task. */
export function taskTypeAdvice(from: Type, to: Type): Hint {
  if (isTask(from) && isTask(to)) {
    const [given, wanted] = [from.parts[0], to.parts[0]];
    if (given === VOID && wanted.kind === "parameter") {
      return `a plain \`Task\` has no result, so no type can stand for ${quoted(wanted)}; take it in a function of its own, or have the task return a value`;
    }
    if (given === VOID)
      return `a plain \`Task\` runs a function with no result, so it has no ${quoted(wanted)} to give`;
    if (wanted === VOID)
      return `a plain \`Task\` is for a function with no result, but this one gives ${quoted(given)}`;
  }
  if ((isTask(from) || isChannel(from)) && isNamed(from) && isNamed(to)) {
    const { name, file } = to.symbol;
    if (name === from.symbol.name && !file.isStd) {
      return `the expected ${quote(name)} is the program's own type, which hides the built-in one; declare this with \`var\`, or rename that type`;
    }
  }
  if (isTask(from) && from.parts[0] === to) return "it holds tasks, not their results, which `wait` gives for each";
  const isAlike = from.kind === to.kind && from.parts.length === 1 && to.parts.length === 1;
  return isAlike ? taskTypeAdvice(from.parts[0], to.parts[0]) : undefined;
}

/** For a function that `parallel_map` cannot take. */
export function parallelMapAdvice(context: Context, value: Expression): Hint {
  const { type } = value;
  const parent = type.kind === "function" ? ancestryAt(context).parentOf(value.span) : undefined;
  if (type.kind !== "function" || parent?.kind !== "call" || parent.callee.kind !== "member") return undefined;
  if (parent.callee.name.text !== "parallel_map") return undefined;
  if (type.result.kind === "fallible") {
    return "`parallel_map` takes no function that can fail; handle the failure in a lambda, as in `fn x => f(x) or 0`, or `spawn` each call and `wait` for it";
  }
  return type.result === VOID
    ? "`parallel_map` collects results, and this function gives none; tasks share no memory, so have it return what it computes"
    : undefined;
}

/** For a `Channel(…)` whose place does not tell what it carries. */
export function channelTypeAdvice(context: Context, span: Span): Hint {
  const parent = ancestryAt(context).parentOf(span);
  const name = parent?.kind === "declaration" && !parent.type ? parent.binder.names[0] : "c";
  return `give the type of its messages: ${quote("Channel<…> ", name, " = Channel(…)")}, or \`Channel.<…>(…)\``;
}
