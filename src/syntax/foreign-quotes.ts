/** Explains quotes that other languages give a meaning of their own. None of these forms is valid ulp. */
import type { Label } from "../generated/ulp.js";
import type { Hint } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { described, fix, remove, replace } from "../source/fix.js";
import type { UlpTokens } from "./lexer.js";
import type { Fault } from "./literals.js";
import { readRawString } from "./raw-strings.js";

export interface ForeignQuote extends Fault {
  /** It may take in the token before the quote. */
  readonly span: Span;
  readonly readAs: "space" | "invalid";
}

/** After these, no statement starts, so what follows is a value. */
const BEFORE_VALUE: readonly Label[] = ["=", "+=", "(", "CALL", "GROUP", "[", ",", "+", "==", "!=", "return", "NAME"];

/** `tokens` are those before the quote at `start`. */
export function explainQuote(tokens: UlpTokens, start: number): ForeignQuote | undefined {
  return tripleQuoted(tokens, start) ?? prefixed(tokens, start) ?? quotedLabel(tokens, start);
}

/** Three quotes never start valid code, in which no two strings stand side by side. */
function tripleQuoted(tokens: UlpTokens, start: number): ForeignQuote | undefined {
  const { file, count } = tokens;
  const quotes = file.text[start].repeat(3);
  const close = file.text.startsWith(quotes, start) ? file.text.indexOf(quotes, start + 3) : -1;
  if (close < 0) return undefined;
  const span = { file, start, end: close + 3 };
  const inside = file.text.slice(start + 3, close);
  const isValue = count > 0 && BEFORE_VALUE.includes(tokens.label(count - 1)) && !hasPrefix(tokens, start);
  // In backticks an escape or a `${…}` would mean something else.
  const hint = isValue && !/\\|\$\{/.test(inside) ? inBackticks(span, inside) : undefined;
  const hints = [hint ?? "a string in backticks may span lines; a comment starts with `//` or `/*`"];
  return { span, message: "there are no triple quotes", hints, readAs: "invalid" };
}

/** `r"\d+"`. As a statement of its own it is a call of `r`. */
function prefixed(tokens: UlpTokens, start: number): ForeignQuote | undefined {
  const { file, count } = tokens;
  if (count < 2 || !hasPrefix(tokens, start) || !BEFORE_VALUE.includes(tokens.label(count - 2))) return undefined;
  const close = file.text.indexOf(file.text[start], start + 1);
  const inside = file.text.slice(start + 1, close);
  if (close < 0 || inside.includes("\n")) return undefined;
  const span = { file, start: start - 1, end: close + 1 };
  const hints = [inside.endsWith("\\") ? undefined : inBackticks(span, inside)];
  return { span, message: "a raw string is written in backticks, with no `r`", hints, readAs: "invalid" };
}

function hasPrefix(tokens: UlpTokens, start: number): boolean {
  const last = tokens.count - 1;
  return tokens.ends[last] === start && tokens.label(last) === "NAME" && tokens.text(last) === "r";
}

function inBackticks(span: Span, inside: string): Hint {
  if (inside.includes("`") || readRawString(inside).outdented !== undefined) return undefined;
  return fix`put the text in ${described("backticks", replace(span, `\`${inside}\``))}, where it has no escapes and may span lines`;
}

/** Rust's `'outer: loop` and `break 'outer`, where no other quote on the line could close a string. */
function quotedLabel(tokens: UlpTokens, start: number): ForeignQuote | undefined {
  const { file, count } = tokens;
  if (file.text[start] !== "'") return undefined;
  const isAfterJump = count > 0 && /^(?:break|next|continue)$/.test(tokens.text(count - 1));
  const label = isAfterJump ? /'\w+[^'\n]*(?:\n|$)/y : /'\w+: *(?:for|while|loop)\b[^'\n]*(?:\n|$)/y;
  label.lastIndex = start;
  if (!label.test(file.text)) return undefined;
  const span = { file, start, end: start + 1 };
  return { span, message: "a label is a plain name", hints: [fix`remove the ${remove(span)}`], readAs: "space" };
}
