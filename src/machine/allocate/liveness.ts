/**
 * Numbers the steps, and finds each value's uses, the blocks into which it is live, and the register that would suit it.
 *
 * Liveness is found for one value at a time, by walking back from its uses to its definition. The walks have a budget,
 * which keeps the work linear when many values live across many blocks. A value whose walk is given up counts as live
 * from its definition to its last use, or to the end of any loop that holds the use but not the definition.
 */
import { type Graph, isRareIn, type MachineBlock } from "../graph.js";
import { addAll, difference, isEmpty, type MutableRegisterSet, NO_REGISTER, setOf } from "../registers.js";
import { forEachOperand, isVirtual, type Step, type Virtual } from "../steps.js";

/** The edges that any walk may follow. */
const WALK_LIMIT = 96;
/** What the longer walks have between them, for each step and each input of a phi. */
const RESERVE_PER_STEP = 32;

export class Liveness {
  #mark = 0;
  #position = 0;
  #reserve = 0;

  constructor(graph: Graph) {
    let position = 0;
    for (const block of graph.blocks) {
      block.start = position;
      block.end = position + block.steps.length + 1;
      position = block.end + 1;
      this.#reserve += RESERVE_PER_STEP * (block.steps.length + block.phis.length * block.predecessors.length);
    }
    recordUses(graph);
    const pending: MachineBlock[] = [];
    for (const value of graph.virtuals) {
      value.firstUse = value.uses;
      findEnd(value);
      value.isLiveThroughout = value.remat !== undefined || !this.#walk(value, pending);
    }
  }

  /** Makes `isLive` tell about the start of a block, without its phis. */
  focusOnEntry(block: MachineBlock): void {
    this.#position = block.start;
    this.#mark++;
    for (const value of block.liveIn) value.liveMark = this.#mark;
  }

  /** Makes `isLive` tell about the end of a block, once its successors' phis have read their inputs. */
  focusOnExit(block: MachineBlock): void {
    this.#position = block.end;
    this.#mark++;
    for (const edge of block.successors) for (const value of edge.to.liveIn) value.liveMark = this.#mark;
  }

  isLive(value: Virtual): boolean {
    if (value.isLiveThroughout) return value.start < this.#position && this.#position < value.end;
    return value.liveMark === this.#mark;
  }

  /** Adds the value to the blocks into which it is live, and tells whether it came to all of them. */
  #walk(value: Virtual, pending: MachineBlock[]): boolean {
    const home = value.block;
    for (let use = value.uses; use !== undefined; use = use.next) if (use.block !== home) pending.push(use.block);
    let budget = WALK_LIMIT;
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      const { liveIn, predecessors } = block;
      if (liveIn.length > 0 && liveIn[liveIn.length - 1] === value) continue;
      budget -= predecessors.length;
      if (budget < 0) this.#reserve -= predecessors.length;
      if (budget < 0 && this.#reserve < 0) {
        pending.length = 0;
        return false;
      }
      liveIn.push(value);
      for (const { from } of predecessors) if (from !== home) pending.push(from);
    }
    return true;
  }
}

function recordUses({ blocks }: Graph): void {
  let block = blocks[0];
  let position = 0;
  const use = (value: Virtual, isWeak: boolean): void => {
    value.uses = { position, block, isWeak, next: value.uses };
  };
  const useOperand = (value: Virtual): void => use(value, false);
  const define = (value: Virtual): void => {
    value.block = block;
    value.start = position;
  };

  for (let index = blocks.length - 1; index >= 0; index--) {
    block = blocks[index];
    position = block.end;
    for (const { inputs, to, isCold } of block.successors) {
      for (let phi = 0; phi < inputs.length; phi++) {
        const input = inputs[phi];
        use(input, isCold || input.remat !== undefined);
        if (input.coalesceWith === undefined || to.index <= block.index) input.coalesceWith = to.phis[phi];
      }
    }
    let written: MutableRegisterSet | undefined;
    let hasCalls = false;
    while (--position > block.start) {
      const step = block.steps[position - block.start - 1];
      if (step.constraints !== undefined) {
        const isAside = step.op === "check" || block.isCold;
        for (const { value, place } of step.constraints.inputs) {
          if (!isAside && value.uses === undefined && typeof place === "number") value.hint = place;
          use(value, step.op === "check" || value.remat !== undefined);
        }
        for (const { value } of step.constraints.outputs) define(value);
        written ??= setOf();
        addAll(written, step.constraints.written);
        hasCalls ||= step.op === "call" || step.op === "syscall" || step.op === "cloneThread";
      }
      if (step.result !== undefined) {
        define(step.result);
        hintCoalescing(step, step.result);
      }
      forEachOperand(step, useOperand);
    }
    for (const phi of block.phis) define(phi);
    if (written === undefined) continue;
    for (let loop = block.loop; loop !== undefined && !isRareIn(loop, block); loop = loop.parent) {
      if (isEmpty(difference(written, loop.clobbers)) && (loop.hasCalls || !hasCalls)) break;
      addAll(loop.clobbers, written);
      loop.hasCalls ||= hasCalls;
    }
  }
}

/** An operand that may die in a two-address instruction would best be in the register that the result wants. */
function hintCoalescing({ tied, a, op }: Step, result: Virtual): void {
  const source = tied ?? (op === "mov" && isVirtual(a) ? a : undefined);
  if (source !== undefined && source.coalesceWith === undefined && source.hint === NO_REGISTER)
    source.coalesceWith = result;
}

function findEnd(value: Virtual): void {
  let last = value.uses;
  value.end = value.start;
  if (last === undefined) return;
  while (last.next !== undefined) last = last.next;
  value.end = last.position;
  for (let loop = last.block.loop; loop !== undefined && loop.header.start > value.start; loop = loop.parent) {
    value.end = loop.last.end + 1;
  }
}
