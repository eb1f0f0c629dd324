/** The edges of the call graph: which functions a node of the typed tree can hand control to. */
import { methodKey } from "../../syntax/kinds.js";
import { existingInstance, methodsOf, runtimeTemplate } from "../declarations/instances.js";
import { implementationKey } from "../declarations/interfaces.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import type { Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";

/** What an indirect call selects its callee by: a method's name, the type of a function value, or printing. */
export type Selector = string | Type | typeof SHOW;
const SHOW = Symbol("show");

/** A function that a node calls, or makes available to the indirect calls that have this selector. */
export interface CallEdge {
  readonly callee: TypedFunction;
  readonly selector?: Selector;
}

/** Call it only after all bodies are checked. */
export function callEdgesOf(checker: Checker, node: Expression): CallEdge[] {
  if (node.kind === "call") {
    // An intrinsic hands a function to the system or to another task, which calls it.
    const handed = node.callee.traits.intrinsic ? node.args.filter((argument) => argument.kind === "closure") : [];
    return [node.callee, ...handed.map((argument) => argument.function)].map((callee) => ({ callee }));
  }
  if (node.kind === "closure") return [{ callee: node.function, selector: node.type }];
  if (node.kind !== "box" || node.type.kind !== "interface") return [];
  const content = node.operand.type;
  const show = existingInstance(checker, runtimeTemplate(checker, "show"), [content]);
  const edges: CallEdge[] = show ? [{ callee: show.typed, selector: SHOW }] : [];
  for (const selector of methodsOf(node.type.symbol).map(methodKey)) {
    const callee = checker.boxed.implementations.get(implementationKey(content, node.type, selector));
    if (callee) edges.push({ callee, selector });
  }
  return edges;
}

/** Absent unless the node is an indirect call. */
export function selectorOf(node: Expression): Selector | undefined {
  if (node.kind === "callValue") return node.callee.type;
  if (node.kind === "callInterface") return node.method;
  return node.kind === "showContent" ? SHOW : undefined;
}
