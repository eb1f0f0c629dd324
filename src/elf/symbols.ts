/** The symbols of a program's functions. */
import type { Func } from "../ir/ir.js";
import type { Image } from "../machine/object/image.js";
import { isGlobal, nameSymbols } from "../machine/object/symbols.js";
import { present } from "../source/invariant.js";
import type { ElfSymbol } from "./tables.js";

/** In the order that a symbol table needs: the local ones, then the exported and the external ones. */
export function functionSymbols(
  { program, places }: Image,
  text: { readonly index: number; readonly address: number },
): Map<Func, ElfSymbol> {
  const names = nameSymbols(program);
  const functions = [...program.functions.map(({ symbol }) => symbol), ...program.externals];
  functions.sort((a, b) => Number(isGlobal(a, program)) - Number(isGlobal(b, program)));
  const describe = (func: Func): ElfSymbol => {
    const name = present(names.get(func), "a function's symbol");
    const place = places.get(func);
    if (place === undefined) return { name, type: "unknown", isGlobal: true, section: 0, value: 0, size: 0 };
    const value = text.address + place.offset;
    return { name, type: "function", isGlobal: isGlobal(func, program), section: text.index, value, size: place.size };
  };
  return new Map(functions.map((func) => [func, describe(func)]));
}
