/** A section of an object file: its bytes, and the relocations among them. */
import { ByteWriter } from "../../source/bytes.js";
import type { Relocation, RelocationType } from "./relocation.js";

/** The linker sorts these by their number. Those of C have 101 or more, so they all run between these two. */
export const INITIALISER_SECTION = ".init_array.00100";
export const DESTRUCTOR_SECTION = ".fini_array.00100";

/** What a running program may do with each section. It does not even load those that have "none". */
const ACCESS = {
  ".text": "execute",
  ".rodata": "read",
  ".eh_frame_hdr": "read",
  ".eh_frame": "read",
  [INITIALISER_SECTION]: "write",
  [DESTRUCTOR_SECTION]: "write",
  ".data.rel.ro": "write",
  ".data": "write",
  ".bss": "write",
  ".debug_info": "none",
  ".debug_abbrev": "none",
  ".debug_line": "none",
  ".debug_ranges": "none",
} as const;

export type SectionName = keyof typeof ACCESS;
export type Access = (typeof ACCESS)[SectionName];

export function accessTo(name: SectionName): Access {
  return ACCESS[name];
}

/** Its ELF type, as assemblers spell it. */
export function sectionTypeOf(name: SectionName): "progbits" | "nobits" | "init_array" | "fini_array" {
  if (name === INITIALISER_SECTION) return "init_array";
  return name === ".bss" ? "nobits" : name === DESTRUCTOR_SECTION ? "fini_array" : "progbits";
}

/** A run of plain bytes, or one field that the linker fills in. */
export type Piece = Uint8Array | Relocation;

export class Section extends ByteWriter {
  readonly kind = "section";
  /** By rising offset. */
  readonly relocations: Relocation[] = [];
  /** Zeros that take room in memory but not in the file. Only `.bss` has them. */
  reserved = 0;

  constructor(
    readonly name: SectionName,
    public alignment = 1,
  ) {
    super();
  }

  /** In memory. */
  get size(): number {
    return this.length + this.reserved;
  }

  /** Appends a field that is to refer to `target + addend`. */
  refer(type: RelocationType, target: Relocation["target"], addend = 0): void {
    this.relocations.push({ type, offset: this.length, target, addend });
    this.zeros(type.size);
  }

  /** The contents in order, in the form in which an assembly text states them. */
  *pieces(): Generator<Piece> {
    let done = 0;
    for (const relocation of this.relocations) {
      if (relocation.offset > done) yield this.contents.subarray(done, relocation.offset);
      yield relocation;
      done = relocation.offset + relocation.type.size;
    }
    if (this.length > done) yield this.contents.subarray(done);
  }
}
