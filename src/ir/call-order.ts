/** Orders functions bottom-up: a postorder walk of the call graph. */
import type { Func } from "./ir.js";

/**
 * Lists all that the roots lead to, each after its callees, except within a recursion. The walk takes the roots from
 * first to last, and the callees of each from last to first.
 */
export function calleesFirst<T>(roots: readonly T[], calleesOf: (caller: T) => readonly T[]): T[] {
  const order = new Set<T>();
  const entered = new Set<T>();
  const stack = roots.toReversed();
  for (let caller = stack.pop(); caller !== undefined; caller = stack.pop()) {
    if (entered.has(caller)) {
      order.add(caller);
      continue;
    }
    entered.add(caller);
    stack.push(caller);
    for (const callee of calleesOf(caller)) if (!entered.has(callee)) stack.push(callee);
  }
  return [...order];
}

/** The functions of the module that `func` calls directly, once for each `call`. */
export function directCallees(func: Func): Func[] {
  const callees: Func[] = [];
  for (const block of func.blocks) {
    for (const value of block.values) {
      if (value.op === "call" && value.aux.linkage !== "external") callees.push(value.aux);
    }
  }
  return callees;
}
