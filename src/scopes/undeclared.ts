/** Reports the names that stand for nothing, each with the likeliest fix. */
import type { Detail } from "../source/diagnostic.js";
import { closest } from "../source/suggest.js";
import { KEYWORDS } from "../syntax/words.js";
import { declaresElsewhere, habitHint } from "./habits.js";
import type { Tables, Undeclared } from "./names.js";
import { describeSymbol, isTopLevel, isType, type Scope, type ScopeSymbol } from "./symbols.js";

/** Each suggestion searches all the tables around a name, which a flood of errors must not repeat. */
const MAX_SUGGESTIONS = 100;

export function reportUndeclared(tables: Tables): void {
  for (const [index, use] of tables.undeclared.splice(0).entries()) {
    const { name, wantsType } = use;
    if (tables.doubtful.has(name.text)) continue;
    const later = scopesAround(use)
      .map((scope) => scope.own(name.text))
      .find((symbol) => symbol !== undefined);
    if (later?.kind === "global" || later?.kind === "local") {
      tables.diagnostics.error(
        name,
        `\`${name.text}\` is used ${later.span.start < name.start && later.span.file === name.file ? "in" : "above"} its declaration`,
        {
          related: [{ span: later.span, message: "it is declared here" }],
          hints: [`a ${describeSymbol(later)} is visible from the end of its declaration`],
        },
      );
    } else {
      // A name that is assigned is most likely meant to be declared there, so its other uses are no news.
      if (use.isAssigned) tables.doubtful.add(name.text);
      const isTypeName = wantsType && !declaresElsewhere(name.text);
      tables.diagnostics.error(
        name,
        `${isTypeName ? "the type " : ""}\`${name.text}\` is not declared`,
        index < MAX_SUGGESTIONS ? explain(tables, use) : {},
      );
    }
  }
}

function scopesAround({ scope: innermost }: Undeclared): Scope[] {
  const scopes: Scope[] = [];
  for (let scope: Scope | undefined = innermost; scope; scope = scope.parent) scopes.push(scope);
  return scopes;
}

function explain(tables: Tables, use: Undeclared): Detail {
  const { name, wantsType } = use;
  const ended = wantsType || name.text === "err" ? undefined : endedVariable(use);
  if (ended && "span" in ended) {
    return {
      related: [{ span: ended.span, message: "this one is visible only in its own block" }],
      hints: ["declare it before the block, and assign it inside"],
    };
  }
  const visible = [...scopesAround(use).flatMap((scope) => [...scope.symbols]), ...tables.prelude()];
  const qualified = qualifiedForm(tables, use, visible);
  const names = visible
    .filter((symbol) => (wantsType ? isType(symbol) || symbol.kind === "module" : symbol.name !== "err"))
    .map((symbol) => symbol.name);
  const near = closest(name.text, wantsType ? [...names, "int", "float", "bool", "string"] : names);
  const keyword = name.text.length > 3 ? closest(name.text, KEYWORDS) : undefined;
  const isModule = name.text.length > 1 && tables.graph.standardNames().includes(name.text);
  const ask = (word: string | undefined): string[] => (word ? [`did you mean \`${word}\`?`] : []);
  if (qualified) return { hints: [qualified] };
  if (use.isAssigned) return { hints: [...ask(near), `to make a new variable, write \`var ${name.text} = …;\``] };
  if (isModule) return { hints: [`add \`import ${name.text};\` at the top of the file`] };
  const habit = habitHint(name.text);
  return { hints: habit ? [habit] : ask(near ?? keyword) };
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
function qualifiedForm(
  tables: Tables,
  { name: { text }, unit, wantsType }: Undeclared,
  visible: readonly ScopeSymbol[],
): string | undefined {
  const ask = (prefix: string): string => `did you mean \`${prefix}.${text}\`?`;
  for (const symbol of visible) {
    if (symbol.kind === "module" && symbol.module) {
      if (symbol.module.name.split(".").at(-1) === text) return `it is imported as \`${symbol.name}\``;
      const member = tables.modules.get(symbol.module)?.scope.own(text);
      if (member && isTopLevel(member) && member.definition.isPublic) return ask(symbol.name);
    }
    if (
      symbol.kind !== "type" ||
      wantsType ||
      symbol.definition.kind === "alias" ||
      symbol.definition.kind === "interface"
    ) {
      continue;
    }
    const { definition } = symbol;
    if (definition.kind === "enum" && definition.variants.some((variant) => variant.name.text === text)) {
      return ask(symbol.name);
    }
    const member =
      symbol === unit
        ? [...definition.fields, ...definition.methods].find(({ name }) => name.text === text)
        : undefined;
    if (member) return ask("modifier" in member && member.modifier === "static" ? symbol.name : "self");
  }
  return undefined;
}
