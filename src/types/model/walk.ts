/** Goes through the typed tree, and tells which functions a node hands control to. */

import { existingInstance, findMethod, methodsOf, runtimeTemplate } from "../declarations/instances.js";
import type { Checker } from "../state/context.js";
import type { Expression, TypedFunction } from "./tree.js";
import type { Type } from "./type.js";

/** What an indirect call selects its callee by: a method's name, the type of a function value, or printing. */
export type Selector = string | Type | typeof SHOW;
const SHOW = Symbol("show");

/** A function that a node calls, or makes available to the indirect calls that have this selector. */
export interface Target {
  readonly callee: TypedFunction;
  readonly selector?: Selector;
}

function isNode(value: unknown): value is Expression {
  return typeof value === "object" && value !== null && "kind" in value && "span" in value && "type" in value;
}

function nodesIn(parts: unknown): Expression[] {
  if (isNode(parts)) return [parts];
  if (Array.isArray(parts)) return parts.flatMap(nodesIn);
  const isHolder = typeof parts === "object" && parts !== null && ("body" in parts || "arm" in parts);
  return isHolder && !("traits" in parts) ? Object.values(parts).flatMap(nodesIn) : [];
}

/** The nodes directly under a node, in the order of its properties, which is that of evaluation. */
export function childrenOf(node: Expression): Expression[] {
  return nodesIn(Object.values(node));
}

/** The node and all below it, but for the bodies of lambdas and the subtrees that `isLeftOut` picks. */
export function descendants(root: Expression | undefined, isLeftOut?: (node: Expression) => boolean): Expression[] {
  const found: Expression[] = [];
  const visit = (node: Expression): void => {
    if (isLeftOut?.(node)) return;
    found.push(node);
    for (const child of childrenOf(node)) visit(child);
  };
  if (root) visit(root);
  return found;
}

/** For when all bodies are checked. */
export function targetsOf(checker: Checker, node: Expression): Target[] {
  if (node.kind === "call") return [{ callee: node.callee }];
  if (node.kind === "closure") return [{ callee: node.function, selector: node.type }];
  if (node.kind !== "box" || node.type.kind !== "interface") return [];
  const content = node.operand.type;
  const show = existingInstance(checker, runtimeTemplate(checker, "show"), [content]);
  const targets: Target[] = show ? [{ callee: show.typed, selector: SHOW }] : [];
  for (const { name } of methodsOf(node.type.symbol)) {
    const method = findMethod(checker, content, name.text);
    const instance = method && existingInstance(checker, method, content.parts);
    if (instance) targets.push({ callee: instance.typed, selector: name.text });
  }
  return targets;
}

/** Absent unless the node is an indirect call. */
export function selectorOf(node: Expression): Selector | undefined {
  if (node.kind === "callValue") return node.callee.type;
  if (node.kind === "callInterface") return node.method;
  return node.kind === "showContent" ? SHOW : undefined;
}
