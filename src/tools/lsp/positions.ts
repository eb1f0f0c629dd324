/** Between offsets and the protocol's positions. Both count UTF-16 units, and neither counts a line's ending. */
import type { Position, Range } from "vscode-languageserver";
import type { SourceFile, Span } from "../../source/file.js";

function positionOf(file: SourceFile, offset: number): Position {
  const line = file.lineAt(offset) - 1;
  return { line, character: offset - file.lineStarts[line] };
}

export function rangeOf({ file, start, end }: Span): Range {
  return { start: positionOf(file, start), end: positionOf(file, end) };
}

/** A position past the end of its line means that end. */
export function offsetOf({ text, lineStarts }: SourceFile, { line, character }: Position): number {
  if (line + 1 >= lineStarts.length) return text.length;
  return Math.min(lineStarts[line] + character, lineStarts[line + 1] - 1);
}
