/** What ARM64 supplies to the shared back end. */

import type { InstructionSet } from "../machine/instruction-set.js";
import { legaliseAddresses } from "./finish/addresses.js";
import { relaxBranches } from "./finish/branches.js";
import { combineNeighbours } from "./finish/peephole.js";
import { shapeFrame } from "./frame.js";
import type { Op } from "./instruction.js";
import { JUMPS } from "./jumps.js";
import { MOVES } from "./moves.js";
import { AAPCS64 } from "./registers.js";
import { SELECTOR } from "./select/index.js";
import { ALLOCATION, type StepOp } from "./steps.js";

export const ARM64_INSTRUCTIONS: InstructionSet<Op, StepOp> = {
  convention: AAPCS64,
  selector: SELECTOR,
  allocation: ALLOCATION,
  moves: MOVES,
  jumps: JUMPS,
  alignsHotCode: false,
  shapeFrame,
  finish(out) {
    legaliseAddresses(out);
    combineNeighbours(out);
    relaxBranches(out);
  },
};
