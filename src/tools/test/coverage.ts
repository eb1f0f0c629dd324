/** Adds up the counts of all the test programs, by line and by function, and writes them as a table and as LCOV. */
import type { SourceFile, Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import { ancestryOf } from "../../syntax/ancestry.js";
import type { FunctionDefinition, Program } from "../../syntax/ast.js";
import { methodKey } from "../../syntax/kinds.js";
import { probesOf } from "../../syntax/probes.js";
import { printable } from "./results.js";

interface CoveredFile {
  readonly program: Program;
  /** By the start of a probe. It has those that some program had code for. */
  readonly counts: Map<number, number>;
}

interface Summary {
  readonly path: string;
  /** As the user knows it. */
  readonly shownPath: string;
  readonly lines: readonly (readonly [line: number, count: number])[];
  readonly functions: readonly { readonly name: string; readonly line: number; readonly count: number }[];
}

const MOST_RANGES_SHOWN = 8;

export class Coverage {
  readonly #files = new Map<string, CoveredFile>();

  constructor(private readonly canonicalPath: (path: string) => string) {}

  addFile(program: Program): void {
    remembered(this.#files, this.canonicalPath(program.file.path), () => ({ program, counts: new Map() }));
  }

  has(path: string): boolean {
    return this.#files.has(this.canonicalPath(path));
  }

  /** A program that never reported has no counts. */
  addCounts(probes: readonly Span[], counts: readonly number[]): void {
    const tables = new Map<SourceFile, CoveredFile | undefined>();
    for (const [index, { file, start }] of probes.entries()) {
      const table = remembered(tables, file, () => this.#files.get(this.canonicalPath(file.path)))?.counts;
      table?.set(start, (table.get(start) ?? 0) + (counts[index] ?? 0));
    }
  }

  table(): string {
    const summaries = this.#summaries();
    const row = (name: string, lines: Summary["lines"], missed: string): string[] => {
      const run = lines.filter(([, count]) => count > 0).length;
      // Rounding down keeps 100% for what is whole.
      const share = lines.length === 0 ? 100 : Math.floor((1000 * run) / lines.length) / 10;
      return [name, String(lines.length), String(run), `${share.toFixed(1)}%`, missed];
    };
    const rows = [
      ["file", "lines", "run", "share", "not run"],
      ...summaries.map(({ shownPath, lines }) => row(printable(shownPath), lines, missedRanges(lines))),
      row(
        "total",
        summaries.flatMap(({ lines }) => lines),
        "",
      ),
    ];
    const widths = rows[0].map((_, column) => rows.reduce((most, cells) => Math.max(most, cells[column].length), 0));
    const pad = (cell: string, column: number): string =>
      column % 4 === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
    return rows.map((cells) => `${cells.map(pad).join("  ").trimEnd()}\n`).join("");
  }

  lcov(): string {
    const records = this.#summaries().flatMap(({ path, lines, functions }) => [
      `SF:${path}`,
      ...functions.map(({ name, line }) => `FN:${line},${name}`),
      ...functions.map(({ name, count }) => `FNDA:${count},${name}`),
      `FNF:${functions.length}`,
      `FNH:${functions.filter(({ count }) => count > 0).length}`,
      ...lines.map(([line, count]) => `DA:${line},${count}`),
      `LF:${lines.length}`,
      `LH:${lines.filter(([, count]) => count > 0).length}`,
      "end_of_record",
    ]);
    return records.map((line) => `${line}\n`).join("");
  }

  #summaries(): Summary[] {
    const summaries = [...this.#files].map(([path, covered]) => summarise(path, covered));
    return summaries.filter(({ lines }) => lines.length > 0).sort((a, b) => (a.path < b.path ? -1 : 1));
  }
}

/**
 * In a function that was compiled, a probe without code is no line to run: it may be in a static branch that is not
 * taken. In any other function, all count as not run.
 */
function summarise(path: string, { program, counts }: CoveredFile): Summary {
  const { file } = program;
  const probes = probesOf(program);
  const compiled = new Set(probes.filter(({ span }) => counts.has(span.start)).map(({ owner }) => owner));
  const lines = new Map<number, number>();
  const functions = [];
  for (const { span, owner } of probes) {
    if (compiled.has(owner) && !counts.has(span.start)) continue;
    const [line, count] = [file.lineAt(span.start), counts.get(span.start) ?? 0];
    lines.set(line, Math.max(lines.get(line) ?? 0, count));
    if (span === owner?.name) functions.push({ name: qualifiedName(program, owner), line, count });
  }
  return { path, shownPath: file.path, lines: [...lines].sort(([a], [b]) => a - b), functions };
}

function qualifiedName(program: Program, definition: FunctionDefinition): string {
  const type = ancestryOf(program).parentOf(definition);
  return type && "methods" in type ? `${type.name.text}.${methodKey(definition)}` : definition.name.text;
}

/** Lines with no code do not end a range. */
function missedRanges(lines: Summary["lines"]): string {
  const ranges: [number, number][] = [];
  for (const [index, [line, count]] of lines.entries()) {
    if (count > 0) continue;
    if (lines[index - 1]?.[1] === 0) ranges[ranges.length - 1][1] = line;
    else ranges.push([line, line]);
  }
  const texts = ranges.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`));
  return (texts.length > MOST_RANGES_SHOWN ? [...texts.slice(0, MOST_RANGES_SHOWN), "…"] : texts).join(", ");
}
