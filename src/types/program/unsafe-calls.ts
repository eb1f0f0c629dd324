/**
 * Finds `@unsafe` operators that are called through `std/`. Code in `std/` needs no `unsafe` block, so when one of its
 * generics calls such an operator, as sorting calls `<`, the code that uses the generic needs the block.
 */
import { remembered } from "../../source/remembered.js";
import { reportUnsafe } from "../bodies/unsafe.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { descendants } from "../model/walk.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { callEdgesOf } from "./call-graph.js";

/** Call it only after all bodies are checked. */
export function checkCallsThroughStd(checker: Checker): void {
  const operators = unsafeOperatorsReached(checker);
  if (operators.size === 0) return;
  const site = new Site(checker, { file: checker.scopes.graph.entry.files[0] });
  const isInUnsafe = (node: Expression): boolean => node.kind === "block" && node.isUnsafe === true;
  const pending = checker.functions.filter(({ traits }) => !traits.isStd);
  for (const { body } of pending) {
    for (const node of descendants(body, isInUnsafe)) {
      for (const { callee } of callEdgesOf(checker, node)) {
        const operator = operators.get(callee);
        const noun = operator && /\.\w+$/.test(operator.name) ? "method" : "operator";
        if (operator) reportUnsafe(site, node.span, `this calls the \`@unsafe\` ${noun} \`${operator.name}\`, which`);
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
    for (const { callee } of descendants(caller.body).flatMap((node) => callEdgesOf(checker, node))) {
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
