/** What to suggest when a value is not of the type that is needed. */
import { textOf } from "../source/file.js";
import type { Context } from "./context.js";
import { enumStyle } from "./records.js";
import type { Expression } from "./tree.js";
import { BOOL, isNamed, isNumber, type NumberType, quoted, STRING, type Type, typeText, VOID } from "./type.js";

export const UNWRAP_HINT = "an option may be `none`: get at its value with `or` and a fallback, or with `if var`";

/** Short source text to show inside a suggested fix. */
export function snippet({ span }: Expression): string {
  const text = textOf(span);
  return text.length <= 30 && !text.includes("\n") ? text : "…";
}

/** For a value that is nearly never meant as it stands: an option, or a function that was not called. */
export function operandAdvice(value: Expression): string | undefined {
  const { type } = value;
  if (type.kind === "option") return UNWRAP_HINT;
  if (
    type.kind !== "function" ||
    type.result === VOID ||
    (value.kind === "closure" && value.function.traits.isLambda)
  ) {
    return undefined;
  }
  return `to call it, write \`${snippet(value)}(${type.parameters.length > 0 ? "…" : ""})\``;
}

export function heldTypeAdvice(value: Expression, type = "Type"): string {
  return `find out what it holds with \`match ${snippet(value)}: { ${type} x: …; _: …; }\``;
}

export function conversionAdvice(context: Context, value: Expression, to: Type): string | undefined {
  const from = value.type;
  const source = snippet(value);
  if (from.kind === "option" && to === BOOL) {
    return `test it with \`${source} != none\`, or get at its value with \`if var\``;
  }
  if (from.kind === to.kind && from.kind !== "integer" && from.kind !== "float") {
    return from.kind === "array" ? "no conversion reaches inside an array; `map` makes a converted copy" : undefined;
  }
  if (from.kind === "option" || from.kind === "function") return operandAdvice(value);
  if (to === BOOL && value.kind === "integer" && from.kind === "integer") return `write \`${value.value !== 0n}\``;
  if (to === BOOL && isNumber(from)) return `a number is no \`bool\`: compare it, as in \`${source} != 0\``;
  if (to === BOOL && (from === STRING || from.kind === "array")) {
    return `to test that it is not empty, write \`${source}.len > 0\``;
  }
  if (to === STRING && from !== VOID) return `\`string(${source})\` is its text`;
  if (from.kind === "interface" && isNamed(to)) return heldTypeAdvice(value, typeText(to));
  return isNumber(to) ? numberAdvice(context, value, to) : undefined;
}

function numberAdvice(context: Context, value: Expression, to: NumberType): string | undefined {
  const from = value.type;
  const source = snippet(value);
  if (value.kind === "string") {
    if (/^-?\d+$/.test(value.bytes)) return `write the number without quotes`;
    return /^[ -&(-[\]-~]$/.test(value.bytes) && to.kind === "integer"
      ? `a character in single quotes is its code: \`'${value.bytes}'\``
      : undefined;
  }
  if (from === STRING) return `read a number from a string with \`.to_${to.kind === "float" ? "float" : "int"}()\``;
  if (value.kind === "float" && to.kind === "integer" && Number.isSafeInteger(value.value)) {
    return `write \`${value.value}\``;
  }
  if (isNumber(from)) {
    return `not every ${quoted(from)} fits in ${quoted(to)}; convert it with \`${to.name}(${source})\``;
  }
  if (from === BOOL && value.kind === "integer") return `a \`bool\` is no number; write \`${value.value}\``;
  if (enumStyle(context.checker, from) === "union") return "only an enum with no payloads has numbers";
  if (from !== BOOL && from.kind !== "enum") return undefined;
  return `convert it with \`${to.kind === "integer" ? `${to.name}(${source})` : `${to.name}(int(${source}))`}\``;
}

const MAX_LISTED = 8;

/** Says what there is, if that is short enough to help. */
export function listing(what: string, things: readonly { readonly name: string }[]): string | undefined {
  if (things.length === 0 || things.length > MAX_LISTED) return undefined;
  return `its ${what} are ${things.map(({ name }) => `\`${name}\``).join(", ")}`;
}
