/** Moves between registers, memory and constants, one at a time or many at once. */
import { type Emitter, immediate } from "../code.js";
import { CALLER_SAVED, firstOf, GENERAL, has, type RegisterSet, SSE } from "../convention.js";
import type { Graph } from "../graph.js";
import { type Memory, NO_REGISTER, type Register, XMM0 } from "../instruction.js";
import type { Recipe, Width } from "../steps.js";

export type Place = Register | Memory;
export type Location = Register | Recipe;

export interface Move {
  readonly to: Place;
  from: Location;
  readonly size: Width;
}

/** The flags change only if `keepsFlags` is false. */
export function emitLoad(out: Emitter, to: Register, from: Location, size: Width, keepsFlags: boolean): void {
  if (to === from) return;
  if (typeof from !== "number" && from.kind === "addressOf") {
    out.emit("lea", 8, to, from.memory);
  } else if (to >= XMM0 || size === 16) {
    if (typeof from === "number") out.emit("movaps", 0, to, from);
    else if (from.kind === "memory") out.emit(size === 16 ? "movups" : "movsd", 0, to, from);
    else out.emit("xorps", 0, to, to);
  } else if (typeof from === "number" || from.kind === "memory") {
    out.emit("mov", size, to, from);
  } else if (from.value === 0 && !keepsFlags) {
    out.emit("xor", 4, to, to);
  } else if (from.value >= 0 && from.value < 2 ** 32) {
    out.emit("mov", 4, to, typeof from.value === "number" ? from : immediate(Number(from.value) | 0));
  } else {
    out.emit("mov", size, to, from);
  }
}

export function emitStore(out: Emitter, to: Memory, from: Register, size: Width): void {
  if (from >= XMM0) out.emit(size === 16 ? "movups" : "movsd", 0, to, from);
  else out.emit("mov", 8, to, from);
}

/** Emits moves that act as if all read before any writes. Their destinations differ. The registers `kept` survive. */
export function emitParallelMove(graph: Graph, moves: readonly Move[], kept: RegisterSet, keepsFlags: boolean): void {
  let sources = 0;
  let targets = 0;
  let isInRegisters = true;
  for (const { to, from } of moves) {
    if (typeof from === "number") sources |= 1 << from;
    if (typeof to === "number") targets |= 1 << to;
    else isInRegisters = false;
  }
  if (isInRegisters && (moves.length === 1 || (sources & targets) === 0)) {
    for (const { to, from, size } of moves) emitLoad(graph.emitter, to as Register, from, size, keepsFlags);
  } else {
    new ParallelMove(graph, CALLER_SAVED & ~(kept | sources | targets), keepsFlags).emit(moves);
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
    const bank = size === 16 || [to, from].some((end) => typeof end === "number" && has(SSE, end)) ? SSE : GENERAL;
    const register = firstOf(this.spare & bank);
    const place = register === NO_REGISTER ? this.graph.frame.scratch(0) : register;
    if (register !== NO_REGISTER) this.spare &= ~(1 << register);
    this.#move(place, from, size);
    return place;
  }

  #move(to: Place, from: Location, size: Width): void {
    const out = this.graph.emitter;
    if (typeof to === "number") {
      emitLoad(out, to, from, size, this.keepsFlags);
    } else if (typeof from === "number") {
      emitStore(out, to, from, size);
    } else if (
      from.kind === "immediate" &&
      typeof from.value === "number" &&
      (size === 8 || (size === 4 && from.value >= 0))
    ) {
      out.emit("mov", 8, to, from);
    } else {
      const bank = size === 16 ? SSE : GENERAL;
      const borrowed = (this.spare & bank) === 0 ? this.graph.frame.scratch(1) : undefined;
      const through = firstOf(this.spare & bank || bank);
      const whole = size === 16 ? size : 8;
      if (borrowed !== undefined) emitStore(out, borrowed, through, whole);
      emitLoad(out, through, from, size, this.keepsFlags);
      emitStore(out, to, through, size);
      if (borrowed !== undefined) emitLoad(out, through, borrowed, whole, this.keepsFlags);
    }
  }
}
