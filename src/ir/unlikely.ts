/** Static branch prediction, for a function whose blocks are in reverse postorder. */
import { table } from "./cfg.js";
import type { Block, Func, Value } from "./ir.js";

function callsColdFunction(value: Value): boolean {
  return value.op === "call" && value.aux.isCold;
}

/**
 * By block id, whether the block is unlikely to run: every path from it calls a cold function, enters a cold loop or
 * never returns, before it reaches any other loop.
 */
export function findUnlikely(func: Func): boolean[] {
  const isUnlikely = table(func.blockCount, false);
  const isUnlikelyBlock = (block: Block): boolean => isUnlikely[block.id];
  for (let index = func.blocks.length - 1; index > 0; index--) {
    const block = func.blocks[index];
    isUnlikely[block.id] =
      block.isCold ||
      (block.exit !== "return" && block.successors.every(isUnlikelyBlock)) ||
      block.values.some(callsColdFunction);
  }
  return isUnlikely;
}
