/**
 * Check formation: turns a branch to a block that only panics into a `check`, which does the same. Blocks grow longer
 * and loops have fewer exits, so other passes see more at once.
 */
import { keepOnlySuccessor } from "../ir/cfg.js";
import type { Block, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { append } from "./values.js";

export function formChecks(body: Body): boolean {
  let hasChanged = false;
  for (const block of body.func.blocks) {
    const call = onlyPanic(block);
    const [from] = block.predecessors;
    if (call === undefined || from.exit !== "branch") continue;
    const failsIfTrue = from.successors[0] === block;
    let [truth] = from.controls;
    if (failsIfTrue) truth = body.op(from, "xor", "i32", truth, body.constant("i32", 1n));
    for (const value of block.values.splice(0)) if (value !== call) append(from, value);
    body.add(from, "check", "void", [truth, ...call.args], call.aux, call.origin);
    keepOnlySuccessor(from, from.successors[failsIfTrue ? 1 : 0]);
    hasChanged = true;
  }
  if (hasChanged) body.graphChanged();
  return hasChanged;
}

/** The block's call of a panic function, if the block does nothing else but extend the call's arguments. */
function onlyPanic({ exit, values, predecessors }: Block): ValueOf<"call"> | undefined {
  if (exit !== "unreachable" || predecessors.length !== 1) return undefined;
  const call = values.at(-1);
  if (call?.op !== "call" || !call.aux.isCold || !call.aux.noReturn) return undefined;
  return values.every((value) => value === call || value.op === "sext" || value.op === "zext") ? call : undefined;
}
