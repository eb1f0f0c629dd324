/** Decides what the registers hold where a block starts. The edges into it are made to agree afterwards. */
import { present } from "../../source/invariant.js";
import { CALLEE_SAVED, firstOf, GENERAL, has, type RegisterSet, SSE, withoutFirst } from "../convention.js";
import { type Edge, type Graph, isRareIn, type MachineBlock, type MachineLoop, type RegisterState } from "../graph.js";
import { NO_REGISTER, type Register } from "../instruction.js";
import { forEachIn, type Virtual } from "../steps.js";
import type { Liveness } from "./liveness.js";
import { hintFor, type RegisterFile, slotOf } from "./register-file.js";

/** How many steps of a loop are read to learn which values it uses most. */
const SURVEY_LIMIT = 600;
/** The registers of each bank that a loop leaves to the values made within it. */
const LEFT_FOR_TEMPORARIES = 2;
/** A value that fewer of a loop's trips use is not loaded ahead. */
const MIN_USES_PER_TRIP = 0.2;

export function registerIn(state: RegisterState, value: Virtual): Register {
  return state.values.indexOf(value);
}

export function stateAtExit(block: MachineBlock): RegisterState {
  return present(block.atExit, "registers at the end of a block");
}

export function stateAtEntry(block: MachineBlock): RegisterState {
  return present(block.atEntry, "registers at the start of a block");
}

export function enterBlock(graph: Graph, file: RegisterFile, liveness: Liveness, block: MachineBlock): void {
  let main: Edge | undefined;
  for (const edge of block.predecessors) {
    if (edge.from.index < block.index && (main === undefined || edge.frequency > main.frequency)) main = edge;
  }
  file.clear();
  file.block = block;
  file.position = block.start;
  if (main === undefined) return;
  inherit(file, liveness, main);
  if (block.loop?.header === block) enterLoop(graph, file, block.loop, main);
  else if (block.phis.length > 0) placePhis(file, main);
  file.claimed = 0;
  for (const phi of block.loop?.header.phis.slice(0, 32) ?? []) {
    if (phi.definitionRegister !== NO_REGISTER) file.claimed |= 1 << phi.definitionRegister;
  }
}

/** Keeps the live values where the most frequent edge has them, unless the other edges would mostly have to load them. */
function inherit(file: RegisterFile, liveness: Liveness, main: Edge): void {
  const block = main.to;
  const state = stateAtExit(main.from);
  liveness.focusOnEntry(block);
  for (let rest = state.occupied; rest !== 0; rest = withoutFirst(rest)) {
    const register = firstOf(rest);
    const value = state.values[register] as Virtual;
    if (!liveness.isLive(value)) continue;
    if (block.predecessors.length === 1 || isWorthKeeping(value, register, block)) {
      file.put(value, register, has(state.stored, register));
    } else if (!block.isCold) {
      value.lastWarmEviction = block.start;
    }
  }
}

function isWorthKeeping(value: Virtual, register: Register, block: MachineBlock): boolean {
  let having = 0;
  let lacking = 0;
  for (const { from, frequency } of block.predecessors) {
    if (from.index >= block.index) continue;
    const state = stateAtExit(from);
    if (state.values[register] === value || registerIn(state, value) !== NO_REGISTER) having += frequency;
    else lacking += frequency;
  }
  const isUsedInLoop = block.loop !== undefined && value.lastRead > block.loop.header.start;
  return isUsedInLoop ? lacking <= having : lacking <= having / 4;
}

function definePhi(file: RegisterFile, phi: Virtual, register: Register): void {
  if (register === NO_REGISTER) slotOf(phi);
  else file.define(phi, register);
}

/** Phis take first the registers that spare the main edge a move, then any that are free or hold idler values. */
function placePhis(file: RegisterFile, main: Edge): void {
  const { phis } = main.to;
  const state = stateAtExit(main.from);
  for (let index = 0; index < phis.length; index++) {
    const phi = phis[index];
    const incoming = registerIn(state, main.inputs[index]);
    const hint = hintFor(phi);
    const isCarriedRound = main.to.loop !== undefined && has(file.free & file.claimed, hint);
    if (isCarriedRound) file.define(phi, hint);
    else if (has(file.free, incoming)) file.define(phi, incoming);
  }
  for (const phi of phis) {
    if (phi.register !== NO_REGISTER) continue;
    if ((file.free & phi.bank) === 0) {
      const victim = file.victimAmong(phi.bank);
      const isIdler = victim !== undefined && file.distanceToUse(victim) > file.distanceToUse(phi);
      if (isIdler && victim.start !== phi.start) file.release(victim);
    }
    definePhi(file, phi, file.bestOf(file.free & phi.bank, hintFor(phi)));
  }
}

/** The phis of a loop and the outside values that it reads, those that it uses most first. */
function surveyLoop({ blocks }: Graph, loop: MachineLoop): Virtual[] {
  const { header, last } = loop;
  const used = header.phis.slice();
  for (const phi of used) phi.weight = header.frequency;
  let frequency = 0;
  const count = (value: Virtual): void => {
    if (value.start > header.start || frequency === 0) return;
    if (value.weight === 0) used.push(value);
    value.weight += value.recipe === undefined ? frequency : frequency / 2;
  };
  for (let index = header.index; index <= last.index && blocks[index].start < header.start + SURVEY_LIMIT; index++) {
    const block = blocks[index];
    if (isRareIn(loop, block)) continue;
    frequency = block.frequency;
    for (const { tied, a, b, constraints, op } of block.steps) {
      // A constant that is only copied is as cheaply made again.
      if (tied !== undefined && tied.recipe?.kind !== "immediate") count(tied);
      forEachIn(a, count);
      forEachIn(b, count);
      if (constraints === undefined || op === "check") continue;
      for (const { value } of constraints.inputs) if (value.recipe === undefined) count(value);
    }
  }
  return used.sort((first, second) => second.weight - first.weight);
}

/** Gives the loop's busiest values registers that its calls leave alone. Idle values keep what is left. */
function enterLoop(graph: Graph, file: RegisterFile, loop: MachineLoop, main: Edge): void {
  const { header } = loop;
  const state = stateAtExit(main.from);
  const used = surveyLoop(graph, loop);
  const affordable = file.usable & (header.isCold ? file.paidFor : -1);
  const safe = affordable & ~loop.clobbers;
  for (let index = 0; index < header.phis.length; index++) {
    const incoming = registerIn(state, main.inputs[index]);
    header.phis[index].hint = has(file.free, incoming) ? incoming : NO_REGISTER;
  }
  let hinted = 0;
  for (const phi of header.phis) if (phi.hint !== NO_REGISTER) hinted |= 1 << phi.hint;

  let taken = 0;
  for (const value of used) {
    const isPhi = value.start === header.start;
    const left = affordable & value.bank & ~taken;
    let allowed = left & safe;
    if (value.recipe !== undefined && (loop.clobbers & SSE) !== 0) allowed &= file.paidFor & ~CALLEE_SAVED;
    if (isPhi && allowed === 0) allowed = left;
    if (countOf(left) <= LEFT_FOR_TEMPORARIES) allowed = 0;
    if (!isPhi && value.register === NO_REGISTER && value.weight < header.frequency * MIN_USES_PER_TRIP) allowed = 0;
    const register = has(allowed, value.register) ? value.register : takeOver(file, value, allowed, hinted);
    if (isPhi) definePhi(file, value, register);
    else if (register === NO_REGISTER) continue;
    else if (value.register !== NO_REGISTER) file.relocate(value, register);
    else file.put(value, register, true);
    if (register !== NO_REGISTER) taken |= 1 << register;
  }
  for (const value of used) value.weight = 0;

  for (let rest = file.occupied & ~taken & ~safe; rest !== 0; rest = withoutFirst(rest)) {
    const value = file.at(firstOf(rest));
    const refuge = firstOf(file.free & safe & file.paidFor & value.bank);
    if (refuge !== NO_REGISTER && value.recipe === undefined) file.relocate(value, refuge);
    else drop(file, value);
  }
}

/** A free register among those allowed, or else the one whose value the loop uses least. */
function takeOver(file: RegisterFile, value: Virtual, allowed: RegisterSet, hinted: RegisterSet): Register {
  const free = allowed & file.free;
  if (value.recipe === undefined && has(free, value.hint) && value.definitionIndex < 0) return value.hint;
  if (free !== 0 || allowed === 0) return file.bestOf(free & ~hinted || free, NO_REGISTER);
  let register = firstOf(allowed);
  for (let rest = allowed; rest !== 0; rest = withoutFirst(rest)) {
    if (file.at(firstOf(rest)).weight < file.at(register).weight) register = firstOf(rest);
  }
  drop(file, file.at(register));
  return register;
}

function drop(file: RegisterFile, value: Virtual): void {
  if (!file.block.isCold) value.lastWarmEviction = file.position;
  file.release(value);
}

function countOf(registers: RegisterSet): number {
  let count = 0;
  for (let rest = registers & (GENERAL | SSE); rest !== 0; rest = withoutFirst(rest)) count++;
  return count;
}

/**
 * Once a loop is done, moves the spills of outside values in front of it. One that the loop pushed aside and never
 * read is taken out of its registers altogether, so that no back edge loads it again.
 */
export function leaveLoop({ blocks }: Graph, { header, last }: MachineLoop): void {
  const entry = stateAtEntry(header);
  for (let rest = entry.occupied; rest !== 0; rest = withoutFirst(rest)) {
    const register = firstOf(rest);
    const value = entry.values[register] as Virtual;
    if (value.start === header.start || value.lastWarmEviction <= header.start) continue;
    const isIdle = value.lastRead < header.start;
    const revise = (state: RegisterState): void => {
      const held = registerIn(state, value);
      if (held === NO_REGISTER) return;
      state.stored |= 1 << held;
      if (!isIdle) return;
      state.values[held] = undefined;
      state.occupied &= ~(1 << held);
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
}
