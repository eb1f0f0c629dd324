/** What the translation needs of clang. */

/** Runs it on a text. Texts have one character for each byte, as clang's offsets and columns count bytes. */
export type Clang = (args: readonly string[], source: string) => { succeeded: boolean; output: string; errors: string };

export class HeaderError extends Error {
  constructor(
    message: string,
    /** What clang said. */
    readonly errors?: string,
  ) {
    super(message);
  }
}
