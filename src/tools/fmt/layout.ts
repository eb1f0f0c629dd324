/**
 * What the style asks of a file, before any width is measured. The formatter changes no token, so a layout is only a
 * rule for each gap between two tokens, and the frames that say how far the lines are indented.
 */

export interface Gap {
  /** Whether there is a space here when the line goes on. */
  hasSpace: boolean;
  /**
   * When the line ends here. A comment may end it anywhere.
   * - `together`: if its frame does not fit on the line, and then at all such gaps of the frame;
   * - `asNeeded`: if the tokens up to `pieceEnd` do not fit, and a new line would help.
   */
  breaks: "never" | "always" | "together" | "asNeeded";
  pieceEnd: number;
  /** Just inside a bracket, where no blank line is kept. The closing bracket is not indented. */
  edge: "opening" | "closing" | "both" | undefined;
}

/** A run of tokens whose lines after the first are indented. Frames nest, and a gap belongs to the innermost. */
export interface Frame {
  readonly first: number;
  readonly last: number;
  /**
   * It fits if its text does up to the gap after this token, or up to a line break inside that is certain anyway. So
   * `f(a, [` can stay on one line while the array takes several. If undefined, all of it must be on one line.
   */
  readonly fitsUpTo: number | undefined;
}

export interface Layout {
  /** The gap before each token, the end of the file included. */
  readonly gaps: readonly Gap[];
  /** By first token, and of those the outermost first. */
  readonly frames: readonly Frame[];
  /** For the first token of a string, its last: what is inside stays as it is. */
  readonly verbatim: ReadonlyMap<number, number>;
}
