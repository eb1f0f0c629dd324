/**
 * The table from which a panic in a debug build names its callers; std/runtime/backtrace.ul reads it. It holds no
 * address, so it needs no work at load time. In 32-bit words:
 *
 *     the number of calls
 *     for each call, by rising address: where it returns to, less the address of this word
 *                                       the offset of its description from the end of the calls
 *     the descriptions, each ended by a NUL; an empty one marks a call that is not shown
 */
import { type DebugInfo, type InlinedCall, inlinedCallAt, isRuntime } from "../../ir/debug.js";
import type { Func } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";
import type { MachineProgram } from "../instruction.js";
import type { Architecture } from "./architecture.js";
import { ByteWriter } from "./bytes.js";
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
      const description = describe(symbol, instruction.origin, program.debug);
      out.addToInt32(count, 1);
      out.refer(architecture.relocations.relative32, symbol, offsets[index][at + 1] - offsets[index][0]);
      out.int32(description === "" ? 0 : descriptions.length);
      if (description !== "") descriptions.text(description);
    });
  });
  out.append(descriptions.contents);
}

/** Within inlined code, one call stands for several. The runtime puts "at" before the first. */
function describe(caller: Func, origin: Span | undefined, debug: DebugInfo | undefined): string {
  const calls: string[] = [];
  for (let site = origin; site !== undefined; ) {
    const inlined: InlinedCall | undefined = debug && inlinedCallAt(site, debug);
    const func = inlined?.callee ?? caller;
    // The calls that start the modules, and the runtime's own that lead up to a panic, would only be noise.
    if (site.end > site.start && !isRuntime(func)) {
      const { line, column } = site.file.positionAt(site.start);
      calls.push(`${func.name} (${site.file.path}:${line}:${column})`);
    }
    site = inlined?.site;
  }
  return calls.join("\n    at ");
}
