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
 * loaded (entries.ts). When the walk is over, the edges get the moves that make their ends agree (edges.ts). Only then
 * are stores placed, for the values that something did read from memory (spills.ts). Throughout, a live value that is
 * in no register is in its slot or has a recipe.
 *
 * Preconditions: the steps are in SSA form; the graph is reducible, each block follows its predecessors except along
 * back edges, and each loop is one run of blocks; a step that reads the flags directly follows the one that sets them.
 * Critical edges need not be split.
 */
import { memoryAt, opposite } from "../code.js";
import { firstOf, GENERAL, has, type RegisterSet, SSE, withoutFirst } from "../convention.js";
import type { Graph, MachineBlock } from "../graph.js";
import { FORMS, type Forms, NO_REGISTER, type Operand, RBP, type Register } from "../instruction.js";
import {
  type Constraints,
  forEachIn,
  forEachOperand,
  isVirtual,
  registersWritten,
  type Source,
  type Step,
  type Virtual,
} from "../steps.js";
import { resolveEdges } from "./edges.js";
import { enterBlock, leaveLoop } from "./entries.js";
import { expandCheck, expandStep } from "./expand.js";
import { Liveness } from "./liveness.js";
import { emitLoad, emitParallelMove, type Move } from "./moves.js";
import { hintFor, homeOf, locationOf, RegisterFile } from "./register-file.js";
import { placeSpills } from "./spills.js";

/** How many of a block's coming calls and other constrained steps a new value tries to keep clear of. */
const LOOKAHEAD = 4;
const COMMUTATIVE = new Set(
  "add and or xor imul cmovcc addss addsd mulss mulsd andps orps xorps addps addpd mulps mulpd paddb paddw paddd paddq pand por pxor".split(
    " ",
  ),
);

export function allocateRegisters(graph: Graph, keepsFramePointer: boolean): void {
  const liveness = new Liveness(graph);
  const file = new RegisterFile((GENERAL | SSE) & ~(keepsFramePointer ? 1 << RBP : 0), graph.blocks[0]);
  const allocator = new Allocator(graph, file, liveness);
  for (const block of graph.blocks) {
    enterBlock(graph, file, liveness, block);
    block.atEntry = file.snapshot();
    allocator.allocateBlock(block);
    block.atExit = file.snapshot();
    for (let loop = block.loop; loop?.last === block; loop = loop.parent) leaveLoop(graph, loop);
  }
  resolveEdges(graph, liveness);
  placeSpills(graph);
}

class Allocator {
  /** The registers that the current step reads. */
  #locked: RegisterSet = 0;
  #keepsFlags = false;
  /** The positions of the block's constrained steps that are still to come, the next one last. */
  readonly #constrained: number[] = [];

  constructor(
    readonly graph: Graph,
    readonly file: RegisterFile,
    readonly liveness: Liveness,
  ) {}

  allocateBlock(block: MachineBlock): void {
    const { file } = this;
    const { steps } = block;
    this.graph.emitter.code = block.code;
    this.liveness.focusOnExit(block);
    for (let index = steps.length - 1; index >= 0; index--) {
      if (registersWritten(steps[index]) !== 0) this.#constrained.push(block.start + 1 + index);
    }
    for (const phi of block.phis) this.#releaseIfDead(phi);
    for (const step of steps) {
      file.position++;
      this.graph.emitter.origin = step.origin;
      if (step.op === "check" && step.constraints !== undefined) this.#allocateCheck(step, step.constraints);
      else this.#allocateStep(step);
    }
    this.#constrained.length = 0;
    for (const { inputs } of block.successors) for (const input of inputs) input.lastRead = block.end;
  }

  #outlivesStep(value: Virtual): boolean {
    const { file } = this;
    file.advance(value);
    return (value.uses !== undefined && value.uses.position <= file.block.end) || this.liveness.isLive(value);
  }

  readonly #releaseIfDead = (value: Virtual): void => {
    if (!this.#outlivesStep(value)) this.file.release(value);
  };

  readonly #finishRead = (value: Virtual): void => {
    value.lastRead = this.file.position;
    this.#releaseIfDead(value);
  };

  readonly #lock = (value: Virtual): void => {
    if (value.register !== NO_REGISTER) this.#locked |= 1 << value.register;
  };

  #allocateStep(step: Step): void {
    const { graph, file } = this;
    const { constraints, result, op } = step;
    this.#keepsFlags = op === "cmovcc" || op === "setcc" || op === "floatMoveIf";
    const reserved = constraints === undefined ? 0 : this.#meetConstraints(step, constraints);
    if (result !== undefined && step.tied !== undefined && isVirtual(step.a)) {
      this.#commute(step, result, step.tied, step.a);
    }
    this.#locked = reserved;
    forEachOperand(step, this.#lock);
    const a = this.#resolve(step, step.a);
    const b = this.#resolve(step, step.b, a);

    if (result === undefined) {
      forEachOperand(step, this.#finishRead);
      expandStep(graph, file.block, step, a, b);
    } else {
      const register =
        step.tied === undefined ? this.#write(step, result, a, b) : this.#update(step, result, step.tied, a, b);
      file.define(result, register);
      this.#releaseIfDead(result);
    }
    if (constraints === undefined) return;
    for (const { value, place } of constraints.outputs) {
      file.define(value, place);
      this.#releaseIfDead(value);
    }
  }

  /** Ties the result to the other operand if that one dies here, and the tied one does not or suits it less. */
  #commute(step: Step, result: Virtual, tied: Virtual, other: Virtual): void {
    if (other.register === NO_REGISTER || this.#outlivesStep(other) || !COMMUTATIVE.has(step.op)) return;
    if (tied.register !== NO_REGISTER && !this.#outlivesStep(tied) && other.register !== hintFor(result)) return;
    step.tied = other;
    step.a = tied;
    if (step.op === "cmovcc") step.condition = opposite(step.condition);
  }

  /** `previous` is the operand before this one. */
  #resolve(step: Step, source: Source | undefined, previous?: Operand): Operand | undefined {
    if (typeof source !== "object") return source;
    if (source.kind === "virtual") {
      const readsMemory = source.register === NO_REGISTER && this.#isBetterInMemory(step, source, previous);
      return readsMemory ? (homeOf(source) as Operand) : this.#load(source);
    }
    if (source.kind !== "address") return source;
    const base = typeof source.base === "number" ? source.base : this.#load(source.base);
    const index = source.index === undefined ? NO_REGISTER : this.#load(source.index);
    return memoryAt(base, source.displacement, index, source.scale);
  }

  /** Whether the instruction can read the value from memory, and nothing soon after would gain from a load. */
  #isBetterInMemory(step: Step, value: Virtual, previous: Operand | undefined): boolean {
    const { file } = this;
    if ((value.recipe !== undefined && value.recipe.kind !== "memory") || step.a === step.b || value === step.tied) {
      return false;
    }
    if (typeof previous === "object" || !acceptsMemory(step, value)) return false;
    file.advance(value);
    const isUsedAgain = value.uses !== undefined && !value.uses.isWeak && value.uses.position <= file.block.end;
    return !isUsedAgain || (file.free & file.paidFor & value.bank) === 0;
  }

  #load(value: Virtual): Register {
    if (value.register === NO_REGISTER) {
      const doomed = value.recipe === undefined ? this.#doomedDuring(value) & this.file.free : 0;
      const register = this.file.choose(value, NO_REGISTER, this.#locked, doomed & ~this.file.paidFor);
      emitLoad(this.graph.emitter, register, homeOf(value), value.size, this.#keepsFlags);
      this.file.put(value, register, true);
      this.#locked |= 1 << register;
    }
    return value.register;
  }

  /** The registers that the rest of the block overwrites while the value lives. */
  #doomedDuring(value: Virtual): RegisterSet {
    const { block, position } = this.file;
    const positions = this.#constrained;
    while (positions.length > 0 && positions[positions.length - 1] <= position) positions.pop();
    let doomed = 0;
    for (let index = positions.length - 1; index >= 0 && index >= positions.length - LOOKAHEAD; index--) {
      if (positions[index] >= value.end) break;
      doomed |= registersWritten(block.steps[positions[index] - block.start - 1]);
    }
    return doomed;
  }

  #write(step: Step, result: Virtual, a: Operand | undefined, b: Operand | undefined): Register {
    forEachOperand(step, this.#finishRead);
    const register = this.file.choose(result, hintFor(result), 0, this.#doomedDuring(result));
    expandStep(this.graph, this.file.block, step, register, a, b);
    return register;
  }

  #update(step: Step, result: Virtual, tied: Virtual, a: Operand | undefined, b: Operand | undefined): Register {
    const { file, graph } = this;
    const from = locationOf(tied);
    const addend = typeof a === "object" && a.kind === "immediate" ? Number(a.value) : undefined;
    const canBeLea = step.op === "add" && typeof from === "number" && (typeof a === "number" || addend !== undefined);
    // The copy of the tied value must not overwrite another operand.
    this.#locked = registersWritten(step);
    if (!canBeLea) {
      forEachIn(step.a, this.#lock);
      if (typeof from === "number" && step.constraints === undefined) this.#locked &= ~(1 << from);
    }
    forEachOperand(step, this.#finishRead);

    const doomed = this.#doomedDuring(result);
    let hint = hintFor(result);
    const isHintOpen = has(file.free & file.paidFor & ~this.#locked & ~doomed, hint);
    if (typeof from === "number" && !isHintOpen) hint = from;
    const register = file.choose(result, hint, this.#locked, doomed);
    if (canBeLea && register !== from) {
      if (register === a) graph.emitter.emit("add", step.size, register, from);
      else {
        graph.emitter.emit(
          "lea",
          step.size,
          register,
          memoryAt(from, addend ?? 0, typeof a === "number" ? a : NO_REGISTER),
        );
      }
    } else {
      emitLoad(graph.emitter, register, from, tied.size, this.#keepsFlags);
      expandStep(graph, file.block, step, register, a, b);
    }
    return register;
  }

  /** The moves that put a step's inputs in their places, and the registers that hold their inputs already. */
  #planInputs({ inputs }: Constraints, moves: Move[]): RegisterSet {
    let inPlace = 0;
    for (const { value, place } of inputs) {
      if (value.register === place) inPlace |= 1 << value.register;
      else moves.push({ to: place, from: locationOf(value), size: value.size });
    }
    return inPlace;
  }

  #allocateCheck(step: Step, constraints: Constraints): void {
    const moves: Move[] = [];
    const inPlace = this.#planInputs(constraints, moves);
    expandCheck(this.graph, this.file.block, step, moves, inPlace);
    for (const { value } of constraints.inputs) this.#finishRead(value);
  }

  /** Puts the inputs in place and clears the registers that the step overwrites. Returns all those that it uses. */
  #meetConstraints(step: Step, constraints: Constraints): RegisterSet {
    const { file } = this;
    const moves: Move[] = [];
    const reserved = registersWritten(step);
    const inPlace = this.#planInputs(constraints, moves);
    const overwritten = (reserved & ~inPlace) | constraints.clobbers;
    this.#locked = 0;
    forEachOperand(step, this.#lock);
    const operands = this.#locked;
    for (const { value } of constraints.inputs) {
      if (has(operands, value.register)) value.lastRead = file.position;
      else this.#finishRead(value);
    }
    const endangered: Virtual[] = [];
    for (let rest = overwritten & file.occupied; rest !== 0; rest = withoutFirst(rest)) {
      endangered.push(file.at(firstOf(rest)));
    }
    if (endangered.length > 1) {
      endangered.sort((first, second) => file.distanceToUse(first) - file.distanceToUse(second));
    }
    let refuges = file.usable & ~reserved & ~operands;
    for (const value of endangered) {
      const refuge = this.#findRefuge(value, refuges & value.bank);
      if (refuge === NO_REGISTER) {
        file.evict(value);
      } else {
        moves.push({ to: refuge, from: value.register, size: value.size });
        file.relocate(value, refuge);
        refuges &= ~(1 << refuge);
      }
    }
    if (moves.length > 0) emitParallelMove(this.graph, moves, file.occupied | inPlace, false);
    return reserved;
  }

  /** A register in which a value can outlive the current step, if that is better than memory. */
  #findRefuge(value: Virtual, candidates: RegisterSet): Register {
    const { file } = this;
    if (value.recipe !== undefined || candidates === 0) return NO_REGISTER;
    const needsNoStore = has(file.stored, value.register);
    const free = candidates & file.free & (file.isWorthSaving && !needsNoStore ? -1 : file.paidFor);
    if (free !== 0) return file.bestOf(free & ~this.#doomedDuring(value) || free, hintFor(value));
    const victim = file.block.isCold || needsNoStore ? undefined : file.victimAmong(candidates);
    if (victim === undefined || file.distanceToUse(victim) <= 4 * file.distanceToUse(value)) return NO_REGISTER;
    const { register } = victim;
    file.evict(victim);
    return register;
  }
}

/** Whether the step's instruction has a form with this operand in memory. Packed ones would need it aligned. */
function acceptsMemory(step: Step, value: Virtual): boolean {
  const forms: Forms | undefined = (FORMS as Record<string, Forms>)[step.op];
  if (forms === undefined || value.size === 16 || step.op.endsWith("ps")) return false;
  const letterOf = (source: Source | undefined): string => {
    if (source === undefined) return "";
    if (source === value) return "m";
    if (isVirtual(source)) return source.bank === SSE ? "x" : "r";
    return typeof source !== "number" && source.kind === "immediate" ? "i" : "?";
  };
  return forms.shapes.includes(letterOf(step.result) + letterOf(step.a) + letterOf(step.b));
}
