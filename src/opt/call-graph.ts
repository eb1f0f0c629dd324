/** Who calls whom, and the groups of functions that call each other, by Tarjan's algorithm. */
import type { Data, Func, Module, Value } from "../ir/ir.js";
import type { Body } from "./body.js";

export class CallNode {
  /** One for each call or check, so a callee may stand here more than once. */
  readonly callees: CallNode[] = [];
  /** How many calls and checks name it. */
  sites = 0;
  /** Whether it can be entered other than by a call that names it. */
  isOpen = false;
  /** Its strongly connected component. */
  group: CallNode[] = [];
  isRecursive = false;
  /** Those of its `Census`. */
  contacts: readonly Value[] = [];

  constructor(
    /** A text stands for whatever an indirect call may reach whose result types, joined, are that text. */
    readonly callee: Func | string,
  ) {}
}

export class CallGraph {
  /** Callees before their callers. */
  readonly groups: CallNode[][];
  /** Whether foreign code can enter the program again once it runs. */
  readonly hasCallbacks: boolean;
  readonly #nodes = new Map<Func | string, CallNode>();

  constructor(module: Module, bodies: ReadonlyMap<Func, Body>) {
    const pointedTo = new Set<Func | Data>();
    for (const { parts } of module.data) {
      for (const part of parts) if (part.kind === "address") pointedTo.add(part.target);
    }
    for (const func of module.functions) this.#readBody(func, bodies.get(func)?.census.contacts ?? [], pointedTo);
    for (const func of module.functions) {
      const node = this.of(func);
      node.isOpen = pointedTo.has(func) || func.linkage !== "internal" || func === module.entry;
      if (pointedTo.has(func)) this.of(func.results.join()).callees.push(node);
    }
    this.hasCallbacks = module.functions.some(({ linkage, noReturn }) => linkage === "exported" && !noReturn);
    this.groups = components(this.#nodes.values());
  }

  of(callee: Func | string): CallNode {
    let node = this.#nodes.get(callee);
    if (node === undefined) {
      node = new CallNode(callee);
      this.#nodes.set(callee, node);
    }
    return node;
  }

  #readBody(func: Func, contacts: readonly Value[], pointedTo: Set<Func | Data>): void {
    const node = this.of(func);
    const { callees } = node;
    node.contacts = contacts;
    for (const value of contacts) {
      if (value.op === "call" || value.op === "check") {
        const callee = this.of(value.aux);
        callee.sites++;
        callees.push(callee);
      } else if (value.op === "callIndirect") callees.push(this.of(value.aux.join()));
      else if (value.op === "address") pointedTo.add(value.aux);
    }
  }
}

interface Visit {
  readonly node: CallNode;
  /** Where the node lies on the stack of open nodes, and the lowest place there that it leads back to. */
  readonly place: number;
  lowest: number;
  nextCallee: number;
}

function components(nodes: Iterable<CallNode>): CallNode[][] {
  const groups: CallNode[][] = [];
  const places = new Map<CallNode, number>();
  const open: CallNode[] = [];
  const path: Visit[] = [];
  const enter = (node: CallNode): void => {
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
        else if (callee.group.length === 0) visit.lowest = Math.min(visit.lowest, place);
        continue;
      }
      path.pop();
      if (visit.lowest < visit.place) {
        const caller = path[path.length - 1];
        caller.lowest = Math.min(caller.lowest, visit.lowest);
        continue;
      }
      const group = open.splice(visit.place).reverse();
      for (const member of group) {
        member.group = group;
        member.isRecursive = group.length > 1 || member.callees.includes(member);
      }
      groups.push(group);
    }
  }
  return groups;
}
