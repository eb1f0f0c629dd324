/**
 * Parse trees made when the package is built, so that no compilation pays for parsing `std/`. A tree is four arrays of
 * integers. It is found by its text, so an edited file is parsed anew.
 *
 * The bytes are the length of a JSON header, the header, and for each file its text and its integers. Each part is padded
 * to a multiple of four.
 */
import { GRAMMAR_DIGEST, loadGrammar } from "../generated/ulp.js";
import { Tokens } from "../lr/tokens.js";
import { ParseTree } from "../lr/tree.js";
import { alignUp } from "../source/bytes.js";
import { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { remembered } from "../source/remembered.js";
import type { Program } from "./ast.js";
import { buildAst, buildAstLazily } from "./build-ast.js";
import { parse } from "./parse.js";

interface Entry {
  /** Where its text begins after the header. The text's length is given both in bytes and as a string's. */
  readonly offset: number;
  readonly textBytes: number;
  readonly textLength: number;
  /** Whether its integers take two bytes each, as most do, or four. Every build reads the whole snapshot. */
  readonly isNarrow: boolean;
  readonly tokenCount: number;
  readonly cellCount: number;
  readonly root: number;
}

interface Header {
  readonly grammar: string;
  readonly entries: readonly Entry[];
}

const WORD = Int32Array.BYTES_PER_ELEMENT;

function padded(size: number): number {
  return alignUp(size, WORD);
}

function sizeOf({ textBytes, isNarrow, tokenCount, cellCount }: Entry): number {
  return padded(textBytes) + padded((3 * tokenCount + cellCount) * (isNarrow ? WORD / 2 : WORD));
}

/** A file with any diagnostic is left out, so that it is parsed, and reported, when it is used. */
export function writeSnapshot(files: readonly SourceFile[]): Uint8Array {
  const entries: Entry[] = [];
  const parts: Uint8Array[] = [];
  let offset = 0;
  for (const file of files) {
    const diagnostics = new Diagnostics();
    const tree = parse(file, diagnostics);
    buildAst(tree, diagnostics);
    if (diagnostics.all.length > 0) continue;
    const { tokens, cells, root } = tree;
    const columns = [tokens.kinds, tokens.starts, tokens.ends].map((array) => array.subarray(0, tokens.count));
    const integers = [...columns, cells].flatMap((array) => [...array]);
    const isNarrow = integers.every((integer) => Math.abs(integer) < 2 ** 15);
    const text = new TextEncoder().encode(file.text);
    const lengths = { textBytes: text.length, textLength: file.text.length };
    const entry = { offset, ...lengths, isNarrow, tokenCount: tokens.count, cellCount: cells.length, root };
    entries.push(entry);
    parts.push(text, new Uint8Array((isNarrow ? new Int16Array(integers) : new Int32Array(integers)).buffer));
    offset += sizeOf(entry);
  }

  const header = new TextEncoder().encode(JSON.stringify({ grammar: GRAMMAR_DIGEST, entries } satisfies Header));
  const bytes = new Uint8Array(WORD + padded(header.length) + offset);
  new DataView(bytes.buffer).setInt32(0, header.length, true);
  let at = WORD;
  for (const part of [header, ...parts]) {
    bytes.set(part, at);
    at += padded(part.length);
  }
  return bytes;
}

export class Snapshot {
  /** By the length of their texts. */
  readonly #entries = new Map<number, Entry[]>();
  /** All that follows the header. */
  readonly #body: Uint8Array = new Uint8Array();
  readonly #decoder = new TextDecoder();

  /** It is empty if the bytes are cut short or are no snapshot of this grammar. The host must detect any other damage. */
  constructor(given: Uint8Array) {
    try {
      const bytes = given.byteOffset % WORD === 0 ? given : new Uint8Array(given);
      const headerBytes = new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getInt32(0, true);
      const { grammar, entries }: Header = JSON.parse(this.#decoder.decode(bytes.subarray(WORD, WORD + headerBytes)));
      this.#body = bytes.subarray(WORD + padded(headerBytes));
      const last = entries[entries.length - 1];
      if (grammar !== GRAMMAR_DIGEST || last.offset + sizeOf(last) > this.#body.length) return;
      for (const entry of entries) remembered(this.#entries, entry.textLength, () => []).push(entry);
    } catch {
      this.#entries.clear();
    }
  }

  /** The AST of a file, if the snapshot was made from exactly this text. */
  programOf(file: SourceFile): Program | undefined {
    const entry = this.#entries.get(file.text.length)?.find((each) => this.#textOf(each) === file.text);
    if (entry === undefined) return undefined;
    const { tokenCount } = entry;
    const integers = this.#integersOf(entry);
    const tokens = new Tokens(loadGrammar(), file, [], 0);
    tokens.kinds = integers.subarray(0, tokenCount);
    tokens.starts = integers.subarray(tokenCount, 2 * tokenCount);
    tokens.ends = integers.subarray(2 * tokenCount, 3 * tokenCount);
    tokens.count = tokenCount;
    return buildAstLazily(new ParseTree(tokens, integers.subarray(3 * tokenCount), entry.root));
  }

  #textOf({ offset, textBytes }: Entry): string {
    return this.#decoder.decode(this.#body.subarray(offset, offset + textBytes));
  }

  #integersOf({ offset, textBytes, isNarrow, tokenCount, cellCount }: Entry): Int32Array {
    const { buffer, byteOffset } = this.#body;
    const start = byteOffset + offset + padded(textBytes);
    const count = 3 * tokenCount + cellCount;
    return isNarrow ? new Int32Array(new Int16Array(buffer, start, count)) : new Int32Array(buffer, start, count);
  }
}
