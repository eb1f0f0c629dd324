/** Names for functions and data that are unique, and made only of what assemblers, linkers and debuggers all take. */
import type { Data, Func } from "../../ir/ir.js";
import type { MachineProgram } from "../instruction.js";

export type Symbols = ReadonlyMap<Func | Data, string>;

/** NASM reads only so much of a name, and an instance of a generic function can have a very long one. */
const MAX_LOCAL_LENGTH = 200;

/** The signs that name an operator method, which would otherwise leave nothing to tell it by. */
const OPERATOR = /\.(\[\]=?|==|unary-|[-+*/%<])(?=$|[<#.])/;
const WORDS: Readonly<Record<string, string>> = {
  "[]": "get_element",
  "[]=": "set_element",
  "==": "equals",
  "<": "less_than",
  "unary-": "negated",
  "-": "minus",
  "+": "plus",
  "*": "times",
  "/": "divided_by",
  "%": "remainder",
};

export function isGlobal(symbol: Func | Data, program: MachineProgram): boolean {
  return symbol.kind === "function" && (symbol.linkage !== "internal" || symbol === program.entry);
}

/** Global symbols keep their names. A local one that would repeat a name gets `~2`, `~3` and so on. */
export function nameSymbols(program: MachineProgram): Symbols {
  const all = [...program.externals, ...program.functions.map(({ symbol }) => symbol), ...program.data];
  const names = new Map<Func | Data, string>();
  const uses = new Map<string, number>();
  for (const symbol of all.filter((each) => isGlobal(each, program))) {
    const name = spell(symbol.name.replace(/#\d+$/, ""));
    uses.set(name, 1);
    names.set(symbol, name);
  }
  for (const symbol of all.filter((each) => !names.has(each))) {
    const name = spell(symbol.name.slice(0, MAX_LOCAL_LENGTH));
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    names.set(symbol, count === 1 ? name : `${name}~${count}`);
  }
  return names;
}

function spell(name: string): string {
  const worded = name.replace(OPERATOR, (_, signs: string) => `.${WORDS[signs]}`);
  const plain = worded.replace(/[^\w.]+$/, "").replace(/[^\w.]+/g, "_");
  // NASM calls the label `.L3` of the function `f` by the name `f.L3`.
  return plain.replace(/^(?![A-Za-z_])/, "_").replace(/\.L\d+$/, "$&_");
}
