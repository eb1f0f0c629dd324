/**
 * Adds prologues and epilogues. The frame stands only on the paths between blocks that need it (shrink-wrapping), so
 * that an early return saves no registers.
 */
import { table } from "../ir/cfg.js";
import { stateAtEntry, stateAtExit } from "./allocate/states.js";
import { immediate, WORD } from "./code.js";
import { type Graph, headsTreeWalk, type MachineBlock, type Site } from "./graph.js";
import type { Instruction, Operand } from "./instruction.js";
import type { ProgramContext } from "./program.js";
import {
  add,
  addAll,
  contains,
  copyOf,
  FLOAT,
  firstOf,
  intersection,
  type Mask,
  type MutableRegisterSet,
  membersOf,
  NO_REGISTER,
  NO_REGISTERS,
  overlap,
  type Register,
  type RegisterSet,
  setOf,
} from "./registers.js";

const MAX_PROLOGUES = 8;
/** Half of a recursion's calls are leaves. */
const MAX_PROLOGUES_IN_RECURSION = 24;

/** The prologue clears the words at the offsets `stale`. Returns the registers that the function may change. */
export function buildFrame(graph: Graph, program: ProgramContext, stale: readonly number[]): RegisterSet {
  const { blocks, frame, emitter, machine } = graph;
  const { calleeSaved, stackPointer, framePointer } = machine.convention;
  const frameRegisters = copyOf(calleeSaved);
  add(frameRegisters, stackPointer);
  const needsFrame = table(blocks.length, false);
  const changed = copyOf(graph.clobbers);
  let hasCalls = false;
  let returns = false;
  let usesFramePointer = false;
  for (const block of blocks) {
    const used = setOf();
    addRegistersIn(block.code, used, stackPointer);
    if (block.subject !== NO_REGISTER) add(used, block.subject);
    // The code of an edge runs within the frame if either of its ends does.
    if (block.exit.kind === "jump") addRegistersIn(block.successors[0].code, used, stackPointer);
    for (const { from, code } of block.predecessors)
      if (from.exit.kind !== "jump") addRegistersIn(code, used, stackPointer);
    if (block.exit.kind !== "unreachable") addAll(changed, used);
    if (block.stubs !== undefined) addRegistersIn(block.stubs, used, stackPointer);
    needsFrame[block.index] = block.needsFrame || overlap(used, frameRegisters);
    hasCalls ||= block.needsFrame;
    returns ||= isReturning(block);
    usesFramePointer ||= contains(used, framePointer);
  }

  const hasFramePointer = program.isDebug;
  const toSave = returns || frame.isExposed ? membersOf(intersection(changed, calleeSaved)) : [];
  // Even from a path that never returns, a backtrace needs it to find the frames of C.
  if (usesFramePointer && program.isHosted && !toSave.includes(framePointer)) toSave.push(framePointer);
  const saved = hasFramePointer ? toSave.filter((register) => register !== framePointer) : toSave;
  const shape = machine.shapeFrame({ hasFramePointer, hasCalls, saved, bytes: frame.size });
  for (const memory of frame.inCallersFrame) memory.displacement += shape.depth;
  if (shape.depth === 0) return changed;

  const isProbed = shape.probeClobbers !== undefined;
  const isFramed = program.isDebug || frame.isExposed || isProbed ? undefined : shrinkWrap(graph, needsFrame);
  const cleared = graph.safepoints.size > 0 ? stale.concat(shape.padding) : stale;
  const prepend = (site: Site, busy: Mask): void => {
    emitter.code = [];
    emitter.origin = graph.func.origin;
    shape.emitPrologue(emitter);
    addAll(changed, clearFreshWords(graph, cleared, busy));
    site.code = emitter.code.concat(site.code);
  };
  const append = (site: Site, block: MachineBlock): void => {
    emitter.code = site.code;
    emitter.origin = block.origin;
    shape.emitEpilogue(emitter);
  };
  if (isFramed?.[0] ?? true) prepend(blocks[0], setOf(...machine.convention.arguments[FLOAT])[FLOAT]);
  for (const block of blocks) {
    const isInside = isFramed?.[block.index] ?? true;
    if (isInside && isReturning(block)) append(block, block);
    for (const edge of block.successors) {
      if (isFramed === undefined || isFramed[edge.to.index] === isInside) continue;
      if (isInside) append(edge, block);
      else prepend(edge, stateAtExit(block)[FLOAT].occupied | stateAtEntry(edge.to)[FLOAT].occupied);
    }
  }
  if (shape.probeClobbers !== undefined) addAll(changed, shape.probeClobbers);
  return changed;
}

/**
 * Clears words of a frame that has just been made, and any others beside them, if a vector can then do two at once.
 * The float registers `busy` hold values. Returns what it overwrites.
 */
function clearFreshWords(graph: Graph, offsets: readonly number[], busy: Mask): RegisterSet {
  const { frame, emitter, machine } = graph;
  const { vectors, callerSaved } = machine.convention;
  const zeros = offsets.length < 2 ? NO_REGISTER : firstOf(vectors & callerSaved[FLOAT] & ~busy, FLOAT);
  if (zeros !== NO_REGISTER) machine.moves.load(emitter, zeros, immediate(0), 16, false);
  let done = 0;
  for (const offset of offsets) {
    if (offset < done) continue;
    const isPair = zeros !== NO_REGISTER && offset + 2 * WORD <= frame.size;
    if (isPair) graph.store(frame.at(offset), zeros, 16);
    else graph.storeConstant(frame.at(offset), immediate(0), WORD);
    done = offset + (isPair ? 2 : 1) * WORD;
  }
  return zeros === NO_REGISTER ? NO_REGISTERS : setOf(zeros);
}

function isReturning({ exit }: MachineBlock): boolean {
  return exit.kind === "return" || exit.kind === "tailCall";
}

/** The stack pointer counts only as the base of an address in the frame, which that of a push is not. */
function addRegistersOf(operand: Operand | undefined, used: MutableRegisterSet, stackPointer: Register): void {
  if (typeof operand === "number") {
    if (operand !== stackPointer) add(used, operand);
  } else if (operand?.kind === "memory") {
    if (operand.base === stackPointer && operand.mode === "preIndexed") return;
    if (operand.base !== NO_REGISTER) add(used, operand.base);
    if (operand.index !== NO_REGISTER) add(used, operand.index);
  }
}

function addRegistersIn(code: readonly Instruction[], used: MutableRegisterSet, stackPointer: Register): void {
  for (const { a, b, c, d } of code) {
    addRegistersOf(a, used, stackPointer);
    addRegistersOf(b, used, stackPointer);
    if (c === undefined) continue;
    addRegistersOf(c, used, stackPointer);
    addRegistersOf(d, used, stackPointer);
  }
}

function spread(blocks: MachineBlock[], seeds: boolean[], isForward: boolean, barrier?: MachineBlock): boolean[] {
  const isReached = seeds.slice();
  const pending = blocks.filter((block) => seeds[block.index]);
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    for (const edge of isForward ? block.successors : block.predecessors) {
      const next = isForward ? edge.to : edge.from;
      if (next === barrier) continue;
      if (!isReached[next.index]) pending.push(next);
      isReached[next.index] = true;
    }
  }
  return isReached;
}

/** By block, whether the frame stands there. Nothing if it may as well stand everywhere. */
function shrinkWrap(graph: Graph, needsFrame: boolean[]): boolean[] | undefined {
  const { blocks } = graph;
  if (needsFrame[0]) return undefined;
  // If a loop can be entered without the frame, nothing that is live at its header lies there, so it can repeat without.
  const isFramed = spread(
    blocks,
    needsFrame,
    true,
    blocks.find((block) => headsTreeWalk(graph, block)),
  );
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
  return hasBareReturn && crossings <= (graph.isRecursive ? MAX_PROLOGUES_IN_RECURSION : MAX_PROLOGUES)
    ? isFramed
    : undefined;
}
