/** Relocations: the fields of code and data that can be filled in only once everything has an address. */
import type { Data, Func } from "../../ir/ir.js";
import type { ByteWriter } from "../../source/bytes.js";
import type { Section } from "./section.js";

/** One way to store an address in a field. A back end defines those for the fields of its instructions. */
export interface RelocationType {
  /** Its number in the processor's ELF supplement. */
  readonly elfType: number;
  /** In bytes. */
  readonly size: 4 | 8;
  /** The field holds only the distance to the target, so within one section it needs no linker. */
  readonly isRelative: boolean;
  /** Fills in the field that lies at `offset` in `bytes`, and will lie at `address` in memory. */
  apply(bytes: ByteWriter, offset: number, target: number, address: number): void;
}

/** The field at `offset` in its section is to refer to `target + addend`. Until then its bits are zero. */
export interface Relocation {
  readonly type: RelocationType;
  readonly offset: number;
  readonly target: Func | Data | Section;
  readonly addend: number;
}

/** Fields that are plain numbers. Every architecture has these, under ELF numbers of its own. */
export type DataRelocations = Readonly<Record<"absolute64" | "absolute32" | "relative32", RelocationType>>;

export function dataRelocations(elfTypes: Readonly<Record<keyof DataRelocations, number>>): DataRelocations {
  return {
    absolute64: {
      elfType: elfTypes.absolute64,
      size: 8,
      isRelative: false,
      apply: (bytes, offset, target) => bytes.setInt64(offset, target),
    },
    absolute32: {
      elfType: elfTypes.absolute32,
      size: 4,
      isRelative: false,
      apply: (bytes, offset, target) => bytes.addToInt32(offset, target),
    },
    relative32: {
      elfType: elfTypes.relative32,
      size: 4,
      isRelative: true,
      apply: (bytes, offset, target, address) => bytes.addToInt32(offset, target - address),
    },
  };
}
