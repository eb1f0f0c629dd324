/**
 * Top-level variables and constants. Other code may need their types and values before their declarations are checked.
 */

import type { Module } from "../../scopes/modules.js";
import type { GlobalSymbol, Unit } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { noteUse } from "../declarations/attributes.js";
import { resolveType } from "../declarations/resolve.js";
import { invalid, newFunction, newVariable, read } from "../model/build.js";
import { fold, foldValue } from "../model/constants.js";
import type { Expression, TypedFunction, Variable } from "../model/tree.js";
import { INVALID, type Type } from "../model/type.js";
import { isMadeOfLiterals } from "../rules/literals.js";
import type { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";
import { demand } from "../state/inference.js";
import type { Attempt, GlobalDeclaration } from "../state/tables.js";
import { checkAs, checkValue } from "./expressions.js";
import { bindNames, checkInitialValue } from "./statements.js";

/** The function that runs a module's top-level statements. */
export function startOf(checker: Checker, module: Module): TypedFunction {
  return remembered(checker.globals.starts, module, () => {
    const [first] = module.files;
    const name = module === checker.scopes.graph.entry ? "top_level" : `${module.name}.top_level`;
    return newFunction(name, { file: first.program.file, start: 0, end: 0 }, { isStd: first.isStd });
  });
}

export function topLevelContext(checker: Checker, { file }: Unit, attempt?: Attempt): Context {
  return new Context(checker, { file, attempt }, startOf(checker, file.module));
}

/** Whether a constant is made only of literals and such constants, so that it can be set before anything runs. */
export function isAlwaysReady(checker: Checker, node: ast.Declaration): boolean {
  const table = checker.globals.isAlwaysReady;
  const isReadyName = (name: ast.Name): boolean => {
    const symbol = checker.scopes.symbolOf.get(name);
    if (symbol?.kind === "builtin") return symbol.name === "defined";
    return (
      symbol?.kind === "global" &&
      symbol.definition.isConst &&
      (symbol.file.isStd || table.get(symbol.definition) === true)
    );
  };
  // A constant can name only those above it, and modules are checked in order, so those are in the table already.
  return remembered(
    table,
    node,
    () => node.isConst && node.value !== undefined && isMadeOfLiterals(node.value, isReadyName),
  );
}

function declaredBy(checker: Checker, unit: Unit, node: ast.Declaration): GlobalDeclaration {
  const known = checker.globals.declarations.get(node);
  if (known) return known;
  const declared: GlobalDeclaration = {
    variables: new Map(),
    statement: undefined,
    constant: undefined,
    inference: undefined,
  };
  checker.globals.declarations.set(node, declared);
  const [first] = node.binder.names;
  if (node.type) {
    const context = topLevelContext(checker, unit);
    declareGlobal(context, declared, first, resolveType(context, node.type));
    return declared;
  }
  declared.inference = {
    state: "unknown",
    stuckAt: -1,
    run: (attempt) => checkDeclared(topLevelContext(checker, unit, attempt), node, declared),
    giveUp: () => {
      declared.statement = topLevelContext(checker, unit).error(
        first,
        `the type of \`${first.text}\` depends on itself`,
        {
          hints: ["write the type in its declaration, or the result type of the function that gives it its value"],
        },
      );
    },
  };
  return declared;
}

function declareGlobal(context: Context, declared: GlobalDeclaration, name: ast.Name, type: Type): Variable {
  const variable = remembered(declared.variables, name, () => newVariable(name.text, type, context.owner, "global"));
  context.note(name, type);
  return variable;
}

function checkDeclared(context: Context, node: ast.Declaration, declared: GlobalDeclaration): boolean {
  const value = checkInitialValue(context, node, declared.variables.get(node.binder.names[0])?.type);
  if (context.attempt?.metPending) return false;
  declared.statement = bindNames(context, node.binder, value, (name, type) =>
    declareGlobal(context, declared, name, type),
  );
  declared.constant = node.isConst ? fold(value) : undefined;
  if (node.isConst) for (const variable of declared.variables.values()) variable.constant = foldValue(value);
  return true;
}

/** The code that runs when start-up reaches a top-level declaration. */
export function checkGlobalDeclaration(checker: Checker, unit: Unit, node: ast.Declaration): Expression {
  const symbol = checker.scopes.symbolOf.get(node.binder.names[0]);
  if (symbol?.kind === "global") checker.scopes.prepare(symbol);
  const declared = declaredBy(checker, unit, node);
  const context = topLevelContext(checker, unit);
  if (declared.inference) demand(context, declared.inference);
  else if (!declared.statement) checkDeclared(context, node, declared);
  return declared.statement ?? invalid(node);
}

export function variableOfGlobal(checker: Checker, symbol: GlobalSymbol): Variable | undefined {
  return checker.globals.declarations.get(symbol.definition)?.variables.get(symbol.span);
}

export function readGlobal(context: Context, symbol: GlobalSymbol, span: Span): Expression {
  const { checker } = context;
  const { definition } = symbol;
  checker.scopes.prepare(symbol);
  noteUse(context, definition, span, symbol.name);
  if (symbol.file.isStd && definition.isConst && definition.value) {
    return readStdConstant(context, symbol, definition.value, span);
  }
  const declared = declaredBy(checker, symbol, definition);
  if (declared.inference && !demand(context, declared.inference)) return invalid(span);
  if (declared.constant) return { ...declared.constant, span };
  const variable = declared.variables.get(symbol.span);
  if (!variable || variable.type === INVALID) return invalid(span);
  if (variable.owner !== context.owner) variable.isShared = true;
  return read(variable, span);
}

/** The standard library's constants take no start-up: each use is the value itself. */
function readStdConstant(context: Context, symbol: GlobalSymbol, node: ast.Expression, span: Span): Expression {
  const table = context.checker.globals.stdConstants;
  const known = table.get(symbol);
  if (known) return { ...known, span };
  const inside = new Context(context.checker, { file: symbol.file, symbol }, context.owner);
  const { type } = symbol.definition;
  const value = type ? checkAs(inside, node, resolveType(inside, type)) : checkValue(inside, node, undefined);
  const constant = fold(value);
  if (constant) table.set(symbol, constant);
  return { ...(constant ?? value), span };
}
