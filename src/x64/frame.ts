/**
 * Adds prologues and epilogues. The frame stands only on the paths between blocks that need it (shrink-wrapping), so
 * that an early return saves no registers.
 */
import { table } from "../ir/cfg.js";
import { type Emitter, immediate, memoryAt, NOT_EQUAL } from "./code.js";
import { CALLEE_SAVED, firstOf, type RegisterSet, WORD, withoutFirst } from "./convention.js";
import type { Graph, MachineBlock, Site } from "./graph.js";
import { type Instruction, NO_REGISTER, type Operand, R11, RAX, RBP, type Register, RSP } from "./instruction.js";
import type { ProgramContext } from "./program.js";

const PAGE = 4096;
/**
 * A larger frame is touched page by page, so that it cannot step over the stack's guard, which on a thread of C's is one
 * page. What is short of a page leaves room for the next call to align the stack and push its return address.
 */
const MAX_UNPROBED = PAGE - 2 * WORD;
const MAX_PROLOGUES = 8;
const FRAME_REGISTERS = CALLEE_SAVED | (1 << RSP);

interface Shape {
  readonly hasFramePointer: boolean;
  readonly saved: readonly Register[];
  /** The bytes below the saved registers. */
  readonly size: number;
}

/** Returns the registers that the function may change. */
export function buildFrame(graph: Graph, program: ProgramContext): RegisterSet {
  const { blocks, frame, emitter } = graph;
  const needsFrame = table(blocks.length, false);
  let changed = graph.clobbers;
  let hasAlignedCalls = program.isDebug;
  let returns = false;
  for (const block of blocks) {
    let used = registersIn(block.code);
    if (block.subject !== NO_REGISTER) used |= 1 << block.subject;
    // The code of an edge runs within the frame if either of its ends does.
    if (block.exit.kind === "jump") used |= registersIn(block.successors[0].code);
    for (const edge of block.predecessors) if (edge.from.exit.kind !== "jump") used |= registersIn(edge.code);
    if (block.exit.kind !== "unreachable") changed |= used;
    if (block.stubs !== undefined) used |= registersIn(block.stubs);
    needsFrame[block.index] = block.needsFrame || (used & FRAME_REGISTERS) !== 0;
    hasAlignedCalls ||= block.needsFrame;
    returns ||= isReturning(block);
  }

  const saved: Register[] = [];
  const toSave = returns || frame.isExposed ? changed & CALLEE_SAVED & ~(program.isDebug ? 1 << RBP : 0) : 0;
  for (let rest = toSave; rest !== 0; rest = withoutFirst(rest)) saved.push(firstOf(rest));
  const pushed = (saved.length + Number(program.isDebug)) * WORD;
  const padding = hasAlignedCalls ? (WORD + pushed + frame.size) % 16 : 0;
  const shape: Shape = { hasFramePointer: program.isDebug, saved, size: frame.size + padding };
  for (const memory of frame.inCallersFrame) memory.displacement += pushed + shape.size;
  if (pushed + shape.size === 0) return changed;

  const isProbed = shape.size > MAX_UNPROBED;
  const isFramed = program.isDebug || frame.isExposed || isProbed ? undefined : shrinkWrap(blocks, needsFrame);
  const prepend = (site: Site): void => {
    emitter.code = [];
    emitter.origin = graph.func.origin;
    emitPrologue(emitter, shape);
    site.code = emitter.code.concat(site.code);
  };
  const append = (site: Site, block: MachineBlock): void => {
    emitter.code = site.code;
    emitter.origin = block.origin;
    emitEpilogue(emitter, shape);
  };
  if (isFramed?.[0] ?? true) prepend(blocks[0]);
  for (const block of blocks) {
    const isInside = isFramed?.[block.index] ?? true;
    if (isInside && isReturning(block)) append(block, block);
    for (const edge of block.successors) {
      if (isFramed === undefined || isFramed[edge.to.index] === isInside) continue;
      if (!isInside) prepend(edge);
      else if (edge.to.exit.kind !== "unreachable") append(edge, block);
    }
  }
  return isProbed ? changed | (1 << R11) : changed;
}

function isReturning({ exit }: MachineBlock): boolean {
  return exit.kind === "return" || exit.kind === "tailCall";
}

/** The stack pointer counts only as the base of an address. */
function registersOf(operand: Operand | undefined): RegisterSet {
  if (typeof operand === "number") return operand === RSP ? 0 : 1 << operand;
  if (operand === undefined || operand.kind !== "memory") return 0;
  const { base, index } = operand;
  return (base === NO_REGISTER ? 0 : 1 << base) | (index === NO_REGISTER ? 0 : 1 << index);
}

function registersIn(code: readonly Instruction[]): RegisterSet {
  let registers = 0;
  for (const { a, b } of code) registers |= registersOf(a) | registersOf(b);
  return registers;
}

function spread(blocks: MachineBlock[], seeds: boolean[], isForward: boolean): boolean[] {
  const isReached = seeds.slice();
  const pending = blocks.filter((block) => seeds[block.index]);
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    for (const edge of isForward ? block.successors : block.predecessors) {
      const next = isForward ? edge.to : edge.from;
      if (!isReached[next.index]) pending.push(next);
      isReached[next.index] = true;
    }
  }
  return isReached;
}

/** By block, whether the frame stands there. Nothing if it may as well stand everywhere. */
function shrinkWrap(blocks: MachineBlock[], needsFrame: boolean[]): boolean[] | undefined {
  if (needsFrame[0]) return undefined;
  const isFramed = spread(blocks, needsFrame, true);
  // A return that is shared with paths that need no frame is left out, at the price of an epilogue on each edge to it.
  const leadsToNeed = spread(blocks, needsFrame, false);
  const leadsToBareReturn = spread(
    blocks,
    blocks.map((block) => !leadsToNeed[block.index] && block.predecessors.some(({ from }) => !isFramed[from.index])),
    true,
  );
  let crossings = 0;
  let hasBareReturn = false;
  for (const block of blocks) {
    if (leadsToBareReturn[block.index]) isFramed[block.index] = false;
    hasBareReturn ||= !isFramed[block.index] && isReturning(block);
  }
  for (const block of blocks) {
    for (const { to } of block.successors) if (isFramed[block.index] !== isFramed[to.index]) crossings++;
  }
  return hasBareReturn && crossings <= MAX_PROLOGUES ? isFramed : undefined;
}

function emitPrologue(out: Emitter, { hasFramePointer, saved, size }: Shape): void {
  if (hasFramePointer) {
    out.emit("push", 8, RBP);
    out.emit("mov", 8, RBP, RSP);
  }
  for (const register of saved) out.emit("push", 8, register);
  let rest = size;
  if (size > MAX_UNPROBED) {
    const probe = out.newLabel();
    out.emit("mov", 4, R11, immediate(Math.floor(size / MAX_UNPROBED)));
    out.define(probe);
    out.emit("sub", 8, RSP, immediate(MAX_UNPROBED));
    out.emit("test", 4, memoryAt(RSP, 0), RAX);
    out.emit("sub", 4, R11, immediate(1));
    out.jumpIf(NOT_EQUAL, probe);
    rest %= MAX_UNPROBED;
  }
  if (rest === WORD) out.emit("push", 8, RAX);
  else if (rest > 0) out.emit("sub", 8, RSP, immediate(rest));
}

function emitEpilogue(out: Emitter, { hasFramePointer, saved, size }: Shape): void {
  if (size > 0) out.emit("add", 8, RSP, immediate(size));
  for (const register of saved.toReversed()) out.emit("pop", 8, register);
  if (hasFramePointer) out.emit("pop", 8, RBP);
}
