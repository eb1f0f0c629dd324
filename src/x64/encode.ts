/** Turns a machine program into sections of bytes, and lists what is still to be filled in once they have addresses. */
import type { Data, Func } from "../ir/ir.js";
import { unreachable } from "../source/invariant.js";
import { alignUp, ByteWriter } from "./encode/bytes.js";
import { CALL_TABLE_ALIGNMENT, describeCalls } from "./encode/call-table.js";
import { isShortJump, measure, textAlignment } from "./encode/measure.js";
import { ENCODERS, encodePadding, encodeShortJump, label } from "./encode/opcodes.js";
import { CodeWriter } from "./encode/operands.js";
import { DATA_SECTIONS, type DataSectionName, dataIn, type SectionName, sizeOf } from "./encode/sections.js";
import type { Instruction, MachineFunction, MachineProgram } from "./instruction.js";

/** A field of zeros that is to hold `target + addend`. */
export interface Relocation {
  /**
   * `absolute` is eight bytes. The others are four, less the field's own address: `relative` to the target itself,
   * and for an external function, `plt` to the linker's stub for it and `got` to the slot that holds its address.
   */
  readonly kind: "absolute" | "relative" | "plt" | "got";
  readonly offset: number;
  readonly target: Func | Data;
  readonly addend: number;
}

export interface Section {
  readonly name: SectionName;
  /** Empty for `.bss`, which has only a size. */
  readonly bytes: ByteWriter;
  size: number;
  alignment: number;
  relocations: Relocation[];
}

export interface Place {
  readonly section: Section;
  readonly offset: number;
  readonly size: number;
}

export interface Image {
  /** `.text`, then those of the others that are in use, with the writable ones last. */
  readonly sections: readonly Section[];
  /** Of all but the external functions. */
  readonly places: ReadonlyMap<Func | Data, Place>;
}

export function encode(program: MachineProgram): Image {
  return new ProgramEncoder(program).encode();
}

function newSection(name: SectionName, bytes = new ByteWriter()): Section {
  return { name, bytes, size: 0, alignment: 1, relocations: [] };
}

class ProgramEncoder {
  readonly #places = new Map<Func | Data, Place>();
  readonly #out = new CodeWriter();
  readonly #scratch = new CodeWriter();
  readonly #text = newSection(".text", this.#out);
  /** Where each call returns to, if there is a call table to fill. */
  readonly #returns: { readonly caller: Func; readonly offset: number }[] = [];

  constructor(readonly program: MachineProgram) {}

  encode(): Image {
    this.#text.alignment = textAlignment(this.program.functions);
    for (const func of this.program.functions) this.#encodeFunction(func);
    this.#resolveWithinText();
    const dataSections = DATA_SECTIONS.flatMap((name) => this.#encodeSection(name) ?? []);
    return { sections: [this.#text, ...dataSections], places: this.#places };
  }

  #encodeFunction(func: MachineFunction): void {
    const out = this.#out;
    const { symbol, code } = func;
    const start = alignUp(out.length, func.alignment);
    encodePadding(out, start - out.length);
    const { lengths, labelOffsets, drafts } = measure(func, start, this.#scratch);
    for (let index = 0; index < code.length; index++) {
      const instruction = code[index];
      const { op, a, b } = instruction;
      if (op === "label") continue;
      const end = out.length + lengths[index] - start;
      if (drafts[index] >= 0) {
        out.copy(this.#scratch, drafts[index], lengths[index]);
      } else if (op === "align") {
        encodePadding(out, lengths[index]);
      } else if (op === "distance") {
        out.int32(offsetOf(a, labelOffsets) - offsetOf(b, labelOffsets));
      } else if (isShortJump(instruction, lengths[index])) {
        encodeShortJump(out, instruction, offsetOf(a, labelOffsets) - end);
      } else {
        ENCODERS[op](out, instruction);
        if (out.target?.kind === "label") out.addToInt32(out.targetField, offsetOf(out.target, labelOffsets) - end);
        else if (out.target !== undefined) this.#relocate(out.target, a === out.target);
        out.target = undefined;
      }
      if (op === "call" && this.program.callTable !== undefined) this.#returns.push({ caller: symbol, offset: end });
    }
    this.#place(symbol, this.#text, func.alignment, out.length - start);
  }

  #relocate(target: Func | Data, isTransfer: boolean): void {
    const { targetField, targetDisplacement, length } = this.#out;
    const isExternal = target.kind === "function" && target.linkage === "external";
    const kind = !isExternal ? "relative" : isTransfer ? "plt" : "got";
    const addend = targetDisplacement + targetField - length;
    this.#text.relocations.push({ kind, offset: targetField, target, addend });
  }

  /** Only functions have places so far, and the distances between those are final. */
  #resolveWithinText(): void {
    this.#text.relocations = this.#text.relocations.filter(({ offset, target, addend }) => {
      const place = this.#places.get(target);
      if (place !== undefined) this.#out.addToInt32(offset, place.offset + addend - offset);
      return place === undefined;
    });
  }

  #encodeSection(name: DataSectionName): Section | undefined {
    const members = dataIn(this.program, name);
    const callTable = name === ".rodata" ? this.program.callTable : undefined;
    if (members.length === 0 && callTable === undefined) return undefined;
    const section = newSection(name);
    for (const data of members) {
      const offset = this.#place(data, section, data.align, sizeOf(data));
      if (name !== ".bss") encodeData(data, section, offset);
    }
    if (callTable !== undefined) this.#encodeCallTable(callTable, section);
    return section;
  }

  #encodeCallTable(table: Data, section: Section): void {
    const { bytes, relocations } = section;
    const { offsets, texts } = describeCalls(this.program);
    const start = alignUp(bytes.length, CALL_TABLE_ALIGNMENT);
    bytes.padTo(start);
    bytes.int32(offsets.length);
    this.#returns.forEach(({ caller, offset }, index) => {
      relocations.push({ kind: "relative", offset: bytes.length, target: caller, addend: offset });
      bytes.int32(0);
      bytes.int32(offsets[index]);
    });
    bytes.append(texts);
    this.#place(table, section, CALL_TABLE_ALIGNMENT, bytes.length - start);
  }

  /** Gives the symbol the next free offset of the section. */
  #place(symbol: Func | Data, section: Section, alignment: number, size: number): number {
    const offset = alignUp(section.size, alignment);
    this.#places.set(symbol, { section, offset, size });
    section.size = offset + size;
    section.alignment = Math.max(section.alignment, alignment);
    return offset;
  }
}

function offsetOf(operand: Instruction["a"], labelOffsets: readonly number[]): number {
  const offset = labelOffsets[label(operand).id];
  if (offset >= 0) return offset;
  throw new Error("a label is used but not defined");
}

function encodeData(data: Data, { bytes, relocations }: Section, offset: number): void {
  bytes.padTo(offset);
  for (const part of data.parts) {
    switch (part.kind) {
      case "bytes":
        bytes.append(part.bytes);
        break;
      case "zeros":
        bytes.zeros(part.size);
        break;
      case "address":
        relocations.push({ kind: "absolute", offset: bytes.length, target: part.target, addend: 0 });
        bytes.zeros(8);
        break;
      default:
        unreachable(part);
    }
  }
}
