/** Writes a relocatable object, for the system's linker to join with C. */
import type { Data, Func } from "../ir/ir.js";
import type { Image } from "../machine/object/image.js";
import type { Relocation } from "../machine/object/relocation.js";
import type { Section } from "../machine/object/section.js";
import { ByteWriter } from "../source/bytes.js";
import { present } from "../source/invariant.js";
import { FILE_HEADER_SIZE, finishFile } from "./header.js";
import { symbolsOf } from "./symbols.js";
import { appendAligned, type ElfSymbol, SectionTable } from "./tables.js";

const RELOCATION_SIZE = 24;
const INFO_IS_SECTION = 0x40;

export function writeObject(image: Image): Uint8Array {
  const file = new ByteWriter();
  file.zeros(FILE_HEADER_SIZE);
  const table = new SectionTable(file);
  const indices = image.sections.map((section) =>
    table.describe(section, appendAligned(file, section.contents, section.alignment), 0),
  );
  // Without this, the linker would take the code to need an executable stack.
  table.append({ name: ".note.GNU-stack", type: "progbits" }, new Uint8Array());

  const symbols = indices.map(
    (section): ElfSymbol => ({ name: "", type: "section", isGlobal: false, section, value: 0, size: 0 }),
  );
  const symbolIndices = new Map<Section | Func | Data, number>(image.sections.map((section, at) => [section, at + 1]));
  const sections = new Map(image.sections.map((section, at) => [section, { index: indices[at], address: 0 }]));
  for (const [owner, symbol] of symbolsOf(image, sections)) symbolIndices.set(owner, symbols.push(symbol));
  const link = table.appendSymbols(symbols);

  image.sections.forEach(({ name, relocations }, at) => {
    if (relocations.length === 0) return;
    const layout = { flags: INFO_IS_SECTION, link, info: indices[at], alignment: 8, entrySize: RELOCATION_SIZE };
    const contents = encodeRelocations(relocations, image, symbolIndices);
    table.append({ name: `.rela${name}`, type: "relocations", ...layout }, contents);
  });
  return finishFile(file, {
    type: "relocatable",
    machine: image.architecture.elfMachine,
    entry: 0,
    segmentCount: 0,
    sections: table.finish(),
  });
}

/** What the object itself defines is named by its section and an offset, so that no other object's name can capture it. */
function encodeRelocations(
  relocations: readonly Relocation[],
  image: Image,
  symbolIndices: ReadonlyMap<Section | Func | Data, number>,
): Uint8Array {
  const out = new ByteWriter();
  for (const { type, offset, target, addend } of relocations) {
    const place = image.places.get(target);
    out.int64(offset);
    out.int32(type.elfType);
    out.int32(present(symbolIndices.get(place?.section ?? target), `the definition of ${target.name}`));
    out.int64(addend + (place?.offset ?? 0));
  }
  return out.contents;
}
