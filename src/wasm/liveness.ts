/** Liveness of the values that live in locals, by path exploration from each use up to the definition. */
import { table } from "../ir/cfg.js";
import type { Block, Func, Value } from "../ir/ir.js";
import type { Trees } from "./trees.js";

export interface LivenessVisitor {
  /** The value is live on entry to the block. */
  inherit(value: Value): void;
  define(value: Value): void;
  /** The value has been read for the last time. */
  release(value: Value): void;
  /** The statement runs. Its operands have been read. */
  run?(statement: Value): void;
}

/** The most values that are tracked into one block, which keeps the analysis linear. */
const MAX_LIVE_IN = 256;

const NONE: readonly Value[] = [];

export class Liveness {
  /** The values that are not tracked. They count as live throughout the function, and `walk` leaves them out. */
  readonly pinned = new Set<Value>();
  readonly #trees: Trees;
  /** By block id. Phis are not counted. */
  readonly #liveIn: Value[][];
  /** By value id: the locals that this root reads for the last time. */
  readonly #lastUses: (Value[] | undefined)[];

  constructor(func: Func, blocks: readonly Block[], trees: Trees) {
    this.#trees = trees;
    this.#liveIn = Array.from({ length: func.blockCount }, () => []);
    this.#lastUses = table<Value[] | undefined>(func.valueCount, undefined);
    const readers = table<Block[] | undefined>(func.valueCount, undefined);
    const readAtExit: Value[][] = Array.from({ length: func.blockCount }, () => []);
    const noteRead = (value: Value, block: Block): void => {
      if (value.block === block) return;
      readers[value.id] ??= [];
      readers[value.id]?.push(block);
    };
    const noteExit = (block: Block, operands: readonly Value[]): void =>
      trees.forEachLeaf(operands, (leaf) => {
        noteRead(leaf, block);
        readAtExit[block.id].push(leaf);
      });
    for (const block of blocks) {
      for (const value of block.values) {
        if (trees.isRoot(value)) trees.forEachLeaf(value.args, (leaf) => noteRead(leaf, block));
        else if (value.op === "phi" && trees.isLocal(value)) {
          for (const [index, from] of block.predecessors.entries()) noteExit(from, [value.args[index]]);
        }
      }
      noteExit(block, block.controls);
    }
    for (const block of blocks) for (const value of block.values) this.#explore(value, readers[value.id] ?? []);
    const liveIn = table<Block | undefined>(func.valueCount, undefined);
    for (const block of blocks) this.#findLastUses(block, readAtExit[block.id], liveIn);
  }

  /** Replays a block from its start. All the parameters are defined before anything else. */
  walk(block: Block, visitor: LivenessVisitor): void {
    for (const value of this.#liveIn[block.id]) if (!this.pinned.has(value)) visitor.inherit(value);
    if (block.predecessors.length === 0) {
      for (const value of block.values) if (value.op === "param" && this.#isTracked(value)) visitor.define(value);
    }
    for (const value of block.values) {
      for (const read of this.#lastUses[value.id] ?? NONE) visitor.release(read);
      if (value.type === "void") visitor.run?.(value);
      else if (value.op !== "param" && this.#isTracked(value)) visitor.define(value);
    }
  }

  #isTracked(value: Value): boolean {
    return this.#trees.isLocal(value) && !this.pinned.has(value);
  }

  #explore(value: Value, pending: Block[]): void {
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      const live = this.#liveIn[block.id];
      if (block === value.block || live.at(-1) === value) continue;
      if (live.length === MAX_LIVE_IN) {
        this.pinned.add(value);
        // The entries stay, though they are ignored, so that no block is explored more than so many times.
        return;
      }
      live.push(value);
      for (const from of block.predecessors) pending.push(from);
    }
  }

  /** `liveIn` is scratch space: by value id, the block in which the backward scan has found the value live. */
  #findLastUses(block: Block, readAtExit: readonly Value[], liveIn: (Block | undefined)[]): void {
    for (const value of readAtExit) liveIn[value.id] = block;
    for (const to of block.successors) for (const value of this.#liveIn[to.id]) liveIn[value.id] = block;
    for (let index = block.values.length - 1; index >= 0; index--) {
      const root = block.values[index];
      if (!this.#trees.isRoot(root)) continue;
      this.#trees.forEachLeaf(root.args, (leaf) => {
        if (liveIn[leaf.id] === block || this.pinned.has(leaf)) return;
        liveIn[leaf.id] = block;
        this.#lastUses[root.id] ??= [];
        this.#lastUses[root.id]?.push(leaf);
      });
    }
  }
}
