/** The messages between the main thread and the Workers that run a program. */
import type { CompiledModule, Memory } from "./engine.js";

/** What all the threads of a program have in common. */
export interface Setting {
  /** The program's own name first. */
  readonly args: readonly string[];
  /** By standard descriptor, whether it is a terminal. */
  readonly terminals: readonly boolean[];
  /** The main thread is to read and write the terminals. */
  readonly relaysTerminals: boolean;
  /** The process's descriptor 3 leads to `ulpc test`. */
  readonly reportsToTestRunner: boolean;
  /** The table of `Descriptors`. */
  readonly descriptors: SharedArrayBuffer;
}

/** A further thread of a program with tasks. std/platform/wasm/threads.ul is the other side. */
export interface Thread {
  readonly module: CompiledModule;
  readonly memory: Memory;
  /** The address of its record, whose first word the host sets once the thread is gone. */
  readonly record: number;
  readonly block: bigint;
  readonly stackTop: number;
  readonly stackBytes: number;
}

/** What a Worker runs. */
export type Job =
  | { readonly kind: "program"; readonly setting: Setting; readonly bytes: Uint8Array }
  | { readonly kind: "thread"; readonly setting: Setting; readonly thread: Thread };

/** Any thread may end the program. */
export type Ending =
  | { readonly kind: "exited"; readonly status: number }
  /** The bytes are no program that this host can start. */
  | { readonly kind: "refused"; readonly reason: string }
  | { readonly kind: "trapped"; readonly reason: string };

/** What only the main thread can do. The Worker blocks until it has the answer. */
export type Request =
  | { readonly kind: "write"; readonly descriptor: number; readonly bytes: Uint8Array }
  | { readonly kind: "read"; readonly count: number }
  /** The count is 1 if the thread has started, and 0 if not. */
  | { readonly kind: "start"; readonly setting: Setting; readonly thread: Thread };

/** A count, or the bytes that were read. */
export type Answer = number | Uint8Array;

export type Message =
  Ending | { readonly kind: "request"; readonly request: Request; readonly mailbox: SharedArrayBuffer };
