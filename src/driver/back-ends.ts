/** The back end of each native target, and the files that can be made of its machine programs. */

import { ARM64 } from "../arm64/architecture.js";
import { encode as encodeArm64 } from "../arm64/encode.js";
import { emitGnu } from "../arm64/gnu.js";
import { ARM64_INSTRUCTIONS } from "../arm64/index.js";
import * as elf from "../elf/index.js";
import type { Module } from "../ir/ir.js";
import { type DwarfOptions, dwarfSections } from "../machine/dwarf/index.js";
import { type GenerateOptions, generateFor } from "../machine/index.js";
import type { MachineProgram } from "../machine/instruction.js";
import type { InstructionSet } from "../machine/instruction-set.js";
import type { Architecture } from "../machine/object/architecture.js";
import type { AssemblyOptions, AssemblySink } from "../machine/object/assembly.js";
import { buildImage, type Image } from "../machine/object/image.js";
import type { Text } from "../machine/object/text.js";
import { DEFAULT_TARGET, isNative, type NativeName, type Target, type TargetName } from "../target.js";
import { X64 } from "../x64/architecture.js";
import { encode as encodeX64 } from "../x64/encode.js";
import { x64Instructions } from "../x64/index.js";
import { emitNasm } from "../x64/nasm.js";

/** The language of a back end's assembly, named for the assembler that reads it, or WebAssembly's text format. */
export type Dialect = "nasm" | "gnu" | "wat";

interface BackEnd {
  instructions(target: Target): InstructionSet;
  readonly architecture: Architecture;
  readonly dialect: Dialect;
  encode(program: MachineProgram): Text;
  emitAssembly(program: MachineProgram, options: AssemblyOptions, sink: AssemblySink): void;
}

const BACK_ENDS: Readonly<Record<NativeName, BackEnd>> = {
  "x64-linux": {
    instructions: x64Instructions,
    architecture: X64,
    encode: encodeX64,
    dialect: "nasm",
    emitAssembly: emitNasm,
  },
  "arm64-linux": {
    instructions: () => ARM64_INSTRUCTIONS,
    architecture: ARM64,
    encode: encodeArm64,
    dialect: "gnu",
    emitAssembly: emitGnu,
  },
};

function backEndOf({ name }: Target): BackEnd {
  if (!isNative(name)) throw new RangeError(`\`${name}\` has no machine code: use \`generateWasm\``);
  return BACK_ENDS[name];
}

export function dialectOf(target: TargetName = DEFAULT_TARGET.name): Dialect {
  return isNative(target) ? BACK_ENDS[target].dialect : "wat";
}

export function generate(module: Module, options: GenerateOptions = {}): MachineProgram {
  const { target = DEFAULT_TARGET } = module;
  return generateFor(backEndOf(target).instructions(target), module, options);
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

export function emitAssembly(program: MachineProgram, options: AssemblyOptions, sink: AssemblySink): void {
  backEndOf(program.target).emitAssembly(program, options, sink);
}

export function printAssembly(program: MachineProgram, options: AssemblyOptions = {}): string {
  const lines: string[] = [];
  emitAssembly(program, options, (line) => lines.push(line));
  return `${lines.join("\n")}\n`;
}
