/** What the registers hold at the allocator's place in the function, and how it chooses among them. */
import type { Convention } from "../convention.js";
import type { BankState, MachineBlock, RegisterState } from "../graph.js";
import {
  BANK_SIZE,
  type Bank,
  FLOAT,
  firstOf,
  GENERAL,
  has,
  type Mask,
  NO_REGISTER,
  numberOf,
  type Register,
  withoutFirst,
} from "../registers.js";
import type { StorePoint, Virtual } from "../steps.js";

/** How long a chain of coalescing hints is followed, and how many weak uses are passed in search of a strong one. */
const SEARCH_LIMIT = 8;
/** Beyond any distance within a function. */
const FAR = 2 ** 26;
const EMPTY: BankState = { values: [], occupied: 0, stored: 0 };

export function noteEviction(value: Virtual, point: StorePoint): void {
  if (value.evictions === undefined) value.evictions = [point];
  else value.evictions.push(point);
}

/** The register that would save a move, by way of the values that this one flows into. */
export function hintFor(value: Virtual): Register {
  let next: Virtual | undefined = value;
  for (let count = 0; next !== undefined && count < SEARCH_LIMIT; count++) {
    if (next.hint !== NO_REGISTER) return next.hint;
    next = next.coalesceWith;
  }
  return NO_REGISTER;
}

/** The allocator's place in the function, with a register file for each bank. */
export class Cursor {
  readonly files: readonly [RegisterFile, RegisterFile];
  position = 0;

  constructor(
    convention: Convention,
    keepsFramePointer: boolean,
    public block: MachineBlock,
  ) {
    const { allocatable, calleeSaved, framePointer } = convention;
    const fileOf = (bank: Bank, withheld: Mask): RegisterFile =>
      new RegisterFile(this, bank, allocatable[bank] & ~withheld, calleeSaved[bank]);
    this.files = [fileOf(GENERAL, keepsFramePointer ? 1 << framePointer : 0), fileOf(FLOAT, 0)];
  }

  /** Whether to save another register in the prologue, to avoid a spill here. */
  get isWorthSaving(): boolean {
    return !this.block.isCold;
  }

  snapshot(): RegisterState {
    return [this.files[GENERAL].snapshot(), this.files[FLOAT].snapshot()];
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
      const isUsedNextIteration = value.start < loop.header.start && value.lastRead > loop.header.start;
      distance = isUsedNextIteration
        ? loop.last.end - this.position + value.lastRead - loop.header.start
        : distance + FAR;
    }
    return value.remat === undefined ? distance : distance * 2;
  }
}

export class RegisterFile {
  readonly #values = new Array<Virtual | undefined>(BANK_SIZE).fill(undefined);
  occupied: Mask = 0;
  stored: Mask = 0;
  /** Those that cost nothing more: the caller-saved ones, and the others once the function uses them. */
  paidFor: Mask;
  /** Those of the current loop's phis, which should be free when their next values are made. */
  claimed: Mask = 0;

  constructor(
    readonly cursor: Cursor,
    readonly bank: Bank,
    readonly usable: Mask,
    readonly calleeSaved: Mask,
  ) {
    this.paidFor = usable & ~calleeSaved;
  }

  get free(): Mask {
    return this.usable & ~this.occupied;
  }

  /** The value in the lowest of these registers, which must be occupied. */
  firstIn(registers: Mask): Virtual {
    return this.#values[firstOf(registers, GENERAL)] as Virtual;
  }

  put(value: Virtual, register: Register, isStored: boolean): void {
    const bit = 1 << register;
    this.#values[numberOf(register)] = value;
    this.occupied |= bit;
    this.paidFor |= bit;
    this.stored = isStored ? this.stored | bit : this.stored & ~bit;
    value.register = register;
  }

  /** Puts a value where the instruction just emitted left it. */
  define(value: Virtual, register: Register): void {
    this.put(value, register, false);
    value.definitionIndex = this.cursor.block.code.length;
    value.definitionRegister = register;
    value.hint = register;
    // The other inputs of a phi still to come should meet this one.
    const phi = value.coalesceWith;
    if (phi !== undefined && phi.start === phi.block?.start && hintFor(phi) === NO_REGISTER) phi.hint = register;
  }

  release(value: Virtual): void {
    if (value.register === NO_REGISTER) return;
    this.#values[numberOf(value.register)] = undefined;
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
    const { block } = this.cursor;
    const { register } = value;
    if (!has(this.stored, register)) noteEviction(value, { site: block, index: block.code.length, register });
    this.drop(value);
  }

  /** The same at the start of a block, where the edges will store the value. */
  drop(value: Virtual): void {
    if (!this.cursor.block.isCold) value.lastWarmEviction = this.cursor.position;
    this.release(value);
  }

  clear(): void {
    while (this.occupied !== 0) this.release(this.firstIn(this.occupied));
  }

  snapshot(): BankState {
    const { occupied, stored } = this;
    return occupied === 0 ? EMPTY : { values: this.#values.slice(0, 32 - Math.clz32(occupied)), occupied, stored };
  }

  /** The value in one of these registers that is needed last. */
  victimAmong(registers: Mask): Virtual | undefined {
    let victim: Virtual | undefined;
    let farthest = -1;
    for (let rest = registers & this.occupied; rest !== 0; rest = withoutFirst(rest)) {
      const value = this.firstIn(rest);
      const distance = this.cursor.distanceToUse(value);
      if (distance > farthest) {
        victim = value;
        farthest = distance;
      }
    }
    return victim;
  }

  /** The best of some free registers, or `NO_REGISTER` if there are none. */
  bestOf(candidates: Mask, hint: Register): Register {
    const cheap = candidates & this.paidFor;
    if (has(cheap, hint)) return hint;
    const unclaimed = cheap & ~this.claimed || cheap;
    return firstOf(unclaimed & ~this.calleeSaved || unclaimed || candidates, this.bank);
  }

  /** Finds a register for a value, by eviction if need be. It prefers one that is not `clobbered` while the value lives. */
  choose(value: Virtual, hint: Register, forbidden: Mask, clobbered: Mask): Register {
    const allowed = value.allowed & this.usable & ~forbidden;
    const free = allowed & ~this.occupied;
    const safe = free & ~clobbered & (this.cursor.isWorthSaving && clobbered !== 0 ? -1 : this.paidFor);
    if (safe !== 0) return this.bestOf(safe, hint);
    if ((free & this.paidFor) !== 0) return this.bestOf(free, hint);
    const victim = this.victimAmong(allowed);
    // A step's constraints may leave only registers that have yet to be saved.
    if (victim === undefined) return firstOf(free, this.bank);
    const isIdleConstant = victim.remat !== undefined && this.cursor.distanceToUse(victim) >= FAR;
    if (free !== 0 && !isIdleConstant) return firstOf(free, this.bank);
    const { register } = victim;
    this.evict(victim);
    return register;
  }
}
