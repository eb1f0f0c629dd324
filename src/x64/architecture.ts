/** What object files need to know of x86-64. The numbers are those of the System V ABI's AMD64 supplement. */
import type { Architecture } from "../machine/object/architecture.js";
import { dataRelocations, type RelocationType } from "../machine/object/relocation.js";
import { UNWINDING } from "./unwind.js";

const relocations = dataRelocations({ absolute64: 1, relative32: 2, absolute32: 10 });

/** The distance to the linker's stub for an external function, in the procedure linkage table. */
export const PLT32: RelocationType = { ...relocations.relative32, elfType: 4 };
/** The distance to the slot that holds an external function's address, in the global offset table. */
export const GOTPCREL: RelocationType = { ...relocations.relative32, elfType: 9 };

export const X64: Architecture = {
  elfMachine: 62,
  pageSize: 0x1000,
  codeAlignment: 1,
  relocations,
  unwinding: UNWINDING,
  isCall: ({ op }) => op === "call",
  isJump: ({ op }) => op === "jmp",
};
