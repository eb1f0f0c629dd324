/** Static profile estimation: guesses which functions and calls run often. */
import type { Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";

/** Whether a call is likely to run many times. */
export function isHotSite(body: Body, { block }: Value): boolean {
  if (body.isPanicOnly || block.exit === "unreachable") return false;
  return body.isHot || body.loops.of(block) !== undefined;
}

/** Sets `isHot` and `isPanicOnly` of each body from those of its callers. */
export function estimateHotness(program: Program): void {
  const order = program.bottomUp();
  const { graph, bodies } = program;
  for (const body of order) {
    const { func } = body;
    const { hasUnknownCallers, isRecursive } = graph.of(func);
    body.isHot = (hasUnknownCallers || isRecursive) && !func.noReturn && !func.isCold;
    body.isPanicOnly = !hasUnknownCallers && !isRecursive;
  }
  for (const body of order.reverse()) {
    if (body.func.isCold && body.func.noReturn) body.isPanicOnly = true;
    if (body.isPanicOnly) continue;
    for (const call of body.calls()) {
      const callee = bodies.get(call.aux);
      if (callee === undefined) continue;
      callee.isPanicOnly = false;
      if (!callee.func.isCold && !callee.isHot) callee.isHot = isHotSite(body, call);
    }
  }
}
