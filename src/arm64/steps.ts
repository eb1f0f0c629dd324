/** The steps that selection makes for ARM64, and the loops into which some of them expand. */

import { appendSetUp } from "../machine/allocate/expand.js";
import { type Emitter, immediate, writingBack } from "../machine/code.js";
import type { Memory } from "../machine/instruction.js";
import type { AllocationRules } from "../machine/instruction-set.js";
import type { Register } from "../machine/registers.js";
import type * as machine from "../machine/select/selection.js";
import { EQUAL, HIGHER_OR_SAME, LOWER, NOT_EQUAL } from "./conditions.js";
import { type ExclusiveOp, emitExclusiveLoop } from "./exclusive.js";
import type { Op } from "./instruction.js";
import { SCRATCH, SECOND_SCRATCH } from "./registers.js";

export type StepOp = Op | "copyBytes" | "fillBytes" | ExclusiveOp;

export type Selection = machine.Selection<StepOp>;

/** Where `copyBytes` and `fillBytes` take their operands. The allocator hands these registers out last. */
export const BYTE_RUN_REGISTERS = [13, 14, 15] as const;

export const ALLOCATION: AllocationRules<Op, StepOp> = {
  expand(out, _, step, a, b, c, d) {
    const { op, size, condition } = step;
    appendSetUp(out, step);
    if (op === "copyBytes" || op === "fillBytes") emitByteRun(out, op === "copyBytes");
    else if (op === "exchange" || op === "fetchAdd" || op === "compareExchange") emitExclusiveLoop(out, op, a, b, c, d);
    else out.emit(op, size, a, b, c, d, condition);
  },
};

/** Goes upward by 16 bytes at a time, and then by one. */
function emitByteRun(out: Emitter<Op>, copies: boolean): void {
  const [to, source, length] = BYTE_RUN_REGISTERS;
  const [pairs, rest, bytes, done] = [out.newLabel(), out.newLabel(), out.newLabel(), out.newLabel()];
  const next = (pointer: Register, by: number): Memory => writingBack(pointer, by, "postIndexed");
  if (!copies) {
    out.emit("uxtb", 4, SCRATCH, source);
    out.emit("mov", 8, SECOND_SCRATCH, immediate(0x0101010101010101n));
    out.emit("mul", 8, SCRATCH, SCRATCH, SECOND_SCRATCH);
  }
  out.emit("subs", 8, length, length, immediate(16));
  out.emitIf(LOWER, "bcc", rest);
  out.define(pairs);
  if (copies) out.emit("ldp", 8, SCRATCH, SECOND_SCRATCH, next(source, 16));
  out.emit("stp", 8, SCRATCH, copies ? SECOND_SCRATCH : SCRATCH, next(to, 16));
  out.emit("subs", 8, length, length, immediate(16));
  out.emitIf(HIGHER_OR_SAME, "bcc", pairs);
  out.define(rest);
  out.emit("adds", 8, length, length, immediate(16));
  out.emitIf(EQUAL, "bcc", done);
  out.define(bytes);
  if (copies) out.emit("ldr", 1, SCRATCH, next(source, 1));
  out.emit("str", 1, SCRATCH, next(to, 1));
  out.emit("subs", 8, length, length, immediate(1));
  out.emitIf(NOT_EQUAL, "bcc", bytes);
  out.define(done);
}
