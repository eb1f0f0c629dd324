/** Turns a file as it was saved into the text that the lexers read. */
import type { Diagnostics } from "./diagnostic.js";
import { SourceFile } from "./file.js";

export const MAX_SOURCE_BYTES = 64 * 1024 * 1024;

const SAVE_AS_UTF8 = "save the file as UTF-8";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32";

/**
 * Reads UTF-8 or UTF-16, drops a byte-order mark, and ends every line with `\n`. After an error the result is an empty
 * file, since whatever else might be said about such bytes would be noise.
 */
export function decodeSource(path: string, bytes: Uint8Array, diagnostics: Diagnostics): SourceFile {
  const refuse = (message: string, hint: string, file = new SourceFile(path, ""), start = 0): SourceFile => {
    diagnostics.error({ file, start, end: Math.min(start + 1, file.text.length) }, message, { hints: [hint] });
    return new SourceFile(path, "");
  };

  if (bytes.length > MAX_SOURCE_BYTES) {
    return refuse(`this file is larger than the limit of ${MAX_SOURCE_BYTES >> 20} MiB`, "split it into modules");
  }
  const encoding = detectEncoding(bytes);
  if (encoding === "utf-32") return refuse("this file is encoded as UTF-32", SAVE_AS_UTF8);

  const text = decodeStrictly(bytes, encoding);
  if (text !== undefined) return new SourceFile(path, normaliseLines(text));

  if (encoding === "utf-8" && bytes.includes(0)) {
    return refuse("this is a binary file, not source text", "check that it is the file you meant");
  }
  const valid = validPrefix(bytes, encoding);
  const file = new SourceFile(path, normaliseLines(new TextDecoder(encoding).decode(bytes)));
  const start = valid.replace(/\r\n/g, "\n").length;
  if (encoding !== "utf-8") return refuse("this file is UTF-16, but is damaged here", SAVE_AS_UTF8, file, start);

  const markLength = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  const byte = bytes[markLength + new TextEncoder().encode(valid).length].toString(16).toUpperCase();
  const hint = `${SAVE_AS_UTF8}; it may be in an older encoding, such as Windows-1252`;
  return refuse(`the byte 0x${byte} is not valid UTF-8 here`, hint, file, start);
}

/** With no mark, UTF-16 and UTF-32 show by their zero bytes, since a program starts with ASCII. */
function detectEncoding([a, b, c, d]: Uint8Array): Encoding {
  if ((a === 0 && b === 0 && d > 0) || (a > 0 && (b === 0 || b === 0xfe) && c === 0 && d === 0)) return "utf-32";
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0)) return "utf-16be";
  return "utf-8";
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding, mayBeCutShort = false): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: mayBeCutShort });
  } catch {
    return undefined;
  }
}

/** The text before the first fault. The decoder does not say where that is, so search for it. */
function validPrefix(bytes: Uint8Array, encoding: Encoding): string {
  let text = "";
  for (let low = 0, high = bytes.length + 1; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    const prefix = decodeStrictly(bytes.subarray(0, middle), encoding, true);
    if (prefix === undefined) high = middle;
    else [low, text] = [middle, prefix];
  }
  return text;
}

export function normaliseLines(text: string): string {
  const lines = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  return lines === "" || lines.endsWith("\n") ? lines : `${lines}\n`;
}
