/** Finds natural loops and how they nest. The graph is reducible, so every cycle lies in one. */
import { table } from "./cfg.js";
import type { Dominators } from "./dominators.js";
import type { Block, Func } from "./ir.js";

export interface Loop {
  readonly header: Block;
  /** The blocks that jump back to the header. */
  readonly latches: Block[];
  /** All its blocks, those of inner loops too, in the order of `Dominators.order`. The header is first. */
  readonly blocks: Block[];
  parent: Loop | undefined;
  /** 1 for an outermost loop. */
  depth: number;
  isInnermost: boolean;
}

export class Loops {
  /** Inner loops come before the loops around them. */
  readonly all: Loop[] = [];
  readonly #innermost: (Loop | undefined)[];

  constructor(func: Func, dominators: Dominators) {
    this.#innermost = table<Loop | undefined>(func.blockCount, undefined);
    const { order } = dominators;
    for (let index = order.length - 1; index > 0; index--) {
      const header = order[index];
      if (header.predecessors.length < 2) continue;
      const latches = header.predecessors.filter((block) => dominators.dominates(header, block));
      if (latches.length > 0) this.#discover(header, latches, dominators);
    }
    if (this.all.length === 0) return;
    for (const block of order) {
      const innermost = this.#innermost[block.id];
      if (innermost?.header === block) innermost.depth = (innermost.parent?.depth ?? 0) + 1;
      for (let loop = innermost; loop !== undefined; loop = loop.parent) loop.blocks.push(block);
    }
  }

  /** The innermost loop around a block. */
  of(block: Block): Loop | undefined {
    return this.#innermost[block.id];
  }

  /** How many loops lie around a block. */
  depth(block: Block): number {
    return this.#innermost[block.id]?.depth ?? 0;
  }

  contains(loop: Loop, block: Block): boolean {
    let around = this.#innermost[block.id];
    while (around !== undefined && around.depth > loop.depth) around = around.parent;
    return around === loop;
  }

  /** Walks back from the latches. Inner loops are known already, and are crossed in one step. */
  #discover(header: Block, latches: Block[], dominators: Dominators): void {
    const loop: Loop = { header, latches, blocks: [], parent: undefined, depth: 0, isInnermost: true };
    this.all.push(loop);
    this.#innermost[header.id] = loop;
    const pending = latches.slice();
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      let inner = this.#innermost[block.id];
      if (inner === undefined) {
        this.#innermost[block.id] = loop;
      } else {
        while (inner.parent !== undefined) inner = inner.parent;
        if (inner === loop) continue;
        inner.parent = loop;
        loop.isInnermost = false;
      }
      for (const predecessor of (inner?.header ?? block).predecessors) {
        if (dominators.isReachable(predecessor)) pending.push(predecessor);
      }
    }
  }
}
