/**
 * Lays a function's blocks out in one list and adds the jumps between them. Warm blocks keep the graph's order, with
 * each loop rotated so that it ends in a conditional jump. Cold blocks and stubs follow. Where a jump would lead to a few
 * instructions and another jump, a copy of those takes its place.
 */
import { unreachable } from "../source/invariant.js";
import { type Emitter, immediate, opposite } from "./code.js";
import { type Edge, type Graph, loopContains, MachineBlock, type MachineLoop } from "./graph.js";
import type { Instruction, Label } from "./instruction.js";
import type { Jumps } from "./instruction-set.js";
import { emitSwitch, mayUseTable } from "./switch.js";

/** How many empty blocks a jump is led past. It also ends the walk round an empty loop. */
const MAX_SKIPPED = 16;
const MAX_COPIED_IN_LOOP = 6;
const MAX_COPIED_ELSEWHERE = 2;
/** The no-ops run each time that the loop is entered. */
const MAX_LOOP_PADDING = immediate(40);
const MAX_DISPATCH_PADDING = immediate(63);

interface Layout {
  readonly order: MachineBlock[];
  /** The first and the last block of each loop that is worth aligning. */
  readonly tightLoops: Map<MachineBlock, MachineBlock>;
}

/** Leaves the list in the graph's emitter. */
export function layOut(graph: Graph): void {
  const out = graph.emitter;
  const { order, tightLoops } = arrange(graph);
  // All labels must be known before the first block is emitted, as a later one may jump back to it.
  for (let index = 0; index < order.length; index++) {
    const block = order[index];
    const next = index + 1 < order.length ? order[index + 1] : undefined;
    if (block.exit.kind === "jump" && block.successors[0].to !== next) copyTarget(block);
    for (const { to } of block.successors) if (to !== next || block.exit.kind === "switch") labelOf(out, to);
  }
  const stubs: Instruction[] = [];
  const alignedEnds = new Map<MachineBlock, Label>();
  out.code = [];
  for (let index = 0; index < order.length; index++) {
    const block = order[index];
    const isDispatch = isHotDispatch(graph, block);
    const last = isDispatch ? block : block.loop && tightLoops.get(block);
    out.origin = block.code.length > 0 ? block.code[0].origin : block.origin;
    if (last !== undefined) {
      const end = alignedEnds.get(last) ?? out.newLabel();
      alignedEnds.set(last, end);
      out.emit("align", 0, end, isDispatch ? MAX_DISPATCH_PADDING : MAX_LOOP_PADDING);
    }
    if (block.label !== undefined) out.define(block.label);
    out.append(block.code);
    out.origin = block.origin;
    emitExit(out, graph.machine.jumps, block, index + 1 < order.length ? order[index + 1] : undefined, stubs);
    const end = alignedEnds.get(block);
    if (end !== undefined) out.define(end);
    if (block.stubs !== undefined) for (const each of block.stubs) stubs.push(each);
  }
  out.append(stubs);
}

/** A jump through a table is predicted far better if the block that leads to it lies within one cache line. */
function isHotDispatch({ machine, func, isRecursive }: Graph, { exit, loop, isCold }: MachineBlock): boolean {
  if (exit.kind !== "switch" || !mayUseTable(exit.cases) || isCold || func.isCold) return false;
  return machine.alignsHotCode && (loop !== undefined || isRecursive);
}

function labelOf(out: Emitter, block: MachineBlock): Label {
  block.label ??= out.newLabel();
  return block.label;
}

/** Replaces the jump that ends a block by the code and the exit of its target, if that is short. */
function copyTarget(block: MachineBlock): void {
  const target = block.successors[0].to;
  const { code, exit } = target;
  if (block.isCold || target.isCold || (exit.kind !== "branch" && exit.kind !== "return")) return;
  if (code.length > (target.loop === undefined ? MAX_COPIED_ELSEWHERE : MAX_COPIED_IN_LOOP)) return;
  if (code.some(({ op }) => op === "label" || op === "call")) return;
  for (const each of code) block.code.push(each);
  block.exit = exit;
  block.origin = target.origin;
  block.successors = target.successors;
}

/** Moves the code of an edge into one of its ends, or else into a new block on it. */
function settleEdge(edge: Edge): void {
  const { from, to, code } = edge;
  if (from.exit.kind === "jump") {
    for (const each of code) from.code.push(each);
  } else if (to.predecessors.length === 1) {
    to.code = code.concat(to.code);
  } else {
    const middle = new MachineBlock(from.source);
    middle.code = code;
    middle.index = from.index;
    middle.loop = from.loop;
    middle.frequency = edge.frequency;
    middle.isCold = edge.isCold || from.isCold;
    middle.successors.push({ ...edge, from: middle });
    edge.to = middle;
  }
}

/** The block that `settleEdge` put on an edge, if it did. */
function middleOf({ from, to }: Edge): MachineBlock | undefined {
  return to !== from && to.source === from.source ? to : undefined;
}

function isEmpty(block: MachineBlock): boolean {
  return block.code.length === 0 && block.exit.kind === "jump" && !block.isLoopHeader && block.index > 0;
}

/** Leads each edge past the empty blocks at its end. Going backward, their own edges are final by then. */
function skipEmptyBlocks(blocks: MachineBlock[]): void {
  for (let index = blocks.length - 1; index >= 0; index--) {
    for (const first of blocks[index].successors) {
      const edge = middleOf(first)?.successors[0] ?? first;
      for (let count = 0; count < MAX_SKIPPED && isEmpty(edge.to); count++) edge.to = edge.to.successors[0].to;
    }
  }
}

function arrange({ blocks, func, machine }: Graph): Layout {
  for (const block of blocks) for (const edge of block.successors) if (edge.code.length > 0) settleEdge(edge);
  skipEmptyBlocks(blocks);
  const tightLoops = new Map<MachineBlock, MachineBlock>();
  const warm: MachineBlock[] = [];
  const aside: MachineBlock[] = [];
  const cold: MachineBlock[] = [];
  const loopStarts: number[] = [];
  for (const block of blocks) {
    const home = block.isCold ? cold : warm;
    if (block.isLoopHeader) loopStarts.push(home.length);
    if (!isEmpty(block) && !isImpossible(block)) home.push(block);
    for (const edge of block.successors) {
      const middle = middleOf(edge);
      if (middle === undefined) continue;
      if (middle.isCold) cold.push(middle);
      else (followsItsBranch(blocks, block, middle) ? warm : aside).push(middle);
    }
    for (let loop = block.loop; loop?.last === block; loop = loop.parent) {
      const start = loopStarts.pop() ?? 0;
      rotate(loop.header.isCold ? cold : warm, start, loop);
      const isTight = loop.isInnermost && !loop.hasCalls && !loop.header.isCold && !func.isCold;
      if (isTight && machine.alignsHotCode) tightLoops.set(warm[start], warm[warm.length - 1]);
    }
  }
  return { order: warm.concat(aside, cold), tightLoops };
}

/** Behind any other call there must be a trap, or the unwind tables would take it to return into the next block. */
function endsInFinalCall({ code, source }: MachineBlock): boolean {
  const last = source.values.at(-1);
  return code.at(-1)?.op === "call" && (last?.op === "switchStack" || (last?.op === "call" && last.aux.noReturn));
}

/** Whether the block is the default of a switch whose cases cover every value. */
function isImpossible(block: MachineBlock): boolean {
  if (block.exit.kind !== "unreachable" || block.code.length > 0 || block.predecessors.length !== 1) return false;
  const [edge] = block.predecessors;
  return edge.from.exit.kind === "switch" && edge.from.exit.cases.length > 0 && edge.from.successors.at(-1) === edge;
}

/** Whether the block on an edge belongs right behind the branch: that is so unless the other edge falls through. */
function followsItsBranch(blocks: MachineBlock[], block: MachineBlock, middle: MachineBlock): boolean {
  const { loop } = block;
  if (block.exit.kind === "switch") return false;
  if (loop !== undefined && !loopContains(loop, middle.successors[0].to)) return false;
  let next = block.index + 1;
  while (next < blocks.length && next < block.index + MAX_SKIPPED && (blocks[next].isCold || isEmpty(blocks[next]))) {
    next++;
  }
  if (loop !== undefined && next > loop.last.index) return true;
  return !block.successors.some(({ to }) => to === blocks[next]);
}

/** Moves the last blocks of a loop to its top, to fall into the header, where that saves each iteration a jump. */
function rotate(order: MachineBlock[], start: number, loop: MachineLoop): void {
  const last = order[order.length - 1];
  if (!last.successors.some(({ to }) => to === loop.header) || last.exit.kind === "switch") return;
  const top =
    lastJumpedTo(order, start, loop) ?? (last.exit.kind === "jump" ? behindLastExit(order, start, loop) : undefined);
  if (top !== undefined) for (const each of order.splice(start, top - start)) order.push(each);
}

/** The last block that a branch within an innermost loop skips to. An iteration that does so then takes no other jump. */
function lastJumpedTo(order: MachineBlock[], start: number, loop: MachineLoop): number | undefined {
  // A loop that starts with a switch is often a recursion, which is entered more often than it repeats.
  if (!loop.isInnermost || loop.header.exit.kind === "switch") return undefined;
  const targets = new Set<MachineBlock>();
  let found: number | undefined;
  for (let index = start + 2; index < order.length; index++) {
    const { exit, successors } = order[index - 2];
    if (exit.kind === "branch") for (const { to } of successors) targets.add(to);
    if (targets.has(order[index])) found = index;
  }
  return found;
}

function behindLastExit(order: MachineBlock[], start: number, loop: MachineLoop): number | undefined {
  const leaves = (edge: Edge): boolean => !loopContains(loop, (middleOf(edge)?.successors[0] ?? edge).to);
  for (let index = order.length - 2; index >= start; index--) {
    const block = order[index];
    if (block.loop !== loop || block.exit.kind !== "branch") continue;
    if (block.successors.some((edge) => leaves(edge) && (!edge.isCold || index === start))) return index + 1;
  }
  return undefined;
}

function emitExit(
  out: Emitter,
  jumps: Jumps,
  block: MachineBlock,
  next: MachineBlock | undefined,
  tail: Instruction[],
): void {
  const { exit, successors } = block;
  switch (exit.kind) {
    case "jump":
      if (successors[0].to !== next) jumps.jump(out, labelOf(out, successors[0].to));
      return;
    case "branch": {
      const [yes, no] = successors;
      const isInverted = yes.to === next || (no.to !== next && no.frequency > yes.frequency);
      const [taken, other] = isInverted ? [no.to, yes.to] : [yes.to, no.to];
      if (taken !== other)
        jumps.jumpIf(out, isInverted ? opposite(exit.condition) : exit.condition, labelOf(out, taken));
      if (other !== next) jumps.jump(out, labelOf(out, other));
      return;
    }
    case "switch": {
      const cases = exit.cases.map((value, index) => ({ value, target: labelOf(out, successors[index].to) }));
      const last = successors[cases.length].to;
      const otherwise = isImpossible(last) ? undefined : labelOf(out, last);
      const rest = emitSwitch(
        out,
        jumps,
        { subject: block.subject, size: exit.size, otherwise, tail },
        cases,
        next?.label,
      );
      if (rest !== undefined && rest !== next?.label) jumps.jump(out, rest);
      return;
    }
    case "return":
      out.emit("ret", 0);
      return;
    case "tailCall":
      jumps.jump(out, exit.target);
      return;
    case "unreachable":
      if (!endsInFinalCall(block)) jumps.trap(out);
      return;
    default:
      unreachable(exit);
  }
}
