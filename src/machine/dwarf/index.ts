/** The sections that describe a program to debuggers and unwinders. The ELF writer and the assembly printers share them. */

import type { MachineProgram } from "../instruction.js";
import type { Architecture } from "../object/architecture.js";
import type { Section } from "../object/section.js";
import type { CodeOffsets } from "../object/text.js";
import { writeUnwindTables } from "./eh-frame.js";
import { writeDebugInfo } from "./info.js";

export interface DwarfOptions {
  /** Adds unwind tables. A debug build always has them. */
  readonly unwind?: boolean;
  /** The folder in which the relative paths of sources start, for a debugger. */
  readonly folder?: string;
}

/** `isLinked` says that no linker follows, which would index the unwind tables. */
export function dwarfSections(
  program: MachineProgram,
  offsets: CodeOffsets,
  architecture: Architecture,
  { unwind, folder = ".", isLinked }: DwarfOptions & { readonly isLinked?: boolean },
): Section[] {
  const { debug, functions } = program;
  if (functions.length === 0 || (!unwind && debug === undefined)) return [];
  const { frames, index } = writeUnwindTables(program, offsets, architecture);
  return [
    ...(isLinked ? [index, frames] : [frames]),
    ...(debug === undefined ? [] : writeDebugInfo(program, debug, offsets, architecture, folder)),
  ];
}
