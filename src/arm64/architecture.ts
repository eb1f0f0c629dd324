/** What object files need to know of ARM64. The numbers are those of ELF for the Arm 64-bit Architecture. */

import type { Architecture } from "../machine/object/architecture.js";
import { dataRelocations } from "../machine/object/relocation.js";
import { INSTRUCTION_BYTES } from "./instruction.js";
import { UNWINDING } from "./unwind.js";

export const ARM64: Architecture = {
  elfMachine: 183,
  pageSize: 0x10000,
  codeAlignment: INSTRUCTION_BYTES,
  relocations: dataRelocations({ absolute64: 257, absolute32: 258, relative32: 261 }),
  unwinding: UNWINDING,
  isCall: ({ op }) => op === "call",
  isJump: ({ op }) => op === "b" || op === "br",
};
