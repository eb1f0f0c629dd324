/** What a back end's encoder makes of a program's functions. The rest of an object file is the same on all machines. */
import type { Relocation } from "./relocation.js";

/**
 * For each function of the program, where each of its instructions starts in `.text`, and lastly where the function
 * ends. A label has an entry too: that of the instruction behind it.
 */
export type CodeOffsets = readonly (readonly number[])[];

export interface Text {
  readonly bytes: Uint8Array;
  /** What the start of the code needs beyond the alignment of each function, as for a loop that is aligned. */
  readonly alignment: number;
  readonly offsets: CodeOffsets;
  /** One for each reference to a function or to data, by rising offset. Those to labels are already resolved. */
  readonly relocations: readonly Relocation[];
}
