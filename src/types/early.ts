/**
 * Finds the globals that top-level code can reach before their declarations have run. Code reaches what it names, and
 * all that that reaches. Each definition is followed once, from the first statement that reaches it.
 */
import type { GlobalSymbol, TopLevelStatement, TopLevelSymbol } from "../scopes/symbols.js";
import { hasZero } from "./abilities.js";
import { type Checker, Site } from "./context.js";
import { isAlwaysReady, variableOfGlobal } from "./globals.js";
import type { Variable } from "./tree.js";
import { quoted } from "./type.js";

/** Reports those that would have no value, and gives the others, which must start at their zero value. */
export function checkEarlyGlobals(checker: Checker, statements: readonly TopLevelStatement[]): Variable[] {
  const early: Variable[] = [];
  const reachedFrom = new Map<TopLevelSymbol, TopLevelSymbol | undefined>();
  for (const unit of statements) {
    const pending: TopLevelSymbol[] = [];
    const reach = (symbols: Iterable<TopLevelSymbol>, from: TopLevelSymbol | undefined): void => {
      for (const symbol of symbols) {
        if (symbol.file.module !== unit.file.module || reachedFrom.has(symbol)) continue;
        reachedFrom.set(symbol, from);
        pending.push(symbol);
      }
    };
    reach(unit.references, undefined);
    for (const symbol of pending) {
      if (symbol.kind !== "global") reach(symbol.references, symbol);
      else if (symbol.order >= unit.order && !isAlwaysReady(checker, symbol.definition)) {
        const variable = variableOfGlobal(checker, symbol);
        if (variable && !symbol.definition.isConst && hasZero(variable.type)) {
          variable.isShared = true;
          early.push(variable);
        } else if (variable) report(checker, unit, symbol, variable, reachedFrom);
      }
    }
  }
  return early;
}

function report(
  checker: Checker,
  unit: TopLevelStatement,
  symbol: GlobalSymbol,
  variable: Variable,
  reachedFrom: ReadonlyMap<TopLevelSymbol, TopLevelSymbol | undefined>,
): void {
  const path: string[] = [];
  for (let link = reachedFrom.get(symbol); link; link = reachedFrom.get(link)) path.push(`\`${link.name}\``);
  path.reverse();
  const route =
    path.length > 0
      ? `, through ${(path.length > 5 ? [...path.slice(0, 2), "…", ...path.slice(-2)] : path).join(" -> ")}`
      : "";
  const site = new Site(checker, { file: unit.file });
  if (symbol.definition === unit.statement) {
    site.error(symbol.span, `the value of \`${symbol.name}\` depends on itself${route}`);
    return;
  }
  const reason = symbol.definition.isConst
    ? "it is a constant that is computed when its turn comes"
    : `${quoted(variable.type)} has no zero value to hold until then`;
  site.error(unit.statement, `this reaches \`${symbol.name}\` before its declaration has run${route}`, {
    related: [{ span: symbol.span, message: "it is declared here" }],
    hints: [`${reason}; move its declaration above this`],
  });
}
