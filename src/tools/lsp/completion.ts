/** The names or members that could stand at the cursor. The editor narrows them by what has been typed. */
import { type CompletionItem, CompletionItemKind as Kind, type MarkupKind } from "vscode-languageserver";
import { isTopLevel, type Scope, type ScopeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { KEYWORDS, PRIMITIVES } from "../../syntax/words.js";
import { type Type, typeText } from "../../types/model/type.js";
import type { Described, Entry } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { describeName } from "./hover.js";
import { nodesOf } from "./nodes.js";
import { isImplicit } from "./occurrences.js";
import { CURSOR, repaired } from "./repair.js";
import { KIND_NAMES } from "./symbols.js";
import type { Workspace } from "./workspace.js";

export function complete(workspace: Workspace, current: Analysis, offset: number, kind: MarkupKind): CompletionItem[] {
  return itemsAt(workspace, current, offset).map((each) =>
    kind === "markdown" && typeof each.documentation === "string"
      ? { ...each, documentation: { kind, value: each.documentation } }
      : each,
  );
}

function itemsAt(workspace: Workspace, current: Analysis, offset: number): CompletionItem[] {
  const { file, path } = current;
  let [start, end] = [offset, offset];
  while (/\w/.test(file.text.charAt(start - 1))) start--;
  while (/\w/.test(file.text.charAt(end))) end++;
  const text = repaired(file, start, end);
  if (text === undefined) return [];
  const line = file.text.slice(file.lineStarts[file.lineAt(start) - 1], start);
  if (/\bimport\s+$/.test(line)) return current.scopes.graph.standardNames().map((name) => item(name, Kind.Module));

  const analysis = workspace.retyped(new Map([[path, text]])).analysis(path);
  if (!/(?<!\.)\.\s*$/.test(line)) return namesAt(analysis, start);
  for (const node of nodesOf(analysis.subject.program.items)) {
    if (node.kind === "member" && node.name.text === CURSOR) return membersOf(analysis, node.object);
    if (node.kind === "limit" && node.name.text === CURSOR) {
      return ["min", "max"].map((name) => item(name, Kind.Constant));
    }
    const names = node.kind === "namedType" || node.kind === "pathPattern" ? node.path : [];
    const at = names.findIndex((name) => name.text === CURSOR);
    if (at > 0 && analysis.scopes.symbolOf.has(names[at - 1])) return membersOf(analysis, names[at - 1]);
  }
  return [];
}

function item(label: string, kind: Kind, described?: Partial<Described>): CompletionItem {
  return { label, kind, detail: described?.signature, documentation: described?.comment || undefined };
}

function entryItem(entry: Entry): CompletionItem {
  return item(entry.name.text, Kind[KIND_NAMES[entry.kind]], entry);
}

function symbolItem(analysis: Analysis, symbol: ScopeSymbol): CompletionItem {
  const described = describeName(analysis, symbol, "span" in symbol ? analysis.facts.typesAt(symbol.span) : []);
  const others = {
    local: Kind.Variable,
    module: Kind.Module,
    label: Kind.Reference,
    builtin: Kind.Function,
    "type parameter": Kind.TypeParameter,
  };
  const kind = isTopLevel(symbol)
    ? Kind[KIND_NAMES[analysis.entryNamed(symbol.span)?.kind ?? "variable"]]
    : others[symbol.kind];
  return item(symbol.name, kind, described);
}

function namesAt(analysis: Analysis, offset: number): CompletionItem[] {
  const { scopes, subject, file } = analysis;
  const isAround = ({ span }: Scope): boolean => span?.file === file && span.start <= offset && offset <= span.end;
  const isInDefinition = analysis.entryAround(offset) !== undefined;
  const unfinished = namesBeingDeclared(subject.program, offset);
  const isVisible = (symbol: ScopeSymbol): boolean => {
    if (symbol.kind === "local") {
      return isImplicit(symbol) || (symbol.span.end <= offset && !unfinished.has(symbol.span));
    }
    if (symbol.kind !== "global" || symbol.file !== subject) return true;
    return symbol.definition.end <= offset || (symbol.definition.isConst && isInDefinition);
  };
  // Inner names come later, and so replace the outer ones that they hide.
  const visible = new Map(scopes.prelude().map((symbol) => [symbol.name, symbol]));
  for (let scope = scopes.modules.get(subject.module)?.scope; scope; scope = scope.children.findLast(isAround)) {
    for (const symbol of scope.symbols) if (isVisible(symbol)) visible.set(symbol.name, symbol);
  }
  visible.delete(CURSOR);
  const words = [...KEYWORDS, ...PRIMITIVES].filter((word) => !visible.has(word));
  return [
    ...[...visible.values()].reverse().map((symbol) => symbolItem(analysis, symbol)),
    ...words.map((word) => item(word, Kind.Keyword)),
  ];
}

/** A variable is visible only from the end of its declaration. */
function namesBeingDeclared(program: ast.Program, offset: number): ReadonlySet<Span> {
  const around = [...nodesOf(program.items)].filter(({ start, end }) => start <= offset && offset < end);
  return new Set(around.flatMap((node) => (node.kind === "declaration" ? node.binder.names : [])));
}

function membersOf(analysis: Analysis, object: ast.Expression): CompletionItem[] {
  const { scopes, subject } = analysis;
  const isOwn = ({ file }: Span): boolean => subject.module.files.some(({ program }) => program.file === file);
  const offered = (entries: readonly Entry[], onType: boolean): CompletionItem[] =>
    entries
      .filter(({ kind, isStatic }) => (kind === "variant" || isStatic) === onType)
      .filter(({ name, isPublic }) => /^\w/.test(name.text) && (isPublic || isOwn(name)))
      .map(entryItem);

  const symbol = scopes.symbolOf.get(object.kind === "member" ? object.name : object);
  if (symbol?.kind === "type") return offered(analysis.entryNamed(symbol.span)?.members ?? [], true);
  if (symbol?.kind === "module") {
    const symbols = [...((symbol.module && scopes.modules.get(symbol.module)?.scope.symbols) ?? [])];
    return symbols
      .filter((each) => isTopLevel(each) && each.definition.isPublic)
      .map((each) => symbolItem(analysis, each));
  }
  if (object.kind === "self") return offered(analysis.entryAround(object.start)?.members ?? [], false);
  const [type]: (Type | undefined)[] = analysis.typesOf(object);
  // Under `try`, a chain goes on from what a call gives when it does not fail.
  const members = type ? analysis.typed.membersOf(type.kind === "fallible" ? type.content : type) : [];
  return members.flatMap(({ name, type: memberType, definition }) => {
    const entry = definition && analysis.entryNamed(definition);
    return entry ? offered([entry], false) : [item(name, Kind.Field, { signature: typeText(memberType) })];
  });
}
