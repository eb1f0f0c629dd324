/** The back end of each target, and the files that can be made of its machine programs. */
import * as elf from "../elf/index.js";
import type { Architecture } from "../machine/object/architecture.js";
import { buildImage, type Image } from "../machine/object/image.js";
import type { Text } from "../machine/object/text.js";
import { present } from "../source/invariant.js";
import type { TargetName } from "../target.js";
import { X64 } from "../x64/architecture.js";
import { encode } from "../x64/encode.js";
import type { MachineProgram } from "../x64/instruction.js";
import { type NasmOptions, printNasm } from "../x64/nasm.js";

interface BackEnd {
  readonly architecture: Architecture;
  encode(program: MachineProgram): Text;
  printAssembly(program: MachineProgram, options: NasmOptions): string;
}

const BACK_ENDS: Readonly<Partial<Record<TargetName, BackEnd>>> = {
  "x64-linux": { architecture: X64, encode, printAssembly: printNasm },
};

function backEndOf({ target }: MachineProgram): BackEnd {
  return present(BACK_ENDS[target.name], `a back end for ${target.name}`);
}

function imageOf(program: MachineProgram): Image {
  const { encode, architecture } = backEndOf(program);
  return buildImage(program, encode(program), architecture);
}

export function writeExecutable(program: MachineProgram, options: elf.ExecutableOptions = {}): Uint8Array {
  return elf.writeExecutable(imageOf(program), options);
}

export function writeObject(program: MachineProgram): Uint8Array {
  return elf.writeObject(imageOf(program));
}

export function printAssembly(program: MachineProgram, options: NasmOptions = {}): string {
  return backEndOf(program).printAssembly(program, options);
}
