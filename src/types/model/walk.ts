/** Walks the typed tree. */
import { unreachable } from "../../source/invariant.js";
import type { Expression } from "./tree.js";

/** The nodes directly under a node, in the order in which `tree.ts` lists them. */
export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "variable":
    case "integer":
    case "float":
    case "string":
    case "blank":
    case "closure":
    case "break":
    case "next":
      return [];
    case "block":
      return node.steps;
    case "call":
      return node.args;
    case "field":
      return [node.object];
    case "let":
    case "return":
      return [node.value];
    case "arithmetic":
    case "compare":
    case "logical":
      return [node.left, node.right];
    case "if":
      return [...node.branches.flatMap(({ condition, body }) => [condition, body]), node.otherwise];
    case "assign":
      return [node.place, node.value];
    case "element":
      return [node.object, node.index];
    case "dereference":
      return [node.pointer];
    case "reference":
      return [node.place];
    case "construct":
      return node.fields;
    case "array":
      return node.elements;
    case "variant":
      return node.payload;
    case "showContent":
      return [node.operand, node.isQuoted];
    case "callValue":
      return [node.callee, ...node.args];
    case "callInterface":
      return [node.object, ...node.args];
    case "defer":
      return [node.body];
    case "loop":
      return [node.body, node.step];
    case "match": {
      const tests = node.rows.map(({ test }) => test);
      const arms = node.arms.flatMap(({ bindings, guard, body }) => [...bindings, guard, body]);
      return [node.key, ...tests, ...arms, node.otherwise].filter((part) => part !== undefined);
    }
    case "unary":
    case "convert":
    case "tag":
    case "payload":
    case "present":
    case "isPresent":
    case "content":
    case "failure":
    case "errorOf":
    case "box":
    case "holds":
    case "unbox":
      return [node.operand];
    default:
      return unreachable(node);
  }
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
