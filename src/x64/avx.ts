/**
 * At level 3, all instructions on SSE registers take AVX's encoding, since many processors are slow to switch between the
 * two. Selection and moves name them as SSE does.
 */
import { type Emitter, instruction } from "../machine/code.js";
import type { Operand } from "../machine/instruction.js";
import type { AllocationRules } from "../machine/instruction-set.js";
import { ALLOCATION, TWO_ADDRESS } from "./allocation.js";
import type { Instruction, Mnemonic } from "./instruction.js";
import { isSse, SSE } from "./sse.js";
import type { StepOp } from "./steps.js";

export const AVX_ALLOCATION: AllocationRules<Mnemonic, StepOp> = {
  ...ALLOCATION,
  acceptsMemory(step, value) {
    const isUnaligned = isSse(step.op) && SSE[step.op].unalignedShapes.length > 0 && value.size >= 16;
    return isUnaligned ? value === step.a : ALLOCATION.acceptsMemory?.(step, value) === true;
  },
  twoAddress: {
    commute: TWO_ADDRESS.commute,
    hasThreeAddressForm: (step, a) => isSse(step.op) || TWO_ADDRESS.hasThreeAddressForm(step, a),
    emitThreeAddressForm(out, step, to, tied, a) {
      if (isSse(step.op)) out.emit(`v${step.op}`, step.size, to, tied, a, step.b as Operand | undefined);
      else TWO_ADDRESS.emitThreeAddressForm(out, step, to, tied, a);
    },
  },
};

export function encodeAsAvx(out: Emitter<Mnemonic>): void {
  for (const each of out.code) {
    if (!isSse(each.op)) continue;
    if (SSE[each.op].isTied) [each.b, each.c, each.d] = [each.a, each.b, each.c];
    each.op = `v${each.op}`;
  }
  if (!out.code.some(({ size }) => size === 32)) return;
  // C may use SSE's encoding, which is slow while the upper half of any register is in use.
  out.code = out.code.flatMap((each) =>
    leavesFunction(each) ? [{ ...instruction<Mnemonic>("vzeroupper", 0), origin: each.origin }, each] : each,
  );
}

function leavesFunction({ op, a }: Instruction): boolean {
  return op === "call" || op === "ret" || (op === "jmp" && typeof a === "object" && a.kind === "function");
}
