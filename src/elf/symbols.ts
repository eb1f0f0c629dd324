/** The symbols of a program's functions and, in a debug build, of its data. */
import type { Data, Func } from "../ir/ir.js";
import type { Image } from "../machine/object/image.js";
import type { Section } from "../machine/object/section.js";
import { isGlobal, nameSymbols } from "../machine/object/symbols.js";
import { present } from "../source/invariant.js";
import type { ElfSymbol } from "./tables.js";

export interface SectionPlace {
  readonly index: number;
  readonly address: number;
}

/** In the order that a symbol table needs: the local ones, then the exported and the external ones. */
export function symbolsOf(
  { program, places }: Image,
  sections: ReadonlyMap<Section, SectionPlace>,
): Map<Func | Data, ElfSymbol> {
  const names = nameSymbols(program);
  const functions = program.functions.map(({ symbol }) => symbol);
  const all = [...functions, ...(program.debug ? program.data : []), ...program.externals];
  all.sort((a, b) => Number(isGlobal(a, program)) - Number(isGlobal(b, program)));
  const describe = (symbol: Func | Data): ElfSymbol => {
    const known = { name: present(names.get(symbol), "a symbol's name"), isGlobal: isGlobal(symbol, program) };
    const place = places.get(symbol);
    if (place === undefined) return { ...known, type: "unknown", section: 0, value: 0, size: 0 };
    const { index, address } = present(sections.get(place.section), "a symbol's section");
    return { ...known, type: symbol.kind, section: index, value: address + place.offset, size: place.size };
  };
  return new Map(all.map((symbol) => [symbol, describe(symbol)]));
}
