/**
 * The table from which a panic in a debug build names its callers; std/runtime/backtrace.ul reads it. It holds no
 * address, so it needs no work at load time. In 32-bit words:
 *
 *     the number of calls
 *     for each call, by rising address: where it returns to, less the address of this word
 *                                       the offset of its description from the end of the calls
 *     the descriptions, each ended by a NUL; an empty one marks a call that is not shown
 */
import { isRuntime } from "../../ir/debug.js";
import type { Func } from "../../ir/ir.js";
import type { Instruction, MachineProgram } from "../instruction.js";
import { ByteWriter } from "./bytes.js";

export const CALL_TABLE_ALIGNMENT = 4;

export interface CallDescriptions {
  /** One for each `call` instruction of the program, in order. */
  readonly offsets: readonly number[];
  readonly texts: Uint8Array;
}

export function describeCalls(program: MachineProgram): CallDescriptions {
  const offsets: number[] = [];
  const texts = new ByteWriter();
  texts.text("");
  for (const { symbol, code } of program.functions) {
    for (const instruction of code) {
      if (instruction.op !== "call") continue;
      const description = describe(symbol, instruction);
      offsets.push(description === undefined ? 0 : texts.length);
      if (description !== undefined) texts.text(description);
    }
  }
  return { offsets, texts: texts.contents };
}

/** The calls that start the modules, and the runtime's own that lead up to a panic, would only be noise. */
function describe(caller: Func, { origin }: Instruction): string | undefined {
  if (origin === undefined || origin.start === origin.end || isRuntime(caller)) return undefined;
  const { line, column } = origin.file.positionAt(origin.start);
  return `${caller.name} (${origin.file.path}:${line}:${column})`;
}
