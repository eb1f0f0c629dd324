/**
 * The atomic operations that both read and write. ARMv8.0 has only an exclusive load, and a store that fails if another
 * thread came between the two. So may any other access, which is why each loop is one step and nothing is spilled in it.
 */

import type { Emitter } from "../machine/code.js";
import type { Operand } from "../machine/instruction.js";
import { NOT_EQUAL } from "./conditions.js";
import type { Op } from "./instruction.js";
import { SCRATCH, SECOND_SCRATCH } from "./registers.js";

export type ExclusiveOp = "exchange" | "fetchAdd" | "compareExchange";

/** `result` may share its register with an operand, so it is written last. Only `compareExchange` has `expected`. */
export function emitExclusiveLoop(
  out: Emitter<Op>,
  op: ExclusiveOp,
  result: Operand | undefined,
  word: Operand | undefined,
  value: Operand | undefined,
  expected: Operand | undefined,
): void {
  const [retry, done] = [out.newLabel(), out.newLabel()];
  out.define(retry);
  out.emit("ldaxr", 4, SCRATCH, word);
  if (op === "compareExchange") {
    out.emit("cmp", 4, SCRATCH, expected);
    out.emitIf(NOT_EQUAL, "bcc", done);
  } else if (op === "fetchAdd") {
    out.emit("add", 4, SCRATCH, SCRATCH, value);
  }
  out.emit("stlxr", 4, SECOND_SCRATCH, op === "fetchAdd" ? SCRATCH : value, word);
  out.emit("cbnz", 4, SECOND_SCRATCH, retry);
  if (op === "compareExchange") out.define(done);
  if (op === "fetchAdd") out.emit("sub", 4, result, SCRATCH, value);
  else out.emit("mov", 4, result, SCRATCH);
}
