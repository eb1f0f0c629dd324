/** What to say of a name: its signature or type, and its comment. */
import type { Hover, MarkupKind } from "vscode-languageserver";
import type { ScopeSymbol } from "../../scopes/symbols.js";
import { textOf } from "../../source/file.js";
import { type Type, typeText } from "../../types/model/type.js";
import { BUILTIN_DOCS } from "../doc/builtins.js";
import { type Described, moduleComment } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { rangeOf } from "./positions.js";

export function hover(analysis: Analysis, offset: number, kind: MarkupKind): Hover | undefined {
  const occurrence = analysis.occurrenceAt(offset);
  if (!occurrence) return undefined;
  const { span, symbol, definitions, isCertain } = occurrence;
  const types = analysis.typesOf(span);
  const isOneMember = !symbol && (isCertain ? definitions.length > 0 : definitions.length === 1);
  const entry = isOneMember ? analysis.entryNamed(definitions[0]) : undefined;
  const described = symbol ? describeName(analysis, symbol, types) : entry && analysis.facts.describe(entry, types[0]);
  const { signature, comment } = described ?? {
    signature: types.length > 0 ? declared(types, textOf(span)) : "",
    comment: "",
  };
  if (signature === "") return undefined;
  const code = kind === "markdown" ? `\`\`\`ulp\n${signature}\n\`\`\`` : signature;
  return { range: rangeOf(span), contents: { kind, value: comment ? `${code}\n\n${comment}` : code } };
}

/** `types` are those that it has where it is used. */
export function describeName(analysis: Analysis, symbol: ScopeSymbol, types: readonly Type[]): Described | undefined {
  switch (symbol.kind) {
    case "builtin":
      return (BUILTIN_DOCS as Record<string, Described | undefined>)[symbol.name];
    case "type parameter":
      return { signature: symbol.name, comment: "A type parameter." };
    case "label":
      return { signature: `${symbol.name}:`, comment: "The label of a loop." };
    case "module": {
      const comment = moduleComment(symbol.module?.files.map(({ program }) => program.file) ?? []);
      return { signature: `import ${symbol.module?.name ?? symbol.name}`, comment };
    }
    case "local":
      return { signature: `${symbol.role === "constant" ? "const " : ""}${declared(types, symbol.name)}`, comment: "" };
    case "global":
    case "function":
    case "type": {
      const entry = analysis.entryNamed(symbol.span);
      return entry
        ? analysis.facts.describe(entry, types[0])
        : { signature: declared(types, symbol.name), comment: "" };
    }
  }
}

const MAX_TYPES_SHOWN = 5;

function declared(types: readonly Type[], name: string): string {
  if (types.length === 0) return name;
  return types
    .slice(0, MAX_TYPES_SHOWN)
    .map((type) => `${typeText(type)} ${name}`)
    .join("\n");
}
