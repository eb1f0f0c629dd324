/** What x86-64 supplies to the shared back end. */

import type { InstructionSet } from "../machine/instruction-set.js";
import { ALLOCATION } from "./allocation.js";
import { SYSTEM_V } from "./convention.js";
import { shapeFrame } from "./frame.js";
import type { Mnemonic } from "./instruction.js";
import { JUMPS } from "./jumps.js";
import { MOVES } from "./moves.js";
import { SELECTOR } from "./select/index.js";
import type { StepOp } from "./steps.js";

export const X64_INSTRUCTIONS: InstructionSet<Mnemonic, StepOp> = {
  convention: SYSTEM_V,
  selector: SELECTOR,
  allocation: ALLOCATION,
  moves: MOVES,
  jumps: JUMPS,
  alignsHotCode: true,
  shapeFrame,
};
