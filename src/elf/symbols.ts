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

/**
 * The mangled name of a thunk in C++, which reads "non-virtual thunk to" and the target. That is how gdb knows to step
 * through it. The number, an offset in C++, only keeps the names apart.
 */
function thunkName(target: string, number: number): string {
  return `_ZThn${number}_${target.length}${target}`;
}

/** In the order that a symbol table needs: the local ones, then the exported and the external ones. */
export function symbolsOf(
  { program, places }: Image,
  sections: ReadonlyMap<Section, SectionPlace>,
): Map<Func | Data, ElfSymbol> {
  const names = new Map(nameSymbols(program));
  for (const [index, [thunk, target]] of [...(program.debug?.thunks ?? [])].entries()) {
    const name = target && names.get(target);
    if (name !== undefined && names.has(thunk)) names.set(thunk, thunkName(name, index));
  }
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
