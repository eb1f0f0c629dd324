/** What the registers hold at the allocator's place in the function, and how it chooses among them. */
import { memoryAt } from "../code.js";
import { CALLEE_SAVED, CALLER_SAVED, firstOf, has, type RegisterSet, withoutFirst } from "../convention.js";
import type { MachineBlock, RegisterState } from "../graph.js";
import { type Memory, NO_REGISTER, type Register, RSP } from "../instruction.js";
import type { Recipe, StorePoint, Virtual } from "../steps.js";
import type { Location } from "./moves.js";

const REGISTER_COUNT = 32;
/** How many heirs are asked for a hint, and how many weak uses are passed in search of a strong one. */
const SEARCH_LIMIT = 8;
/** Beyond any distance within a function. */
const FAR = 2 ** 26;

export function slotOf(value: Virtual): Memory {
  value.slot ??= memoryAt(RSP, 0);
  return value.slot;
}

/** Where a value is when it is in no register. */
export function homeOf(value: Virtual): Recipe {
  return value.recipe ?? slotOf(value);
}

export function locationOf(value: Virtual): Location {
  return value.register === NO_REGISTER ? homeOf(value) : value.register;
}

export function noteEviction(value: Virtual, point: StorePoint): void {
  if (value.evictions === undefined) value.evictions = [point];
  else value.evictions.push(point);
}

/** The register that would save a move, by way of the values that this one flows into. */
export function hintFor(value: Virtual): Register {
  let heir: Virtual | undefined = value;
  for (let count = 0; heir !== undefined && count < SEARCH_LIMIT; count++) {
    if (heir.hint !== NO_REGISTER) return heir.hint;
    heir = heir.heir;
  }
  return NO_REGISTER;
}

export class RegisterFile {
  readonly values = new Array<Virtual | undefined>(REGISTER_COUNT).fill(undefined);
  occupied: RegisterSet = 0;
  stored: RegisterSet = 0;
  /** Those that cost nothing more: the caller-saved ones, and the others once the function uses them. */
  paidFor: RegisterSet = CALLER_SAVED;
  /** Those of the current loop's phis, which should be free when their next values are made. */
  claimed: RegisterSet = 0;
  position = 0;

  constructor(
    readonly usable: RegisterSet,
    public block: MachineBlock,
  ) {}

  get free(): RegisterSet {
    return this.usable & ~this.occupied;
  }

  /** Whether to save another register in the prologue, to avoid a spill here. */
  get isWorthSaving(): boolean {
    return !this.block.isCold;
  }

  at(register: Register): Virtual {
    return this.values[register] as Virtual;
  }

  put(value: Virtual, register: Register, isStored: boolean): void {
    const bit = 1 << register;
    this.values[register] = value;
    this.occupied |= bit;
    this.paidFor |= bit;
    this.stored = isStored ? this.stored | bit : this.stored & ~bit;
    value.register = register;
  }

  /** Puts a value where the instruction just emitted left it. */
  define(value: Virtual, register: Register): void {
    this.put(value, register, false);
    value.definitionIndex = this.block.code.length;
    value.definitionRegister = register;
    value.hint = register;
    // The other inputs of a phi still to come should meet this one.
    const { heir } = value;
    if (heir !== undefined && heir.start === heir.block?.start && hintFor(heir) === NO_REGISTER) heir.hint = register;
  }

  release(value: Virtual): void {
    if (value.register === NO_REGISTER) return;
    this.values[value.register] = undefined;
    this.occupied &= ~(1 << value.register);
    value.register = NO_REGISTER;
  }

  relocate(value: Virtual, register: Register): void {
    const isStored = has(this.stored, value.register);
    this.release(value);
    this.put(value, register, isStored);
  }

  /** Takes a live value out of its register, which keeps it until the next instruction. */
  evict(value: Virtual): void {
    const { block } = this;
    const { register } = value;
    if (!has(this.stored, register)) noteEviction(value, { site: block, index: block.code.length, register });
    if (!block.isCold) value.lastWarmEviction = this.position;
    this.release(value);
  }

  clear(): void {
    while (this.occupied !== 0) this.release(this.at(firstOf(this.occupied)));
  }

  snapshot(): RegisterState {
    return {
      values: this.values.slice(0, 32 - Math.clz32(this.occupied)),
      occupied: this.occupied,
      stored: this.stored,
    };
  }

  /** Passes the uses up to the current position. */
  advance(value: Virtual): void {
    while (value.uses !== undefined && value.uses.position <= this.position) value.uses = value.uses.next;
  }

  /** Roughly how many steps run before the value is next needed in a register. */
  distanceToUse(value: Virtual): number {
    let use = value.uses;
    for (let count = 0; use !== undefined && count < SEARCH_LIMIT; count++) {
      if (!use.isWeak && use.position >= this.position && (!use.block.isCold || this.block.isCold)) break;
      use = use.next;
    }
    let distance = use === undefined ? 2 * FAR : use.position - this.position;
    const { loop } = this.block;
    if (loop !== undefined && (use === undefined || use.position > loop.last.end)) {
      const comesRound = value.start < loop.header.start && value.lastRead > loop.header.start;
      distance = comesRound ? loop.last.end - this.position + value.lastRead - loop.header.start : distance + FAR;
    }
    return value.recipe === undefined ? distance : distance * 2;
  }

  /** The value in one of these registers that is needed last. */
  victimAmong(registers: RegisterSet): Virtual | undefined {
    let victim: Virtual | undefined;
    let farthest = -1;
    for (let rest = registers & this.occupied; rest !== 0; rest = withoutFirst(rest)) {
      const value = this.at(firstOf(rest));
      const distance = this.distanceToUse(value);
      if (distance > farthest) {
        victim = value;
        farthest = distance;
      }
    }
    return victim;
  }

  /** The best of some free registers, or `NO_REGISTER` if there are none. */
  bestOf(candidates: RegisterSet, hint: Register): Register {
    const cheap = candidates & this.paidFor;
    if (has(cheap, hint)) return hint;
    const unclaimed = cheap & ~this.claimed || cheap;
    return firstOf(unclaimed & ~CALLEE_SAVED || unclaimed || candidates);
  }

  /** Finds a register for a value, by eviction if need be. It prefers one that is not `doomed` while the value lives. */
  choose(value: Virtual, hint: Register, forbidden: RegisterSet, doomed: RegisterSet): Register {
    const allowed = value.bank & this.usable & ~forbidden;
    const free = allowed & ~this.occupied;
    const safe = free & ~doomed & (this.isWorthSaving && doomed !== 0 ? -1 : this.paidFor);
    if (safe !== 0) return this.bestOf(safe, hint);
    if ((free & this.paidFor) !== 0) return this.bestOf(free, hint);
    const victim = this.victimAmong(allowed) as Virtual;
    const isIdleConstant = victim.recipe !== undefined && this.distanceToUse(victim) >= FAR;
    if (free !== 0 && !isIdleConstant) return firstOf(free);
    const { register } = victim;
    this.evict(victim);
    return register;
  }
}
