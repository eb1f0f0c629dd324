/** Between offsets and the protocol's positions. Both count UTF-16 units, and neither counts a line's ending. */
import type { Position, Range, TextEdit } from "vscode-languageserver";
import type { SourceFile, Span } from "../../source/file.js";
import type { TextEdit as SourceEdit } from "../../source/fix.js";

function positionOf(file: SourceFile, offset: number): Position {
  const line = file.lineAt(offset) - 1;
  return { line, character: offset - file.lineStarts[line] };
}

export function rangeOf({ file, start, end }: Span): Range {
  return { start: positionOf(file, start), end: positionOf(file, end) };
}

/** The compiler sees each line end in `\n`, the last one too. `held` is the text as the editor holds it. */
export function editOf({ span: { file, start, end }, text }: SourceEdit, held: string): TextEdit {
  const first = held.startsWith("\ufeff") ? 1 : 0;
  const last = file.text.length - (/[^\r\n]/.test(held.slice(-1)) ? 1 : 0);
  const clamp = (offset: number): number => Math.max(first, Math.min(offset, last));
  const whole = start > last ? `\n${text}` : text;
  const newText = whole.includes("\n") ? whole.replaceAll("\n", /\r\n?|\n/.exec(held)?.[0] ?? "\n") : whole;
  return { range: rangeOf({ file, start: clamp(start), end: clamp(end) }), newText };
}

/** A position past the end of its line means that end. */
export function offsetOf({ text, lineStarts }: SourceFile, { line, character }: Position): number {
  if (line + 1 >= lineStarts.length) return text.length;
  return Math.min(lineStarts[line] + character, lineStarts[line + 1] - 1);
}
