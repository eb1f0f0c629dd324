/** Decides what the registers hold where a block starts. The edges into it are made to agree afterwards. */
import {
  type Edge,
  type Frame,
  type Graph,
  headsTreeWalk,
  isRareIn,
  type MachineBlock,
  type MachineLoop,
  type RegisterState,
} from "../graph.js";
import {
  add,
  BANKS,
  countOf,
  FLOAT,
  firstOf,
  has,
  type Mask,
  NO_REGISTER,
  numberOf,
  type Register,
  withoutFirst,
} from "../registers.js";
import { forEachIn, type Virtual } from "../steps.js";
import type { Liveness } from "./liveness.js";
import { type Cursor, hintFor, type RegisterFile } from "./register-file.js";
import { registerIn, stateAtEntry, stateAtExit, valueIn } from "./states.js";

/** How many steps of a loop are read to learn which values it uses most. */
const SURVEY_LIMIT = 600;
/** The registers of each bank that a loop leaves to the values made within it. */
const LEFT_FOR_TEMPORARIES = 2;
/** A value that fewer of a loop's iterations use is not loaded ahead. */
const MIN_USES_PER_ITERATION = 0.2;
/** A phi gets no register if more than this share of its inputs is in none. */
const MIN_ODDS_TO_STAY_IN_MEMORY = 0.6;

export function enterBlock(graph: Graph, cursor: Cursor, liveness: Liveness, block: MachineBlock): void {
  let main: Edge | undefined;
  for (const edge of block.predecessors) {
    if (edge.from.index < block.index && (main === undefined || edge.frequency > main.frequency)) main = edge;
  }
  const { files } = cursor;
  for (const file of files) file.clear();
  cursor.block = block;
  cursor.position = block.start;
  if (main === undefined) return;
  liveness.focusOnEntry(block);
  for (const file of files) inherit(file, liveness, main);
  if (block.loop?.header === block) {
    const used = surveyLoop(graph, block.loop);
    for (const file of files) enterLoop(graph, file, block.loop, main, used);
    for (const value of used) value.weight = 0;
    for (const { register } of block.phis) if (register !== NO_REGISTER) add(block.loop.phiRegisters, register);
  } else if (block.phis.length > 0) {
    placePhis(graph.frame, cursor, main);
  }
  for (const file of files) file.claimed = block.loop?.phiRegisters[file.bank] ?? 0;
}

/** Keeps the live values where the most frequent edge has them, unless the other edges would mostly have to load them. */
function inherit(file: RegisterFile, liveness: Liveness, main: Edge): void {
  const block = main.to;
  const state = stateAtExit(main.from);
  const { occupied, stored } = state[file.bank];
  for (let rest = occupied; rest !== 0; rest = withoutFirst(rest)) {
    const register = firstOf(rest, file.bank);
    const value = valueIn(state, register);
    if (!liveness.isLive(value)) continue;
    if (block.predecessors.length === 1 || isWorthKeeping(value, register, block)) {
      file.put(value, register, has(stored, register));
    } else {
      file.drop(value);
    }
  }
}

function isWorthKeeping(value: Virtual, register: Register, block: MachineBlock): boolean {
  let having = 0;
  let lacking = 0;
  for (const { from, frequency } of block.predecessors) {
    if (from.index >= block.index) continue;
    if (registerIn(stateAtExit(from), value, register) !== NO_REGISTER) having += frequency;
    else lacking += frequency;
  }
  const isUsedInLoop = block.loop !== undefined && value.lastRead > block.loop.header.start;
  return isUsedInLoop ? lacking <= having : lacking <= having / 4;
}

function definePhi(frame: Frame, file: RegisterFile, phi: Virtual, register: Register): void {
  if (register === NO_REGISTER) frame.slotOf(phi);
  else file.define(phi, register);
}

/** Phis take first the registers that spare the main edge a move, then any that are free or hold idler values. */
function placePhis(frame: Frame, cursor: Cursor, main: Edge): void {
  const { phis } = main.to;
  const state = stateAtExit(main.from);
  const waiting: Virtual[] = [];
  for (let index = 0; index < phis.length; index++) {
    const phi = phis[index];
    const file = cursor.files[phi.bank];
    const free = file.free & phi.allowed;
    const incoming = registerIn(state, main.inputs[index]);
    const hint = hintFor(phi);
    const isLoopCarried = main.to.loop !== undefined && has(free & file.claimed, hint);
    if (isLoopCarried) file.define(phi, hint);
    else if (arrivesInMemory(main.to, index)) frame.slotOf(phi);
    else if (has(free, incoming)) file.define(phi, incoming);
    else waiting.push(phi);
  }
  for (const phi of waiting) {
    const file = cursor.files[phi.bank];
    if ((file.free & phi.allowed) === 0) {
      const victim = file.victimAmong(phi.allowed);
      const isIdler = victim !== undefined && cursor.distanceToUse(victim) > cursor.distanceToUse(phi);
      if (isIdler && victim.start !== phi.start) file.release(victim);
    }
    definePhi(frame, file, phi, file.bestOf(file.free & phi.allowed, hintFor(phi)));
  }
}

/** Whether most edges would have to load a phi's input, which costs them nothing if the two share a slot instead. */
function arrivesInMemory(block: MachineBlock, index: number): boolean {
  let inMemory = 0;
  for (const { from, inputs, frequency } of block.predecessors) {
    const input = inputs[index];
    if (input.remat === undefined && registerIn(stateAtExit(from), input) === NO_REGISTER) inMemory += frequency;
  }
  return inMemory > block.frequency * MIN_ODDS_TO_STAY_IN_MEMORY;
}

/** The phis of a loop and the outside values that it reads, those that it uses most first. */
function surveyLoop({ blocks }: Graph, loop: MachineLoop): Virtual[] {
  const { header, last } = loop;
  const used = header.phis.slice();
  for (let index = 0; index < used.length; index++) used[index].weight = updateFrequency(header, index);
  let frequency = 0;
  const count = (value: Virtual): void => {
    if (value.start > header.start || frequency === 0) return;
    if (value.weight === 0) used.push(value);
    value.weight += value.remat === undefined ? frequency : frequency / 2;
  };
  for (let index = header.index; index <= last.index && blocks[index].start < header.start + SURVEY_LIMIT; index++) {
    const block = blocks[index];
    if (isRareIn(loop, block)) continue;
    frequency = block.frequency;
    for (const { tied, a, b, c, constraints, op } of block.steps) {
      // A constant that is only copied is as cheaply made again.
      if (tied !== undefined && tied.remat?.kind !== "immediate") count(tied);
      forEachIn(a, count);
      forEachIn(b, count);
      forEachIn(c, count);
      if (constraints === undefined || op === "check") continue;
      for (const { value } of constraints.inputs) if (value.remat === undefined) count(value);
    }
  }
  return used.sort((first, second) => second.weight - first.weight);
}

/** How often a loop gives a phi of its header a new value, which in memory would take a store. It is never zero. */
function updateFrequency(header: MachineBlock, index: number): number {
  const phi = header.phis[index];
  let frequency = header.frequency;
  for (const { from, inputs, frequency: taken } of header.predecessors) {
    if (from.index < header.index) continue;
    const input = inputs[index];
    const join = input.block;
    if (input === phi) {
      frequency -= taken;
    } else if (join?.start === input.start && input.start > header.start) {
      const position = join.phis[index] === input ? index : join.phis.indexOf(input);
      for (const edge of join.predecessors) {
        if (edge.inputs[position] === phi) frequency -= (edge.frequency * taken) / join.frequency;
      }
    }
  }
  return Math.max(frequency, header.frequency * MIN_USES_PER_ITERATION);
}

/** Gives the loop's busiest values registers that its calls leave alone. Idle values keep what is left. */
function enterLoop(graph: Graph, file: RegisterFile, loop: MachineLoop, main: Edge, used: readonly Virtual[]): void {
  const { header } = loop;
  const state = stateAtExit(main.from);
  const isTreeWalk = headsTreeWalk(graph, header);
  const affordable = file.usable & (header.isCold || isTreeWalk ? file.paidFor : -1);
  const safe = isTreeWalk ? affordable : affordable & ~loop.clobbers[file.bank];
  let hinted = 0;
  for (let index = 0; index < header.phis.length; index++) {
    const phi = header.phis[index];
    if (phi.bank !== file.bank) continue;
    const incoming = registerIn(state, main.inputs[index]);
    phi.hint = has(file.free, incoming) ? incoming : NO_REGISTER;
    if (phi.hint !== NO_REGISTER) hinted |= 1 << phi.hint;
  }

  // Only a real call overwrites float registers. Around one, a constant is not worth a callee-saved register.
  const hasRealCalls = loop.clobbers[FLOAT] !== 0;
  let taken = 0;
  for (const value of used) {
    if (value.bank !== file.bank) continue;
    const isPhi = value.start === header.start;
    const left = affordable & value.allowed & ~taken;
    let allowed = left & safe;
    if (value.remat !== undefined && hasRealCalls) allowed &= file.paidFor & ~file.calleeSaved;
    if (isPhi && allowed === 0) allowed = left;
    if (countOf(left) <= LEFT_FOR_TEMPORARIES) allowed = 0;
    const isSeldomUsed = value.weight < header.frequency * MIN_USES_PER_ITERATION;
    if (!isPhi && value.register === NO_REGISTER && isSeldomUsed) allowed = 0;
    const register = has(allowed, value.register) ? value.register : takeOver(file, value, allowed, hinted);
    if (isPhi) definePhi(graph.frame, file, value, register);
    else if (register === NO_REGISTER) continue;
    else if (value.register !== NO_REGISTER) file.relocate(value, register);
    else file.put(value, register, true);
    if (register !== NO_REGISTER) taken |= 1 << register;
  }

  for (let rest = file.occupied & ~taken & ~safe; rest !== 0; rest = withoutFirst(rest)) {
    const value = file.firstIn(rest);
    const refuge = firstOf(file.free & safe & file.paidFor & value.allowed, file.bank);
    if (refuge !== NO_REGISTER && value.remat === undefined) file.relocate(value, refuge);
    else file.drop(value);
  }
}

/** A free register among those allowed, or else the one whose value the loop uses least. */
function takeOver(file: RegisterFile, value: Virtual, allowed: Mask, hinted: Mask): Register {
  const free = allowed & file.free;
  if (value.remat === undefined && has(free, value.hint) && value.definitionIndex < 0) return value.hint;
  if (free !== 0 || allowed === 0) return file.bestOf(free & ~hinted || free, NO_REGISTER);
  let idlest = file.firstIn(allowed);
  for (let rest = allowed; rest !== 0; rest = withoutFirst(rest)) {
    if (file.firstIn(rest).weight < idlest.weight) idlest = file.firstIn(rest);
  }
  const { register } = idlest;
  file.drop(idlest);
  return register;
}

/**
 * Once a loop is done, moves the spills of outside values in front of it. One that the loop pushed aside and never
 * read is taken out of its registers altogether, so that no back edge loads it again.
 */
export function leaveLoop(graph: Graph, loop: MachineLoop): void {
  const { header } = loop;
  const entry = stateAtEntry(header);
  for (const bank of BANKS) {
    for (let rest = entry[bank].occupied; rest !== 0; rest = withoutFirst(rest)) {
      const value = valueIn(entry, firstOf(rest, bank));
      if (value.start !== header.start && value.lastWarmEviction > header.start) spillBefore(graph, loop, value);
    }
  }
}

function spillBefore({ blocks }: Graph, { header, last }: MachineLoop, value: Virtual): void {
  const isIdle = value.lastRead < header.start;
  const revise = (state: RegisterState): void => {
    const held = registerIn(state, value);
    if (held === NO_REGISTER) return;
    const bank = state[value.bank];
    bank.stored |= 1 << held;
    if (!isIdle) return;
    bank.values[numberOf(held)] = undefined;
    bank.occupied &= ~(1 << held);
  };
  for (let index = header.index; index <= last.index; index++) {
    revise(stateAtEntry(blocks[index]));
    revise(stateAtExit(blocks[index]));
  }
  const evictions = value.evictions ?? [];
  while (evictions.length > 0 && (evictions[evictions.length - 1].site as MachineBlock).index >= header.index) {
    evictions.pop();
  }
}
