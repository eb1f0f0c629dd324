/** The dominator tree of a function's reachable blocks, by the Semi-NCA algorithm of Georgiadis and Tarjan. */
import { table } from "./cfg.js";
import type { Block, Func } from "./ir.js";

export class Dominators {
  /**
   * The tree in preorder, with siblings in reverse postorder of the graph. So each subtree is contiguous, and in a
   * reducible graph a block comes after all its predecessors, except those on back edges.
   */
  readonly order: Block[];
  readonly #parent: (Block | undefined)[];
  /** By block id: where its subtree starts in `order`, or -1 if it is unreachable, and how many blocks that has. */
  readonly #start: number[];
  readonly #size: number[];

  constructor(func: Func) {
    const search = searchDepthFirst(func);
    const { preorder, postorder } = search;
    const dominatorOf = immediateDominators(search);
    const parent = table<Block | undefined>(func.blockCount, undefined);
    const start = table(func.blockCount, -1);
    const size = table(func.blockCount, 1);
    for (let index = preorder.length - 1; index > 0; index--) {
      const dominator = preorder[dominatorOf[index]];
      parent[preorder[index].id] = dominator;
      size[dominator.id] += size[preorder[index].id];
    }
    const order = preorder.slice();
    const nextFree = table(func.blockCount, 0);
    for (let index = postorder.length - 1; index >= 0; index--) {
      const block = postorder[index];
      const dominator = parent[block.id];
      const place = dominator === undefined ? 0 : nextFree[dominator.id];
      if (dominator !== undefined) nextFree[dominator.id] += size[block.id];
      start[block.id] = place;
      nextFree[block.id] = place + 1;
      order[place] = block;
    }
    this.order = order;
    this.#parent = parent;
    this.#start = start;
    this.#size = size;
  }

  /** The immediate dominator; the entry has none. */
  parent(block: Block): Block | undefined {
    return this.#parent[block.id];
  }

  /** The block's index in `order`. */
  position(block: Block): number {
    return this.#start[block.id];
  }

  isReachable(block: Block): boolean {
    return this.#start[block.id] >= 0;
  }

  /** Whether every path to `lower` goes through `upper`. A block dominates itself. */
  dominates(upper: Block, lower: Block): boolean {
    const distance = this.#start[lower.id] - this.#start[upper.id];
    return distance >= 0 && distance < this.#size[upper.id];
  }

  /** The nearest block that dominates both. */
  common(first: Block, second: Block): Block {
    let upper = first;
    while (!this.dominates(upper, second)) upper = this.#parent[upper.id] ?? second;
    return upper;
  }
}

interface Search {
  readonly preorder: Block[];
  readonly postorder: Block[];
  /** By block id: its index in `preorder`, or -1. */
  readonly number: number[];
  /** By index in `preorder`: the index of the block's parent in the depth-first search tree. */
  readonly cameFrom: number[];
}

function searchDepthFirst(func: Func): Search {
  const entry = func.blocks[0];
  const search: Search = { preorder: [entry], postorder: [], number: table(func.blockCount, -1), cameFrom: [0] };
  const { preorder, postorder, number, cameFrom } = search;
  const edgesLeft = [entry.successors.length];
  number[entry.id] = 0;
  let current = 0;
  while (postorder.length < preorder.length) {
    if (edgesLeft[current] === 0) {
      postorder.push(preorder[current]);
      current = cameFrom[current];
      continue;
    }
    const successor = preorder[current].successors[--edgesLeft[current]];
    if (number[successor.id] >= 0) continue;
    cameFrom.push(current);
    current = preorder.length;
    number[successor.id] = current;
    preorder.push(successor);
    edgesLeft.push(successor.successors.length);
  }
  return search;
}

/** Blocks are named by their index in the preorder. */
function immediateDominators({ preorder, number, cameFrom }: Search): number[] {
  const semi = cameFrom.slice();
  // A forest of the blocks done so far, with the least semidominator on each compressed path.
  const ancestor = cameFrom.slice();
  const least = cameFrom.slice();
  const path: number[] = [];
  for (let block = preorder.length - 1; block > 0; block--) {
    for (const predecessor of preorder[block].predecessors) {
      const from = number[predecessor.id];
      if (from < 0) continue;
      if (from > block) {
        let depth = 0;
        for (let at = from; ancestor[at] > block; at = ancestor[at]) path[depth++] = at;
        while (depth > 0) {
          const at = path[--depth];
          least[at] = Math.min(least[at], least[ancestor[at]]);
          ancestor[at] = ancestor[ancestor[at]];
        }
      }
      semi[block] = Math.min(semi[block], from > block ? least[from] : from);
    }
    least[block] = semi[block];
  }
  const dominatorOf = cameFrom;
  for (let block = 1; block < preorder.length; block++) {
    while (dominatorOf[block] > semi[block]) dominatorOf[block] = dominatorOf[dominatorOf[block]];
  }
  return dominatorOf;
}
