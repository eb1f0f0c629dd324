/** The few facts about a processor that object files depend on. Each back end has one such record. */
import type { Unwinding } from "../dwarf/frame-effects.js";
import type { Instruction } from "../instruction.js";
import type { DataRelocations } from "./relocation.js";

export interface Architecture {
  /** The ELF header's `e_machine`. */
  readonly elfMachine: number;
  /** The largest page that a kernel for it may use. Segments lie this far apart in memory. */
  readonly pageSize: number;
  /** Every instruction starts at a multiple of this. */
  readonly codeAlignment: number;
  readonly relocations: DataRelocations;
  readonly unwinding: Unwinding;
  /** Whether the instruction leaves the address of the next one as a return address. */
  isCall(instruction: Instruction): boolean;
  /** Whether it is a jump without a condition. */
  isJump(instruction: Instruction): boolean;
}
