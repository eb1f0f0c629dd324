/** What x86-64 supplies to the shared back end. */

import type { InstructionSet } from "../machine/instruction-set.js";
import { hasLevel, type Target } from "../target.js";
import { ALLOCATION } from "./allocation.js";
import { AVX_ALLOCATION, encodeAsAvx } from "./avx.js";
import { SYSTEM_V } from "./convention.js";
import { shapeFrame } from "./frame.js";
import type { Mnemonic } from "./instruction.js";
import { JUMPS } from "./jumps.js";
import { MOVES } from "./moves.js";
import { processorCheck } from "./processor-check.js";
import { SELECTOR } from "./select/index.js";
import type { StepOp } from "./steps.js";

const BASELINE: InstructionSet<Mnemonic, StepOp> = {
  convention: SYSTEM_V,
  selector: SELECTOR,
  allocation: ALLOCATION,
  moves: MOVES,
  jumps: JUMPS,
  alignsHotCode: true,
  shapeFrame,
};

export function x64Instructions(target: Target): InstructionSet<Mnemonic, StepOp> {
  if (!hasLevel(target, "x86-64-v2")) return BASELINE;
  const checked = { ...BASELINE, processorCheck: () => processorCheck(target) };
  return hasLevel(target, "x86-64-v3") ? { ...checked, allocation: AVX_ALLOCATION, finish: encodeAsAvx } : checked;
}
