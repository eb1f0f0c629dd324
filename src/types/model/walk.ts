/** Walks the typed tree. */
import type { Expression } from "./tree.js";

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
