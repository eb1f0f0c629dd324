/**
 * Writes a static executable: headers, code and data, with nothing between them but what alignment needs.
 *
 * Permissions hold for whole pages, but a page of the file can be mapped twice. So a segment starts right behind the
 * last in the file, and a page further on in memory. No segment is both writable and executable, nor is the stack.
 */
import type { Data, Func } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import { alignUp, ByteWriter } from "../x64/encode/bytes.js";
import { isWritable } from "../x64/encode/sections.js";
import { encode, type Image, type Section } from "../x64/encode.js";
import type { MachineProgram } from "../x64/instruction.js";
import { FILE_HEADER_SIZE, finishFile, PROGRAM_HEADER_SIZE, type SectionHeaders } from "./header.js";
import { functionSymbols } from "./symbols.js";
import { SectionTable } from "./tables.js";

export interface ExecutableOptions {
  /** Name the functions, for profilers and debuggers. */
  readonly symbols?: boolean;
}

const BASE_ADDRESS = 0x40_0000;
const PAGE_SIZE = 0x1000;

const LOAD = 1;
const GNU_STACK = 0x6474_e551;

const EXECUTE = 1;
const WRITE = 2;
const READ = 4;

/** Where something starts, in the file and in memory. */
interface Location {
  readonly offset: number;
  readonly address: number;
}

interface Segment extends Location {
  readonly type: number;
  readonly permissions: number;
  readonly fileSize: number;
  readonly memorySize: number;
}

interface Layout {
  readonly segments: readonly Segment[];
  readonly locations: ReadonlyMap<Section, Location>;
}

const STACK: Segment = {
  type: GNU_STACK,
  permissions: READ | WRITE,
  offset: 0,
  address: 0,
  fileSize: 0,
  memorySize: 0,
};

export function writeExecutable(program: MachineProgram, options: ExecutableOptions = {}): Uint8Array {
  const image = encode(program);
  const { segments, locations } = layOut(image.sections);
  const addressOf = (symbol: Func | Data): number => {
    const { section, offset } = present(image.places.get(symbol), `the definition of ${symbol.name}`);
    return present(locations.get(section), "a section's address").address + offset;
  };

  const file = new ByteWriter();
  file.zeros(FILE_HEADER_SIZE);
  for (const segment of segments) writeProgramHeader(file, segment);
  for (const [{ bytes, relocations }, { offset, address }] of locations) {
    if (bytes.length === 0) continue;
    file.padTo(offset);
    file.append(bytes.contents);
    for (const field of relocations) {
      const target = addressOf(field.target) + field.addend;
      if (field.kind === "absolute") file.setInt64(offset + field.offset, target);
      else file.addToInt32(offset + field.offset, target - (address + field.offset));
    }
  }
  return finishFile(file, {
    type: "executable",
    entry: addressOf(present(program.entry, "the entry of a static program")),
    segmentCount: segments.length,
    sections: options.symbols ? appendTables(file, program, image, locations) : undefined,
  });
}

function permissionsOf({ name, size }: Section): number {
  if (isWritable(name)) return READ | WRITE;
  // Less than a page of constants would mostly be mapped along with the code anyway, so a header for them is saved.
  return name === ".text" || size < PAGE_SIZE ? READ | EXECUTE : READ;
}

function layOut(sections: readonly Section[]): Layout {
  const groups = [...new Set(sections.map(permissionsOf))];
  const segments: Segment[] = [];
  const locations = new Map<Section, Location>();
  let fileEnd = FILE_HEADER_SIZE + (groups.length + 1) * PROGRAM_HEADER_SIZE;
  for (const [index, permissions] of groups.entries()) {
    // The first segment takes in the headers. Only the last is larger in memory than in the file.
    const start = index === 0 ? 0 : fileEnd;
    const shift = BASE_ADDRESS + index * PAGE_SIZE;
    let memoryEnd = fileEnd;
    for (const section of sections) {
      if (permissionsOf(section) !== permissions) continue;
      const offset = alignUp(memoryEnd, section.alignment);
      locations.set(section, { offset, address: offset + shift });
      memoryEnd = offset + section.size;
      if (section.bytes.length > 0) fileEnd = memoryEnd;
    }
    const sizes = { fileSize: fileEnd - start, memorySize: memoryEnd - start };
    segments.push({ type: LOAD, permissions, offset: start, address: start + shift, ...sizes });
  }
  return { segments: [...segments, STACK], locations };
}

function writeProgramHeader(file: ByteWriter, segment: Segment): void {
  file.int32(segment.type);
  file.int32(segment.permissions);
  file.int64(segment.offset);
  file.int64(segment.address);
  file.int64(segment.address); // The physical address, which nothing uses.
  file.int64(segment.fileSize);
  file.int64(segment.memorySize);
  file.int64(PAGE_SIZE);
}

function appendTables(
  file: ByteWriter,
  program: MachineProgram,
  image: Image,
  locations: Layout["locations"],
): SectionHeaders {
  const table = new SectionTable(file);
  const [text] = Array.from(locations, ([section, { offset, address }]) => ({
    index: table.describe(section, offset, address),
    address,
  }));
  table.appendSymbols([...functionSymbols(program, image, text).values()]);
  return table.finish();
}
