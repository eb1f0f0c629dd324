/** Jumps: plain, conditional and through a table. `finish/` shortens some, and lengthens those that do not reach. */

import { type Emitter, immediate, memoryAt } from "../machine/code.js";
import type { Size } from "../machine/instruction.js";
import type { Jumps } from "../machine/instruction-set.js";
import { NO_REGISTERS, type Register } from "../machine/registers.js";
import { EQUAL, GREATER_OR_EQUAL, HIGHER } from "./conditions.js";
import { arithmeticBits } from "./immediates.js";
import type { Op } from "./instruction.js";
import { addConstant, loadConstant } from "./moves.js";
import { SCRATCH, SECOND_SCRATCH } from "./registers.js";

export const JUMPS: Jumps<Op> = {
  jump: (out, target) => out.emit("b", 8, target),
  jumpIf: (out, condition, target) => out.emitIf(condition, "bcc", target),
  trap: (out) => out.emit("udf", 0),
  switchClobbers: NO_REGISTERS,

  jumpOnSubject(out, { subject, size }, relation, value, target) {
    compareWithConstant(out, size, subject, immediate(value).value);
    out.emitIf(relation === "equal" ? EQUAL : GREATER_OR_EQUAL, "bcc", target);
  },

  /** The table follows the jump, where `adr` always reaches it. */
  jumpByTable(out, { subject, size, otherwise }, low, targets) {
    const table = out.newLabel();
    const index = low === 0n ? subject : SECOND_SCRATCH;
    if (low !== 0n) addConstant(out, size, index, subject, Number(-low));
    if (otherwise !== undefined) {
      compareWithConstant(out, size, index, targets.length - 1);
      out.emitIf(HIGHER, "bcc", otherwise);
    }
    out.emit("adr", 8, SCRATCH, table);
    out.emit("ldrs", 4, SECOND_SCRATCH, memoryAt(SCRATCH, 0, index, 4, "unsignedIndex"));
    out.emit("add", 8, SCRATCH, SCRATCH, SECOND_SCRATCH);
    out.emit("br", 8, SCRATCH);
    out.defineTable(table, targets);
  },
};

function compareWithConstant(out: Emitter<Op>, size: Size, register: Register, value: number | bigint): void {
  if (arithmeticBits(value) !== undefined) {
    out.emit("cmp", size, register, immediate(value));
  } else if (arithmeticBits(-value) !== undefined) {
    out.emit("cmn", size, register, immediate(-value));
  } else {
    loadConstant(out, SCRATCH, value, size);
    out.emit("cmp", size, register, SCRATCH);
  }
}
