/** What the checkers found out about a file: its symbol tables, and the type of each expression. */

import { describeSymbol, isImplicit, type Scope, type ScopeSymbol, type Scopes } from "../../scopes/symbols.js";
import type { SourceFile, Span } from "../../source/file.js";
import { nameOf } from "../../source/paths.js";
import { remembered } from "../../source/remembered.js";
import { visible } from "../../source/unicode.js";
import type { Program } from "../../syntax/ast.js";
import type { TypedProgram } from "../../types/model/tree.js";
import { INVALID, typeText, VOID } from "../../types/model/type.js";
import { type Entry as Definition, outlineOf } from "../doc/outline.js";
import type { Entry, Range } from "./model.js";
import type { Ranges } from "./ranges.js";
import { excerpt } from "./syntax.js";

interface Typing {
  readonly span: Span;
  /** Code in a generic has a type for each instance. */
  readonly types: Set<string>;
}

export class Meaning {
  /** These two go by range, as `start,end`. */
  readonly #typings = new Map<string, Typing>();
  readonly #memberUses = new Map<string, Range[]>();
  readonly #uses = new Map<ScopeSymbol, Range[]>();

  constructor(
    private readonly ranges: Ranges,
    private readonly scopes: Scopes,
    private readonly typed: TypedProgram,
  ) {
    for (const { span, type, definition } of typed.facts) {
      const range = ranges.of(span);
      if (range === undefined || !ranges.isWritten(span)) continue;
      if (definition) remembered(this.#memberUses, String(ranges.of(definition)), () => []).push(range);
      if (type === undefined || type === VOID || type === INVALID) continue;
      remembered(this.#typings, String(range), () => ({ span, types: new Set<string>() })).types.add(typeText(type));
    }
    for (const [span, symbol] of scopes.symbolOf) {
      const range = ranges.of(span);
      // A whole method leads to its `self`, and a whole `or` to its `err`, but those are no uses.
      const isUse = !(symbol.kind === "local" && isImplicit(symbol) && span === symbol.span);
      if (range !== undefined && isUse) remembered(this.#uses, symbol, () => []).push(range);
    }
  }

  /** In the order of the source, each expression indented below the one that holds it. */
  typesIn(file: SourceFile): Entry[] {
    const spans = Array.from(this.#typings.values(), ({ span }) => span).filter((span) => span.file === file);
    const openEnds: number[] = [];
    return spans
      .sort((a, b) => a.start - b.start || b.end - a.end)
      .map((span) => {
        while (openEnds.length > 0 && openEnds[openEnds.length - 1] < span.end) openEnds.pop();
        const range = this.ranges.of(span);
        const name = excerpt(file.text.slice(span.start, span.end));
        return { depth: openEnds.push(span.end) - 1, name, type: this.#typeAt(range), range };
      });
  }

  scopesIn(program: Program): Entry[] {
    const { file } = program;
    const definitions = new Map(
      outlineOf(program)
        .flatMap((definition) => [definition, ...definition.members])
        .map((definition) => [definition.span.end, definition]),
    );
    // A label is in no symbol table, and starts where its loop does.
    const labels = new Map<number | undefined, ScopeSymbol>();
    for (const symbol of this.#uses.keys()) {
      if (symbol.kind === "label" && symbol.span.file === file) labels.set(symbol.span.start, symbol);
    }
    const entries: Entry[] = [];
    const describe = (scope: Scope, depth: number, outer?: Definition): void => {
      const { kind, span } = scope;
      if (span !== undefined && span.file !== file) return;
      const line = span === undefined || kind === "file" ? "" : `, line ${file.lineAt(span.start)}`;
      const own = (kind === "type" || kind === "function") && span ? definitions.get(span.end) : undefined;
      entries.push({ depth, name: (own ? `${own.kind} ${own.name.text}` : kind) + line, range: this.ranges.of(span) });
      const label = kind === "loop" ? labels.get(span?.start) : undefined;
      for (const symbol of label ? [label, ...scope.symbols] : scope.symbols) {
        entries.push(...this.#describeSymbol(symbol, depth + 1, file, outer));
      }
      for (const member of own?.members ?? []) entries.push(...this.#describeMember(member, depth + 1, own));
      const children = scope.children.toSorted((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
      for (const child of children) describe(child, depth + 1, outer ?? own);
    };
    for (const [module, { scope }] of this.scopes.modules) {
      if (module.files.some((each) => each.program === program)) describe(scope, 0);
    }
    return entries;
  }

  /** `owner` is the type whose definition it stands in. */
  #describeSymbol(symbol: ScopeSymbol, depth: number, file: SourceFile, owner: Definition | undefined): Entry[] {
    if (symbol.kind === "builtin") return [];
    const { name } = symbol;
    const uses = this.#uses.get(symbol);
    if (!isImplicit(symbol)) {
      const range = this.ranges.of(symbol.span);
      const elsewhere = symbol.span.file === file ? "" : `, in ${visible(nameOf(symbol.span.file.path))}`;
      return [{ depth, name, kind: describeSymbol(symbol) + elsewhere, type: this.#typeAt(range), range, uses }];
    }
    // Nothing in the source declares these two, so their uses tell their types.
    const type = this.#typeAt(uses?.[0]);
    if (name === "self")
      return [{ depth, name, kind: "receiver", type: type ?? owner?.name.text, range: uses?.[0], uses }];
    return uses
      ? [{ depth, name, kind: "failure", type: type ?? typeText(this.typed.errorType), range: uses[0], uses }]
      : [];
  }

  #describeMember(member: Definition, depth: number, owner: Definition | undefined): Entry[] {
    const { kind, name, signature, isStatic, members } = member;
    const range = this.ranges.of(name);
    // The checker notes no type for the parts of a variant, so theirs is as it was written.
    const written = kind === "field" ? signature.split(` ${name.text}`)[0] : undefined;
    const type = kind === "variant" ? owner?.name.text : (this.#typeAt(range) ?? written);
    const uses = this.#memberUses.get(String(range));
    return [
      { depth, name: name.text, kind: isStatic ? `static ${kind}` : kind, type, range, uses },
      ...members.flatMap((part) => this.#describeMember(part, depth + 1, member)),
    ];
  }

  #typeAt(range: Range | undefined): string | undefined {
    const typing = this.#typings.get(String(range));
    return typing && [...typing.types].join(" | ");
  }
}
