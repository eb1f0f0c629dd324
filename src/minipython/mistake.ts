import type { Detail, Hint } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";

/** A lexical or syntax error. As in Python, the first one ends the reading of a file. */
export class Mistake {
  readonly detail: Detail;

  constructor(
    readonly span: Span,
    readonly message: string,
    hint?: Hint,
  ) {
    this.detail = hint === undefined ? {} : { hints: [hint] };
  }
}
