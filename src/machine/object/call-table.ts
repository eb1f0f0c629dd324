/**
 * The table from which a panic in a debug build names its callers; std/runtime/backtrace.ul reads it. It holds no
 * address, so it needs no work at load time. In 32-bit words:
 *
 *     the number of calls
 *     for each call, by rising address: where it returns to, less the address of this word
 *                                       the offset of its description from the end of the calls
 *     the descriptions, each ended by a NUL; an empty one marks a call that is not shown
 */
import { describeCall } from "../../ir/debug.js";
import { ByteWriter } from "../../source/bytes.js";
import type { MachineProgram } from "../instruction.js";
import type { Architecture } from "./architecture.js";
import type { Section } from "./section.js";
import type { CodeOffsets } from "./text.js";

export const CALL_TABLE_ALIGNMENT = 4;

export function writeCallTable(
  out: Section,
  program: MachineProgram,
  offsets: CodeOffsets,
  architecture: Architecture,
): void {
  const count = out.length;
  out.int32(0);
  const descriptions = new ByteWriter();
  descriptions.text("");
  program.functions.forEach(({ symbol, code }, index) => {
    code.forEach((instruction, at) => {
      if (!architecture.isCall(instruction)) return;
      const description = describeCall(symbol, instruction.origin, program.debug);
      out.addToInt32(count, 1);
      out.refer(architecture.relocations.relative32, symbol, offsets[index][at + 1] - offsets[index][0]);
      out.int32(description === "" ? 0 : descriptions.length);
      if (description !== "") descriptions.text(description);
    });
  });
  out.append(descriptions.contents);
}
