/** Jumps: plain, conditional and through a table. */

import { type Emitter, fitsInt32, immediate, memoryAt } from "../machine/code.js";
import type { Condition, Label } from "../machine/instruction.js";
import type { Jumps } from "../machine/instruction-set.js";
import { setOf } from "../machine/registers.js";
import { ABOVE, EQUAL, FLOAT_EQUAL, FLOAT_NOT_EQUAL, GREATER_OR_EQUAL, NOT_EQUAL, PARITY } from "./conditions.js";
import { type Mnemonic, R10, R11 } from "./instruction.js";

export function jumpIf(out: Emitter<Mnemonic>, condition: Condition, target: Label): void {
  if (condition === FLOAT_NOT_EQUAL) {
    jumpIf(out, NOT_EQUAL, target);
    jumpIf(out, PARITY, target);
  } else if (condition === FLOAT_EQUAL) {
    const unordered = out.newLabel();
    jumpIf(out, PARITY, unordered);
    jumpIf(out, EQUAL, target);
    out.define(unordered);
  } else {
    out.emitIf(condition, "jcc", target);
  }
}

export const JUMPS: Jumps<Mnemonic> = {
  jump: (out, target) => out.emit("jmp", 8, target),
  jumpIf,
  trap: (out) => out.emit("ud2", 0),
  switchClobbers: setOf(R10, R11),

  jumpOnSubject(out, { subject, size }, relation, value, target) {
    if (value === 0n) {
      out.emit("test", size, subject, subject);
    } else if (fitsInt32(Number(value))) {
      out.emit("cmp", size, subject, immediate(value));
    } else {
      out.emit("mov", 8, R10, immediate(value));
      out.emit("cmp", 8, subject, R10);
    }
    jumpIf(out, relation === "equal" ? EQUAL : GREATER_OR_EQUAL, target);
  },

  jumpByTable(out, { subject, size, otherwise, tail }, low, targets) {
    const table = out.newLabel();
    if (low === 0n) out.emit("mov", size, R10, subject);
    else out.emit("lea", size, R10, memoryAt(subject, Number(-low)));
    if (otherwise !== undefined) {
      out.emit("cmp", size, R10, immediate(targets.length - 1));
      jumpIf(out, ABOVE, otherwise);
    }
    out.emit("lea", 8, R11, table);
    out.emit("movsxd", 8, R10, memoryAt(R11, 0, R10, 4));
    out.emit("add", 8, R10, R11);
    out.emit("jmp", 8, R10);
    out.divert(tail, () => out.defineTable(table, targets));
  },
};
