/**
 * Lays a function's blocks out in one list and adds the jumps between them. Warm blocks keep the graph's order, with
 * each loop turned so that it ends in a conditional jump. Cold blocks and stubs follow.
 */
import { unreachable } from "../source/invariant.js";
import { type Emitter, immediate, opposite } from "./code.js";
import { type Edge, type Graph, loopContains, MachineBlock, type MachineLoop } from "./graph.js";
import type { Instruction, Label, MachineFunction } from "./instruction.js";
import { emitSwitch } from "./switch.js";

const LOOP_ALIGNMENT = 16;
/** How many empty blocks a jump is led past. It also ends the walk round an empty loop. */
const MAX_SKIPPED = 16;

export function layOut(graph: Graph): MachineFunction {
  const { emitter: out, func } = graph;
  const aligned = new Set<MachineBlock>();
  const order = arrange(graph, aligned);
  const stubs: Instruction[] = [];
  const code: Instruction[] = [];
  // All labels must be known before the first block is emitted, as a later one may jump back to it.
  for (let index = 0; index < order.length; index++) {
    const block = order[index];
    for (const { to } of block.successors) {
      if (to !== order[index + 1] || block.exit.kind === "switch") labelOf(out, to);
    }
  }
  out.code = code;
  for (let index = 0; index < order.length; index++) {
    const block = order[index];
    out.origin = block.code.length > 0 ? block.code[0].origin : block.origin;
    if (block.loop !== undefined && aligned.has(block)) out.emit("align", 0, immediate(LOOP_ALIGNMENT));
    if (block.label !== undefined) out.define(block.label);
    out.append(block.code);
    out.origin = block.origin;
    emitExit(out, block, index + 1 < order.length ? order[index + 1] : undefined, stubs);
    if (block.stubs !== undefined) for (const each of block.stubs) stubs.push(each);
  }
  out.append(stubs);
  return { symbol: func, alignment: aligned.size > 0 ? LOOP_ALIGNMENT : 1, code, labelCount: out.labelCount };
}

function labelOf(out: Emitter, block: MachineBlock): Label {
  block.label ??= out.newLabel();
  return block.label;
}

/** Moves the code of an edge into one of its ends, or else into a new block on it, which it returns. */
function settleEdge(edge: Edge): MachineBlock | undefined {
  const { from, to, code } = edge;
  if (code.length === 0) return undefined;
  if (from.exit.kind === "jump") {
    for (const each of code) from.code.push(each);
    return undefined;
  }
  if (to.predecessors.length === 1) {
    to.code = code.concat(to.code);
    return undefined;
  }
  const middle = new MachineBlock(from.source);
  middle.code = code;
  middle.index = from.index;
  middle.loop = from.loop;
  middle.frequency = edge.frequency;
  middle.isCold = edge.isCold || from.isCold;
  middle.successors.push({ ...edge, from: middle });
  edge.to = middle;
  return middle;
}

function isEmpty(block: MachineBlock): boolean {
  return block.code.length === 0 && block.exit.kind === "jump" && !block.isLoopHeader && block.index > 0;
}

function arrange(graph: Graph, aligned: Set<MachineBlock>): MachineBlock[] {
  const { blocks } = graph;
  const middles = blocks.map((block) => block.successors.map(settleEdge));
  const isSkipped = (block: MachineBlock): boolean => isEmpty(block) && block.label === undefined;
  // Going backward, the target of an empty block is final before anything is led past it.
  for (let index = blocks.length - 1; index >= 0; index--) {
    for (const first of blocks[index].successors) {
      const edge = middles[index].includes(first.to) ? first.to.successors[0] : first;
      for (let count = 0; count < MAX_SKIPPED && isEmpty(edge.to); count++) edge.to = edge.to.successors[0].to;
    }
  }

  const warm: MachineBlock[] = [];
  const aside: MachineBlock[] = [];
  const cold: MachineBlock[] = [];
  const loopStarts: number[] = [];
  for (const block of blocks) {
    if (block.isLoopHeader) loopStarts.push(warm.length);
    if (!isSkipped(block)) (block.isCold ? cold : warm).push(block);
    for (const middle of middles[block.index]) {
      if (middle === undefined) continue;
      if (middle.isCold) cold.push(middle);
      else (followsItsBranch(blocks, block, middle) ? warm : aside).push(middle);
    }
    for (let loop = block.loop; loop?.last === block; loop = loop.parent) {
      const start = loopStarts.pop() ?? 0;
      rotate(warm, start, loop);
      if (loop.isInnermost && !graph.func.isCold) aligned.add(warm[start]);
    }
  }
  return warm.concat(aside, cold);
}

/** Whether the block on an edge belongs right behind the branch: that is so unless the other edge falls through. */
function followsItsBranch(blocks: MachineBlock[], block: MachineBlock, middle: MachineBlock): boolean {
  const { loop } = block;
  const target = middle.successors[0].to;
  if (loop !== undefined && !loopContains(loop, target)) return false;
  let next = block.index + 1;
  while (next < blocks.length && next < block.index + MAX_SKIPPED && (blocks[next].isCold || isEmpty(blocks[next])))
    next++;
  if (loop !== undefined && next > loop.last.index) return true;
  return !block.successors.some(({ to }) => to === blocks[next]);
}

/** If a loop ends in a jump to its header, moves the blocks behind its last exit to the top, to fall into the header. */
function rotate(warm: MachineBlock[], start: number, loop: MachineLoop): void {
  const last = warm[warm.length - 1];
  if (last.exit.kind !== "jump" || last.successors[0].to !== loop.header) return;
  const isExit = ({ to, isCold }: Edge): boolean => !isCold && !loopContains(loop, to);
  for (let index = warm.length - 2; index >= start; index--) {
    const block = warm[index];
    if (block.loop !== loop || block.exit.kind !== "branch" || !block.successors.some(isExit)) continue;
    const head = warm.splice(start, index + 1 - start);
    for (const each of head) warm.push(each);
    return;
  }
}

function emitExit(out: Emitter, block: MachineBlock, next: MachineBlock | undefined, tables: Instruction[]): void {
  const { exit, successors } = block;
  switch (exit.kind) {
    case "jump":
      if (successors[0].to !== next) out.jump(labelOf(out, successors[0].to));
      return;
    case "branch": {
      const [yes, no] = successors;
      const isInverted = yes.to === next || (no.to !== next && no.frequency > yes.frequency);
      const [taken, other] = isInverted ? [no.to, yes.to] : [yes.to, no.to];
      if (taken !== other) out.jumpIf(isInverted ? opposite(exit.condition) : exit.condition, labelOf(out, taken));
      if (other !== next) out.jump(labelOf(out, other));
      return;
    }
    case "switch": {
      const cases = exit.cases.map((value, index) => ({ value, target: labelOf(out, successors[index].to) }));
      const last = successors[cases.length].to;
      const isImpossible = cases.length > 0 && last.exit.kind === "unreachable" && last.code.length === 0;
      const otherwise = isImpossible ? undefined : labelOf(out, last);
      const rest = emitSwitch(out, { subject: block.subject, size: exit.size, otherwise, tables }, cases);
      if (rest !== undefined && rest !== next?.label) out.jump(rest);
      return;
    }
    case "return":
      out.emit("ret", 0);
      return;
    case "tailCall":
      out.emit("jmp", 8, exit.target);
      return;
    case "unreachable":
      if (block.code.at(-1)?.op !== "call") out.emit("ud2", 0);
      return;
    default:
      unreachable(exit);
  }
}
