/** The tables of sections and of symbols, which linkers, debuggers and profilers read and the kernel does not. */

import { type Access, accessTo, type Section, sectionTypeOf } from "../machine/object/section.js";
import { alignUp, ByteWriter } from "../source/bytes.js";
import { SECTION_HEADER_SIZE, type SectionHeaders } from "./header.js";

const SECTION_TYPES = {
  progbits: 1,
  symbols: 2,
  strings: 3,
  relocations: 4,
  nobits: 8,
  init_array: 14,
  fini_array: 15,
};
const WRITE = 1;
const ALLOCATE = 2;
const EXECUTE = 4;
const FLAGS: Readonly<Record<Access, number>> = {
  execute: ALLOCATE | EXECUTE,
  read: ALLOCATE,
  write: ALLOCATE | WRITE,
  none: 0,
};

const SYMBOL_TYPES = { unknown: 0, data: 1, function: 2, section: 3 };
const GLOBAL_BINDING = 0x10;
const SYMBOL_SIZE = 24;

export interface SectionHeader {
  readonly name: string;
  readonly type: keyof typeof SECTION_TYPES;
  readonly flags?: number;
  readonly address?: number;
  /** The meaning of these two depends on the type. */
  readonly link?: number;
  readonly info?: number;
  readonly alignment?: number;
  readonly entrySize?: number;
}

export interface ElfSymbol {
  readonly name: string;
  readonly type: keyof typeof SYMBOL_TYPES;
  readonly isGlobal: boolean;
  /** The index of its section, or 0 if it is defined elsewhere. */
  readonly section: number;
  readonly value: number;
  readonly size: number;
}

class StringTable extends ByteWriter {
  constructor() {
    super();
    this.text("");
  }

  add(name: string): number {
    if (name === "") return 0;
    const offset = this.length;
    this.text(name);
    return offset;
  }
}

/** Collects the headers of a file's sections. The methods that add one give its index. */
export class SectionTable {
  readonly #headers = new ByteWriter();
  readonly #names = new StringTable();

  constructor(readonly file: ByteWriter) {
    this.#headers.zeros(SECTION_HEADER_SIZE);
  }

  /** Describes code or data that the file already holds. */
  describe({ name, size, alignment }: Section, offset: number, address: number): number {
    const flags = FLAGS[accessTo(name)];
    return this.#add({ name, type: sectionTypeOf(name), flags, address, alignment }, offset, size);
  }

  /** Adds the contents to the file too. */
  append(header: SectionHeader, contents: Uint8Array): number {
    return this.#add(header, appendAligned(this.file, contents, header.alignment ?? 1), contents.length);
  }

  /** The local symbols must come first. Their indices count from 1. */
  appendSymbols(symbols: readonly ElfSymbol[]): number {
    const names = new StringTable();
    const out = new ByteWriter();
    out.zeros(SYMBOL_SIZE);
    for (const { name, type, isGlobal, section, value, size } of symbols) {
      out.int32(names.add(name));
      out.byte(SYMBOL_TYPES[type] | (isGlobal ? GLOBAL_BINDING : 0));
      out.byte(0); // The default visibility.
      out.int16(section);
      out.int64(value);
      out.int64(size);
    }
    const link = this.append({ name: ".strtab", type: "strings" }, names.contents);
    const info = 1 + symbols.filter((symbol) => !symbol.isGlobal).length;
    return this.append(
      { name: ".symtab", type: "symbols", link, info, alignment: 8, entrySize: SYMBOL_SIZE },
      out.contents,
    );
  }

  finish(): SectionHeaders {
    // The table of names holds its own, which is added along with its header.
    const name = ".shstrtab";
    this.#add({ name, type: "strings" }, this.file.length, this.#names.length + name.length + 1);
    this.file.append(this.#names.contents);
    const offset = appendAligned(this.file, this.#headers.contents, 8);
    return { offset, count: this.#headers.length / SECTION_HEADER_SIZE };
  }

  #add(header: SectionHeader, offset: number, size: number): number {
    const out = this.#headers;
    const index = out.length / SECTION_HEADER_SIZE;
    out.int32(this.#names.add(header.name));
    out.int32(SECTION_TYPES[header.type]);
    out.int64(header.flags ?? 0);
    out.int64(header.address ?? 0);
    out.int64(offset);
    out.int64(size);
    out.int32(header.link ?? 0);
    out.int32(header.info ?? 0);
    out.int64(header.alignment ?? 1);
    out.int64(header.entrySize ?? 0);
    return index;
  }
}

/** Gives the offset at which the contents came to lie. */
export function appendAligned(file: ByteWriter, contents: Uint8Array, alignment: number): number {
  const offset = alignUp(file.length, alignment);
  file.padTo(offset);
  file.append(contents);
  return offset;
}
