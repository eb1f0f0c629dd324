/** Machine programs written by hand, and a reader for the ELF files made of them. */
import type { Data, DataPart, Func } from "../../src/ir/ir.js";
import type { Memory, Operand, Scale, Size } from "../../src/machine/instruction.js";
import { DEFAULT_TARGET } from "../../src/target.js";
import type { Instruction, MachineFunction, MachineProgram } from "../../src/x64/instruction.js";

export function func(name: string, linkage: Func["linkage"] = "internal"): Func {
  return { kind: "function", name, linkage } as Func;
}

export function datum(name: string, parts: DataPart[], { align = 1, isWritable = false } = {}): Data {
  return { kind: "data", name, align, isWritable, parts };
}

export const text = (value: string): DataPart => ({ kind: "bytes", bytes: Buffer.from(value) });
export const imm = (value: number | bigint): Operand => ({ kind: "immediate", value });
export const label = (id: number): Operand => ({ kind: "label", id });

export function memory(base: number, index = -1, scale: Scale = 1, displacement = 0): Memory {
  return { kind: "memory", base, index, scale, displacement, symbol: undefined, mode: "plain" };
}

export function at(symbol: Func | Data, displacement = 0): Memory {
  return { ...memory(-1, -1, 1, displacement), symbol };
}

export function op(name: Instruction["op"], size: Size = 0, ...[a, b, c, d]: Operand[]): Instruction {
  return { op: name, size, a, b, c, d, condition: 0, origin: undefined };
}

export function body(symbol: Func, code: Instruction[], alignment = 1): MachineFunction {
  return { symbol, alignment, code, labelCount: code.filter((instruction) => instruction.op === "label").length };
}

export function program(functions: MachineFunction[], rest: Partial<MachineProgram> = {}): MachineProgram {
  return {
    target: DEFAULT_TARGET,
    functions,
    data: [],
    externals: [],
    entry: undefined,
    callTable: undefined,
    ...rest,
  };
}

/** The contents of each section, by name. */
export function sectionsOf(elf: Uint8Array): Record<string, Buffer> {
  const file = Buffer.from(elf);
  const headers = Array.from({ length: file.readUInt16LE(60) }, (_, index) => file.readUInt32LE(40) + 64 * index);
  const contents = (header: number) =>
    file.subarray(file.readUInt32LE(header + 24)).subarray(0, file.readUInt32LE(header + 32));
  const names = contents(headers[file.readUInt16LE(62)]).toString("latin1");
  return Object.fromEntries(
    headers.map((header) => [names.slice(file.readUInt32LE(header)).split("\0")[0], contents(header)]),
  );
}
