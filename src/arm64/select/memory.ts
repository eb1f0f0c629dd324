/** Selects loads, stores and operations on runs of bytes. */

import { CELL_SIZE } from "../../ir/builder.js";
import type { Value, ValueOf } from "../../ir/ir.js";
import type { Size } from "../../machine/instruction.js";
import { setOf } from "../../machine/registers.js";
import { inRegisters } from "../../machine/select/calls.js";
import { storedValue, unrolledLength } from "../../machine/select/patterns.js";
import type { Virtual } from "../../machine/steps.js";
import { ZERO } from "../immediates.js";
import { BYTE_RUN_REGISTERS, type Selection } from "../steps.js";
import { accessed, isZero } from "./operands.js";

/** Up to this length, plain moves are no longer than the loop. */
const MAX_UNROLLED_BYTES = 192;
const CHUNKS = [16, 8, 4, 2, 1] as const;

function sizeOfAccess(access: ValueOf<"load"> | ValueOf<"store">): Size {
  return CELL_SIZE[access.aux.cell] as Size;
}

/** `isSigned` also extends an `i32` to 64 bits. */
export function selectLoad(
  selection: Selection,
  load: ValueOf<"load">,
  result: Virtual,
  isSigned = load.aux.cell === "i8" || load.aux.cell === "i16",
): void {
  const size = sizeOfAccess(load);
  selection.compute(isSigned ? "ldrs" : "ldr", size, result, accessed(selection, load.args[0], load.aux.offset, size));
}

export function selectStore(selection: Selection, store: ValueOf<"store">): void {
  const size = sizeOfAccess(store);
  const stored = storedValue(selection, store, size);
  selection.emit(
    "str",
    size,
    isZero(stored) ? ZERO : selection.register(stored),
    accessed(selection, store.args[0], store.aux.offset, size),
  );
}

export function selectByteRun(selection: Selection, value: Value): void {
  const copies = value.op === "copyBytes";
  const length = unrolledLength(value, MAX_UNROLLED_BYTES);
  if (length !== undefined) {
    unrollByteRun(selection, value.args[0], copies ? value.args[1] : undefined, length);
    return;
  }
  selection.emit(copies ? "copyBytes" : "fillBytes", 0);
  selection.constrain(inRegisters(selection, value.args, BYTE_RUN_REGISTERS), setOf(...BYTE_RUN_REGISTERS));
}

/** Copies from the lowest address up, or without a source stores zeros. It goes by twos, which can then be paired. */
function unrollByteRun(selection: Selection, to: Value, from: Value | undefined, length: number): void {
  let offset = 0;
  for (const chunk of from === undefined ? CHUNKS.slice(1) : CHUNKS) {
    while (offset + chunk <= length) {
      const offsets = offset + 2 * chunk <= length ? [offset, offset + chunk] : [offset];
      const sources = offsets.map((at) =>
        from === undefined
          ? ZERO
          : selection.compute(
              "ldr",
              chunk,
              selection.temporary(chunk === 16 ? "v128" : "i64"),
              accessed(selection, from, at, chunk),
            ),
      );
      for (const [index, at] of offsets.entries())
        selection.emit("str", chunk, sources[index], accessed(selection, to, at, chunk));
      offset += offsets.length * chunk;
    }
  }
}
