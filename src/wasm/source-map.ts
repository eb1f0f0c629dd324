/**
 * A source map (ECMA-426), by which a JavaScript debugger steps through a module. Its columns are offsets in the file.
 */
import type { SourceFile } from "../source/file.js";
import type { Binary } from "./encode.js";
import type { WasmModule } from "./module.js";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Base 64 VLQ: the sign in the lowest bit, then five bits to a digit. */
function quantity(value: number): string {
  let text = "";
  let rest = value < 0 ? (-value << 1) | 1 : value << 1;
  for (; rest >= 32; rest >>>= 5) text += DIGITS[32 | (rest & 31)];
  return text + DIGITS[rest];
}

export function sourceMapOf(module: WasmModule, binary: Binary): string {
  const files = new Map<SourceFile, number>();
  const segments: string[] = [];
  let last = [0, 0, 0, 0];
  module.functions.forEach(({ origins }, func) => {
    origins.forEach((origin, at) => {
      if (at > 0 && origin === origins[at - 1]) return;
      const fields = [binary.offsetOf(func, at)];
      if (origin !== undefined) {
        const { line, column } = origin.file.positionAt(origin.start);
        files.set(origin.file, files.get(origin.file) ?? files.size);
        fields.push(files.get(origin.file) ?? 0, line - 1, column - 1);
      }
      segments.push(fields.map((field, index) => quantity(field - last[index])).join(""));
      last = [...fields, ...last.slice(fields.length)];
    });
  });
  const sources = [...files.keys()];
  return JSON.stringify({
    version: 3,
    sources: sources.map(({ path }) => path),
    sourcesContent: sources.map(({ text }) => text),
    names: [],
    mappings: segments.join(","),
  });
}
