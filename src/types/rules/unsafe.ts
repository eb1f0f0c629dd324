/**
 * What needs an `unsafe` block. `std/` needs none, so a generic of its own that calls a program's `@unsafe` operator,
 * as sorting calls `<`, passes the need on to the code that uses it.
 */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { along, described, fix, insertAfter, insertBefore } from "../../source/fix.js";
import { remembered } from "../../source/remembered.js";
import { type AnyNode, statementEnd } from "../../syntax/ancestry.js";
import type * as ast from "../../syntax/ast.js";
import { ancestryAt } from "../advice/rewrites.js";
import { hasAttribute } from "../declarations/attributes.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { descendants, targetsOf } from "../model/walk.js";
import { type Checker, type Context, Site } from "../state/context.js";

export function isUnsafe(definition: ast.FunctionDefinition): boolean {
  return definition.modifier === "extern" || hasAttribute(definition, "unsafe");
}

export function describeUnsafe({ modifier, name }: ast.FunctionDefinition): string {
  const role = /^\w/.test(name.text) ? "function" : "operator";
  return `the ${modifier === "extern" ? "C" : "`@unsafe`"} ${role} \`${name.text}\``;
}

export function requireUnsafe(context: Context, span: Span, action: string): void {
  if (!context.isUnsafe) reportUnsafe(context, span, action);
}

function reportUnsafe(site: Site, span: Span, action: string): void {
  site.error(span, `${action} needs an \`unsafe\` block`, { hints: [blockAdvice(site, span)] });
}

/** A variable lasts only as long as its block, so the new block takes in all that follows a declaration. */
function blockAdvice(site: Site, span: Span): Hint {
  const ancestry = ancestryAt(site);
  let node: AnyNode | undefined = ancestry.expressionAt(span) ?? ancestry.nodeAt(span);
  while (node && !ancestry.isStatement(node)) node = ancestry.parentOf(node);
  if (!node) return "an `unsafe` block is a statement, so this must stand in a function or at the top level";
  const parent = ancestry.parentOf(node);
  const declares = node.kind === "declaration" && ancestry.isInSequence(node);
  if (declares && parent?.kind !== "block") return "declare the variable first, and assign it in `unsafe { … }`";
  const last = (declares && parent?.kind === "block" ? parent.statements.at(-1) : undefined) ?? node;
  const end = statementEnd(last);
  if (end === undefined) return undefined;
  const braces = along(insertBefore(node, "unsafe { "), [insertAfter({ ...last, end }, " }")]);
  const change = described("`unsafe { … }`", braces);
  return fix`wrap the statement${last === node ? "" : " and the rest of its block"} in ${change}`;
}

/** For when all bodies are checked. */
export function checkCallsThroughStd(checker: Checker): void {
  const operators = unsafeOperatorsReached(checker);
  if (operators.size === 0) return;
  const site = new Site(checker, { file: checker.scopes.graph.entry.files[0] });
  const isInUnsafe = (node: Expression): boolean => node.kind === "block" && node.isUnsafe === true;
  const pending = checker.functions.filter(({ traits }) => !traits.isStd);
  for (const { body } of pending) {
    for (const node of descendants(body, isInUnsafe)) {
      for (const { callee } of targetsOf(checker, node)) {
        const operator = operators.get(callee);
        if (operator) reportUnsafe(site, node.span, `this calls the \`@unsafe\` operator \`${operator.name}\`, which`);
        else if (callee.traits.isLambda) pending.push(callee);
      }
    }
  }
}

/** For each function of `std/` that leads to such an operator, that operator. */
function unsafeOperatorsReached(checker: Checker): Map<TypedFunction, TypedFunction> {
  const operators = new Map<TypedFunction, TypedFunction>();
  if (checker.unsafeCallsInStd.size === 0) return operators;
  const callers = new Map<TypedFunction, TypedFunction[]>();
  const functions = new Set(checker.functions.filter(({ traits }) => traits.isStd));
  for (const caller of functions) {
    for (const { callee } of descendants(caller.body).flatMap((node) => targetsOf(checker, node))) {
      if (callee.traits.isStd) functions.add(callee);
      remembered(callers, callee, () => []).push(caller);
    }
  }
  const pending = [...checker.unsafeCallsInStd];
  for (const [caller, operator] of pending) {
    if (operators.has(caller)) continue;
    operators.set(caller, operator);
    for (const outer of callers.get(caller) ?? []) pending.push([outer, operator]);
  }
  return operators;
}
