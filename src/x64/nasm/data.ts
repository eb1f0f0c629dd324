/** Bytes in NASM's syntax, such that none of them can be taken for anything else. */

import type { Names } from "../../machine/object/assembly.js";
import type { Section } from "../../machine/object/section.js";

const BYTES_PER_LINE = 64;
const WORDS_PER_LINE = 4;
const QUOTE = 0x22;

function isQuotable(byte: number): boolean {
  return byte >= 0x20 && byte < 0x7f && byte !== QUOTE;
}

/** Tables of 64-bit words come out as such. All else is taken for text, in which `"…"` knows no escapes. */
export function printBytes(bytes: Uint8Array, alignment: number, emit: (line: string) => void): void {
  const areWords = alignment >= 8 && bytes.length % 8 === 0;
  const step = areWords ? 8 * WORDS_PER_LINE : BYTES_PER_LINE;
  for (let at = 0; at < bytes.length; at += step) {
    const row = bytes.subarray(at, at + step);
    emit(areWords ? `    dq ${words(row).join(", ")}` : `    db ${pieces(row).join(", ")}`);
  }
}

function words(row: Uint8Array): string[] {
  const view = new DataView(row.buffer, row.byteOffset, row.length);
  return Array.from({ length: row.length / 8 }, (_, index) => `0x${view.getBigUint64(8 * index, true).toString(16)}`);
}

function pieces(row: Uint8Array): string[] {
  const result: string[] = [];
  for (let at = 0; at < row.length; ) {
    const start = at;
    while (at < row.length && isQuotable(row[at])) at++;
    result.push(at > start ? `"${String.fromCharCode(...row.subarray(start, at))}"` : String(row[at++]));
  }
  return result;
}

export function printContents(section: Section, names: Names, emit: (line: string) => void): void {
  for (const piece of section.pieces()) {
    if (piece instanceof Uint8Array) {
      printBytes(piece, 1, emit);
      continue;
    }
    const { type, target, addend } = piece;
    const name = target.kind === "section" ? `..@${target.name}` : names.symbol(target);
    emit(`    ${type.size === 8 ? "dq" : "dd"} ${name} + ${addend}${type.isRelative ? " - $" : ""}`);
  }
}
