/** Walks and edits the control-flow graph, keeping predecessor lists and phis in step. */
import { newBlock } from "./builder.js";
import type { Block, Func, Value } from "./ir.js";

/** An array indexed by the ids of values or blocks, filled with `initial`. */
export function table<T>(size: number, initial: T): T[] {
  const entries = new Array<T>(size);
  for (let index = 0; index < size; index++) entries[index] = initial;
  return entries;
}

/**
 * The reachable blocks, each before its successors except along back edges. A block's first successor comes as soon
 * after it as it can, so that structured code keeps the order of its source.
 */
export function reversePostorder(func: Func): Block[] {
  const entry = func.blocks[0];
  const edgesLeft = table(func.blockCount, -1);
  const order: Block[] = [];
  const stack = [entry];
  edgesLeft[entry.id] = entry.successors.length;
  while (stack.length > 0) {
    const block = stack[stack.length - 1];
    if (edgesLeft[block.id] === 0) {
      order.push(block);
      stack.pop();
      continue;
    }
    const successor = block.successors[--edgesLeft[block.id]];
    if (edgesLeft[successor.id] < 0) {
      edgesLeft[successor.id] = successor.successors.length;
      stack.push(successor);
    }
  }
  return order.reverse();
}

export function phiCount(block: Block): number {
  let count = 0;
  while (count < block.values.length && block.values[count].op === "phi") count++;
  return count;
}

export function phisOf(block: Block): Value[] {
  return block.values.slice(0, phiCount(block));
}

/** Takes `from` out of the predecessors and phis of `to`, which reorders them. The caller updates `from`. */
export function removePredecessor(to: Block, from: Block): void {
  const index = to.predecessors.lastIndexOf(from);
  removeUnordered(to.predecessors, index);
  for (const value of to.values) {
    if (value.op !== "phi") break;
    removeUnordered(value.args, index);
  }
}

function removeUnordered<T>(items: T[], index: number): void {
  items[index] = items[items.length - 1];
  items.pop();
}

/** Sets a block's exit to a jump. The caller updates the predecessors of its old and new successors. */
export function setJump(block: Block, target: Block): void {
  block.exit = "jump";
  block.controls = [];
  block.cases = [];
  block.successors = [target];
}

/** Turns a branch or switch into a jump to one of its successors. */
export function keepOnlySuccessor(block: Block, kept: Block): void {
  for (const successor of block.successors) if (successor !== kept) removePredecessor(successor, block);
  setJump(block, kept);
}

/** Ends a block with `unreachable`, dropping its edges. */
export function cutSuccessors(block: Block): void {
  for (const successor of block.successors) removePredecessor(successor, block);
  block.exit = "unreachable";
  block.controls = [];
  block.cases = [];
  block.successors = [];
}

/** Clears a block's own edge lists, once its neighbours no longer refer to it. */
export function isolate(block: Block): void {
  block.predecessors = [];
  block.successors = [];
  cutSuccessors(block);
}

/** Gives the exit and edges of `from` to `to`. The caller gives `from` a new exit. */
export function moveExit(from: Block, to: Block): void {
  to.exit = from.exit;
  to.controls = from.controls;
  to.cases = from.cases;
  to.successors = from.successors;
  to.origin = from.origin;
  for (const successor of to.successors) successor.predecessors[successor.predecessors.indexOf(from)] = to;
}

/** Puts a new block, at the end of `func.blocks`, on the edge from `from` to `to`. */
export function splitEdge(func: Func, from: Block, to: Block): Block {
  const middle = newBlock(func);
  middle.origin = from.origin;
  middle.predecessors = [from];
  setJump(middle, to);
  from.successors[from.successors.indexOf(to)] = middle;
  to.predecessors[to.predecessors.indexOf(from)] = middle;
  func.blocks.push(middle);
  return middle;
}

/** Drops the blocks that the entry does not lead to, and leaves the others in reverse postorder. */
export function removeUnreachableBlocks(func: Func): void {
  const order = reversePostorder(func);
  if (order.length < func.blocks.length) {
    const isReached = table(func.blockCount, false);
    for (const block of order) isReached[block.id] = true;
    for (const block of order) keepPredecessors(block, (predecessor) => isReached[predecessor.id]);
  }
  func.blocks = order;
}

/** Filters a block's predecessors, and its phis' operands with them. The caller updates the dropped blocks. */
export function keepPredecessors(block: Block, isKept: (predecessor: Block) => boolean): void {
  const old = block.predecessors;
  if (old.every(isKept)) return;
  block.predecessors = old.filter(isKept);
  for (const phi of phisOf(block)) phi.args = phi.args.filter((_, index) => isKept(old[index]));
}
