/** Which section each datum goes to, and in what order. Object files and assembly texts both follow it. */
import type { Data } from "../../ir/ir.js";
import type { MachineProgram } from "../instruction.js";
import { DESTRUCTOR_SECTION, INITIALISER_SECTION } from "./section.js";

export const DATA_SECTIONS = [
  ".rodata",
  INITIALISER_SECTION,
  DESTRUCTOR_SECTION,
  ".data.rel.ro",
  ".data",
  ".bss",
] as const;

export type DataSectionName = (typeof DATA_SECTIONS)[number];

/** The most aligned come first, which leaves the least padding. The call table is not among them. */
export function dataIn(program: MachineProgram, name: DataSectionName): Data[] {
  return program.data
    .filter((data) => data !== program.callTable && sectionOf(data, program) === name)
    .sort((a, b) => b.align - a.align);
}

function sectionOf(data: Data, program: MachineProgram): DataSectionName {
  const { isWritable, parts } = data;
  if (data === program.initialiser) return INITIALISER_SECTION;
  if (data === program.destructor) return DESTRUCTOR_SECTION;
  if (isWritable) return parts.every((part) => part.kind === "zeros") ? ".bss" : ".data";
  // In a position-independent program it is the loader that writes addresses, before it protects them.
  const isWrittenByLoader = program.entry === undefined && parts.some((part) => part.kind === "address");
  return isWrittenByLoader ? ".data.rel.ro" : ".rodata";
}
