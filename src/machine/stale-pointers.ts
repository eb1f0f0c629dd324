/**
 * Clears the stale pointers that the collector would find in a function's callee-saved registers, spill slots, and
 * parameters and arguments on the stack. `ir/stale-words.ts` decides where; this reads the allocated code for it.
 *
 * A slot is dead where no instruction will read it before the next store, and a register where the allocator had nothing
 * in it. Slots are cleared as soon as a block ends, so that each death costs one store. Registers are few and cheap, so
 * they wait for the call. In a loop that seldom calls, all waits for the call.
 */
import { indicesOf, type Point, planClearing, solveBackward, type Words, wordsAt } from "../ir/stale-words.js";
import { stateAtEntry } from "./allocate/states.js";
import { immediate, WORD } from "./code.js";
import { returnAddressBytes, signatureOfFunction } from "./convention.js";
import { type Edge, type Graph, isRareIn, type MachineBlock, type MachineLoop, type Site } from "./graph.js";
import type { Instruction, Memory, Operand } from "./instruction.js";
import { BANK_SIZE, GENERAL, has, type Mask } from "./registers.js";

const ZERO = immediate(0);

interface CodePoint extends Point {
  /** It stands before `site.code[index]`. */
  readonly index: number;
  /** The slots whose earlier contents were read since the point before. */
  readonly read: Words;
  /** The words that may be cleared here, unless they are live slots. */
  readonly clearable: Words;
  dead: Words;
}

interface CodeStretch {
  readonly site: Site;
  readonly points: CodePoint[];
  readonly successors: number[];
}

/** Returns the offsets of the words that the prologue must clear. */
export function clearStalePointers(graph: Graph): number[] {
  if (graph.safepoints.size === 0) return [];
  const words = new FrameWords(graph);
  const stretches = readStretches(graph, words);
  solveBackward(stretches, ({ points }, after) => {
    let live = after;
    for (let index = points.length - 1; index >= 0; index--) {
      const point = points[index];
      point.dead = point.clearable & ~live;
      live = (live & ~point.written) | point.read;
    }
    return live;
  });
  const { onEntry, atPoints } = planClearing(stretches);
  for (const stretch of stretches) insertClearing(graph, words, stretch, atPoints);
  return indicesOf(onEntry & words.inMemory).map((index) => words.memoryOf(index).displacement);
}

/** Numbers the general registers, the parameters on the stack, the arguments on the stack, and the spill slots. */
class FrameWords {
  readonly inMemory: Words;
  /** The parameters that may be pointers. Their words belong to the function, though they lie in its caller's frame. */
  readonly pointerParams: Words = 0n;
  readonly #firstOwn: number;
  readonly #argumentBytes: number;
  /** Of the IR's slots, which lie before the spill slots and have no numbers. */
  readonly #skippedBytes: number;
  readonly #inCallersFrame: ReadonlySet<Memory>;

  constructor(readonly graph: Graph) {
    const { slots, spillsStart, size, inCallersFrame, convention } = graph.frame;
    const { params } = graph.func;
    const signature = signatureOfFunction(convention, graph.func);
    for (const [index, passing] of signature.params.entries()) {
      if (passing < 0 && params[index] === "i64") this.pointerParams |= wordsAt(BANK_SIZE + ~passing);
    }
    this.#firstOwn = BANK_SIZE + signature.stackWords;
    this.#argumentBytes = slots.values().next().value ?? spillsStart;
    this.#skippedBytes = spillsStart - this.#argumentBytes;
    this.#inCallersFrame = new Set(inCallersFrame);
    this.inMemory = this.pointerParams | wordsAt(this.#firstOwn, (size - this.#skippedBytes) / WORD);
  }

  memoryOf(index: number): Memory {
    const { frame } = this.graph;
    if (index < this.#firstOwn) return frame.callersWord(index - BANK_SIZE);
    const offset = (index - this.#firstOwn) * WORD;
    return frame.at(offset < this.#argumentBytes ? offset : offset + this.#skippedBytes);
  }

  isArgument(memory: Memory): boolean {
    return memory.displacement < this.#argumentBytes && !this.#inCallersFrame.has(memory);
  }

  /** The words that an operand names: so many bytes, or else its whole slot. */
  of(operand: Operand | undefined, bytes?: number): Words {
    const { convention, spillsStart, reserved } = this.graph.frame;
    if (typeof operand !== "object" || operand.kind !== "memory" || operand.base !== convention.stackPointer) return 0n;
    const { displacement } = operand;
    if (this.#inCallersFrame.has(operand))
      return wordsAt(BANK_SIZE + (displacement - returnAddressBytes(convention)) / WORD);
    const isArgument = this.isArgument(operand);
    if (displacement < (isArgument ? 0 : spillsStart)) return 0n;
    const first = Math.floor((isArgument ? displacement : displacement - this.#skippedBytes) / WORD);
    return wordsAt(this.#firstOwn + first, Math.ceil((bytes ?? reserved.get(displacement) ?? WORD) / WORD));
  }

  /** The callee-saved registers but for these. */
  registersBut(occupied: Mask): Words {
    return BigInt((this.graph.machine.convention.calleeSaved[GENERAL] & ~occupied) >>> 0);
  }
}

/** The blocks come first, under their own indices. An edge follows only if it has code, or is a good place for some. */
function readStretches(graph: Graph, words: FrameWords): CodeStretch[] {
  const calling = findCallingLoops(graph);
  const slotsIn = ({ loop }: MachineBlock): Words => (loop === undefined || calling.has(loop) ? words.inMemory : 0n);
  const stretches = graph.blocks.map((block) => readStretch(graph, words, block, block, slotsIn(block)));
  for (const block of graph.blocks) {
    for (const edge of block.successors) {
      const { to } = edge;
      const entersLoop = to.isLoopHeader && to.index > block.index && calling.has(to.loop as MachineLoop);
      const isStretch = entersLoop || edge.code.length > 0;
      stretches[block.index].successors.push(isStretch ? stretches.length : to.index);
      if (!isStretch) continue;
      const clearable = entersLoop ? words.inMemory | words.registersBut(stateAtEntry(to)[GENERAL].occupied) : 0n;
      const stretch = readStretch(graph, words, edge, block, clearable);
      stretch.successors.push(to.index);
      stretches.push(stretch);
    }
  }
  return stretches;
}

/** The loops that may collect on other paths than their rare ones. */
function findCallingLoops({ safepoints }: Graph): Set<MachineLoop> {
  const loops = new Set<MachineLoop>();
  for (const { block } of safepoints.values()) {
    for (let loop = block.loop; loop !== undefined && !isRareIn(loop, block) && !loops.has(loop); loop = loop.parent)
      loops.add(loop);
  }
  return loops;
}

function readStretch(
  graph: Graph,
  words: FrameWords,
  site: MachineBlock | Edge,
  block: MachineBlock,
  atEnd: Words,
): CodeStretch {
  const calleeSaved = graph.machine.convention.calleeSaved[GENERAL];
  const stubReads = site === block ? readStubs(words, block) : undefined;
  const points: CodePoint[] = [];
  let written = site === graph.blocks[0] ? words.pointerParams : 0n;
  let pointers = written;
  let read = 0n;
  const write = (target: Words, isPointer: boolean): void => {
    written |= target;
    pointers = isPointer ? pointers | target : pointers & ~target;
  };
  const mention = (operand: Operand | undefined): void => {
    if (typeof operand !== "object") return;
    if (operand.kind === "label") read |= (stubReads?.get(operand) ?? 0n) & ~written;
    if (operand.kind !== "memory") return;
    const named = words.of(operand);
    if (named === 0n) return;
    // Among the arguments, only a call's results are read.
    if (words.isArgument(operand)) write(named, true);
    else read |= named & ~written;
  };
  const addPoint = (index: number, call: Point["call"], clearable: Words): void => {
    points.push({ index, call, written, pointers, read, clearable, dead: 0n });
    written = pointers = read = 0n;
  };

  for (let index = 0; index < site.code.length; index++) {
    const instruction = site.code[index];
    const { a, b, c, d, size } = instruction;
    const store = graph.frame.stores.get(instruction);
    if (store !== undefined) {
      write(words.of(store.to, store.size), store.mayBePointer);
      continue;
    }
    const safepoint = graph.safepoints.get(instruction);
    if (safepoint !== undefined) {
      let clearable = words.inMemory | words.registersBut(safepoint.occupied);
      for (const { place, value } of safepoint.inputs) clearable &= ~words.of(place, value.size);
      addPoint(index, safepoint.mayLast || block.loop !== undefined ? "lasting" : "brief", clearable);
    }
    // The first operand is the destination, or else the register held such a value before.
    if (typeof a === "number" && a < BANK_SIZE && has(calleeSaved, a)) write(wordsAt(a), size === WORD);
    mention(a);
    mention(b);
    mention(c);
    mention(d);
  }
  addPoint(site.code.length, "none", atEnd);
  return { site, points, successors: [] };
}

/** By the label that starts it, the slots that each of a block's stubs reads. */
function readStubs(words: FrameWords, { stubs }: MachineBlock): Map<Operand | undefined, Words> | undefined {
  if (stubs === undefined || words.inMemory === 0n) return undefined;
  const reads = new Map<Operand | undefined, Words>();
  let read = 0n;
  for (let index = stubs.length - 1; index >= 0; index--) {
    const { op, a, b, c, d } = stubs[index];
    if (op === "label") {
      reads.set(a, read);
      read = 0n;
    } else if (!words.graph.frame.stores.has(stubs[index])) {
      read |= words.of(a) | words.of(b) | words.of(c) | words.of(d);
    }
  }
  return reads;
}

function insertClearing(
  { emitter, machine }: Graph,
  words: FrameWords,
  { site, points }: CodeStretch,
  clearing: ReadonlyMap<CodePoint, Words>,
): void {
  if (!points.some((point) => clearing.has(point))) return;
  const old = site.code;
  const code: Instruction[] = [];
  let copied = 0;
  site.code = emitter.code = code;
  for (const point of points) {
    while (copied < point.index) code.push(old[copied++]);
    emitter.origin = (old[copied] ?? old[copied - 1])?.origin;
    for (const index of indicesOf(clearing.get(point) ?? 0n)) {
      if (index < BANK_SIZE) machine.moves.load(emitter, index, ZERO, WORD, false);
      else machine.moves.storeConstant(emitter, words.memoryOf(index), ZERO, WORD);
    }
  }
}
