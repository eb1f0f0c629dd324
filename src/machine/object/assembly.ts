/** What the printers of assembly text have in common. */
import type { Data, Func } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";
import type { DwarfOptions } from "../dwarf/index.js";
import type { Label } from "../instruction.js";

export interface AssemblyOptions extends DwarfOptions {
  /** Name each function and its size in the object's symbols, and nothing within it. */
  readonly debug?: boolean;
}

/** A line of the text, with the function or datum that it belongs to and the source that it comes from. */
export type AssemblySink = (line: string, owner: Func | Data | undefined, origin: Span | undefined) => void;

/** How a text spells what its instructions refer to. */
export interface Names {
  symbol(symbol: Func | Data): string;
  label(label: Label): string;
}
