/** Puts together what runs at start-up and at clean-up: the top level of each module, and the tests. */

import type { Module } from "../../scopes/modules.js";
import type { FunctionSymbol, ModuleScopes, TopLevelStatement } from "../../scopes/symbols.js";
import { isTestFile } from "../../source/paths.js";
import type * as ast from "../../syntax/ast.js";
import { checkFunctionValue } from "../bodies/function-values.js";
import { checkGlobalDeclaration, isAlwaysReady, startOf, topLevelContext } from "../bodies/globals.js";
import { callRuntime } from "../bodies/runtime-calls.js";
import { checkDeferred, checkInOrder, checkStatement } from "../bodies/statements.js";
import { checkAttributes } from "../declarations/attributes.js";
import { templateOf } from "../declarations/instances.js";
import {
  assign,
  call,
  leave,
  newFunction,
  newVariable,
  nothing,
  read,
  statements,
  text,
  truth,
  when,
} from "../model/build.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { BOOL, INVALID, isValue, VOID, withoutFailure } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";
import { type CheckedStatement, checkEarlyGlobals } from "./initialisation-order.js";

export class Startup {
  readonly start: TypedFunction;
  readonly cleanUp: TypedFunction;
  readonly benchmarks = new Set<TypedFunction>();
  readonly #statements: CheckedStatement[] = [];
  readonly #starting: Expression[] = [];
  readonly #cleaning: Expression[] = [];

  constructor(private readonly checker: Checker) {
    const { span } = startOf(checker, checker.scopes.graph.entry);
    this.start = newFunction("start_modules", span, { isStd: true });
    this.cleanUp = newFunction("clean_up", span, {});
  }

  checkModule(module: Module, contents: ModuleScopes): void {
    const { checker } = this;
    const units = contents.statements.filter(({ file, statement }) => !file.isStd || needsStartUp(statement));
    if (units.length === 0) return;
    const readyConstants = new Map<ast.Statement, Expression>();
    for (const unit of units) {
      const node = unit.statement;
      if (node.kind === "declaration" && isAlwaysReady(checker, node)) {
        readyConstants.set(node, checkGlobalDeclaration(checker, unit, node));
      }
    }
    const context = topLevelContext(checker, units[0]);
    const steps = checkInOrder(
      context,
      units.map(({ statement }) => statement),
      (node, index) => this.#checkStatement(units[index], readyConstants.has(node)),
    );
    const start = startOf(checker, module);
    finish(checker, start, [...readyConstants.values(), ...steps]);
    this.#starting.push(call(start, [], start.span));
  }

  #checkStatement(unit: TopLevelStatement, isDone: boolean): Expression {
    const node = unit.statement;
    const code = this.#codeOf(unit, isDone);
    this.#statements.push({ unit, code });
    if (node.kind !== "defer") return code;
    const flag = newVariable("is_deferred", BOOL, this.cleanUp, "global");
    flag.isShared = true;
    const isDue = read(flag, node);
    // The flag is cleared first, so that an `exit` inside this `defer` goes on with the next one.
    this.#cleaning.push(
      when(isDue, statements([assign(isDue, truth(false, node), node), code], node), nothing(node), node),
    );
    return assign(isDue, truth(true, node), node);
  }

  #codeOf(unit: TopLevelStatement, isDone: boolean): Expression {
    const { checker } = this;
    const node = unit.statement;
    if (node.kind === "defer") return checkDeferred(new Context(checker, { file: unit.file }, this.cleanUp), node.body);
    if (node.kind !== "declaration") return checkStatement(topLevelContext(checker, unit), node);
    if (node.attributes.length > 0) checkAttributes(topLevelContext(checker, unit), node, "constant");
    return isDone ? nothing(node) : checkGlobalDeclaration(checker, unit, node);
  }

  addTests(contents: ModuleScopes): void {
    const context = new Context(this.checker, { file: this.checker.scopes.graph.entry.files[0] }, this.start);
    const isBench = this.checker.options.measure === "bench";
    for (const symbol of contents.definitions) {
      if (symbol.kind !== "function" || !isTestFile(symbol.file.shortPath)) continue;
      if (isBench && symbol.name.startsWith("bench_")) this.#addBenchmark(context, symbol);
      if (!/^testsuite_(begin|end)$/.test(symbol.name) && (isBench || !symbol.name.startsWith("test_"))) continue;
      const { span, definition } = symbol;
      const test =
        definition.generics.length === 0 ? checkFunctionValue(context, templateOf(symbol), span, undefined) : undefined;
      const canFail = test?.type === context.types.function([], context.types.fallible(VOID));
      if (test && (canFail || test.type === context.types.function([], VOID))) {
        this.#starting.push(
          callRuntime(context, canFail ? "add_fallible_test" : "add_test", [], [text(symbol.name, span), test], span),
        );
      } else if (test?.type !== INVALID) {
        context.error(span, `the test \`${symbol.name}\` must take no parameters and return no value`, {
          hints: ["it may be `-> !`; give a helper a name that does not start with `test_`"],
        });
      }
    }
    this.#starting.push(callRuntime(context, "run_tests", [], [], this.start.span));
  }

  #addBenchmark(context: Context, symbol: FunctionSymbol): void {
    const { name, span, definition } = symbol;
    if (definition.generics.length > 0 || definition.parameters.length > 0) {
      context.error(span, `the benchmark \`${name}\` must take no parameters`, {
        hints: ["give a helper a name that does not start with `bench_`"],
      });
      return;
    }
    const body = checkFunctionValue(context, templateOf(symbol), span, undefined);
    if (body.kind !== "closure" || body.type.kind !== "function") return;
    this.benchmarks.add(body.function);
    const { result } = body.type;
    const value = withoutFailure(result);
    const adder = `add_${result.kind === "fallible" ? "fallible_" : ""}benchmark${isValue(value) ? "_with_result" : ""}`;
    if (value !== INVALID)
      this.#starting.push(callRuntime(context, adder, isValue(value) ? [value] : [], [text(name, span), body], span));
  }

  /** Call it after all bodies are checked. `canCallBack` tells whether the program both calls C and exports to it. */
  finish(canCallBack: boolean): void {
    const zeros = checkEarlyGlobals(this.checker, this.#statements, canCallBack);
    finish(this.checker, this.start, [...zeros, ...this.#starting]);
    finish(this.checker, this.cleanUp, this.#cleaning.toReversed());
  }
}

/**
 * Whether a statement of `std/` must run at start-up. Its constants are inlined, and most of its globals are all zeros.
 */
function needsStartUp(node: ast.Statement): boolean {
  if (node.kind !== "declaration") return true;
  const isMap = node.type?.kind === "namedType" && node.type.path[0].text === "Map";
  return !node.isConst && (node.value !== undefined || node.type?.kind === "arrayType" || isMap);
}

function finish(checker: Checker, made: TypedFunction, steps: readonly Expression[]): void {
  const { file } = made.span;
  const end = { file, start: file.text.length, end: file.text.length };
  made.body = statements([...steps, leave(nothing(end), end)], made.span);
  checker.functions.push(made);
}
