/** What a back end tells of its instructions, so that unwind tables can be derived. Registers go by DWARF's numbers. */
import type { Instruction, Label } from "../instruction.js";

export type Effect =
  /** Lowers the stack pointer, or raises it if `bytes` is negative. */
  | { readonly kind: "grow"; readonly bytes: number }
  /** Rounds the stack pointer down. The caller's was a multiple of `alignment`. */
  | { readonly kind: "align"; readonly alignment: number }
  /** Moves to another stack, from which no way leads back. */
  | { readonly kind: "switchStack" }
  /** Stores or loads a register that the caller relies on, at `offset` from the stack pointer. */
  | { readonly kind: "store" | "load"; readonly register: number; readonly offset: number }
  /** Changes such a register in any other way. */
  | { readonly kind: "overwrite"; readonly register: number }
  /** Sets the counter of a loop that grows the stack by `stride` bytes, `count` times. */
  | { readonly kind: "startProbing"; readonly counter: number; readonly count: number; readonly stride: number }
  /** Takes one from that counter. The next branch is the loop's, and falls through at zero. */
  | { readonly kind: "countProbe" }
  /** May go on at the label. To take the address of a jump table counts as that. */
  | { readonly kind: "branch"; readonly target: Label }
  /** Does not go on to the next instruction. */
  | { readonly kind: "stop" };

export interface Unwinding {
  readonly stackPointer: number;
  /** In a module with tasks, it holds the address of the task data. */
  readonly taskData: number;
  /** The link register, or the column that stands for the return address. */
  readonly returnAddress: number;
  /** Whether a call leaves the return address on the stack rather than in a register. */
  readonly pushesReturnAddress: boolean;
  /** The effects of `code[index]`, in their order. It is not asked about directives. */
  effectsOf(code: readonly Instruction[], index: number): readonly Effect[];
}
