/** How each function is used: the order in which to visit them, and how often each is likely to run. */
import type { Data, Func, Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";

/** Each body after those that it calls or takes the address of, except round a cycle. */
export function calleesFirst(program: Program): Body[] {
  const order: Body[] = [];
  const seen = new Set<Func | Data>();
  const path: { body: Body | undefined; pending: (Func | Data)[] }[] = [{ body: undefined, pending: program.roots() }];
  while (path.length > 0) {
    const { body, pending } = path[path.length - 1];
    const symbol = pending.pop();
    if (symbol === undefined) {
      if (body !== undefined) order.push(body);
      path.pop();
    } else if (!seen.has(symbol)) {
      seen.add(symbol);
      const next = symbol.kind === "function" ? program.bodies.get(symbol) : undefined;
      path.push({ body: next, pending: program.symbolsIn(symbol) });
    }
  }
  return order;
}

/** Whether a call is likely to run many times. */
export function isHotSite(body: Body, { block }: Value): boolean {
  if (body.isForPanics || block.exit === "unreachable") return false;
  return body.isHot || body.loops.of(block) !== undefined;
}

/** Sets `isHot` and `isForPanics` of each body from those of its callers. */
export function estimateHeat(program: Program): void {
  const order = calleesFirst(program);
  const { graph, bodies } = program;
  for (const body of order) {
    const { func } = body;
    const { isOpen, isRecursive } = graph.of(func);
    body.isHot = (isOpen || isRecursive) && !func.noReturn && !func.isCold;
    body.isForPanics = !isOpen && !isRecursive;
  }
  for (const body of order.reverse()) {
    if (body.func.isCold && body.func.noReturn) body.isForPanics = true;
    if (body.isForPanics) continue;
    for (const call of body.calls()) {
      const callee = bodies.get(call.aux);
      if (callee === undefined) continue;
      callee.isForPanics = false;
      if (!callee.func.isCold && !callee.isHot) callee.isHot = isHotSite(body, call);
    }
  }
}
