/** Puts a program's code and data into sections, which is all that an executable or an object file then needs. */

import { sizeOf } from "../../ir/data.js";
import type { Data, Func } from "../../ir/ir.js";
import { alignUp } from "../../source/bytes.js";
import { unreachable } from "../../source/invariant.js";
import type { MachineProgram } from "../instruction.js";
import type { Architecture } from "./architecture.js";
import { CALL_TABLE_ALIGNMENT, writeCallTable } from "./call-table.js";
import { DATA_SECTIONS, type DataSectionName, dataIn } from "./data.js";
import { type Access, accessTo, Section } from "./section.js";
import type { Text } from "./text.js";

export interface Place {
  readonly section: Section;
  readonly offset: number;
  readonly size: number;
}

export interface Image {
  readonly program: MachineProgram;
  readonly architecture: Architecture;
  /** `.text`, then those of the others that are in use: constant, then writable, then not loaded. */
  readonly sections: readonly Section[];
  /** Where everything but the external functions lies. */
  readonly places: ReadonlyMap<Func | Data | Section, Place>;
}

const ORDER: readonly Access[] = ["execute", "read", "write", "none"];

/** `extras` are finished sections to take in, such as those of DWARF. */
export function buildImage(
  program: MachineProgram,
  text: Text,
  architecture: Architecture,
  extras: readonly Section[],
): Image {
  return new ImageBuilder(program, text, architecture).build(extras);
}

class ImageBuilder {
  readonly #places = new Map<Func | Data | Section, Place>();

  constructor(
    private readonly program: MachineProgram,
    private readonly text: Text,
    private readonly architecture: Architecture,
  ) {}

  build(extras: readonly Section[]): Image {
    const all = [this.#textSection(), ...DATA_SECTIONS.flatMap((name) => this.#dataSection(name) ?? []), ...extras];
    const sections = ORDER.flatMap((access) => all.filter(({ name }) => accessTo(name) === access));
    for (const section of sections) this.#places.set(section, { section, offset: 0, size: section.size });
    return { program: this.program, architecture: this.architecture, sections, places: this.#places };
  }

  #textSection(): Section {
    const { bytes, alignment, offsets, relocations } = this.text;
    const section = new Section(".text", Math.max(alignment, this.architecture.codeAlignment));
    section.append(bytes);
    this.program.functions.forEach(({ symbol, alignment, code }, index) => {
      const [start, end] = [offsets[index][0], offsets[index][code.length]];
      this.#place(symbol, { section, offset: start, size: end - start }, alignment);
    });
    // Only functions have places so far, and the distances between them are final.
    for (const relocation of relocations) {
      const { type, offset, target, addend } = relocation;
      const place = type.isRelative ? this.#places.get(target) : undefined;
      if (place === undefined) section.relocations.push(relocation);
      else type.apply(section, offset, place.offset + addend, offset);
    }
    return section;
  }

  #dataSection(name: DataSectionName): Section | undefined {
    const { program } = this;
    const members = dataIn(program, name);
    const callTable = name === ".rodata" ? program.callTable : undefined;
    if (members.length === 0 && callTable === undefined) return undefined;
    const section = new Section(name);
    for (const data of members) {
      const [offset, size] = [alignUp(section.size, data.align), sizeOf(data)];
      if (name === ".bss") section.reserved = offset + size;
      else this.#writeData(data, section, offset);
      this.#place(data, { section, offset, size }, data.align);
    }
    if (callTable !== undefined) {
      const offset = alignUp(section.size, CALL_TABLE_ALIGNMENT);
      section.padTo(offset);
      writeCallTable(section, program, this.text.offsets, this.architecture);
      this.#place(callTable, { section, offset, size: section.size - offset }, CALL_TABLE_ALIGNMENT);
    }
    return section;
  }

  #writeData({ parts }: Data, section: Section, offset: number): void {
    section.padTo(offset);
    for (const part of parts) {
      switch (part.kind) {
        case "bytes":
          section.append(part.bytes);
          break;
        case "zeros":
          section.zeros(part.size);
          break;
        case "address":
          section.refer(this.architecture.relocations.absolute64, part.target);
          break;
        default:
          unreachable(part);
      }
    }
  }

  #place(symbol: Func | Data, place: Place, alignment: number): void {
    this.#places.set(symbol, place);
    place.section.alignment = Math.max(place.section.alignment, alignment);
  }
}
