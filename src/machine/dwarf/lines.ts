/** `.debug_line`: which line of which file each stretch of code comes from. */
import type { Func } from "../../ir/ir.js";
import type { SourceFile, Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import type { DataRelocations } from "../object/relocation.js";
import type { Section } from "../object/section.js";
import { signed, unsigned, withLength } from "./encoding.js";

/** Where the code of a line begins, from the start of its function. */
export interface Row {
  readonly offset: number;
  readonly origin: Span;
}

/** A stretch of a function that has lines throughout. It starts at its first row. */
export interface Sequence {
  readonly func: Func;
  readonly end: number;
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

/** Numbers the source files from 1, as they are first asked for. */
export class FileTable {
  readonly numbers = new Map<SourceFile, number>();

  numberOf(file: SourceFile): number {
    return remembered(this.numbers, file, () => this.numbers.size + 1);
  }
}

/** Code between the sequences has no lines, so a debugger steps over calls to it. */
export function writeLines(
  out: Section,
  sequences: readonly Sequence[],
  files: FileTable,
  relocations: DataRelocations,
): void {
  for (const { rows } of sequences) for (const { origin } of rows) files.numberOf(origin.file);
  withLength(out, () => {
    out.int16(VERSION);
    withLength(out, () => {
      out.append([...HEADER, 0]); // No folders but that of the compilation.
      for (const { path } of files.numbers.keys()) {
        out.text(path);
        out.zeros(3); // Its folder, time and size.
      }
      out.byte(0);
    });
    for (const sequence of sequences) {
      out.append(SET_ADDRESS);
      out.refer(relocations.absolute64, sequence.func, sequence.rows[0].offset);
      writeRows(out, sequence, files);
    }
  });
}

function writeRows(out: Section, { end, rows }: Sequence, files: FileTable): void {
  let [address, line] = [rows[0].offset, 1];
  let file: SourceFile | undefined;
  for (const { offset, origin } of rows) {
    const next = origin.file.lineAt(origin.start);
    if (origin.file !== file) out.append([SET_FILE, ...unsigned(files.numberOf(origin.file))]);
    out.append([ADVANCE_ADDRESS, ...unsigned(offset - address), ADVANCE_LINE, ...signed(next - line), ADD_ROW]);
    [address, line, file] = [offset, next, origin.file];
  }
  out.append([ADVANCE_ADDRESS, ...unsigned(end - address), ...END_SEQUENCE]);
}
