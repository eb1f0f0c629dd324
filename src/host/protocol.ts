/** The messages between the main thread and the Worker that runs a program. */

export interface Job {
  readonly bytes: Uint8Array;
  /** The program's own name first. */
  readonly args: readonly string[];
  /** By standard descriptor, whether it is a terminal. */
  readonly terminals: readonly boolean[];
  /** Set if the main thread is to read and write the terminals. */
  readonly mailbox: SharedArrayBuffer | undefined;
  /** The process's descriptor 3 leads to `ulpc test`. */
  readonly reportsToTestRunner: boolean;
}

export type Ending =
  | { readonly kind: "exited"; readonly status: number }
  /** The bytes are no program that this host can start. */
  | { readonly kind: "refused"; readonly reason: string }
  | { readonly kind: "trapped"; readonly reason: string };

export type Request =
  | { readonly kind: "write"; readonly descriptor: number; readonly bytes: Uint8Array }
  | { readonly kind: "read"; readonly count: number };

export type Message = Ending | Request;

/**
 * A mailbox holds the answer to a request: a word that is -1 until it is the count of bytes, then those that were read.
 */
export const MAILBOX_BYTES = 16_384;
export const MAILBOX_HEADER_BYTES = 4;
export const UNANSWERED = -1;
