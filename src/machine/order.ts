/** Builds a function's machine graph: orders the blocks, with each loop in one run, and guesses how often they run. */

import { table } from "../ir/cfg.js";
import { Dominators } from "../ir/dominators.js";
import type { Func } from "../ir/ir.js";
import { type Loop, Loops } from "../ir/loops.js";
import { findUnlikely } from "../ir/unlikely.js";
import { COLD_ODDS, type Edge, Graph, MachineBlock, type MachineLoop } from "./graph.js";
import type { InstructionSet } from "./instruction-set.js";
import { setOf } from "./registers.js";

const TRIPS_PER_LOOP = 8;
const NO_INPUTS: Edge["inputs"] = [];

export function buildGraph(func: Func, machine: InstructionSet): Graph {
  const blockOf = new Array<MachineBlock>(func.blockCount);
  for (const block of func.blocks) blockOf[block.id] = new MachineBlock(block);
  const hasCycle = connect(func, blockOf);
  const loops = hasCycle ? new Loops(func, new Dominators(func)) : undefined;
  return new Graph(func, machine, arrange(func, blockOf, loops), blockOf);
}

/** Makes the edges, and tells whether any runs backward. */
function connect(func: Func, blockOf: MachineBlock[]): boolean {
  const edgeTo = new Array<Edge>(func.blockCount);
  const isSeen = table(func.blockCount, false);
  let hasCycle = false;
  for (const block of func.blocks) {
    const to = blockOf[block.id];
    if (block.exit === "return") to.results = block.controls;
    const onlyReturns = block.exit === "return" && block.values.every((value) => value.op === "phi");
    for (let index = 0; index < block.predecessors.length; index++) {
      const from = blockOf[block.predecessors[index].id];
      hasCycle ||= !isSeen[from.source.id];
      // A path that returns by itself can end in a tail call, or do without a frame.
      if (onlyReturns && from.source.exit === "jump") {
        from.results = block.controls.map((value) => (value.block === block ? value.args[index] : value));
        continue;
      }
      const edge: Edge = { code: [], frequency: 0, from, to, isCold: false, index, inputs: NO_INPUTS };
      to.predecessors.push(edge);
      from.successors.push(edge);
    }
    isSeen[block.id] = true;
  }
  for (const block of func.blocks) {
    const { successors } = blockOf[block.id];
    if (successors.length < 2) continue;
    for (const edge of successors) edgeTo[edge.to.source.id] = edge;
    for (let index = 0; index < successors.length; index++) successors[index] = edgeTo[block.successors[index].id];
  }
  return hasCycle;
}

/** A loop whose blocks are being placed, or the function as a whole. */
interface Level {
  readonly source: Loop | undefined;
  readonly loop: MachineLoop | undefined;
  /** Its blocks and the headers of its inner loops whose predecessors are all placed. */
  readonly ready: MachineBlock[];
}

function arrange(func: Func, blockOf: MachineBlock[], loops: Loops | undefined): MachineBlock[] {
  const isUnlikely = findUnlikely(func);
  const edgesTaken = table(func.blockCount, 0);
  const order: MachineBlock[] = [];
  const levels: Level[] = [{ source: undefined, loop: undefined, ready: [blockOf[func.blocks[0].id]] }];

  const follow = ({ to }: Edge): void => {
    if (to.index >= 0) return;
    const loop = loops?.of(to.source);
    const isHeader = loop !== undefined && loop.header === to.source;
    if (++edgesTaken[to.source.id] < to.predecessors.length - (isHeader ? loop.latches.length : 0)) return;
    levels[(loop?.depth ?? 0) - Number(isHeader)].ready.push(to);
  };

  while (levels.length > 0) {
    let level = levels[levels.length - 1];
    const block = level.ready.pop();
    if (block === undefined) {
      if (level.loop !== undefined) level.loop.last = order[order.length - 1];
      levels.pop();
      continue;
    }
    const source = loops?.of(block.source);
    if (source !== undefined && source !== level.source) {
      const loop = {
        header: block,
        last: block,
        parent: level.loop,
        isInnermost: source.isInnermost,
        clobbers: setOf(),
        hasCalls: false,
        phiRegisters: setOf(),
      };
      level = { source, loop, ready: [] };
      levels.push(level);
    }
    block.loop = level.loop;
    block.index = order.length;
    order.push(block);
    weighBlock(block);
    weighEdges(block, isUnlikely, loops);
    // The last to be ready is placed first. Cold blocks go early, so that they do not stretch the values they read.
    const { successors } = block;
    for (let index = successors.length - 1; index >= 0; index--) {
      if (!successors[index].isCold) follow(successors[index]);
    }
    for (const edge of successors) if (edge.isCold) follow(edge);
  }
  return order;
}

function weighBlock(block: MachineBlock): void {
  const isEntry = block.index === 0;
  let frequency = Number(isEntry);
  let isCold = !isEntry && !block.isLoopHeader;
  for (const edge of block.predecessors) {
    frequency += edge.frequency;
    isCold &&= edge.isCold || edge.from.isCold;
  }
  block.frequency = block.isLoopHeader ? frequency * TRIPS_PER_LOOP : frequency;
  block.isCold = isCold;
}

function weighEdges(block: MachineBlock, isUnlikely: boolean[], loops: Loops | undefined): void {
  const loop = loops?.of(block.source);
  let hasLikelyWay = false;
  for (const edge of block.successors) hasLikelyWay ||= !isUnlikely[edge.to.source.id];
  let total = 0;
  for (const edge of block.successors) {
    const leavesLoop = loop !== undefined && !loops?.contains(loop, edge.to.source);
    edge.isCold = hasLikelyWay && isUnlikely[edge.to.source.id];
    edge.frequency = edge.isCold ? 1 / COLD_ODDS : leavesLoop ? 1 / (TRIPS_PER_LOOP - 1) : 1;
    total += edge.frequency;
  }
  for (const edge of block.successors) edge.frequency *= block.frequency / total;
}
