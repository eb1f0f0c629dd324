/** Numbers, escapes and formats: checks their spelling and decodes their values. */

import type { Detail, Hint } from "../source/diagnostic.js";
import { type Span, textOf } from "../source/file.js";
import { fix, remove, replace } from "../source/fix.js";
import type * as ast from "./ast.js";
import type { Format } from "./ast.js";

export interface Fault extends Detail {
  readonly message: string;
}

const INTEGER = /^(?:\d(?:_?\d)*|0x[\da-fA-F](?:_?[\da-fA-F])*|0o[0-7](?:_?[0-7])*|0b[01](?:_?[01])*)$/;
const FLOAT = /^\d(?:_?\d)*(?:\.\d(?:_?\d)*)?(?:[eE][+-]?\d(?:_?\d)*)?$/;
const FORMAT = /^:([<>])?(\+)?(0)?(\d\d*)?(?:\.(\d\d*))?([xXboe])?$/;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u\{([\da-fA-F]*)\}|(.))/g;
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", 0: "\0" };
const BASES: Readonly<Record<string, string>> = {
  "0x": "a hexadecimal number has the digits 0 to 9 and a to f",
  "0o": "an octal number has the digits 0 to 7",
  "0b": "a binary number has the digits 0 and 1",
};

/** Enough for the exact decimal expansion of any float. */
const MAX_NUMBER_LENGTH = 2000;
/** The runtime's scratch memory has room for this. */
const MAX_FORMAT_NUMBER = 10_000;

/** Undefined if the text is no number. */
export function classifyNumber(text: string): "INT" | "FLOAT" | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  return INTEGER.test(text) ? "INT" : FLOAT.test(text) ? "FLOAT" : undefined;
}

export function faultInNumber(span: Span): Fault {
  const text = textOf(span);
  if (text.length > MAX_NUMBER_LENGTH) return { message: `this number is longer than ${MAX_NUMBER_LENGTH} characters` };
  return { message: `\`${text}\` is not a number`, hints: [adviseOnNumber(span, text)] };
}

function adviseOnNumber(span: Span, text: string): Hint {
  if (classifyNumber(text.replaceAll("_", ""))) return "`_` may only stand between two digits";
  const prefix = text.slice(0, 2).toLowerCase();
  if (classifyNumber(prefix + text.slice(2))) {
    return fix`write the prefix in lower case: ${replace(span, prefix + text.slice(2))}`;
  }
  const bare = text.replace(/(?:[uU]?[lL]{0,2}|[fFdDn]|_?[iuf](?:8|16|32|64))$/, "");
  if (classifyNumber(bare)) {
    return fix`a number takes no suffix: write ${replace(span, bare)}; its place, or a conversion, gives it a type`;
  }
  if (/^[\d.]+[eE]$/.test(text)) return "an exponent needs digits, as in `1e9`";
  return BASES[text.slice(0, 2)] ?? "a name cannot start with a digit, and a product needs `*`";
}

export function integerValue(text: string): bigint {
  const digits = text.includes("_") ? text.replaceAll("_", "") : text;
  // Going through a `Number` is much faster, and is exact for so few digits.
  return digits.length < 10 ? BigInt(Number(digits)) : BigInt(digits);
}

/** Checks a backslash and what the lexer took after it. */
export function faultInEscape(span: Span): Fault | undefined {
  const text = textOf(span);
  if (/^\\(?:[nrt0\\"'$]|x[\da-fA-F]{2})$/.test(text)) return undefined;
  if (text[1] === "x") return { message: "`\\x` needs two hexadecimal digits, as in `\\x1b`" };
  if (text[1] === "u") {
    const digits = /^\\u(?:\{([\da-fA-F][\da-fA-F]*)\}|([\da-fA-F]{4}))$/.exec(text);
    const example = `\\u{${digits?.[2] ?? "e9"}}`;
    if (digits?.[1] === undefined) {
      return { message: `\`\\u\` needs hexadecimal digits in braces, as in \`${example}\`` };
    }
    const code = Number.parseInt(digits[1], 16);
    if (code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return undefined;
    return { message: `\`${text}\` is not a Unicode character` };
  }
  const hints = [
    fix`for a backslash, write ${replace({ ...span, end: span.start + 1 }, "\\\\")}`,
    "the other escapes are `\\n \\r \\t \\0 \\\" \\' \\$ \\xHH \\u{H…}`",
  ];
  return { message: `\`${text}\` is not an escape`, hints };
}

/** The bytes that the text of a string stands for, one character each. */
export function stringBytes(text: string): string {
  const bytes = utf8(text);
  if (!bytes.includes("\\")) return bytes;
  return bytes.replace(ESCAPE, (_, byte: string | undefined, code: string | undefined, letter: string) => {
    if (byte !== undefined) return String.fromCharCode(Number.parseInt(byte, 16));
    if (code !== undefined) return utf8(String.fromCodePoint(Number.parseInt(code, 16)));
    return SIMPLE_ESCAPES[letter] ?? letter;
  });
}

/** The UTF-8 of the text, one character for each byte. */
export function utf8(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? charactersOf(new TextEncoder().encode(text)) : text;
}

/** One character for each byte. */
export function charactersOf(encoded: Uint8Array): string {
  const chunk = 4096;
  let bytes = "";
  for (let at = 0; at < encoded.length; at += chunk) bytes += String.fromCharCode(...encoded.subarray(at, at + chunk));
  return bytes;
}

/** Checks `:` and a format. */
export function faultInFormat(span: Span): Fault | undefined {
  const text = textOf(span);
  if (!FORMAT.test(text)) {
    const bare = text.replace(/[dfis]$/, "");
    const hint = FORMAT.test(bare)
      ? fix`leave out the ${remove({ ...span, start: span.end - 1 })}: the value's type is known`
      : "a format is `[<|>][+][0][width][.digits][x|X|b|o|e]`, as in `${price:8.2}`";
    return { message: `\`${text.slice(1)}\` is not a format`, hints: [hint] };
  }
  const { width = 0, digits = 0 } = formatParts(text);
  if (Math.max(width, digits) <= MAX_FORMAT_NUMBER) return undefined;
  return { message: `a format's width and digits can be at most ${MAX_FORMAT_NUMBER}` };
}

export function formatParts(text: string): Omit<Format, "file" | "start" | "end"> {
  const [, align, plus, zero, width, digits, style]: (string | undefined)[] = FORMAT.exec(text) ?? [];
  return {
    align: align as Format["align"],
    plus: plus !== undefined,
    zero: zero !== undefined,
    width: width === undefined ? undefined : Number(width),
    digits: digits === undefined ? undefined : Number(digits),
    style: style as Format["style"],
  };
}

/** The bytes of a string literal that has no holes. */
export function plainBytes(node: ast.Expression | undefined): string | undefined {
  if (node?.kind !== "string" || node.pieces.length > 1) return undefined;
  const piece = node.pieces.at(0);
  return piece?.kind === "hole" ? undefined : (piece?.bytes ?? "");
}

export function decodeBytes(bytes: string): string {
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}
