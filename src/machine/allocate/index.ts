/**
 * The register allocator.
 *
 * It walks the blocks once, in order, knowing at each step what every register holds. An operand that is in no register
 * is loaded, or read from memory by the instruction itself. A result takes the register that its hints name if that is
 * free. When none is free, the value whose next use is farthest away gives way (Belady's rule). A value that must
 * outlive a call moves to a register that the call leaves alone, while there is one. So a value may change its register
 * or live in memory for any part of its life, and live ranges are split wherever the walk finds that they must be.
 *
 * A block starts with the registers as its most frequent predecessor left them, and a loop with its busiest values
 * loaded (entries.ts). When the walk is over, phis in memory share slots with their inputs (slots.ts), and the edges get
 * the moves that make their ends agree (edges.ts). Only then are stores placed, for the values that something did read
 * from memory (spills.ts). Throughout, a live value that is in no register is in its slot or can be rematerialised.
 *
 * Preconditions: the steps are in SSA form; the graph is reducible, each block follows its predecessors except along
 * back edges, and each loop is one run of blocks; a step that reads the flags directly follows the one that sets them.
 * Critical edges need not be split.
 */
import { memoryAt } from "../code.js";
import type { Graph, MachineBlock } from "../graph.js";
import type { Operand } from "../instruction.js";
import {
  add,
  FLOAT,
  GENERAL,
  has,
  isEmpty,
  type Mask,
  type MutableRegisterSet,
  NO_REGISTER,
  NO_REGISTERS,
  type Register,
  type RegisterSet,
  setOf,
  withoutFirst,
} from "../registers.js";
import {
  type Constraints,
  forEachIn,
  forEachOperand,
  isVirtual,
  type Source,
  type Step,
  type Virtual,
} from "../steps.js";
import { resolveEdges } from "./edges.js";
import { enterBlock, leaveLoop } from "./entries.js";
import { expandCheck, expandStep } from "./expand.js";
import { Liveness } from "./liveness.js";
import { emitParallelMove, type Move } from "./moves.js";
import { Cursor, hintFor, type RegisterFile } from "./register-file.js";
import { coalesceSlots } from "./slots.js";
import { placeSpills } from "./spills.js";

/** How many of a block's coming calls and other constrained steps a new value tries to keep clear of. */
const LOOKAHEAD = 4;

export function allocateRegisters(graph: Graph, keepsFramePointer: boolean): void {
  graph.frame.spillsStart = graph.frame.size;
  const liveness = new Liveness(graph);
  const cursor = new Cursor(graph.machine.convention, keepsFramePointer, graph.blocks[0]);
  const allocator = new Allocator(graph, cursor, liveness);
  for (const block of graph.blocks) {
    enterBlock(graph, cursor, liveness, block);
    block.atEntry = cursor.snapshot();
    allocator.allocateBlock(block);
    block.atExit = cursor.snapshot();
    for (let loop = block.loop; loop?.last === block; loop = loop.parent) leaveLoop(graph, loop);
  }
  coalesceSlots(graph);
  resolveEdges(graph, liveness);
  placeSpills(graph);
}

function writtenBy({ constraints }: Step): RegisterSet {
  return constraints === undefined ? NO_REGISTERS : constraints.written;
}

class Allocator {
  /** The registers that the current step reads. */
  readonly #locked = setOf();
  #keepsFlags = false;
  /** The positions of the block's constrained steps that are still to come, the next one last. */
  readonly #constrained: number[] = [];

  constructor(
    readonly graph: Graph,
    readonly cursor: Cursor,
    readonly liveness: Liveness,
  ) {}

  allocateBlock(block: MachineBlock): void {
    const { cursor } = this;
    const { steps } = block;
    this.graph.emitter.code = block.code;
    this.liveness.focusOnExit(block);
    for (let index = steps.length - 1; index >= 0; index--) {
      if (!isEmpty(writtenBy(steps[index]))) this.#constrained.push(block.start + 1 + index);
    }
    for (const phi of block.phis) this.#releaseIfDead(phi);
    for (const step of steps) {
      cursor.position++;
      this.graph.emitter.origin = step.origin;
      if (step.op === "check" && step.constraints !== undefined) this.#allocateCheck(step, step.constraints);
      else this.#allocateStep(step);
    }
    this.#constrained.length = 0;
    for (const { inputs } of block.successors) for (const input of inputs) input.lastRead = block.end;
  }

  #fileOf(value: Virtual): RegisterFile {
    return this.cursor.files[value.bank];
  }

  #outlivesStep(value: Virtual): boolean {
    const { cursor } = this;
    cursor.advance(value);
    return (value.uses !== undefined && value.uses.position <= cursor.block.end) || this.liveness.isLive(value);
  }

  readonly #releaseIfDead = (value: Virtual): void => {
    if (!this.#outlivesStep(value)) this.#fileOf(value).release(value);
  };

  readonly #finishRead = (value: Virtual): void => {
    value.lastRead = this.cursor.position;
    this.#releaseIfDead(value);
  };

  readonly #lock = (value: Virtual): void => {
    if (value.register !== NO_REGISTER) this.#locked[value.bank] |= 1 << value.register;
  };

  #lockOnly(registers: RegisterSet): void {
    this.#locked[GENERAL] = registers[GENERAL];
    this.#locked[FLOAT] = registers[FLOAT];
  }

  #define(value: Virtual, register: Register): void {
    this.#fileOf(value).define(value, register);
    this.#releaseIfDead(value);
  }

  #allocateStep(step: Step): void {
    const { graph, cursor } = this;
    const { constraints, result } = step;
    this.#keepsFlags = graph.machine.allocation.readsFlags?.(step) ?? false;
    if (constraints !== undefined) this.#meetConstraints(step, constraints);
    if (result !== undefined && step.tied !== undefined && isVirtual(step.a)) {
      this.#commute(step, result, step.tied, step.a);
    }
    this.#lockOnly(writtenBy(step));
    forEachOperand(step, this.#lock);
    const a = this.#resolve(step, step.a);
    const b = this.#resolve(step, step.b, a);
    const c = this.#resolve(step, step.c, b);

    if (result === undefined) {
      forEachOperand(step, this.#finishRead);
      expandStep(graph, cursor.block, step, a, b, c);
    } else if (step.tied === undefined) {
      forEachOperand(step, this.#finishRead);
      const register = this.#fileOf(result).choose(result, hintFor(result), 0, this.#clobberedDuring(result));
      expandStep(graph, cursor.block, step, register, a, b, c);
      this.#define(result, register);
    } else {
      this.#define(result, this.#update(step, result, step.tied, a, b));
    }
    if (constraints === undefined) return;
    const mayLast = graph.collectingSteps.get(step);
    if (mayLast !== undefined) {
      const { block, files } = cursor;
      const safepoint = { block, mayLast, inputs: constraints.inputs, occupied: files[GENERAL].occupied };
      graph.safepoints.set(block.code[block.code.length - 1], safepoint);
    }
    for (const { value, place } of constraints.outputs) this.#define(value, place);
  }

  /** Ties the result to the other operand if that one dies here, and the tied one does not or suits it less. */
  #commute(step: Step, result: Virtual, tied: Virtual, other: Virtual): void {
    if (other.register === NO_REGISTER || this.#outlivesStep(other)) return;
    if (tied.register !== NO_REGISTER && !this.#outlivesStep(tied) && other.register !== hintFor(result)) return;
    if (!this.graph.machine.allocation.twoAddress?.commute(step)) return;
    step.tied = other;
    step.a = tied;
  }

  /** `previous` is the operand before this one. */
  #resolve(step: Step, source: Source | undefined, previous?: Operand): Operand | undefined {
    if (typeof source !== "object") return source;
    if (source.kind === "virtual") {
      const readsMemory = source.register === NO_REGISTER && this.#isBetterInMemory(step, source, previous);
      return readsMemory ? (this.graph.frame.homeOf(source) as Operand) : this.#load(source);
    }
    if (source.kind !== "address") return source;
    const base = typeof source.base === "number" ? source.base : this.#load(source.base);
    const index = source.index === undefined ? NO_REGISTER : this.#load(source.index);
    return memoryAt(base, source.displacement, index, source.scale, source.mode);
  }

  /** Whether the instruction can read the value from memory, and nothing soon after would gain from a load. */
  #isBetterInMemory(step: Step, value: Virtual, previous: Operand | undefined): boolean {
    const { cursor } = this;
    if ((value.remat !== undefined && value.remat.kind !== "memory") || step.a === step.b || value === step.tied) {
      return false;
    }
    if (typeof previous === "object" || !this.graph.machine.allocation.acceptsMemory?.(step, value)) return false;
    cursor.advance(value);
    const isUsedAgain = value.uses !== undefined && !value.uses.isWeak && value.uses.position <= cursor.block.end;
    const file = this.#fileOf(value);
    return !isUsedAgain || (file.free & file.paidFor & value.allowed) === 0;
  }

  #load(value: Virtual): Register {
    if (value.register === NO_REGISTER) {
      const { machine, emitter, frame } = this.graph;
      const file = this.#fileOf(value);
      const clobbered = value.remat === undefined ? this.#clobberedDuring(value) & file.free : 0;
      const register = file.choose(value, NO_REGISTER, this.#locked[value.bank], clobbered & ~file.paidFor);
      machine.moves.load(emitter, register, frame.homeOf(value), value.size, this.#keepsFlags);
      file.put(value, register, true);
      this.#lock(value);
    }
    return value.register;
  }

  /** The registers of its bank that the rest of the block overwrites while the value lives. */
  #clobberedDuring(value: Virtual): Mask {
    const { block, position } = this.cursor;
    const positions = this.#constrained;
    while (positions.length > 0 && positions[positions.length - 1] <= position) positions.pop();
    let clobbered = 0;
    for (let index = positions.length - 1; index >= 0 && index >= positions.length - LOOKAHEAD; index--) {
      if (positions[index] >= value.end) break;
      clobbered |= writtenBy(block.steps[positions[index] - block.start - 1])[value.bank];
    }
    return clobbered;
  }

  /** Emits a two-address step, and returns the register of its result. */
  #update(step: Step, result: Virtual, tied: Virtual, a: Operand | undefined, b: Operand | undefined): Register {
    const { graph } = this;
    const { twoAddress } = graph.machine.allocation;
    const file = this.#fileOf(result);
    const from = graph.frame.locationOf(tied);
    const needsNoCopy = typeof from === "number" && twoAddress?.hasThreeAddressForm(step, a) === true;
    // The copy of the tied value must not overwrite another operand.
    this.#lockOnly(writtenBy(step));
    if (!needsNoCopy) {
      forEachIn(step.a, this.#lock);
      forEachIn(step.b, this.#lock);
      if (typeof from === "number" && step.constraints === undefined) this.#locked[tied.bank] &= ~(1 << from);
    }
    forEachOperand(step, this.#finishRead);

    const locked = this.#locked[result.bank];
    const clobbered = this.#clobberedDuring(result);
    let hint = hintFor(result);
    const isHintOpen = has(file.free & file.paidFor & ~locked & ~clobbered, hint);
    if (typeof from === "number" && !isHintOpen) hint = from;
    const register = file.choose(result, hint, locked, clobbered);
    if (needsNoCopy && register !== from) {
      twoAddress.emitThreeAddressForm(graph.emitter, step, register, from, a);
    } else {
      graph.machine.moves.load(graph.emitter, register, from, tied.size, this.#keepsFlags);
      expandStep(graph, this.cursor.block, step, register, a, b);
    }
    return register;
  }

  /** Adds the moves that put a step's inputs in their places. Returns the registers that hold their inputs already. */
  #planInputs({ inputs }: Constraints, moves: Move[]): MutableRegisterSet {
    const inPlace = setOf();
    for (const { value, place } of inputs) {
      if (value.register === place) add(inPlace, value.register);
      else moves.push({ to: place, from: this.graph.frame.locationOf(value), size: value.size });
    }
    return inPlace;
  }

  #allocateCheck(step: Step, constraints: Constraints): void {
    const moves: Move[] = [];
    const inPlace = this.#planInputs(constraints, moves);
    expandCheck(this.graph, this.cursor.block, step, moves, inPlace);
    for (const { value } of constraints.inputs) this.#finishRead(value);
  }

  /** Puts the inputs in place and clears the registers that the step overwrites. */
  #meetConstraints(step: Step, constraints: Constraints): void {
    const { cursor } = this;
    const { written, clobbers } = constraints;
    const moves: Move[] = [];
    const inPlace = this.#planInputs(constraints, moves);
    const operands = this.#locked;
    this.#lockOnly(NO_REGISTERS);
    forEachOperand(step, this.#lock);
    for (const { value } of constraints.inputs) {
      if (has(operands[value.bank], value.register)) value.lastRead = cursor.position;
      else this.#finishRead(value);
    }
    const endangered: Virtual[] = [];
    for (const file of cursor.files) {
      const overwritten = (written[file.bank] & ~inPlace[file.bank]) | clobbers[file.bank];
      for (let rest = overwritten & file.occupied; rest !== 0; rest = withoutFirst(rest))
        endangered.push(file.firstIn(rest));
    }
    if (endangered.length > 1) {
      endangered.sort((first, second) => cursor.distanceToUse(first) - cursor.distanceToUse(second));
    }
    for (const value of endangered) {
      const file = this.#fileOf(value);
      const refuge = this.#findRefuge(
        value,
        file.usable & value.allowed & ~written[value.bank] & ~operands[value.bank],
      );
      if (refuge === NO_REGISTER) {
        file.evict(value);
      } else {
        moves.push({ to: refuge, from: value.register, size: value.size });
        file.relocate(value, refuge);
        this.#lock(value);
      }
    }
    if (moves.length === 0) return;
    for (const file of cursor.files) inPlace[file.bank] |= file.occupied;
    emitParallelMove(this.graph, moves, inPlace, false);
  }

  /** A register in which a value can outlive the current step, if that is better than memory. */
  #findRefuge(value: Virtual, candidates: Mask): Register {
    const { cursor } = this;
    const file = this.#fileOf(value);
    if (value.remat !== undefined || candidates === 0) return NO_REGISTER;
    const needsNoStore = has(file.stored, value.register);
    const free = candidates & file.free & (cursor.isWorthSaving && !needsNoStore ? -1 : file.paidFor);
    if (free !== 0) return file.bestOf(free & ~this.#clobberedDuring(value) || free, hintFor(value));
    const victim = cursor.block.isCold || needsNoStore ? undefined : file.victimAmong(candidates);
    if (victim === undefined || cursor.distanceToUse(victim) <= 4 * cursor.distanceToUse(value)) return NO_REGISTER;
    const { register } = victim;
    file.evict(victim);
    return register;
  }
}
