/** Merges the prologue with the block after it, and leaves the blocks in reverse postorder for the back end. */
import { moveExit, reversePostorder } from "../ir/cfg.js";
import type { Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import { append } from "./values.js";

export function finish(body: Body): void {
  const { entry, func } = body;
  const params: Value[] = entry.values.filter((value) => value.op === "param");
  entry.values = params.concat(entry.values.filter((value) => value.op !== "param"));
  const [start] = entry.successors;
  if (start.predecessors.length === 1) {
    for (const value of start.values) append(entry, value);
    moveExit(start, entry);
  }
  func.blocks = reversePostorder(func);
}
