/** Finds the functions that can be on the stack more than once. All others together take a bounded part of it. */
import { type CallGraphNode, findComponents } from "../ir/components.js";
import type { Data, Func, Module } from "../ir/ir.js";

class Node implements CallGraphNode<Node> {
  readonly callees: Node[] = [];
  component: Node[] = [];
  isRecursive = false;
}

export function findRecursive(module: Module): Set<Func> {
  // A signature stands for all that an indirect call can reach, since the engine checks it.
  const nodes = new Map<Func | string, Node>();
  const nodeOf = (callee: Func | string): Node => {
    const node = nodes.get(callee) ?? new Node();
    nodes.set(callee, node);
    return node;
  };
  const noteAddress = (target: Func | Data): void => {
    if (target.kind === "function") nodeOf(`${target.params} -> ${target.results}`).callees.push(nodeOf(target));
  };
  for (const part of module.data.flatMap(({ parts }) => parts)) if (part.kind === "address") noteAddress(part.target);
  for (const func of module.functions) {
    const { callees } = nodeOf(func);
    for (const { op, aux, args } of func.blocks.flatMap((block) => block.values)) {
      if (op === "call" || op === "check") callees.push(nodeOf(aux));
      else if (op === "callIndirect") callees.push(nodeOf(`${args.slice(1).map(({ type }) => type)} -> ${aux}`));
      else if (op === "address") noteAddress(aux);
    }
  }
  findComponents(nodes.values());
  return new Set(module.functions.filter((func) => nodeOf(func).isRecursive));
}
