/** The back end of each target, and the files that can be made of its machine programs. */
import * as elf from "../elf/index.js";
import type { Module } from "../ir/ir.js";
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

function imageOf(program: MachineProgram): Image {
  const { encode, architecture } = backEndOf(program.target);
  return buildImage(program, encode(program), architecture);
}

export function writeExecutable(program: MachineProgram, options: elf.ExecutableOptions = {}): Uint8Array {
  return elf.writeExecutable(imageOf(program), options);
}

export function writeObject(program: MachineProgram): Uint8Array {
  return elf.writeObject(imageOf(program));
}

export function emitAssembly(program: MachineProgram, options: NasmOptions, sink: NasmSink): void {
  backEndOf(program.target).emitAssembly(program, options, sink);
}

export function printAssembly(program: MachineProgram, options: NasmOptions = {}): string {
  const lines: string[] = [];
  emitAssembly(program, options, (line) => lines.push(line));
  return `${lines.join("\n")}\n`;
}
