/** One function on its way through the back end. Each phase fills in more of its blocks and edges. */
import type { Block, Func, Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { Emitter, memoryAt, WORD } from "./code.js";
import { type Convention, returnAddressBytes } from "./convention.js";
import type { Condition, Instruction, Label, Memory } from "./instruction.js";
import type { InstructionSet } from "./instruction-set.js";
import { bankOf, GENERAL, type Mask, type MutableRegisterSet, NO_REGISTER, type Register, setOf } from "./registers.js";
import type { Input, Location, Rematerialisation, Step, Virtual, Width } from "./steps.js";

/** Something that holds code: a block or an edge. */
export interface Site {
  code: Instruction[];
  /** A guess at how often it runs for each call of the function. */
  readonly frequency: number;
}

export interface Edge extends Site {
  readonly from: MachineBlock;
  to: MachineBlock;
  frequency: number;
  isCold: boolean;
  /** The index of `from` among the predecessors in the IR. */
  readonly index: number;
  /** What each phi of `to` receives. */
  inputs: readonly Virtual[];
}

/** A loop is one run of the graph's blocks, from its header to `last`. */
export interface MachineLoop {
  readonly header: MachineBlock;
  last: MachineBlock;
  readonly parent: MachineLoop | undefined;
  readonly isInnermost: boolean;
  /** What it overwrites by constraint, and whether it calls anything, on all but its rare paths. */
  readonly clobbers: MutableRegisterSet;
  hasCalls: boolean;
  /** Those that the allocator gave to the phis of its header. */
  readonly phiRegisters: MutableRegisterSet;
}

/** What the registers of one bank hold at one point. */
export interface BankState {
  /** By a register's number within the bank. */
  readonly values: (Virtual | undefined)[];
  occupied: Mask;
  /** Those whose values are in their spill slots too. */
  stored: Mask;
}

export type RegisterState = readonly [BankState, BankState];

export type MachineExit =
  | { readonly kind: "jump" | "return" | "unreachable" }
  | { readonly kind: "branch"; readonly condition: Condition }
  | { readonly kind: "switch"; readonly cases: readonly bigint[]; readonly size: 4 | 8 }
  | { readonly kind: "tailCall"; readonly target: Func };

/** A cold edge is taken once in so many times. */
export const COLD_ODDS = 1024;
export const JUMP: MachineExit = { kind: "jump" };
const NOTHING: readonly never[] = [];

export class MachineBlock implements Site {
  /** Its place in the graph's order. */
  index = -1;
  successors: Edge[] = [];
  readonly predecessors: Edge[] = [];
  loop: MachineLoop | undefined = undefined;
  frequency = 0;
  isCold = false;
  /** What it returns, if it does. */
  results: readonly Value[] | undefined = undefined;
  origin: Span | undefined;

  phis: readonly Virtual[] = NOTHING;
  steps: readonly Step[] = NOTHING;
  exit: MachineExit = JUMP;
  /** Set where no operand shows it. */
  needsFrame = false;

  /** The phis have the position `start`, the steps those after it, and the successors' phis read at `end`. */
  start = 0;
  end = 0;
  readonly liveIn: Virtual[] = [];
  atEntry: RegisterState | undefined = undefined;
  atExit: RegisterState | undefined = undefined;

  code: Instruction[] = [];
  /** Code that only this block jumps to, and that goes to the end of the function. */
  stubs: Instruction[] | undefined = undefined;
  /** Holds the subject of a switch. */
  subject: Register = NO_REGISTER;
  label: Label | undefined = undefined;

  constructor(readonly source: Block) {
    this.origin = source.origin;
  }

  get isLoopHeader(): boolean {
    return this.loop?.header === this;
  }
}

export function loopContains(loop: MachineLoop, block: MachineBlock): boolean {
  return loop.header.index <= block.index && block.index <= loop.last.index;
}

/** Whether a block runs seldom even by the measure of a loop around it, which may be cold itself. */
export function isRareIn(loop: MachineLoop, block: MachineBlock): boolean {
  return block.isCold && (!loop.header.isCold || block.frequency * COLD_ODDS <= loop.header.frequency);
}

/**
 * Whether the block heads what was likely a tree walk with a tail call: a `switch` at the start of a recursive function,
 * with a way out that calls nothing. Such a loop is entered more often than it repeats, and so is given no frame.
 */
export function headsTreeWalk({ isRecursive }: Graph, block: MachineBlock): boolean {
  const { loop, exit, successors } = block;
  if (!isRecursive || block.index !== 1 || loop?.header !== block || exit.kind !== "switch") return false;
  return successors.some(({ to }) => to.results !== undefined && to.steps.every(({ op }) => op !== "call"));
}

/** A call during which the collector may run, or the place from which it scans the stack. */
export interface Safepoint {
  readonly block: MachineBlock;
  /** Whether the collector may run any number of times. */
  readonly mayLast: boolean;
  readonly inputs: readonly Input[];
  /** The general registers whose values outlive it. */
  readonly occupied: Mask;
}

export interface FrameStore {
  readonly to: Memory;
  readonly size: Width;
  readonly mayBePointer: boolean;
}

/** From the stack pointer up: what calls pass on the stack, the function's own slots, then the spill slots. */
export class Frame {
  size = 0;
  spillsStart = 0;
  /** By offset, the size of each part that was reserved. */
  readonly reserved = new Map<number, number>();
  /** The instructions by which the allocator writes to it. */
  readonly stores = new Map<Instruction, FrameStore>();
  /** Operands in the caller's frame. Until the prologue is known, they count from the stack pointer at entry. */
  readonly inCallersFrame: Memory[] = [];
  /** Its address is known to other code, so it must stand from the function's first instruction to its last. */
  isExposed = false;
  /** The offset of each `slot` of the IR. */
  readonly slots = new Map<Value, number>();
  readonly #scratch: Memory[] = [];

  constructor(readonly convention: Convention) {}

  at(offset: number): Memory {
    return memoryAt(this.convention.stackPointer, offset);
  }

  reserve(bytes: number): number {
    const offset = this.size;
    this.size += Math.ceil(bytes / WORD) * WORD;
    this.reserved.set(offset, bytes);
    return offset;
  }

  callersWord(index: number): Memory {
    const memory = this.at(returnAddressBytes(this.convention) + index * WORD);
    this.inCallersFrame.push(memory);
    return memory;
  }

  /** One of two places that hold a value for the length of a parallel move. */
  scratch(which: 0 | 1): Memory {
    this.#scratch[which] ??= this.at(this.reserve(4 * WORD));
    return this.#scratch[which];
  }

  /** The value's spill slot. It gets its offset when the allocator is done. */
  slotOf(value: Virtual): Memory {
    value.slot ??= this.at(0);
    return value.slot;
  }

  /** Where a value can be had when it is in no register. */
  homeOf(value: Virtual): Rematerialisation {
    return value.remat ?? this.slotOf(value);
  }

  locationOf(value: Virtual): Location {
    return value.register === NO_REGISTER ? this.homeOf(value) : value.register;
  }
}

export class Graph {
  readonly frame: Frame;
  readonly emitter = new Emitter();
  readonly virtuals: Virtual[] = [];
  /** What steps overwrite by constraint on the way to a return. */
  readonly clobbers = setOf();
  /** It calls a function that is not finished yet, and so one that leads back to it. */
  isRecursive = false;
  /** The steps that become safepoints, each with whether it may last. */
  readonly collectingSteps = new Map<Step, boolean>();
  readonly safepoints = new Map<Instruction, Safepoint>();

  constructor(
    readonly func: Func,
    readonly machine: InstructionSet,
    /** Each stands after its predecessors, except along back edges. */
    readonly blocks: MachineBlock[],
    /** By the id of a block of the IR. */
    readonly blockOf: readonly MachineBlock[],
  ) {
    this.frame = new Frame(machine.convention);
  }

  /** Emits a store to the frame. The IR does not tell pointers from other words, or from the lanes of a vector. */
  store(to: Memory, from: Register, size: Width): void {
    this.machine.moves.store(this.emitter, to, from, size);
    this.#noteStore({ to, size, mayBePointer: bankOf(from) === GENERAL ? size === WORD : size > WORD });
  }

  /** The same for a constant, or returns false if that takes a register. */
  storeConstant(to: Memory, from: Rematerialisation, size: Width): boolean {
    const isDone = this.machine.moves.storeConstant(this.emitter, to, from, size);
    if (isDone) this.#noteStore({ to, size, mayBePointer: false });
    return isDone;
  }

  #noteStore(store: FrameStore): void {
    const { code } = this.emitter;
    this.frame.stores.set(code[code.length - 1], store);
  }
}
