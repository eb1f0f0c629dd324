/** Estimates how often each function is likely to run. */
import type { Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";

/** Whether a call is likely to run many times. */
export function isHotSite(body: Body, { block }: Value): boolean {
  if (body.isForPanics || block.exit === "unreachable") return false;
  return body.isHot || body.loops.of(block) !== undefined;
}

/** Sets `isHot` and `isForPanics` of each body from those of its callers. */
export function estimateHeat(program: Program): void {
  const order = program.bottomUp();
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
