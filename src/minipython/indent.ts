/** Measures the white space before a line of code, as CPython's tokenizer does. */

/** Blocks must nest in the same way by both measures, so that a program's meaning never depends on a tab's width. */
export interface Indent {
  /** The column if a tab moves to the next multiple of eight. */
  readonly wide: number;
  /** The column if a tab counts one. */
  readonly narrow: number;
}

export const NO_INDENT: Indent = { wide: 0, narrow: 0 };

const TAB_WIDTH = 8;

/** `blanks` holds spaces, tabs, form feeds, and backslashes with their line endings. */
export function measureIndent(blanks: string): Indent {
  let [wide, narrow] = [0, 0];
  for (const blank of blanks) {
    if (blank === " ") [wide, narrow] = [wide + 1, narrow + 1];
    else if (blank === "\t") [wide, narrow] = [wide + TAB_WIDTH - (wide % TAB_WIDTH), narrow + 1];
    else if (blank === "\f") [wide, narrow] = [0, 0];
    // The first backslash that is indented ends the count, and CPython then uses its column for both measures.
    else if (wide > 0) return { wide, narrow: wide };
  }
  return { wide, narrow };
}
