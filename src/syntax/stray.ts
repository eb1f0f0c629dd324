/** Explains characters that have no place in ulp outside strings and comments. */
import { type Span, textOf } from "../source/file.js";
import { didYouMean } from "../source/suggest.js";
import { codePointName, visible } from "../source/unicode.js";
import type { Fault } from "./literals.js";

export interface Stray extends Fault {
  readonly length: number;
  /** What the parser should see in its place: nothing, a stand-in for what was meant, or a fault already reported. */
  readonly readAs: "space" | "name" | "string" | "invalid";
}

const ESCAPE = "\u001b";

const NAMES: Readonly<Record<string, string>> = {
  "\u0000": "a zero byte",
  "\u001a": "a DOS end-of-file mark",
  [ESCAPE]: "a terminal escape character",
  "\u00a0": "a no-break space",
  "\u00ad": "a soft hyphen",
  "\u200b": "a zero-width space",
  "\u200c": "a zero-width non-joiner",
  "\u200d": "a zero-width joiner",
  "\u2028": "a Unicode line separator",
  "\u2029": "a Unicode paragraph separator",
  "\u202f": "a narrow no-break space",
  "\u2060": "a word joiner",
  "\u3000": "an ideographic space",
  "\ufeff": "a byte-order mark",
};

const LOOKALIKES: Readonly<Record<string, string>> = {
  "‐": "-",
  "–": "-",
  "—": "-",
  "−": "-",
  "×": "*",
  "÷": "/",
  "≠": "!=",
  "≤": "<=",
  "≥": ">=",
  "→": "->",
  "⇒": "=>",
  "…": "..",
  "。": ".",
};

const ASCII_HINTS: Readonly<Record<string, string>> = {
  $: "a name has no `$`; inside a string, `${name}` puts in a value",
  "\\": "a statement goes on over several lines by itself, until its `;`",
};

const DIRECTIVE_HINTS: Readonly<Record<string, string>> = {
  include: "`print` and `println` are always there; a module is imported, as in `import math;`",
  embed: 'the bytes of a file are a string, as in `const LOGO = embed "logo.png";`',
  if: '`static if` chooses code at compile time, as in `static if defined("name"): … else …` for the flag `-d name`',
};

/** `tail` is the line from the stray character on, and `word` the part of a name that touches it on the left. */
export function explainStray(tail: Span, word: string): Stray {
  const rest = textOf(tail);
  const [character] = rest;
  const code = codePointName(character);
  if (character === "#") return explainHash(rest);
  if (rest.startsWith("${")) {
    const hints = ["a quote may be missing earlier on this line"];
    return { message: "this `${` is outside any string", hints, length: rest.length, readAs: "invalid" };
  }

  const quoted = /^(?:[“”„][^“”"]*[“”"]|[‘’][^‘’']*[‘’'])/.exec(rest)?.[0];
  if (/[“”„‘’]/.test(character)) {
    const message = `\`${character}\` is a curly quote (${code})`;
    const hints = ["a string needs straight quotes: `\"` or `'`"];
    return { message, hints, length: quoted?.length ?? 1, readAs: quoted === undefined ? "invalid" : "string" };
  }

  const colour = character === ESCAPE ? /^.\[[\d;]*[A-Za-z]/.exec(rest)?.[0] : undefined;
  if (colour !== undefined) {
    const hints = ["delete it; it comes with text that was saved from a program's coloured output"];
    return {
      message: `there is a terminal control sequence (${code}) here`,
      hints,
      length: colour.length,
      readAs: "space",
    };
  }

  const blank = /^[\p{Z}\p{Cc}\p{Cf}](?:(?![\t ])[\p{Z}\p{Cc}\p{Cf}])*/u.exec(rest)?.[0];
  if (blank !== undefined) {
    const isSpace = /\p{Z}/u.test(character);
    const name = NAMES[character] ?? (isSpace ? "an unusual space" : "an invisible character");
    const hints = [isSpace ? "replace it with an ordinary space" : "delete it"];
    const splitsName = !isSpace && word !== "" && /^\w/.test(rest.slice(blank.length));
    const readAs = splitsName ? "invalid" : "space";
    return { message: `there is ${name} (${code}) here`, hints, length: blank.length, readAs };
  }

  const letters = /^[\p{L}\p{M}][\p{L}\p{M}\p{N}_]*/u.exec(rest)?.[0];
  if (letters !== undefined) {
    const message = `the name \`${word}${letters}\` cannot hold \`${character}\` (${code})`;
    return {
      message,
      hints: ["a name is made of ASCII letters, digits and `_`"],
      length: letters.length,
      readAs: "name",
    };
  }

  const meant = LOOKALIKES[character] ?? character.normalize("NFKC");
  const isLookalike = meant !== character && /^[!-~]+$/.test(meant);
  const hint = isLookalike
    ? didYouMean({ ...tail, end: tail.start + character.length }, meant)
    : ASCII_HINTS[character];
  const message = `\`${visible(character)}\`${character > "~" ? ` (${code})` : ""} has no meaning outside a string`;
  return { message, hints: [hint], length: character.length, readAs: "invalid" };
}

function explainHash(rest: string): Stray {
  const directive = /^#(include|define|pragma|embed|if|ifn?def|elif|else|endif)\b/.exec(rest)?.[1];
  if (directive === undefined) {
    return { message: "a comment starts with `//`, not `#`", length: rest.length, readAs: "space" };
  }
  const message = `there is no \`#${directive}\``;
  if (directive === "define") {
    return {
      message,
      hints: ["name a value with `const`, as in `const NAME = 1;`"],
      length: rest.length,
      readAs: "invalid",
    };
  }
  const hint = DIRECTIVE_HINTS[directive] ?? DIRECTIVE_HINTS.if;
  return { message, hints: [hint], length: rest.length, readAs: directive === "embed" ? "invalid" : "space" };
}
