/** What to suggest when a value is not of the type that is needed. */

import type { Hint } from "../../source/diagnostic.js";
import { type Change, described, type Fix, fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call, infix, member, type Operand, phrase, sketch } from "../../syntax/code.js";
import { plainBytes } from "../../syntax/literals.js";
import { enumStyle } from "../declarations/records.js";
import type { Expression } from "../model/tree.js";
import {
  BOOL,
  FLOAT,
  I64,
  INT,
  isNamed,
  isNumber,
  isTask,
  isValue,
  type NumberType,
  pointedFunction,
  quoted,
  STRING,
  type Type,
  typeText,
  VOID,
} from "../model/type.js";
import { canConvert } from "../rules/conversions.js";
import { fits } from "../rules/literals.js";
import type { Context } from "../state/context.js";
import { regrouping, unwrapAdvice } from "./failures.js";
import { ancestryAt, rewriting, sourceOf, wrapping } from "./rewrites.js";
import { parallelMapAdvice, resultAdvice, taskTypeAdvice } from "./tasks.js";

/** For an option that was not unwrapped, a task that was not waited for, or a function that was not called. */
export function operandAdvice(context: Context, value: Expression, suits: (result: Type) => boolean): Hint {
  const { type } = value;
  if (type.kind === "option") return unwrapAdvice(context, value);
  if (isTask(type)) return resultAdvice(context, value, suits);
  const node = type.kind === "function" && isValue(type.result) ? sourceOf(context, value) : undefined;
  if (type.kind !== "function" || !node || node.kind === "lambda" || !suits(type.result)) return undefined;
  if (type.parameters.length > 0) return `to call it, write ${sketch(call(node, "…"))}`;
  return fix`to call it, write ${rewriting(context, node, call(node))}`;
}

export function heldTypeAdvice(context: Context, value: Expression, type = "Type"): Hint {
  const arms = `: { ${type} ${ancestryAt(context).freshName("held")}: …; _: …; }`;
  return `find out what it holds with ${sketch(phrase("match ", sourceOf(context, value) ?? "…", arms))}`;
}

/** For a failed `T(x)`, pass it as `conversion`, and the suggestion replaces all of it. */
export function conversionAdvice(
  context: Context,
  value: Expression,
  to: Type,
  conversion?: ast.ExpressionOf<"conversion" | "call">,
): Hint {
  const from = value.type;
  const operand = conversion?.kind === "call" ? conversion.args[0].value : conversion?.operand;
  const node = operand ?? sourceOf(context, value);
  const as = (wrap: (source: ast.Expression) => Operand): Change | undefined =>
    node && rewriting(context, conversion ?? node, wrap(node));
  if (from === pointedFunction(to))
    return "C can call only a named function or a lambda that is written here, not a function value";
  if (from.kind === "option" && to === BOOL) {
    const test = as((source) => infix(source, "!=", "none"));
    return regrouping(context, value) ?? fix`test it with ${test}, or get at its value with \`if var\``;
  }
  const aboutTasks =
    resultAdvice(context, value, (result) => canConvert(context, result, to)) ??
    taskTypeAdvice(from, to) ??
    parallelMapAdvice(context, value);
  if (aboutTasks) return aboutTasks;
  if (from.kind === to.kind && from.kind !== "integer" && from.kind !== "float") {
    return from.kind === "array" ? "no conversion reaches inside an array; `map` makes a converted copy" : undefined;
  }
  if (from.kind === "option" || from.kind === "function") {
    return operandAdvice(context, value, (result) => canConvert(context, result, to));
  }
  const literal = node && literalAdvice(node, to);
  if (literal) return literal;
  if (to === BOOL && isNumber(from)) {
    return fix`a number is no \`bool\`: compare it, as in ${as((source) => infix(source, "!=", "0"))}`;
  }
  if (to === BOOL && (from === STRING || from.kind === "array")) {
    return fix`to test that it is not empty, write ${as((source) => infix(member(source, "len"), ">", "0"))}`;
  }
  if (to === STRING && from !== VOID) return fix`${as((source) => call("string", source))} is its text`;
  if (from.kind === "interface" && isNamed(to)) return heldTypeAdvice(context, value, typeText(to));
  if (!isNumber(to)) return undefined;
  // Parsing a string constant that is no number would always give the default.
  if (value.kind === "string" && Number.isNaN(Number(value.bytes))) return undefined;
  if (from === STRING)
    return fix`read a number from it, with a default: ${as((source) => parsed(context, source, to))}`;
  if (isNumber(from)) {
    const converted = as((source) => call(to.name, source));
    return fix`not every ${quoted(from)} fits in ${quoted(to)}; convert it with ${converted}`;
  }
  if (enumStyle(context.checker, from) === "union") return "only an enum with no payloads has numbers";
  if (from !== BOOL && from.kind !== "enum") return undefined;
  return fix`convert it with ${as((source) => call(to.name, to.kind === "integer" ? source : call("int", source)))}`;
}

/** The same value spelt as the other type, which also suits a pattern. */
function literalAdvice(node: ast.Expression, to: Type): Hint {
  if (node.kind === "integer" && to === BOOL) return fix`write ${replace(node, String(node.value !== 0n))}`;
  if (!isNumber(to)) return undefined;
  if (node.kind === "bool") return fix`a \`bool\` is no number; write ${replace(node, node.value ? "1" : "0")}`;
  const holds = (value: bigint): boolean => (to.kind === "integer" ? fits(value, to) : value ** 2n < 1n << 48n);
  if (node.kind === "float") {
    const value = Number(node.text);
    return Number.isSafeInteger(value) && holds(BigInt(value)) ? fix`write ${replace(node, String(value))}` : undefined;
  }
  const text = plainBytes(node) ?? "";
  if (/^-?\d{1,20}$/.test(text) && holds(BigInt(text))) return fix`leave out the quotes: ${replace(node, text)}`;
  const isCharacter = /^[ -&(-[\]-~]$/.test(text) && to.kind === "integer";
  return isCharacter ? fix`a character in single quotes is its code: ${replace(node, `'${text}'`)}` : undefined;
}

function parsed(context: Context, text: Operand, to: NumberType): Operand {
  const type = to.kind === "float" ? FLOAT : canConvert(context, to, INT) ? INT : I64;
  const number = infix(call(member(text, `to_${typeText(type)}`)), "or", "0");
  return type === to ? number : call(to.name, number);
}

export function converting(context: Context, value: Expression, to: Type): Change | undefined {
  return wrapping(context, value, (node) => call(typeText(to), node));
}

export function withoutParentheses(node: ast.Call): Fix | undefined {
  return fix`remove ${described("the parentheses", replace(node, node.callee))}`;
}

/** A line that starts with a bracket goes on with the line above, unless that ends in `;`. */
export function lostSemicolon(context: Context, node: ast.Expression, before: ast.Expression): Hint {
  const startsLine = /^[ \t]*(?:\/\/.*)?\n\s*[([]/.test(node.file.text.slice(before.end, node.end));
  const chain = ancestryAt(context).chainAround(node);
  return startsLine && chain !== node
    ? "if a new statement starts at the bracket, the line above needs its `;`"
    : undefined;
}

const MAX_LISTED = 8;

/** Says what there is, if that is short enough to help. */
export function listing(what: string, things: readonly { readonly name: string }[]): Hint {
  if (things.length === 0 || things.length > MAX_LISTED) return undefined;
  return `its ${what} are ${things.map(({ name }) => `\`${name}\``).join(", ")}`;
}
