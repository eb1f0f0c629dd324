/** Colours for lines of IR and of assembly. */
import type { Colour, Dialect } from "../model.js";
import { type Word, word } from "./listing.js";

/** The first pattern that matches at a place gives its colour. */
export type Scheme = readonly (readonly [colour: Colour, pattern: RegExp])[];

const NUMBER = /-?\b\d[\w.]*/;
const STRING = /"[^"]*"/;

export const IR: Scheme = [
  ["name", /@"[^"]*"|@[\w.$]+/],
  ["type", /\bb\d+\b/],
  ["keyword", /(?<=^ *| = )(?!v\d)[a-z]\w*/],
  ["comment", /\.[if]\d\d\b|\[.*(?:\]|…)/],
  ["number", NUMBER],
];

const NASM: Scheme = [
  ["string", STRING],
  ["comment", /^;.*|\b(?:byte|[dq]?word|short|near|rel|wrt)\b/],
  ["type", /\.L\d+/],
  ["name", /\$[\w~]+|\b[A-Za-z_]\w*\.[\w.~]+/],
  ["keyword", /(?<=^ *)[%a-z]\w*/],
  ["number", NUMBER],
];

const GNU: Scheme = [
  ["string", STRING],
  ["comment", /^\/\/.*|:\w+:|(?<=, )(?:ls[lr]|asr|[su]xtw)\b/],
  ["type", /\.L\d+/],
  ["keyword", /(?<=^ +)\.?[a-z\d][\w.]*|^\.[a-z]\w*/],
  // A vector register, such as `v0.4s`, is no name.
  ["name", /\.Lown\.[\w.]+|\b(?!v\d+\.)[A-Za-z_]\w*\.[\w.]+/],
  ["number", /#-?\d[\w.+-]*|(?<![\w.])-?\d\w*/],
];

const WAT: Scheme = [
  ["string", /"(?:[^"\\]|\\.)*"/],
  ["comment", /\(;.*?;\)|\boffset=/],
  ["name", /\$[^\s()]+/],
  ["keyword", /(?<=^ *|\()[a-z][\w.]*/],
  ["type", /\b(?:[if](?:32|64)|v128|v256)\b/],
  ["number", NUMBER],
];

export const DIALECTS: Readonly<Record<Dialect, { readonly title: string; readonly scheme: Scheme }>> = {
  nasm: { title: "NASM", scheme: NASM },
  gnu: { title: "GNU as", scheme: GNU },
  wat: { title: "WebAssembly", scheme: WAT },
};

const combined = new Map<Scheme, RegExp>();

export function highlight(line: string, scheme: Scheme): Word[] {
  const pattern = combined.get(scheme) ?? new RegExp(scheme.map(([, part]) => `(${part.source})`).join("|"), "g");
  combined.set(scheme, pattern);
  const words: Word[] = [];
  let offset = 0;
  for (const match of line.matchAll(pattern)) {
    const [colour] = scheme[match.slice(1).findIndex((group) => group !== undefined)];
    words.push(word("", line.slice(offset, match.index)), word(colour, match[0]));
    offset = match.index + match[0].length;
  }
  return [...words, word("", line.slice(offset))];
}
