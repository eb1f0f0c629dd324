/** The names or members that could stand at the cursor. The editor narrows them by what has been typed. */

import { type CompletionItem, CompletionItemKind as Kind, type MarkupKind, type Position } from "vscode-languageserver";
import type { Module } from "../../scopes/modules.js";
import { isImplicit, isTopLevel, type Scope, type ScopeSymbol } from "../../scopes/symbols.js";
import type { SourceFile, Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { isOperatorName } from "../../syntax/kinds.js";
import { KEYWORDS, PRIMITIVES } from "../../syntax/words.js";
import { type Type, typeText, withoutFailure } from "../../types/model/type.js";
import type { Described, Entry } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { callablesOf } from "./callables.js";
import { describeName } from "./hover.js";
import { type Node, nameIn, nodesAround } from "./nodes.js";
import { offsetOf } from "./positions.js";
import { reflectedMembers } from "./reflected.js";
import { CURSOR, repaired } from "./repair.js";
import { openingOf } from "./signature-help.js";
import { KIND_NAMES } from "./symbols.js";
import type { Workspace } from "./workspace.js";

export function complete(workspace: Workspace, path: string, position: Position, kind: MarkupKind): CompletionItem[] {
  const file = workspace.source(path);
  return suggestionsAt(workspace, file, offsetOf(file, position)).map((each) =>
    kind === "markdown" && typeof each.documentation === "string"
      ? { ...each, documentation: { kind, value: each.documentation } }
      : each,
  );
}

export function suggestionsAt(workspace: Workspace, file: SourceFile, offset: number): CompletionItem[] {
  const { path } = file;
  let [start, end] = [offset, offset];
  while (/\w/.test(file.text.charAt(start - 1))) start--;
  while (/\w/.test(file.text.charAt(end))) end++;
  const text = repaired(file, start, end);
  if (text === undefined) return [];
  const line = file.text.slice(file.lineStarts[file.lineAt(start) - 1], start);
  if (/\bimport\s+$/.test(line)) {
    return workspace
      .analysis(path)
      .scopes.graph.importableNames()
      .map((name) => item(name, Kind.Module));
  }

  const analysis = workspace.retyped(new Map([[path, text]])).analysis(path);
  const around = nodesAround(analysis.subject.program, start);
  if (!/(?<!\.)\.\s*$/.test(line)) return itemsAmong(analysis, around, start);
  for (const node of around) {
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

/** For a cursor that follows no `.`. */
function itemsAmong(analysis: Analysis, around: readonly Node[], offset: number): CompletionItem[] {
  const isCursor = (node: ast.Expression | undefined): boolean => node?.kind === "name" && node.text === CURSOR;
  for (const node of around) {
    if (node.kind === "import" && node.names?.some(isCursor)) {
      const listed = node.names.map(({ text }) => text);
      return offeredBy(analysis, analysis.subject.imports.get(node)).filter(({ label }) => !listed.includes(label));
    }
    if ((node.kind === "break" || node.kind === "next") && isCursor(node.label)) return loopLabels(around);
    if (node.kind !== "call" || openingOf(node) === undefined) continue;
    const at = node.args.findIndex(({ label, value }) => isCursor(label ?? value));
    if (at < 0) continue;
    const labels = argumentLabels(analysis, node, at);
    const mustBeNamed = node.args.slice(0, at + 1).some(({ label }) => label);
    return mustBeNamed ? labels : [...labels, ...namesAt(analysis, around, offset)];
  }
  return namesAt(analysis, around, offset);
}

/** No jump leaves a lambda or a `defer`. */
function loopLabels(around: readonly Node[]): CompletionItem[] {
  const barrier = around.findLastIndex(({ kind }) => kind === "lambda" || kind === "defer");
  return around
    .slice(barrier + 1)
    .flatMap((node) => ("body" in node && "label" in node && node.label ? [item(node.label.text, Kind.Reference)] : []))
    .reverse();
}

/** `width:` for each parameter that the other arguments leave to the one at `at`. */
function argumentLabels(analysis: Analysis, { callee, args }: ast.Call, at: number): CompletionItem[] {
  const unnamed = args.slice(0, at).filter(({ label }) => !label).length;
  const [callable] = callablesOf(analysis, callee);
  return (callable?.parameters.slice(unnamed) ?? []).flatMap(({ name, text, comment }) => {
    if (name === undefined || args.some(({ label }) => label?.text === name)) return [];
    const insertText = args[at].label ? name : `${name}: `;
    return [{ ...item(`${name}:`, Kind.Property, { signature: text, comment }), filterText: name, insertText }];
  });
}

function offeredBy(analysis: Analysis, module: Module | undefined): CompletionItem[] {
  return [...((module && analysis.scopes.modules.get(module)?.scope.symbols) ?? [])]
    .filter((symbol) => isTopLevel(symbol) && symbol.definition.isPublic)
    .map((symbol) => symbolItem(analysis, symbol));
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

function namesAt(analysis: Analysis, around: readonly Node[], offset: number): CompletionItem[] {
  const { scopes, subject, file } = analysis;
  const isAround = ({ span }: Scope): boolean => span?.file === file && span.start <= offset && offset <= span.end;
  const isInDefinition = analysis.entryAround(offset) !== undefined;
  const unfinished = namesOutOfReach(around, offset);
  const isVisible = (symbol: ScopeSymbol): boolean => {
    if (symbol.kind === "local") {
      return !unfinished.has(symbol.span) && (isImplicit(symbol) || symbol.span.end <= offset);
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

/** A variable is visible only from the end of its declaration, and a default sees no parameter and no `self`. */
function namesOutOfReach(around: readonly Node[], offset: number): ReadonlySet<Span> {
  return new Set(
    around.flatMap((node): readonly Span[] => {
      if (node.kind === "declaration") return node.binder.names;
      const isInHead = node.kind === "function" && offset < (node.body?.start ?? node.end);
      return isInHead ? [node, ...node.parameters.map(({ name }) => name)] : [];
    }),
  );
}

function membersOf(analysis: Analysis, object: ast.Expression): CompletionItem[] {
  const { scopes, owners } = analysis;
  const offered = (entries: readonly Entry[] | undefined, onType: boolean): CompletionItem[] =>
    (entries ?? [])
      .filter(({ kind, isStatic }) => (kind === "variant" || isStatic) === onType)
      .filter(({ name, isPublic }) => !isOperatorName(name) && (isPublic || analysis.isInOwnModule(name)))
      .map(entryItem);

  const symbol = scopes.symbolOf.get(nameIn(object) ?? object);
  if (symbol?.kind === "type") return offered(owners.membersOf(object), true);
  if (symbol?.kind === "module") return offeredBy(analysis, symbol.module);
  const reflected = reflectedMembers(analysis, object);
  if (reflected) return reflected.map((each) => item(each.name, each.parameters ? Kind.Method : Kind.Field, each));
  // Only what its constraints promise is sure to be there in each instance of a generic.
  const promised = owners.promisedFor(object);
  const [type]: (Type | undefined)[] = analysis.typesOf(object);
  if (promised.length > 0) return offered(promised, false);
  if (!type) return owners.typeOf(object)?.kind === "definition" ? offered(owners.membersOf(object), false) : [];
  // Under `try`, a chain goes on from what a call gives when it does not fail.
  return analysis.typed.membersOf(withoutFailure(type)).flatMap(({ name, type: memberType, definition }) => {
    const entry = definition && analysis.entryNamed(definition);
    return entry ? offered([entry], false) : [item(name, Kind.Field, { signature: typeText(memberType) })];
  });
}
