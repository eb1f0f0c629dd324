/** `.debug_line`: which line of which file each stretch of code comes from. */
import type { Func } from "../../ir/ir.js";
import type { SourceFile, Span } from "../../source/file.js";
import { DebugSection, signed, unsigned } from "./section.js";

/** Where the code of a line begins, from the start of its function. */
export interface Row {
  readonly offset: number;
  readonly origin: Span;
}

export interface Sequence {
  readonly func: Func;
  readonly size: number;
  readonly rows: readonly Row[];
}

const VERSION = 4;
/** One byte for each instruction step, rows are statements, and only the first four opcodes are in use. */
const HEADER = [1, 1, 1, 0, 1, 5, 0, 1, 1, 1];

const ADD_ROW = 1;
const ADVANCE_ADDRESS = 2;
const ADVANCE_LINE = 3;
const SET_FILE = 4;
const SET_ADDRESS = [0, 9, 2];
const END_SEQUENCE = [0, 1, 1];

/** Code between the sequences has no lines, so a debugger steps over calls to it. */
export function writeLines(sequences: readonly Sequence[]): DebugSection {
  const out = new DebugSection(".debug_line");
  const files = new Set(sequences.flatMap(({ rows }) => rows.map(({ origin }) => origin.file)));
  const numbers = new Map(Array.from(files, (file, index) => [file, index + 1]));
  out.measured(() => {
    out.int16(VERSION);
    out.measured(() => {
      out.append([...HEADER, 0]); // No folders but that of the compilation.
      for (const { path } of files) {
        out.text(path);
        out.zeros(3); // Its folder, time and size.
      }
      out.byte(0);
    });
    for (const sequence of sequences) if (sequence.rows.length > 0) writeSequence(out, sequence, numbers);
  });
  return out;
}

function writeSequence(out: DebugSection, { func, size, rows }: Sequence, files: Map<SourceFile, number>): void {
  out.append(SET_ADDRESS);
  out.link(func);
  let [address, line] = [0, 1];
  let file: SourceFile | undefined;
  for (const { offset, origin } of rows) {
    const next = origin.file.lineAt(origin.start);
    if (origin.file !== file) out.append([SET_FILE, ...unsigned(files.get(origin.file) ?? 0)]);
    out.append([ADVANCE_ADDRESS, ...unsigned(offset - address), ADVANCE_LINE, ...signed(next - line), ADD_ROW]);
    [address, line, file] = [offset, next, origin.file];
  }
  out.append([ADVANCE_ADDRESS, ...unsigned(size - address), ...END_SEQUENCE]);
}
