/** What selection gives to the register allocator: machine instructions over virtual registers, still in SSA form. */
import type { Func } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import type { MachineBlock, Site } from "./graph.js";
import type { AddressMode, CommonOp, Condition, Immediate, Instruction, Memory, Scale, Size } from "./instruction.js";
import { type Bank, type Mask, NO_REGISTER, type Register, type RegisterSet } from "./registers.js";

/** The bytes that a move must copy. */
export type Width = 4 | 8 | 16 | 32;

export interface AddressOf {
  readonly kind: "addressOf";
  readonly memory: Memory;
}

/** How to make a value again at any point, which is cheaper than to spill it. A float's immediate holds its bits. */
export type Rematerialisation = Immediate | Memory | AddressOf;

/** What a move can read. */
export type Location = Register | Rematerialisation;

export interface Use {
  readonly position: number;
  readonly block: MachineBlock;
  /** It is on a cold edge or in a stub, or does as well without a register. */
  readonly isWeak: boolean;
  readonly next: Use | undefined;
}

/** A point at which a value could be stored from its register: before `site.code[index]`. */
export interface StorePoint {
  readonly site: Site;
  readonly index: number;
  readonly register: Register;
}

export class Virtual {
  readonly kind = "virtual";
  readonly bank: Bank;
  /** The registers of its bank that can hold it. */
  readonly allowed: Mask;
  /** In memory it takes at least a word, zero-extended if it is so in a register. */
  readonly size: Width;
  /** A value that has one is defined nowhere, and made again wherever it is needed. */
  readonly remat: Rematerialisation | undefined;

  // Filled in by the liveness analysis.
  block: MachineBlock | undefined = undefined;
  /** All the positions at which it is live lie from `start` to `end`. */
  start = -1;
  end = -1;
  /** Whether it counts as live at all those positions. */
  isLiveThroughout = false;
  liveMark = -1;
  firstUse: Use | undefined = undefined;
  /** The uses that the allocator has not passed yet, in order. */
  uses: Use | undefined = undefined;
  /** Saves a move if it gets this register, or else that of `coalesceWith`, a value that it flows into. */
  hint: Register = NO_REGISTER;
  coalesceWith: Virtual | undefined = undefined;

  // Kept by the allocator.
  register: Register = NO_REGISTER;
  lastRead = -1;
  lastWarmEviction = -1;
  /** Its spill slot, once something reads that. */
  slot: Memory | undefined = undefined;
  /** The value that stands for all those that share the slot by coalescing. */
  slotOwner: Virtual = this;
  definitionIndex = -1;
  definitionRegister: Register = NO_REGISTER;
  /** Where it leaves its register without having been stored. */
  evictions: StorePoint[] | undefined = undefined;
  /** How often the loop that is being entered uses it. */
  weight = 0;

  constructor(bank: Bank, allowed: Mask, size: Width, remat: Rematerialisation | undefined) {
    this.bank = bank;
    this.allowed = allowed;
    this.size = size;
    this.remat = remat;
  }
}

/** A memory operand whose registers are still to be chosen. */
export interface Address {
  readonly kind: "address";
  readonly base: Virtual | Register;
  readonly index: Virtual | undefined;
  readonly scale: Scale;
  readonly displacement: number;
  readonly mode: AddressMode;
}

export type Source = Virtual | Address | Memory | Immediate | Func | Register;

export interface Binding<Place> {
  readonly value: Virtual;
  readonly place: Place;
}

export type Input = Binding<Register | Memory>;

/** What a step demands of particular registers. Its other operands and its result keep out of them. */
export interface Constraints {
  readonly inputs: readonly Input[];
  /** Runs once the inputs are in place. */
  readonly setUp: readonly Instruction[];
  /** Includes the outputs' registers. */
  readonly clobbers: RegisterSet;
  readonly outputs: readonly Binding<Register>[];
  /** The registers whose contents are lost if control goes on past the step: the clobbers and the inputs' places. */
  readonly written: RegisterSet;
}

/** The steps that the shared code expands by itself. */
export type PseudoOp =
  /** Nothing but its constraints. */
  | "bind"
  /** If the condition holds, leaves for a stub that meets the constraints and calls `a`. */
  | "check"
  /** A system call that starts a thread, which leaves for a stub that calls `a` with the argument `b`. */
  | "cloneThread"
  /** Reads the result from the word of the stack `a`. */
  | "stackResult"
  /** Puts `a` in a register for the block's exit. */
  | "switch";

/** The instruction's operands are `result`, `a`, `b` and `c`, without those that are missing. */
export interface Step<Op extends string = string> {
  readonly op: Op | CommonOp | PseudoOp;
  readonly size: Size;
  readonly result: Virtual | undefined;
  /** For a two-address instruction, what the result's register must hold beforehand. */
  tied: Virtual | undefined;
  a: Source | undefined;
  readonly b: Source | undefined;
  readonly c: Source | undefined;
  /** The condition that it reads from the flags, or that will be asked of the flags that it sets. */
  condition: Condition;
  constraints: Constraints | undefined;
  readonly origin: Span | undefined;
}

/** A step that the instruction set expands. */
export type Expanded<Op extends string> = Step<Op> & { readonly op: Op | CommonOp };

export function isVirtual(source: Source | undefined): source is Virtual {
  return source instanceof Virtual;
}

/** Calls `visit` for each value that an operand needs in a register. */
export function forEachIn(source: Source | undefined, visit: (value: Virtual) => void): void {
  if (typeof source !== "object") return;
  if (source.kind === "virtual") {
    visit(source);
  } else if (source.kind === "address") {
    if (typeof source.base !== "number") visit(source.base);
    if (source.index !== undefined) visit(source.index);
  }
}

/** Calls `visit` for each value that a step reads, but for the inputs of its constraints. */
export function forEachOperand(step: Step, visit: (value: Virtual) => void): void {
  if (step.tied !== undefined) visit(step.tied);
  forEachIn(step.a, visit);
  forEachIn(step.b, visit);
  forEachIn(step.c, visit);
}
