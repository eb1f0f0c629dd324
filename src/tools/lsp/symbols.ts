/** The outline of a file, in the protocol's terms. */
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import type { Entry, EntryKind } from "../doc/outline.js";
import { rangeOf } from "./positions.js";

/** The protocol numbers the kinds of symbols and of completions apart, but names them alike. */
export const KIND_NAMES = {
  function: "Function",
  struct: "Struct",
  class: "Class",
  enum: "Enum",
  interface: "Interface",
  alias: "TypeParameter",
  constant: "Constant",
  variable: "Variable",
  field: "Field",
  method: "Method",
  variant: "EnumMember",
} as const satisfies Record<EntryKind, string>;

export function documentSymbol({ kind, name, span, signature, members }: Entry): DocumentSymbol {
  return {
    name: name.text,
    detail: signature,
    kind: SymbolKind[KIND_NAMES[kind]],
    range: rangeOf(span),
    selectionRange: rangeOf(name),
    children: members.map(documentSymbol),
  };
}

/** For a client that takes no tree. */
export function flattened(
  symbols: readonly DocumentSymbol[],
  uri: string,
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flattened(children, uri, name),
  ]);
}
