/** Parallel moves: many moves between registers, memory and constants that act as one. */
import { WORD } from "../code.js";
import type { Graph } from "../graph.js";
import type { Memory } from "../instruction.js";
import {
  add,
  addAll,
  bankOf,
  difference,
  FLOAT,
  firstOf,
  GENERAL,
  NO_REGISTER,
  overlap,
  type Register,
  type RegisterSet,
  setOf,
} from "../registers.js";
import type { Location, Width } from "../steps.js";

export type Place = Register | Memory;

export interface Move {
  readonly to: Place;
  from: Location;
  readonly size: Width;
}

/** Emits moves that act as if all read before any writes. Their destinations differ. The registers `kept` survive. */
export function emitParallelMove(graph: Graph, moves: readonly Move[], kept: RegisterSet, keepsFlags: boolean): void {
  const { machine, emitter } = graph;
  const sources = setOf();
  const targets = setOf();
  let isInRegisters = true;
  for (const { to, from } of moves) {
    if (typeof from === "number") add(sources, from);
    if (typeof to === "number") add(targets, to);
    else isInRegisters = false;
  }
  if (isInRegisters && (moves.length === 1 || !overlap(sources, targets))) {
    for (const { to, from, size } of moves) machine.moves.load(emitter, to as Register, from, size, keepsFlags);
  } else {
    const busy = sources;
    addAll(busy, targets);
    addAll(busy, kept);
    new ParallelMove(graph, difference(machine.convention.callerSaved, busy), keepsFlags).emit(moves);
  }
}

class ParallelMove {
  constructor(
    readonly graph: Graph,
    private spare: RegisterSet,
    readonly keepsFlags: boolean,
  ) {}

  /** A move is done once no other still has to read its destination. That leaves only plain cycles. */
  emit(moves: readonly Move[]): void {
    const readers = new Map<Location, number>();
    const pending = new Map<Location, Move>();
    for (const move of moves) {
      readers.set(move.from, (readers.get(move.from) ?? 0) + 1);
      pending.set(move.to, move);
    }
    const unwind = (first: Move): void => {
      for (let move: Move | undefined = first; move !== undefined; ) {
        this.#move(move.to, move.from, move.size);
        pending.delete(move.to);
        const left: number = (readers.get(move.from) ?? 0) - 1;
        readers.set(move.from, left);
        move = left === 0 ? pending.get(move.from) : undefined;
      }
    };
    for (const move of moves) if (pending.has(move.to) && !readers.get(move.to)) unwind(move);
    for (const move of moves) {
      if (!pending.has(move.to)) continue;
      const { spare } = this;
      const next = pending.get(move.from);
      move.from = this.#park(move);
      if (next !== undefined) unwind(next);
      this.spare = spare;
    }
  }

  /** Copies the source of a move out of its cycle. */
  #park({ to, from, size }: Move): Place {
    const isFloat = size > WORD || [to, from].some((end) => typeof end === "number" && bankOf(end) === FLOAT);
    const bank = isFloat ? FLOAT : GENERAL;
    const register = firstOf(this.spare[bank], bank);
    const place = register === NO_REGISTER ? this.graph.frame.scratch(0) : register;
    if (register !== NO_REGISTER) this.spare = difference(this.spare, setOf(register));
    this.#move(place, from, size);
    return place;
  }

  #move(to: Place, from: Location, size: Width): void {
    const { graph } = this;
    const { emitter: out, machine, frame } = graph;
    const { moves, convention } = machine;
    if (typeof to === "number") {
      moves.load(out, to, from, size, this.keepsFlags);
    } else if (typeof from === "number") {
      graph.store(to, from, size);
    } else if (!graph.storeConstant(to, from, size)) {
      const bank = size > WORD ? FLOAT : GENERAL;
      const borrowed = this.spare[bank] === 0 ? frame.scratch(1) : undefined;
      const through = firstOf(this.spare[bank] || convention.callerSaved[bank], bank);
      const whole = size > WORD ? size : 8;
      if (borrowed !== undefined) graph.store(borrowed, through, whole);
      moves.load(out, through, from, size, this.keepsFlags);
      graph.store(to, through, size);
      if (borrowed !== undefined) moves.load(out, through, borrowed, whole, this.keepsFlags);
    }
  }
}
