/**
 * Finds the globals that can be used before their declarations have run.
 *
 * A top-level statement reaches each definition that it names, and whatever those reach in turn. Following names misses
 * two cases: the methods of a type that is only known as part of a later global's type, and the functions that C calls
 * back. Where either can happen, the call graph of the typed tree is followed too.
 */
import type { GlobalSymbol, TopLevelStatement, TopLevelSymbol } from "../../scopes/symbols.js";
import { isAlwaysReady, topLevelContext, variableOfGlobal } from "../bodies/globals.js";
import { zeroOf } from "../bodies/zero.js";
import { hasZero } from "../declarations/abilities.js";
import { assign, read } from "../model/build.js";
import type { Expression, TypedFunction, Variable } from "../model/tree.js";
import { quoted } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";
import { Reachability, type Route } from "./reachability.js";

export interface CheckedStatement {
  readonly unit: TopLevelStatement;
  /** For a `defer`, what it defers. */
  readonly code: Expression;
}

interface EarlyUse {
  readonly symbol: GlobalSymbol;
  readonly variable: Variable;
  readonly unit: TopLevelStatement;
  /** The definitions that lead from the statement to the global. Absent for a use that C or a task might make. */
  readonly route: readonly string[] | undefined;
}

/**
 * Takes the statements of all modules, in the order in which they run. Reports the globals that would have no value,
 * and gives the assignments that start the others at their zero value.
 */
export function checkEarlyGlobals(
  checker: Checker,
  statements: readonly CheckedStatement[],
  canCallBack: boolean,
): Expression[] {
  const named = usesByName(checker, statements);
  const mayMiss = canCallBack || named.some(({ variable }) => variable.type.parts.length > 0);
  const settled = new Set<Variable>();
  const zeros: Expression[] = [];
  const called = mayMiss ? usesByCall(checker, statements, canCallBack) : [];
  for (const use of [...named, ...called, ...usesByTasks(checker, statements)]) {
    const { symbol, variable, unit, route } = use;
    const isReady = symbol.file.module === unit.file.module && isAlwaysReady(checker, symbol.definition);
    if (isReady || settled.has(variable)) continue;
    settled.add(variable);
    if (!symbol.definition.isConst && hasZero(variable.type)) {
      const { span } = symbol;
      variable.isShared = true;
      zeros.push(assign(read(variable, span), zeroOf(topLevelContext(checker, symbol), variable.type, span), span));
    } else if (route) report(checker, use, route);
    else variable.isGuarded = true;
  }
  return zeros;
}

/** A task has the globals as they were at its `spawn`, and code that crosses to it later may use any of them. */
function usesByTasks(checker: Checker, statements: readonly CheckedStatement[]): EarlyUse[] {
  const isSpawning = ({ traits }: TypedFunction): boolean => traits.intrinsic === "reached_globals";
  if (!checker.functions.some(isSpawning)) return [];
  const reachability = new Reachability(checker);
  const first = statements.findIndex(({ code }) => {
    let spawns = false;
    reachability.follow(code, (node) => {
      spawns ||= node.kind === "call" && isSpawning(node.callee);
    });
    return spawns;
  });
  if (first < 0) return [];
  const { unit } = statements[first];
  return statements
    .slice(first)
    .flatMap((statement) => globalsOf(checker, statement.unit))
    .filter(([variable]) => variable.isShared)
    .map(([variable, symbol]) => ({ symbol, variable, unit, route: undefined }));
}

function isLater(symbol: GlobalSymbol, unit: TopLevelStatement): boolean {
  return symbol.file.module === unit.file.module && symbol.order >= unit.order;
}

/** Each definition is followed once, from the first statement of its module that reaches it. */
function usesByName(checker: Checker, statements: readonly CheckedStatement[]): EarlyUse[] {
  const uses: EarlyUse[] = [];
  const reachedFrom = new Map<TopLevelSymbol, TopLevelSymbol | undefined>();
  for (const { unit } of statements) {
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
      if (symbol.kind !== "global") {
        reach(symbol.references, symbol);
        continue;
      }
      const variable = variableOfGlobal(checker, symbol);
      if (!variable || !isLater(symbol, unit)) continue;
      const route: string[] = [];
      for (let link = reachedFrom.get(symbol); link; link = reachedFrom.get(link)) route.push(link.name);
      uses.push({ symbol, variable, unit, route: route.reverse() });
    }
  }
  return uses;
}

/** Possible uses by C come last. Once a statement can call C, a callback may use any global that a function uses. */
function usesByCall(checker: Checker, statements: readonly CheckedStatement[], canCallBack: boolean): EarlyUse[] {
  const undeclared = new Map(statements.flatMap(({ unit }) => globalsOf(checker, unit)));
  const reachability = new Reachability(checker);
  const uses: EarlyUse[] = [];
  let usesByC: EarlyUse[] | undefined = canCallBack ? undefined : [];
  for (const { unit, code } of statements) {
    reachability.follow(code, (node, route) => {
      const symbol = node.kind === "variable" ? undeclared.get(node.variable) : undefined;
      if (node.kind === "variable" && symbol) {
        uses.push({ symbol, variable: node.variable, unit, route: namesOn(route) });
        undeclared.delete(node.variable);
      } else if (node.kind === "call" && node.callee.traits.external && !node.callee.traits.isStd) {
        usesByC ??= [...undeclared]
          .filter(([variable]) => variable.isShared)
          .map(([variable, symbol]) => ({ symbol, variable, unit, route: undefined }));
      }
    });
    for (const [variable] of globalsOf(checker, unit)) undeclared.delete(variable);
  }
  return [...uses, ...(usesByC ?? [])];
}

function globalsOf(checker: Checker, { statement }: TopLevelStatement): [Variable, GlobalSymbol][] {
  return (statement.kind === "declaration" ? statement.binder.names : []).flatMap((name) => {
    const symbol = checker.scopes.symbolOf.get(name);
    if (symbol?.kind !== "global") return [];
    const variable = variableOfGlobal(checker, symbol);
    return variable ? [[variable, symbol]] : [];
  });
}

function namesOn(last: Route | undefined): string[] {
  const names: string[] = [];
  for (let route = last; route; route = route.caller) if (!route.callee.traits.isStd) names.push(route.callee.name);
  return names.reverse();
}

function report(checker: Checker, { symbol, variable, unit }: EarlyUse, route: readonly string[]): void {
  const path = route.map((name) => `\`${name}\``);
  const shown = path.length > 5 ? [...path.slice(0, 2), "…", ...path.slice(-2)] : path;
  const through = path.length > 0 ? `, through ${shown.join(" -> ")}` : "";
  const site = new Site(checker, { file: unit.file });
  if (symbol.definition === unit.statement) {
    site.error(symbol.span, `the value of \`${symbol.name}\` depends on itself${through}`);
    return;
  }
  const reason = symbol.definition.isConst
    ? "it is a constant that is computed when its turn comes"
    : `${quoted(variable.type)} has no zero value to hold until then`;
  site.error(unit.statement, `this reaches \`${symbol.name}\` before its declaration has run${through}`, {
    related: [{ span: symbol.span, message: "it is declared here" }],
    hints: [`${reason}; move its declaration above this`],
  });
}
