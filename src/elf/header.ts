/** The header that opens every ELF file, here always 64-bit and little-endian. */
import { ByteWriter } from "../source/bytes.js";

export const FILE_HEADER_SIZE = 64;
export const PROGRAM_HEADER_SIZE = 56;
export const SECTION_HEADER_SIZE = 64;

const FILE_TYPES = { relocatable: 1, executable: 2 };
const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const CLASS_64 = 2;
const LITTLE_ENDIAN = 1;
const VERSION = 1;
const IDENTIFICATION_SIZE = 16;

/** Where the section headers lie. The last is that of the sections' names. */
export interface SectionHeaders {
  readonly offset: number;
  readonly count: number;
}

export interface FileHeader {
  readonly type: keyof typeof FILE_TYPES;
  readonly machine: number;
  readonly entry: number;
  /** The program headers follow this one directly. */
  readonly segmentCount: number;
  readonly sections: SectionHeaders | undefined;
}

/** Puts the header in the room left for it at the start of the file, and gives the finished bytes. */
export function finishFile(file: ByteWriter, { type, machine, entry, segmentCount, sections }: FileHeader): Uint8Array {
  const out = new ByteWriter();
  out.append([...MAGIC, CLASS_64, LITTLE_ENDIAN, VERSION]);
  out.padTo(IDENTIFICATION_SIZE);
  out.int16(FILE_TYPES[type]);
  out.int16(machine);
  out.int32(VERSION);
  out.int64(entry);
  out.int64(segmentCount > 0 ? FILE_HEADER_SIZE : 0);
  out.int64(sections?.offset ?? 0);
  out.int32(0); // No processor flags.
  out.int16(FILE_HEADER_SIZE);
  out.int16(PROGRAM_HEADER_SIZE);
  out.int16(segmentCount);
  out.int16(SECTION_HEADER_SIZE);
  out.int16(sections?.count ?? 0);
  out.int16(sections === undefined ? 0 : sections.count - 1);
  file.contents.set(out.contents);
  return file.contents;
}
