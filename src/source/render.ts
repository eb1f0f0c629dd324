/** Draws diagnostics for a terminal, or writes them as JSON for tools. */
import picocolors from "picocolors";
import type { Diagnostic, Severity } from "./diagnostic.js";
import type { SourceFile, Span } from "./file.js";
import { displayWidth, escapeUnit, visible } from "./unicode.js";

export interface RenderOptions {
  readonly colour?: boolean;
}

/** More than this many would scroll the first, which matters most, off the screen. */
const MAX_SHOWN = 20;
/** A longer line is cut to this many characters around the place. */
const MAX_LINE = 120;
const CONTEXT_BEFORE = 40;
const MAX_MESSAGE = 600;
const TAB_WIDTH = 4;
const MIN_GUTTER = 5;

type Colors = ReturnType<typeof picocolors.createColors>;

/** The diagnostics as text, in source order. Empty if there are none. */
export function renderDiagnostics(diagnostics: readonly Diagnostic[], options: RenderOptions = {}): string {
  const colors = picocolors.createColors(options.colour ?? false);
  const sorted = inSourceOrder(diagnostics);
  const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === "error";
  const errorsFirst = [...sorted.filter(isError), ...sorted.filter((diagnostic) => !isError(diagnostic))];
  const shown = new Set(errorsFirst.slice(0, MAX_SHOWN));
  const lines = sorted.filter((diagnostic) => shown.has(diagnostic)).flatMap((each) => renderOne(each, colors));

  const hidden = errorsFirst.slice(MAX_SHOWN);
  if (hidden.length > 0) {
    const count = hidden.filter(isError).length || hidden.length;
    lines.push(`… and ${count} more ${hidden[0].severity}${count === 1 ? "" : "s"}`);
  }
  return lines.map((line) => `${line}\n`).join("");
}

/** All the diagnostics as one JSON array. Lines and columns count from 1, and the end is exclusive. */
export function diagnosticsAsJson(diagnostics: readonly Diagnostic[]): string {
  const place = ({ file, start, end }: Span): object => {
    const last = file.positionAt(end);
    return { file: file.path, ...file.positionAt(start), endLine: last.line, endColumn: last.column };
  };
  const entries = inSourceOrder(diagnostics).map(({ severity, span, message, hints = [], related = [] }) => ({
    severity,
    ...place(span),
    message,
    hints,
    related: related.map((other) => ({ ...place(other.span), message: other.message })),
  }));
  return `${JSON.stringify(entries).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escapeUnit)}\n`;
}

/** Files stay in the order of their first diagnostics. */
function inSourceOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const ranks = new Map<string, number>();
  for (const { span } of diagnostics) if (!ranks.has(span.file.path)) ranks.set(span.file.path, ranks.size);
  const rankOf = ({ span }: Diagnostic): number => ranks.get(span.file.path) ?? 0;
  return diagnostics.toSorted((a, b) => rankOf(a) - rankOf(b) || a.span.start - b.span.start);
}

function renderOne({ severity, span, message, hints = [], related = [] }: Diagnostic, colors: Colors): string[] {
  const gutter = " ".repeat(gutterWidth(span));
  return [
    ...renderPlace(severity, span, message, colors),
    ...hints.map((hint) => `${gutter} ${colors.cyan("=")} ${printable(hint)}`),
    ...related.flatMap((other) => renderPlace("note", other.span, other.message, colors)),
  ];
}

function renderPlace(severity: Severity, span: Span, message: string, colors: Colors): string[] {
  const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan }[severity];
  const { line, column } = span.file.positionAt(span.start);
  const place = `${visible(span.file.path)}:${line}:${column}:`;
  const heading = colors.bold(`${place} ${paint(`${severity}:`)} ${printable(message)}`);
  if (span.file.text === "") return [heading];

  const { before, marked, after } = excerpt(span, line);
  const carets = "^".repeat(Math.max(1, displayWidth(marked)));
  const gutter = gutterWidth(span);
  return [
    heading,
    `${colors.dim(`${String(line).padStart(gutter)} |`)} ${before}${marked}${after}`.trimEnd(),
    `${colors.dim(`${" ".repeat(gutter)} |`)} ${" ".repeat(displayWidth(before))}${paint(carets)}`,
  ];
}

function gutterWidth({ file, start }: Span): number {
  return Math.max(MIN_GUTTER, String(file.lineAt(start)).length);
}

/** A message may quote the source, at any length. */
function printable(message: string): string {
  const half = MAX_MESSAGE / 2;
  return visible(message.length > MAX_MESSAGE ? `${message.slice(0, half)}…${message.slice(-half)}` : message);
}

/** The span's first line, ready to print, split where the span starts and ends. */
function excerpt({ file, start, end }: Span, line: number): { before: string; marked: string; after: string } {
  const lineStart = file.lineStarts[line - 1];
  const lineEnd = (file.lineStarts[line] ?? file.text.length + 1) - 1;
  const isLong = lineEnd - lineStart > MAX_LINE;
  const from = isLong ? characterStart(file, Math.max(lineStart, start - CONTEXT_BEFORE)) : lineStart;
  const to = characterStart(file, Math.min(lineEnd, from + MAX_LINE));
  const markEnd = Math.max(start, Math.min(end, to));

  let column = 0;
  const show = (text: string): string => {
    let shown = "";
    for (const character of text) {
      const piece = character === "\t" ? " ".repeat(TAB_WIDTH - (column % TAB_WIDTH)) : visible(character);
      column += displayWidth(piece);
      shown += piece;
    }
    return shown;
  };
  return {
    before: show(`${from > lineStart ? "…" : ""}${file.text.slice(from, start)}`),
    marked: show(file.text.slice(start, markEnd)),
    after: show(`${file.text.slice(markEnd, to)}${to < lineEnd ? "…" : ""}`),
  };
}

/** Steps back out of the middle of a surrogate pair. */
function characterStart(file: SourceFile, offset: number): number {
  return (file.text.charCodeAt(offset) & 0xfc00) === 0xdc00 ? offset - 1 : offset;
}
