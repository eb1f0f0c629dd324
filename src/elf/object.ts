/** Writes a relocatable object, for the system's linker to join with C. */
import type { Data, Func } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import { ByteWriter } from "../x64/encode/bytes.js";
import { encode, type Image, type Relocation, type Section } from "../x64/encode.js";
import type { MachineProgram } from "../x64/instruction.js";
import { FILE_HEADER_SIZE, finishFile } from "./header.js";
import { functionSymbols } from "./symbols.js";
import { appendAligned, type ElfSymbol, SectionTable } from "./tables.js";

const RELOCATION_TYPES: Readonly<Record<Relocation["kind"], number>> = { absolute: 1, relative: 2, plt: 4, got: 9 };
const RELOCATION_SIZE = 24;
const INFO_IS_SECTION = 0x40;

export function writeObject(program: MachineProgram): Uint8Array {
  const image = encode(program);
  const file = new ByteWriter();
  file.zeros(FILE_HEADER_SIZE);
  const table = new SectionTable(file);
  const indices = image.sections.map((section) =>
    table.describe(section, appendAligned(file, section.bytes.contents, section.alignment), 0),
  );
  // Without this, the linker would take the code to need an executable stack.
  table.append({ name: ".note.GNU-stack", type: "bits" }, new Uint8Array());

  const symbols = indices.map(
    (section): ElfSymbol => ({ name: "", type: "section", isGlobal: false, section, value: 0, size: 0 }),
  );
  const symbolIndices = new Map<Section | Func | Data, number>(image.sections.map((section, at) => [section, at + 1]));
  for (const [func, symbol] of functionSymbols(program, image, { index: indices[0], address: 0 })) {
    symbolIndices.set(func, symbols.push(symbol));
  }
  const link = table.appendSymbols(symbols);

  image.sections.forEach(({ name, relocations }, at) => {
    if (relocations.length === 0) return;
    const layout = { flags: INFO_IS_SECTION, link, info: indices[at], alignment: 8, entrySize: RELOCATION_SIZE };
    const contents = encodeRelocations(relocations, image, symbolIndices);
    table.append({ name: `.rela${name}`, type: "relocations", ...layout }, contents);
  });
  return finishFile(file, { type: "relocatable", entry: 0, segmentCount: 0, sections: table.finish() });
}

/** What the object itself defines is named by its section and an offset, so that no other object's name can capture it. */
function encodeRelocations(
  relocations: readonly Relocation[],
  image: Image,
  symbolIndices: ReadonlyMap<Section | Func | Data, number>,
): Uint8Array {
  const out = new ByteWriter();
  for (const { kind, offset, target, addend } of relocations) {
    const place = image.places.get(target);
    out.int64(offset);
    out.int32(RELOCATION_TYPES[kind]);
    out.int32(present(symbolIndices.get(place?.section ?? target), `the definition of ${target.name}`));
    out.int64(addend + (place?.offset ?? 0));
  }
  return out.contents;
}
