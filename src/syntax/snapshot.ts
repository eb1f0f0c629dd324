/**
 * Parse trees made when the package is built, so that no compilation pays for parsing `std/`. A tree is four arrays of
 * integers, which are used where they lie in the snapshot. It is found by its text, so an edited file is parsed anew.
 *
 * The bytes are the length of a JSON header, the header padded to a multiple of four, and the arrays.
 */
import { GRAMMAR_DIGEST, loadGrammar } from "../generated/ulp.js";
import { Tokens } from "../lr/tokens.js";
import { ParseTree } from "../lr/tree.js";
import { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { escapeUnit } from "../source/unicode.js";
import type { Program } from "./ast.js";
import { buildAst, buildAstLazily } from "./build-ast.js";
import { parse } from "./parse.js";

interface Entry {
  readonly text: string;
  /** Where its kinds, starts, ends and cells begin among the integers. */
  readonly offset: number;
  readonly tokenCount: number;
  readonly cellCount: number;
  readonly root: number;
}

interface Header {
  readonly grammar: string;
  readonly entries: readonly Entry[];
}

const WORD = Int32Array.BYTES_PER_ELEMENT;

/** A file with any diagnostic is left out, so that it is parsed, and reported, when it is used. */
export function writeSnapshot(files: readonly SourceFile[]): Uint8Array {
  const entries: Entry[] = [];
  const arrays: Int32Array[] = [];
  let offset = 0;
  for (const file of files) {
    const diagnostics = new Diagnostics();
    const tree = parse(file, diagnostics);
    buildAst(tree, diagnostics);
    if (diagnostics.all.length > 0) continue;
    const { tokens, cells, root } = tree;
    entries.push({ text: file.text, offset, tokenCount: tokens.count, cellCount: cells.length, root });
    arrays.push(...[tokens.kinds, tokens.starts, tokens.ends].map((array) => array.subarray(0, tokens.count)), cells);
    offset += 3 * tokens.count + cells.length;
  }

  // V8 decodes and parses pure ASCII much faster.
  const json = asciiJson({ grammar: GRAMMAR_DIGEST, entries } satisfies Header);
  const header = new TextEncoder().encode(json.padEnd(Math.ceil(json.length / WORD) * WORD));
  const words = new Int32Array(1 + header.length / WORD + offset);
  words[0] = header.length;
  let at = 1 + header.length / WORD;
  for (const array of arrays) {
    words.set(array, at);
    at += array.length;
  }
  const bytes = new Uint8Array(words.buffer);
  bytes.set(header, WORD);
  return bytes;
}

function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^\0-~]/g, escapeUnit);
}

/**
 * Gives undefined if the bytes are cut short or are no snapshot of this grammar. The host must detect any other damage.
 */
function open(bytes: Uint8Array): { entries: readonly Entry[]; words: Int32Array } | undefined {
  try {
    const { buffer, byteOffset, length } = bytes.byteOffset % WORD === 0 ? bytes : new Uint8Array(bytes);
    const all = new Int32Array(buffer, byteOffset, length / WORD);
    const { grammar, entries }: Header = JSON.parse(new TextDecoder().decode(bytes.subarray(WORD, WORD + all[0])));
    const words = all.subarray(1 + all[0] / WORD);
    const fits = ({ offset, tokenCount, cellCount }: Entry) => offset + 3 * tokenCount + cellCount <= words.length;
    return grammar === GRAMMAR_DIGEST && entries.every(fits) ? { entries, words } : undefined;
  } catch {
    return undefined;
  }
}

export class Snapshot {
  readonly #entries: readonly Entry[];
  readonly #words: Int32Array;

  constructor(bytes: Uint8Array) {
    const { entries = [], words = new Int32Array() } = open(bytes) ?? {};
    this.#entries = entries;
    this.#words = words;
  }

  /** The AST of a file, if the snapshot was made from exactly this text. */
  programOf(file: SourceFile): Program | undefined {
    const entry = this.#entries.find(({ text }) => text === file.text);
    if (entry === undefined) return undefined;
    const { offset, tokenCount, cellCount, root } = entry;
    const array = (index: number, length: number): Int32Array =>
      this.#words.subarray(offset + index * tokenCount, offset + index * tokenCount + length);
    const tokens = new Tokens(loadGrammar(), file, [], 0);
    tokens.kinds = array(0, tokenCount);
    tokens.starts = array(1, tokenCount);
    tokens.ends = array(2, tokenCount);
    tokens.count = tokenCount;
    return buildAstLazily(new ParseTree(tokens, array(3, cellCount), root));
  }
}
