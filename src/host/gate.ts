/**
 * Tells the main thread whether a Worker is in a call of the system. Node cannot stop one that blocks there, as in reading
 * from a pipe. Once its gate is shut, a Worker neither enters such a call nor comes back from one.
 */
import type { Functions } from "./engine.js";

const OUTSIDE = 0;
const INSIDE = 1;
const SHUT = 2;

export type Gate = Int32Array<SharedArrayBuffer>;

export function newGate(): Gate {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

/** Gives whether the Worker is outside, and so can be stopped. */
export function shut(gate: Gate): boolean {
  return Atomics.exchange(gate, 0, SHUT) === OUTSIDE;
}

export function behind<Table extends Functions>(gate: Gate, functions: Table): Table {
  const pass = (from: number, to: number): void => {
    while (Atomics.compareExchange(gate, 0, from, to) === SHUT) Atomics.wait(gate, 0, SHUT);
  };
  const guarded =
    (call: Functions[string]) =>
    (...args: never[]): unknown => {
      pass(OUTSIDE, INSIDE);
      try {
        return call(...args);
      } finally {
        pass(INSIDE, OUTSIDE);
      }
    };
  return Object.fromEntries(Object.entries(functions).map(([name, call]) => [name, guarded(call)])) as Table;
}
