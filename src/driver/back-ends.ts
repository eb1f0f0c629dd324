/** The back end of each target, and the files that can be made of its machine programs. */
import * as elf from "../elf/index.js";
import type { Module } from "../ir/ir.js";
import { type DwarfOptions, dwarfSections } from "../machine/dwarf/index.js";
import { type GenerateOptions, generateFor } from "../machine/index.js";
import type { MachineProgram } from "../machine/instruction.js";
import type { InstructionSet } from "../machine/instruction-set.js";
import type { Architecture } from "../machine/object/architecture.js";
import { buildImage, type Image } from "../machine/object/image.js";
import type { Text } from "../machine/object/text.js";
import { present } from "../source/invariant.js";
import { DEFAULT_TARGET, type Target, type TargetName } from "../target.js";
import { X64 } from "../x64/architecture.js";
import { encode } from "../x64/encode.js";
import { X64_INSTRUCTIONS } from "../x64/index.js";
import { emitNasm, type NasmOptions, type NasmSink } from "../x64/nasm.js";

interface BackEnd {
  readonly instructions: InstructionSet;
  readonly architecture: Architecture;
  encode(program: MachineProgram): Text;
  emitAssembly(program: MachineProgram, options: NasmOptions, sink: NasmSink): void;
}

const BACK_ENDS: Readonly<Partial<Record<TargetName, BackEnd>>> = {
  "x64-linux": { instructions: X64_INSTRUCTIONS, architecture: X64, encode, emitAssembly: emitNasm },
};

function backEndOf(target: Target): BackEnd {
  return present(BACK_ENDS[target.name], `a back end for ${target.name}`);
}

export function generate(module: Module, options: GenerateOptions = {}): MachineProgram {
  return generateFor(backEndOf(module.target ?? DEFAULT_TARGET).instructions, module, options);
}

function imageOf(program: MachineProgram, options: DwarfOptions & { readonly isLinked?: boolean }): Image {
  const { encode, architecture } = backEndOf(program.target);
  const text = encode(program);
  return buildImage(program, text, architecture, dwarfSections(program, text.offsets, architecture, options));
}

export function writeExecutable(
  program: MachineProgram,
  { symbols, folder }: elf.ExecutableOptions & Pick<DwarfOptions, "folder"> = {},
): Uint8Array {
  return elf.writeExecutable(imageOf(program, { unwind: symbols, folder, isLinked: true }), { symbols });
}

export function writeObject(program: MachineProgram, { unwind = true, folder }: DwarfOptions = {}): Uint8Array {
  return elf.writeObject(imageOf(program, { unwind, folder }));
}

export function emitAssembly(program: MachineProgram, options: NasmOptions, sink: NasmSink): void {
  backEndOf(program.target).emitAssembly(program, options, sink);
}

export function printAssembly(program: MachineProgram, options: NasmOptions = {}): string {
  const lines: string[] = [];
  emitAssembly(program, options, (line) => lines.push(line));
  return `${lines.join("\n")}\n`;
}
