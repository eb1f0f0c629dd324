/**
 * Checks expressions, bidirectionally. The expected type guides literals, lambdas and generic calls, but is not
 * enforced: `checkAs` converts to it. An expected type of `invalid` means that an error has been reported here already,
 * and silences the errors that would follow from it.
 */

import { describeSymbol, type ScopeSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix } from "../../source/fix.js";
import { unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { call, phrase } from "../../syntax/code.js";
import { conversionAdvice, operandAdvice } from "../advice/conversions.js";
import { ancestryAt, nameOfValue, rewriting } from "../advice/rewrites.js";
import { templateOf } from "../declarations/instances.js";
import { blank, conditional, invalid, read, sequence, truth } from "../model/build.js";
import type { Expression, Variable } from "../model/tree.js";
import {
  INT,
  INVALID,
  isUnknown,
  isValue,
  NEVER,
  PRIMITIVES,
  quoted,
  type Type,
  VOID,
  withoutOptions,
} from "../model/type.js";
import { codePointOf, LiteralRank, literalRankOf } from "../rules/literals.js";
import type { Context } from "../state/context.js";
import { checkCall } from "./calls.js";
import { checkConversion } from "./casts.js";
import { checkArray, checkMap, checkRepeat, checkTuple } from "./collections.js";
import { checkAlike } from "./common-type.js";
import { checkCondition } from "./conditions.js";
import { convert } from "./conversions.js";
import { checkEmbeddedFile } from "./embedded-files.js";
import { checkTry, requireHandled } from "./failures.js";
import { checkAsFunctionPointer } from "./foreign.js";
import { checkFunctionValue } from "./function-values.js";
import { readGlobal } from "./globals.js";
import { checkIndex, checkSlice } from "./indexing.js";
import { checkFloat, checkInteger, checkLimit } from "./literals.js";
import { checkMatchExpression } from "./match.js";
import { checkMember } from "./members.js";
import { checkBinary, checkUnary } from "./operators.js";
import { refuseReflectedValue } from "./reflection/members.js";
import { checkLambda } from "./returns.js";
import { checkSpawn } from "./spawn.js";
import { checkString } from "./text.js";
import { checkApplication } from "./type-arguments.js";

/** The result may have the type `void` or `never`. */
export function check(context: Context, node: ast.Expression, expected: Type | undefined): Expression {
  return requireHandled(context, checkFallible(context, node, expected));
}

export function checkValue(context: Context, node: ast.Expression, expected: Type | undefined): Expression {
  return requireValue(context, check(context, node, expected));
}

export function checkAs(context: Context, node: ast.Expression, type: Type): Expression {
  const value = check(context, node, type);
  return convert(context, value.type === VOID ? requireValue(context, value) : value, type);
}

export function requireValue(context: Context, value: Expression): Expression {
  if (value.type !== VOID && value.type !== NEVER) return value;
  const hint =
    value.type === VOID ? "a function with no `->` and no `return` of a value gives nothing" : "it never returns";
  return context.error(value.span, `${nameOfValue(value)} gives no value`, { hints: [hint] });
}

/** An index, a count or a bound: an integer of any type. */
export function checkAnyInteger(context: Context, node: ast.Expression, role: string): Expression {
  const value = checkValue(context, node, literalRankOf(context, node) === LiteralRank.character ? INT : undefined);
  if (value.type.kind === "integer" || value.type === INVALID) return value;
  const hint =
    value.type.kind === "float"
      ? conversionAdvice(context, value, INT)
      : operandAdvice(context, value, ({ kind }) => kind === "integer");
  return context.error(node, `${role} must be an integer, but this is ${quoted(value.type)}`, {
    hints: [hint],
  });
}

/** May give the unhandled result of a call that can fail. */
export function checkFallible(context: Context, node: ast.Expression, expected: Type | undefined): Expression {
  const value =
    checkAsFunctionPointer(context, node, expected) ??
    dispatch(context, node, context.checker.isTrial && isUnknown(withoutOptions(expected)) ? INVALID : expected);
  context.note(node, value.type);
  return value;
}

function dispatch(context: Context, node: ast.Expression, expected: Type | undefined): Expression {
  switch (node.kind) {
    case "name":
    case "self":
      return checkSymbol(context, context.symbolOf(node), node, expected);
    case "integer":
      return checkInteger(context, node, node.value, expected);
    case "binary":
      return checkBinary(context, node, expected);
    case "call":
      return checkCall(context, node, expected);
    case "member":
      return checkMember(context, node, expected);
    case "float":
      return checkFloat(context, node, node.text, expected);
    case "bool":
      return truth(node.value, node);
    case "limit":
      return checkLimit(context, PRIMITIVES[node.type], node);
    case "none":
      return checkNone(context, node, expected);
    case "string": {
      const codePoint = withoutOptions(expected)?.kind === "integer" ? codePointOf(node) : undefined;
      return codePoint === undefined
        ? checkString(context, node)
        : checkInteger(context, node, BigInt(codePoint), expected);
    }
    case "unary":
      return checkUnary(context, node, expected);
    case "try":
      return checkTry(context, node, expected);
    case "spawn":
      return checkSpawn(context, node, false);
    case "conversion":
      return checkConversion(context, PRIMITIVES[node.type], node.operand, node);
    case "index":
      return checkIndex(context, checkValue(context, node.object, undefined), node);
    case "typeApplication":
      return checkApplication(context, node, expected);
    case "embed":
      return checkEmbeddedFile(context, node);
    case "slice":
      return checkSlice(context, node);
    case "tuple":
      return checkTuple(context, node.elements, node, expected);
    case "array":
      return checkArray(context, node, expected);
    case "repeat":
      return checkRepeat(context, node, expected);
    case "map":
      return checkMap(context, node, expected);
    case "lambda":
      return checkLambda(context, node, expected);
    case "ifExpression":
      return checkIfExpression(context, node, expected);
    case "matchExpression":
      return checkMatchExpression(context, node, expected);
    default:
      return unreachable(node);
  }
}

function checkNone(context: Context, node: Span, expected: Type | undefined): Expression {
  if (expected && isValue(expected)) {
    return blank(expected.kind === "option" ? expected : context.types.option(expected), node);
  }
  return context.error(node, "nothing tells which type of option this `none` is", {
    hints: ["state the type, as in `int? x = none;`"],
  });
}

/** What a name stands for. A tentative symbol that the checker never declared gives way to the one that it hides. */
function actualSymbol(context: Context, symbol: ScopeSymbol | undefined): ScopeSymbol | undefined {
  let actual = symbol;
  while (actual?.kind === "local" && actual.hidden && !context.variables.has(actual)) actual = actual.hidden;
  return actual;
}

/** The symbol that a name or a `module.name` stands for. */
export function symbolNamed(context: Context, node: ast.Expression): ScopeSymbol | undefined {
  if (node.kind !== "name" && node.kind !== "self" && node.kind !== "member") return undefined;
  return actualSymbol(context, context.symbolOf(node.kind === "member" ? node.name : node));
}

export function checkSymbol(
  context: Context,
  named: ScopeSymbol | undefined,
  span: Span,
  expected: Type | undefined,
): Expression {
  const symbol = actualSymbol(context, named);
  if (!symbol) return invalid(span);
  if (symbol.kind === "global") return readGlobal(context, symbol, span);
  if (symbol.kind === "function") return checkFunctionValue(context, templateOf(symbol), span, expected);
  if (symbol.kind === "local") {
    const reflected = context.reflected.get(symbol);
    if (reflected) return refuseReflectedValue(context, reflected, span);
    const variable = context.variables.get(symbol);
    if (variable) return variable.owner === context.owner ? read(variable, span) : capture(context, variable, span);
    const hints = symbol.role === "err" ? ["an option that is `none` has no `err`: only a failure does"] : [];
    return context.error(span, `\`${symbol.name}\` is not declared`, { hints });
  }
  if (symbol.kind === "builtin") {
    return context.error(span, `\`${symbol.name}\` can only be called`, {
      hints: [lambdaAdvice(context, symbol.name, span, withoutOptions(expected))],
    });
  }
  const isMisread = ({ file, start, end }: Span): boolean => file === span.file && start < span.start && span.end < end;
  if (context.checker.misread.some(isMisread)) return invalid(span);
  const isRecord =
    symbol.kind === "type" && (symbol.definition.kind === "struct" || symbol.definition.kind === "class");
  const building = isRecord ? `build a value with \`${symbol.name}(…)\`` : undefined;
  const hasMembers = symbol.kind === "module" || (symbol.kind === "type" && symbol.definition.kind === "enum");
  const hint = hasMembers ? "name what is in it after a `.`" : building;
  return context.error(span, `\`${symbol.name}\` is a ${describeSymbol(symbol)}, not a value`, { hints: [hint] });
}

/**
 * Offers a lambda only for the print functions, and only where an expected function type gives its parameters' types.
 */
function lambdaAdvice(context: Context, name: string, span: Span, expected: Type | undefined): Hint {
  const ancestry = ancestryAt(context);
  const isPlain =
    expected?.kind === "function" && expected.parameters.every(({ type, isMut }) => !type.isOpen && !isMut);
  if (!isPlain || expected.result !== VOID || !/^e?print(?:ln)?$/.test(name)) return "call it inside a lambda";
  const names = expected.parameters.map((_, at) => ancestry.freshName(at === 0 ? "x" : `x_${at + 1}`));
  const lambda = phrase(["fn", names.join(", "), "=> "].filter(Boolean).join(" "), call(name, ...names));
  return fix`wrap it in a lambda: ${rewriting(context, ancestry.expressionAt(span), lambda)}`;
}

function capture(context: Context, variable: Variable, span: Span): Expression {
  if (variable.storage === "reference") {
    return context.error(span, `a lambda cannot capture the \`mut\` parameter \`${variable.name}\``, {
      hints: ["the lambda could outlive the caller's variable; copy the value into a local first"],
    });
  }
  variable.isShared = true;
  for (let inner: Context | undefined = context; inner && inner.owner !== variable.owner; inner = inner.outer) {
    inner.owner.captures.add(variable);
  }
  return read(variable, span);
}

function checkIfExpression(
  context: Context,
  node: ast.ExpressionOf<"ifExpression">,
  expected: Type | undefined,
): Expression {
  const conditions = node.branches.map(({ condition }) => checkCondition(context, condition));
  const { type, values } = checkAlike(
    context,
    [...node.branches.map(({ body }) => body), node.otherwise],
    expected,
    "branches",
  );
  const branches = conditions.map(({ test, bindings }, index) => ({
    condition: test,
    body: sequence(bindings, values[index]),
  }));
  return conditional(branches, values[branches.length], type, node);
}
