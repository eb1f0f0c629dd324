/** Gives each edge the moves that turn the registers at the end of one block into those at the start of the next. */
import type { Edge, Graph, MachineBlock } from "../graph.js";
import {
  add,
  addAll,
  BANKS,
  contains,
  FLOAT,
  firstOf,
  GENERAL,
  has,
  type MutableRegisterSet,
  NO_REGISTER,
  setOf,
  withoutFirst,
} from "../registers.js";
import type { Virtual } from "../steps.js";
import type { Liveness } from "./liveness.js";
import { emitParallelMove, type Move, type Place } from "./moves.js";
import { noteEviction } from "./register-file.js";
import { isStoredAtExit, registerIn, stateAtEntry, stateAtExit, valueIn } from "./states.js";

/** Moves go in front of a branch only if their edge is taken this often. */
const MIN_ODDS_TO_HOIST = 0.3;
const MAX_HOISTED_MOVES = 4;

interface Crossing {
  readonly moves: Move[];
  /** The registers whose values matter on the edge. */
  readonly needed: MutableRegisterSet;
  hasStores: boolean;
}

export function resolveEdges(graph: Graph, liveness: Liveness): void {
  for (const block of graph.blocks) {
    const { successors } = block;
    if (successors.length === 1 || successors.some(({ to }) => !isPlainSuccessor(to))) {
      const crossings = successors.map((edge) => planCrossing(graph, edge, liveness));
      const hoisted = block.exit.kind === "branch" ? chooseHoisted(block, crossings) : -1;
      graph.emitter.origin = block.origin;
      for (let index = 0; index < successors.length; index++) {
        const { moves } = crossings[index];
        if (moves.length === 0) continue;
        const edge = successors[index];
        graph.emitter.code = index === hoisted ? block.code : edge.code;
        const after = stateAtEntry(edge.to);
        const kept: MutableRegisterSet = [after[GENERAL].occupied, after[FLOAT].occupied];
        if (index === hoisted) addAll(kept, crossings[1 - index].needed);
        emitParallelMove(graph, moves, kept, index === hoisted);
      }
    }
  }
}

/** Such a block starts with the registers as its predecessor left them. */
function isPlainSuccessor(block: MachineBlock): boolean {
  return block.predecessors.length === 1 && block.phis.length === 0;
}

function planCrossing({ frame }: Graph, edge: Edge, liveness: Liveness): Crossing {
  const before = stateAtExit(edge.from);
  const after = stateAtEntry(edge.to);
  const crossing: Crossing = { moves: [], needed: setOf(), hasStores: false };
  const move = (to: Place, value: Virtual): void => {
    const register = registerIn(before, value, typeof to === "number" ? to : NO_REGISTER);
    const from = register === NO_REGISTER ? frame.homeOf(value.slotOwner) : register;
    if (register !== NO_REGISTER) add(crossing.needed, register);
    if (from !== to) crossing.moves.push({ to, from, size: value.size });
  };

  liveness.focusOnEntry(edge.to);
  for (const bank of BANKS) {
    for (let rest = before[bank].occupied & ~before[bank].stored; rest !== 0; rest = withoutFirst(rest)) {
      const register = firstOf(rest, bank);
      const value = valueIn(before, register);
      if (!liveness.isLive(value)) continue;
      const target = registerIn(after, value, register);
      if (target !== NO_REGISTER && !has(after[bank].stored, target)) continue;
      noteEviction(value, { site: edge, index: 0, register });
      add(crossing.needed, register);
      crossing.hasStores = true;
    }
    for (let rest = after[bank].occupied; rest !== 0; rest = withoutFirst(rest)) {
      const register = firstOf(rest, bank);
      const value = valueIn(after, register);
      if (value.start !== edge.to.start) move(register, value);
    }
  }
  for (let index = 0; index < edge.inputs.length; index++) {
    const phi = edge.to.phis[index];
    const input = edge.inputs[index];
    if (phi.definitionRegister !== NO_REGISTER) move(phi.definitionRegister, input);
    else if (input.slotOwner !== phi.slotOwner || !isStoredAtExit(edge.from, input))
      move(frame.slotOf(phi.slotOwner), input);
  }
  return crossing;
}

/** The edge of a branch, if any, whose moves can run before the branch and so spare the edge a jump of its own. */
function chooseHoisted(block: MachineBlock, crossings: readonly Crossing[]): number {
  return block.successors.findIndex(({ to, frequency }, index) => {
    const { moves, hasStores } = crossings[index];
    if (isPlainSuccessor(to) || hasStores || frequency < block.frequency * MIN_ODDS_TO_HOIST) return false;
    const { needed } = crossings[1 - index];
    const isHarmless = (move: Move): boolean => typeof move.to === "number" && !contains(needed, move.to);
    return moves.length > 0 && moves.length <= MAX_HOISTED_MOVES && moves.every(isHarmless);
  });
}
