/** Puts loops in canonical form: one preheader, which jumps only to the header, and one latch. */
import { keepPredecessors, phisOf, setJump } from "../../ir/cfg.js";
import type { Dominators } from "../../ir/dominators.js";
import type { Block, Value } from "../../ir/ir.js";
import type { Loop, Loops } from "../../ir/loops.js";
import type { Body } from "../body.js";

export class CanonicalLoop {
  readonly header: Block;
  readonly latch: Block;
  readonly preheader: Block;
  /** In the order of the dominator tree. */
  readonly blocks: readonly Block[];

  constructor(
    /** The natural loop that the analysis of the graph found. */
    readonly natural: Loop,
    private readonly loops: Loops,
    readonly dominators: Dominators,
  ) {
    const { predecessors } = natural.header;
    this.header = natural.header;
    this.latch = natural.latches[0];
    this.preheader = predecessors[predecessors[0] === this.latch ? 1 : 0];
    this.blocks = natural.blocks;
  }

  contains(block: Block): boolean {
    return this.loops.contains(this.natural, block);
  }

  /** Whether the block is in this loop and in no inner one. */
  owns(block: Block): boolean {
    return this.loops.of(block) === this.natural;
  }

  /** Whether every complete iteration runs the block: it dominates the latch. */
  runsEveryIteration(block: Block): boolean {
    return this.dominators.dominates(block, this.latch);
  }

  /** Whether an iteration that runs the second value has run the first. */
  precedes(first: Value, second: Value): boolean {
    const { block } = first;
    if (block !== second.block) return this.dominators.dominates(block, second.block);
    return block.values.indexOf(first) < block.values.indexOf(second);
  }

  isOutside(value: Value): boolean {
    return !this.contains(value.block);
  }

  /** What a phi of the header holds in the first iteration. */
  initial(phi: Value): Value {
    return phi.args[this.header.predecessors[0] === this.latch ? 1 : 0];
  }

  /** What a phi of the header holds in the next iteration. */
  next(phi: Value): Value {
    return phi.args[this.header.predecessors[0] === this.latch ? 0 : 1];
  }

  /** The source of each edge that leaves the loop. */
  exits(): Block[] {
    const sources: Block[] = [];
    for (const from of this.blocks) for (const to of from.successors) if (!this.contains(to)) sources.push(from);
    return sources;
  }
}

/** The wanted loops, inner ones first. It may add empty blocks, which the next CFG simplification removes. */
export function canonicalLoops(body: Body, isWanted: (loop: Loop) => boolean): CanonicalLoop[] {
  let wanted = body.loops.all.filter(isWanted);
  if (wanted.length === 0) return [];
  let hasChanged = false;
  for (const { header, latches } of wanted) {
    const isLatch = new Set(latches);
    const entries = header.predecessors.filter((block) => !isLatch.has(block));
    for (const sources of [entries, latches]) {
      if (sources.length === 1 && (sources === latches || sources[0].exit === "jump") && sources[0] !== body.entry) {
        continue;
      }
      mergeEdges(body, header, sources);
      hasChanged = true;
    }
  }
  if (hasChanged) {
    const headers = new Set(wanted.map(({ header }) => header));
    body.graphChanged();
    wanted = body.loops.all.filter(({ header }) => headers.has(header));
  }
  return wanted.map((loop) => new CanonicalLoop(loop, body.loops, body.dominators));
}

/** Leads the edges from `sources` to `target` through one new block. */
function mergeEdges(body: Body, target: Block, sources: Block[]): void {
  const middle = body.newBlock(target.origin);
  const isSource = new Set(sources);
  const { predecessors } = target;
  const phis = phisOf(target);
  middle.predecessors = predecessors.filter((block) => isSource.has(block));
  const merged = phis.map((phi) => {
    const inputs = phi.args.filter((_, index) => isSource.has(predecessors[index]));
    return inputs.every((input) => input === inputs[0])
      ? inputs[0]
      : body.add(middle, "phi", phi.type, inputs, undefined);
  });
  keepPredecessors(target, (block) => !isSource.has(block));
  for (const source of sources) source.successors[source.successors.indexOf(target)] = middle;
  setJump(middle, target);
  target.predecessors.push(middle);
  for (const [index, phi] of phis.entries()) phi.args.push(merged[index]);
}

/** Whether some value in the loop passes the test. */
export function loopHas({ blocks }: Loop, test: (value: Value) => boolean): boolean {
  for (const block of blocks) for (const value of block.values) if (test(value)) return true;
  return false;
}

/** How many values the loop has, with its exits. */
export function sizeOf({ blocks }: Loop): number {
  let size = 0;
  for (const block of blocks) size += block.values.length + 1;
  return size;
}

/** Whether the value is a call, or like one: slow, and free to touch any memory. */
export function isCall({ op }: Value): boolean {
  switch (op) {
    case "call":
    case "callIndirect":
    case "syscall":
    case "callForeign":
    case "cloneThread":
    case "atomic":
      return true;
    default:
      return false;
  }
}

export function isSeldomRun(block: Block): boolean {
  return block.values.some((value) => value.op === "call" && value.aux.isCold);
}

/** Whether the loop makes a call off its cold paths. A call costs more than a loop pass saves, and takes registers. */
export function makesCalls({ blocks }: Loop): boolean {
  return blocks.some((block) => block.values.some(isCall) && !isSeldomRun(block));
}
