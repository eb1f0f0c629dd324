/** The strongly connected components of a call graph, by Tarjan's algorithm. */

export interface CallGraphNode<Node> {
  readonly callees: readonly Node[];
  /** Empty at first. */
  component: Node[];
  isRecursive: boolean;
}

interface Visit<Node> {
  readonly node: Node;
  /** The node's index on the stack of unfinished nodes, and the lowest index that it reaches (Tarjan's lowlink). */
  readonly place: number;
  lowest: number;
  nextCallee: number;
}

/** Gives callees before their callers, and fills in `component` and `isRecursive`. */
export function findComponents<Node extends CallGraphNode<Node>>(nodes: Iterable<Node>): Node[][] {
  const components: Node[][] = [];
  const places = new Map<Node, number>();
  const open: Node[] = [];
  const path: Visit<Node>[] = [];
  const enter = (node: Node): void => {
    places.set(node, open.length);
    path.push({ node, place: open.length, lowest: open.length, nextCallee: 0 });
    open.push(node);
  };
  for (const root of nodes) {
    if (!places.has(root)) enter(root);
    while (path.length > 0) {
      const visit = path[path.length - 1];
      if (visit.nextCallee < visit.node.callees.length) {
        const callee = visit.node.callees[visit.nextCallee++];
        const place = places.get(callee);
        if (place === undefined) enter(callee);
        else if (callee.component.length === 0) visit.lowest = Math.min(visit.lowest, place);
        continue;
      }
      path.pop();
      if (visit.lowest < visit.place) {
        const caller = path[path.length - 1];
        caller.lowest = Math.min(caller.lowest, visit.lowest);
        continue;
      }
      const component = open.splice(visit.place).reverse();
      for (const member of component) {
        member.component = component;
        member.isRecursive = component.length > 1 || member.callees.includes(member);
      }
      components.push(component);
    }
  }
  return components;
}
