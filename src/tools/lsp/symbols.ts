/** The outline of a file, in the protocol's terms. */
import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import type { Entry, EntryKind } from "../doc/outline.js";
import { rangeOf } from "./positions.js";

const KINDS: Readonly<Record<EntryKind, SymbolKind>> = {
  function: SymbolKind.Function,
  struct: SymbolKind.Struct,
  class: SymbolKind.Class,
  enum: SymbolKind.Enum,
  interface: SymbolKind.Interface,
  alias: SymbolKind.TypeParameter,
  constant: SymbolKind.Constant,
  variable: SymbolKind.Variable,
  field: SymbolKind.Field,
  method: SymbolKind.Method,
  variant: SymbolKind.EnumMember,
};

export function documentSymbol({ kind, name, span, signature, members }: Entry): DocumentSymbol {
  return {
    name: name.text,
    detail: signature,
    kind: KINDS[kind],
    range: rangeOf(span),
    selectionRange: rangeOf(name),
    children: members.map(documentSymbol),
  };
}
