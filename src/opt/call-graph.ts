/** The call graph, and its strongly connected components. */
import { findComponents } from "../ir/components.js";
import type { Data, Func, Module, Value } from "../ir/ir.js";
import type { Body } from "./body.js";

export class CallNode {
  /** One entry for each call or check, so a callee may be listed more than once. */
  readonly callees: CallNode[] = [];
  /** How many calls and checks name it. */
  sites = 0;
  /** Whether its address is taken, or code outside the module can call it. */
  hasUnknownCallers = false;
  /** Its strongly connected component. */
  component: CallNode[] = [];
  isRecursive = false;
  /** Those of its `FunctionSummary`. */
  memoryOperations: readonly Value[] = [];

  constructor(
    /** A string, such as `"i32,i64"`, stands for all targets of indirect calls with those result types. */
    readonly callee: Func | string,
  ) {}
}

export class CallGraph {
  /** Callees before their callers. */
  readonly components: CallNode[][];
  /** Whether foreign code can call back into the program. */
  readonly hasCallbacks: boolean;
  readonly #nodes = new Map<Func | string, CallNode>();

  constructor(module: Module, bodies: ReadonlyMap<Func, Body>) {
    const pointedTo = new Set<Func | Data>();
    for (const { parts } of module.data) {
      for (const part of parts) if (part.kind === "address") pointedTo.add(part.target);
    }
    for (const func of module.functions)
      this.#readBody(func, bodies.get(func)?.summary.memoryOperations ?? [], pointedTo);
    for (const func of module.functions) {
      const node = this.of(func);
      node.hasUnknownCallers = pointedTo.has(func) || func.linkage !== "internal" || func === module.entry;
      if (pointedTo.has(func)) this.of(func.results.join()).callees.push(node);
    }
    this.hasCallbacks =
      module.handsOutCode || module.functions.some(({ linkage, noReturn }) => linkage === "exported" && !noReturn);
    this.components = findComponents(this.#nodes.values());
  }

  of(callee: Func | string): CallNode {
    let node = this.#nodes.get(callee);
    if (node === undefined) {
      node = new CallNode(callee);
      this.#nodes.set(callee, node);
    }
    return node;
  }

  #readBody(func: Func, memoryOperations: readonly Value[], pointedTo: Set<Func | Data>): void {
    const node = this.of(func);
    const { callees } = node;
    node.memoryOperations = memoryOperations;
    for (const value of memoryOperations) {
      if (value.op === "call" || value.op === "check") {
        const callee = this.of(value.aux);
        callee.sites++;
        callees.push(callee);
      } else if (value.op === "callIndirect") callees.push(this.of(value.aux.join()));
      else if (value.op === "address") pointedTo.add(value.aux);
    }
  }
}
