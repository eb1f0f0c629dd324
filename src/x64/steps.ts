/** The steps that selection makes for x86-64. */

import type * as machine from "../machine/select/selection.js";
import type { Mnemonic } from "./instruction.js";

export type StepOp =
  | Mnemonic
  /** `idiv` by `a`, which may be -1. */
  | "guardedDivide"
  /** `cmovcc` for floats. */
  | "floatMoveIf";

export type Selection = machine.Selection<StepOp>;
