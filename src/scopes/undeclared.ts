/** Reports the names that stand for nothing, each with the likeliest fix. */
import type { Detail, Hint } from "../source/diagnostic.js";
import { described, type Fix, fix, insertBefore, quote, replace } from "../source/fix.js";
import { closest, didYouMean } from "../source/suggest.js";
import { type Ancestry, ancestryOf } from "../syntax/ancestry.js";
import { declaresElsewhere, habitHint } from "./habits.js";
import { addedImport } from "./imports.js";
import { isInReach, type Tables, type Undeclared } from "./names.js";
import { keywordsFor, roleOf, suits } from "./roles.js";
import { describeSymbol, isTopLevel, type Scope, type ScopeSymbol } from "./symbols.js";

/** Each suggestion searches all the enclosing scopes, which is too slow to do for a flood of errors. */
const MAX_SUGGESTIONS = 100;

export function reportUndeclared(tables: Tables): void {
  const uses = tables.undeclared.splice(0);
  for (const [index, use] of uses.entries()) {
    const { name, wantsType } = use;
    if (tables.silenced.has(name.text)) continue;
    const later = scopesAround(use)
      .map((scope) => scope.own(name.text))
      .find((symbol) => symbol !== undefined);
    if (later?.kind === "global" || (later?.kind === "local" && later.role !== "parameter")) {
      use.diagnostics.error(
        name,
        `\`${name.text}\` is used ${later.span.start < name.start && later.span.file === name.file ? "in" : "above"} its declaration`,
        {
          related: [{ span: later.span, message: "it is declared here" }],
          hints: [`a ${describeSymbol(later)} is visible from the end of its declaration`],
        },
      );
    } else {
      // An assignment was most likely meant to declare the name, so its other uses are not reported.
      if (use.isAssigned && use.diagnostics === tables.diagnostics) tables.silenced.add(name.text);
      const isTypeName = wantsType && !declaresElsewhere(name.text);
      use.diagnostics.error(
        name,
        `${isTypeName ? "the type " : ""}\`${name.text}\` is not declared`,
        index < MAX_SUGGESTIONS ? explain(tables, use, uses) : {},
      );
    }
  }
}

function scopesAround({ scope: innermost }: Undeclared): Scope[] {
  const scopes: Scope[] = [];
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) scopes.push(scope);
  return scopes;
}

function explain(tables: Tables, use: Undeclared, all: readonly Undeclared[]): Detail {
  const { name, wantsType } = use;
  const owner = ancestryOf(use.unit.file.program).definitionWithDefault(name);
  if (owner?.parameters.some((each) => each.name.text === name.text)) {
    return { hints: ["a default cannot use a parameter; make it an option whose default is `none`"] };
  }
  const ended = wantsType || name.text === "err" ? undefined : endedVariable(use);
  if (ended && "span" in ended) {
    return {
      related: [{ span: ended.span, message: "this one is visible only in its own block" }],
      hints: ["declare it before the block, and assign it inside"],
    };
  }
  const ancestry = ancestryOf(use.unit.file.program);
  const visible = [...scopesAround(use).flatMap((scope) => [...scope.symbols]), ...tables.prelude()].filter((symbol) =>
    isVisibleAt(ancestry, use, symbol),
  );
  const qualified = qualifiedForm(tables, use, visible);
  if (qualified) return { hints: [qualified] };
  const names = visible.filter((symbol) => suits(ancestry, name, symbol)).map((symbol) => symbol.name);
  const near = didYouMean(name, closest(name.text, [...names, ...keywordsFor(ancestry, name)]));
  if (use.isAssigned) return { hints: [near, declaration(ancestry, use, all)] };
  return { hints: [missingImport(tables, ancestry, use) ?? habitHint(ancestry, name) ?? near] };
}

/**
 * Whether the use could name the symbol. By now the tables also hold later declarations, and the variable that the use
 * initialises.
 */
function isVisibleAt(ancestry: Ancestry, use: Undeclared, symbol: ScopeSymbol): boolean {
  if (symbol.kind !== "local") return isInReach(symbol, use);
  const owner = ancestry.parentOf(symbol.span);
  const isDeclared = owner?.kind === "declaration" || owner?.kind === "unwrap";
  return symbol.role !== "err" && (isDeclared ? owner.end : symbol.span.start) <= use.name.start;
}

/** An assignment can become the declaration only if that is in scope at each other use of the name. */
function declaration(ancestry: Ancestry, use: Undeclared, all: readonly Undeclared[]): Hint {
  const { name } = use;
  const statement = ancestry.parentOf(name);
  const scope = use.scope.kind === "file" ? use.scope.parent : use.scope;
  const servesAll = all
    .filter((other) => other !== use && other.name.text === name.text)
    .every((other) => other.name.start >= (statement?.end ?? 0) && scopesAround(other).some((each) => each === scope));
  if (statement?.kind !== "assignment" || !ancestry.isInSequence(statement) || !servesAll) {
    return "a new variable is declared first, with `var` or a type";
  }
  const change = described(quote("var ", name, " = …;"), insertBefore(name, "var "));
  return fix`to make a new variable, write ${change}`;
}

function missingImport({ graph }: Tables, ancestry: Ancestry, { name, unit }: Undeclared): Hint {
  if (name.text.length < 2 || !graph.standardNames().includes(name.text)) return undefined;
  if (roleOf(ancestry, name) === "owner") return addedImport(unit.file.program, name.text);
  return `\`${name.text}\` is a standard module, which is not imported`;
}

/** A variable of this name in a block that ended above, within the same function. */
function endedVariable(use: Undeclared): ScopeSymbol | undefined {
  const { name } = use;
  const pending = [scopesAround(use).find(({ kind }) => kind === "function" || kind === "file")];
  let last: ScopeSymbol | undefined;
  for (const scope of pending) {
    const symbol = scope?.own(name.text);
    if (symbol?.kind === "local" && symbol.span.start < name.start) last = symbol;
    for (const child of scope?.children ?? []) {
      if (child.kind !== "function" && child.kind !== "type" && child.kind !== "lambda") pending.push(child);
    }
  }
  return last;
}

/** The name may be that of a member, a variant or something in a module, written without its prefix. */
function qualifiedForm(tables: Tables, use: Undeclared, visible: readonly ScopeSymbol[]): Fix | undefined {
  const { name, unit, wantsType, isAssigned } = use;
  const { text } = name;
  const ancestry = ancestryOf(unit.file.program);
  const ask = (prefix: string): Fix | undefined => didYouMean(name, `${prefix}.${text}`);
  for (const symbol of visible) {
    if (symbol.kind === "module" && symbol.module) {
      if (symbol.module.name.split(".").at(-1) === text && suits(ancestry, name, symbol)) {
        return fix`it is imported as ${replace(name, symbol.name)}`;
      }
      const member = tables.modules.get(symbol.module)?.scope.own(text);
      const isPublic = member && isTopLevel(member) && member.definition.isPublic;
      if (isPublic && suits(ancestry, name, member)) return ask(symbol.name);
    }
    if (symbol.kind !== "type" || wantsType) continue;
    const { definition } = symbol;
    if (definition.kind === "alias" || definition.kind === "interface") continue;
    const args = ancestry.callOf(name)?.args;
    const variant = definition.kind === "enum" && definition.variants.find((each) => each.name.text === text);
    if (variant && !isAssigned && variant.payload.length === (args?.length ?? 0)) return ask(symbol.name);
    if (symbol !== unit) continue;
    const method = definition.methods.find(
      (each) => each.name.text === text && each.parameters.length === args?.length,
    );
    if (method?.modifier === "static") return ask(symbol.name);
    const field = definition.fields.find((each) => each.name.text === text);
    const isMember = method ?? (args && field?.type.kind === "primitiveType" ? undefined : field);
    if (isMember && visible.some((each) => each.name === "self")) return ask("self");
  }
  return undefined;
}
