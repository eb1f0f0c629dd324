/**
 * Writes a static executable: headers, code and data, with nothing between them but what alignment needs.
 *
 * Permissions hold for whole pages, but a page of the file can be mapped twice. So a segment starts right behind the
 * last in the file, and a page further on in memory. No segment is both writable and executable, nor is the stack.
 */

import type { Image } from "../machine/object/image.js";
import type { Relocation } from "../machine/object/relocation.js";
import { accessTo, type Section } from "../machine/object/section.js";
import { alignUp, ByteWriter } from "../source/bytes.js";
import { present } from "../source/invariant.js";
import { FILE_HEADER_SIZE, finishFile, PROGRAM_HEADER_SIZE, type SectionHeaders } from "./header.js";
import { type SectionPlace, symbolsOf } from "./symbols.js";
import { SectionTable } from "./tables.js";

export interface ExecutableOptions {
  /** Name the functions, for profilers and debuggers. A debug build always does. */
  readonly symbols?: boolean;
}

const BASE_ADDRESS = 0x40_0000;
const SMALLEST_PAGE = 0x1000;

const LOAD = 1;
const GNU_EH_FRAME = 0x6474_e550;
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

export function writeExecutable(image: Image, options: ExecutableOptions = {}): Uint8Array {
  const { elfMachine, pageSize } = image.architecture;
  const { segments, locations } = layOut(image.sections, pageSize);
  const addressOf = (symbol: Relocation["target"]): number => {
    const { section, offset } = present(image.places.get(symbol), `the definition of ${symbol.name}`);
    return present(locations.get(section), "a section's address").address + offset;
  };

  const file = new ByteWriter();
  file.zeros(FILE_HEADER_SIZE);
  for (const segment of segments) writeProgramHeader(file, segment, pageSize);
  for (const [section, start] of locations) {
    if (section.length === 0) continue;
    file.padTo(start.offset);
    file.append(section.contents);
    for (const { type, offset, target, addend } of section.relocations) {
      type.apply(file, start.offset + offset, addressOf(target) + addend, start.address + offset);
    }
  }
  return finishFile(file, {
    type: "executable",
    machine: elfMachine,
    entry: addressOf(present(image.program.entry, "the entry of a static program")),
    segmentCount: segments.length,
    sections: options.symbols || image.program.debug ? appendTables(file, image, locations) : undefined,
  });
}

function permissionsOf({ name, size }: Section): number {
  if (accessTo(name) === "write") return READ | WRITE;
  // Less than a page of constants would mostly be mapped along with the code anyway, so a header for them is saved.
  return name === ".text" || size < SMALLEST_PAGE ? READ | EXECUTE : READ;
}

function layOut(sections: readonly Section[], pageSize: number): Layout {
  const loaded = sections.filter(({ name }) => accessTo(name) !== "none");
  const unwindIndex = loaded.find(({ name }) => name === ".eh_frame_hdr");
  const groups = [...new Set(loaded.map(permissionsOf))];
  const segments: Segment[] = [];
  const locations = new Map<Section, Location>();
  let fileEnd = FILE_HEADER_SIZE + (groups.length + (unwindIndex ? 2 : 1)) * PROGRAM_HEADER_SIZE;
  for (const [index, permissions] of groups.entries()) {
    // The first segment takes in the headers. Only the last is larger in memory than in the file.
    const start = index === 0 ? 0 : fileEnd;
    const shift = BASE_ADDRESS + index * pageSize;
    let memoryEnd = fileEnd;
    for (const section of loaded) {
      if (permissionsOf(section) !== permissions) continue;
      const offset = alignUp(memoryEnd, section.alignment);
      locations.set(section, { offset, address: offset + shift });
      memoryEnd = offset + section.size;
      if (section.length > 0) fileEnd = memoryEnd;
    }
    const sizes = { fileSize: fileEnd - start, memorySize: memoryEnd - start };
    segments.push({ type: LOAD, permissions, offset: start, address: start + shift, ...sizes });
  }
  if (unwindIndex !== undefined) {
    const { size } = unwindIndex;
    const location = present(locations.get(unwindIndex), "the place of the unwind index");
    segments.push({ type: GNU_EH_FRAME, permissions: READ, ...location, fileSize: size, memorySize: size });
  }
  for (const section of sections.slice(loaded.length)) {
    // At address zero, a reference to such a section is an offset within it.
    locations.set(section, { offset: fileEnd, address: 0 });
    fileEnd += section.length;
  }
  return { segments: [...segments, STACK], locations };
}

function writeProgramHeader(file: ByteWriter, segment: Segment, pageSize: number): void {
  file.int32(segment.type);
  file.int32(segment.permissions);
  file.int64(segment.offset);
  file.int64(segment.address);
  file.int64(segment.address); // The physical address, which nothing uses.
  file.int64(segment.fileSize);
  file.int64(segment.memorySize);
  file.int64(segment.type === GNU_EH_FRAME ? 4 : pageSize); // The alignment.
}

function appendTables(file: ByteWriter, image: Image, locations: Layout["locations"]): SectionHeaders {
  const table = new SectionTable(file);
  const sections = new Map<Section, SectionPlace>();
  for (const [section, { offset, address }] of locations) {
    sections.set(section, { index: table.describe(section, offset, address), address });
  }
  table.appendSymbols([...symbolsOf(image, sections).values()]);
  return table.finish();
}
