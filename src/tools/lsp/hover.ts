/** What to say of a name: its signature or type, and its comment. */
import type { Hover, MarkupKind } from "vscode-languageserver";
import type { LocalSymbol, ScopeSymbol } from "../../scopes/symbols.js";
import { type Span, textOf } from "../../source/file.js";
import { type Type, typeText } from "../../types/model/type.js";
import { BUILTIN_DOCS } from "../doc/builtins.js";
import { type Described, moduleComment, oneLine } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { embeddingAt } from "./embedded-files.js";
import type { Occurrence } from "./occurrences.js";
import { rangeOf } from "./positions.js";
import { reflectedKind } from "./reflected.js";

export function hover(analysis: Analysis, offset: number, kind: MarkupKind): Hover | undefined {
  const found = describeAt(analysis, offset);
  if (!found) return undefined;
  const { span, signature, comment } = found;
  const code = kind === "markdown" ? `\`\`\`ulp\n${signature}\n\`\`\`` : signature;
  return { range: rangeOf(span), contents: { kind, value: comment ? `${code}\n\n${comment}` : code } };
}

export function describeAt(analysis: Analysis, offset: number): (Described & { readonly span: Span }) | undefined {
  const embedding = embeddingAt(analysis, offset);
  if (embedding) {
    const { span, size } = embedding;
    return { span, signature: "string", comment: `The file's ${size === 1 ? "one byte" : `${size} bytes`}.` };
  }
  const occurrence = analysis.meaningAt(offset);
  const described = occurrence && describe(analysis, occurrence);
  return described?.signature && occurrence ? { ...described, span: occurrence.span } : undefined;
}

function describe(analysis: Analysis, occurrence: Occurrence): Described | undefined {
  const { span, symbol, definitions, isCertain, described } = occurrence;
  if (described) return described;
  const types = analysis.typesOf(span);
  if (symbol) return describeName(analysis, symbol, types);
  const meant = isCertain || definitions.length === 1 ? definitions : [];
  const parameter = meant.length > 0 ? analysis.parameterNamed(meant[0]) : undefined;
  if (parameter) return { signature: oneLine(parameter), comment: "" };
  // A sign may call two methods, as `[]` and `[]=`. The definitions of one name differ only in their owners.
  const entries = meant
    .filter((name, index) => meant.findIndex((other) => textOf(other) === textOf(name)) === index)
    .flatMap((name) => analysis.entryNamed(name) ?? [])
    .map((entry) => analysis.facts.describe(entry, types[0]));
  if (entries.length === 0)
    return types.length > 0 ? { signature: declared(types, textOf(span)), comment: "" } : undefined;
  return {
    signature: entries.map(({ signature }) => signature).join("\n"),
    comment: entries.flatMap(({ comment }) => comment || []).join("\n\n"),
  };
}

/** `types` are those that it has where it is used. */
export function describeName(analysis: Analysis, symbol: ScopeSymbol, types: readonly Type[]): Described | undefined {
  switch (symbol.kind) {
    case "builtin":
      return (BUILTIN_DOCS as Record<string, Described | undefined>)[symbol.name];
    case "type parameter":
      return {
        signature: [symbol.name, symbol.constraints.map(oneLine).join(" + ")].filter(Boolean).join(": "),
        comment: "A type parameter.",
      };
    case "label":
      return { signature: `${symbol.name}:`, comment: "The label of a loop." };
    case "module": {
      const comment = moduleComment(symbol.module?.files.map(({ program }) => program.file) ?? []);
      return { signature: `import ${symbol.module?.name ?? symbol.name}`, comment };
    }
    case "local":
      return describeLocal(analysis, symbol, types);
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

function describeLocal(analysis: Analysis, { name, span, role }: LocalSymbol, types: readonly Type[]): Described {
  const reflected = reflectedKind(analysis, span);
  if (reflected) return { signature: `static for ${name}`, comment: `Stands for each ${reflected} in turn.` };
  const parameter = analysis.parameterNamed(span);
  if (parameter && (parameter.initial || types.length === 0)) return { signature: oneLine(parameter), comment: "" };
  return { signature: `${role === "constant" ? "const " : ""}${declared(types, name)}`, comment: "" };
}

const MAX_TYPES_SHOWN = 5;

function declared(types: readonly Type[], name: string): string {
  if (types.length === 0) return name;
  return types
    .slice(0, MAX_TYPES_SHOWN)
    .map((type) => `${typeText(type)} ${name}`)
    .join("\n");
}
