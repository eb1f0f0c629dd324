/** The messages between the main thread and the Workers that run a program. */
import type { CompiledModule, Memory } from "./engine.js";
import type { Gate } from "./gate.js";

/** What a Worker shares with the main thread alone. */
export interface WorkerData {
  readonly gate: Gate;
  readonly mailbox: SharedArrayBuffer;
}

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
export type Job<Surroundings = Setting> =
  | { readonly kind: "program"; readonly setting: Surroundings; readonly bytes: Uint8Array }
  | { readonly kind: "thread"; readonly setting: Surroundings; readonly thread: Thread };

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
  | { readonly kind: "start"; readonly setting: Setting; readonly thread: Thread }
  | { readonly kind: "change folder"; readonly path: string }
  | Call;

/** A count, a `failure`, or bytes for the module's memory. */
export type Answer = number | Uint8Array;

/** The Worker does not wait for a notice, and gets no answer. */
export type Message = Ending | { readonly kind: "request" | "notice"; readonly request: Request };

/** The descriptors of sockets, pollers and pipes to children start here, above those of files. */
export const FIRST_ENDPOINT = 1 << 20;

/** These two are in the order of the enums in std/platform/common/types.ul. Only tests have `own output`. */
export const FAMILIES = ["ipv4", "ipv6", "unix"] as const;
export const WIRINGS = ["pipe", "inherit", "discard", "merge", "own output"] as const;

export type Wiring = (typeof WIRINGS)[number];

export interface Address {
  readonly family: (typeof FAMILIES)[number];
  /** The 4 or 16 bytes of an IP address, or a path. */
  readonly host: Uint8Array;
  readonly port: number;
}

export interface Watch {
  readonly descriptor: number;
  readonly wanted: number;
}

export interface Command {
  readonly args: readonly string[];
  readonly searchPath: string;
  /** Each is `name=value`. */
  readonly environment: readonly string[];
  /** Empty for the current one. */
  readonly folder: string;
  readonly streams: readonly [Wiring, Wiring, Wiring];
  readonly leadsGroup: boolean;
}

/** A request for `services/`. Each stands for a function of the platform layer, and a deadline is a time of its clock. */
export type Call =
  | { readonly kind: "listen"; readonly address: Address }
  | { readonly kind: "accept"; readonly descriptor: number }
  | { readonly kind: "connect"; readonly address: Address; readonly hasDatagrams: boolean; readonly deadline: bigint }
  /** The answer is zero, a failure, or a byte that is 1 if the certificate is at fault, and then why in words. */
  | { readonly kind: "start tls"; readonly descriptor: number; readonly name: string; readonly deadline: bigint }
  | { readonly kind: "receive"; readonly descriptor: number; readonly count: number }
  /** With `hasMore`, these are only the first of the bytes that the program wants to send. */
  | { readonly kind: "send"; readonly descriptor: number; readonly bytes: Uint8Array; readonly hasMore: boolean }
  | { readonly kind: "shut down"; readonly descriptor: number; readonly reading: boolean; readonly writing: boolean }
  | { readonly kind: "close"; readonly descriptor: number }
  /** The answer has a byte for the family, two for the port, and then the host. */
  | { readonly kind: "address"; readonly descriptor: number; readonly isRemote: boolean }
  /** The answer has each IP address after a byte with its length. */
  | { readonly kind: "resolve"; readonly host: string; readonly deadline: bigint }
  /** The answer has a byte for each watch, with what was found. */
  | { readonly kind: "wait"; readonly watches: readonly Watch[]; readonly deadline: bigint }
  | { readonly kind: "new poller" }
  | { readonly kind: "watch once"; readonly poller: number; readonly watch: Watch; readonly key: bigint }
  /** The answer is the eight bytes of a key. */
  | { readonly kind: "next ready"; readonly poller: number; readonly deadline: bigint }
  /** The answer is a `Started`. */
  | { readonly kind: "start child"; readonly command: Command }
  | { readonly kind: "reap"; readonly id: number; readonly deadline: bigint }
  | { readonly kind: "signal"; readonly id: number; readonly signal: number }
  /** The counts lie in the module's memory. */
  | { readonly kind: "catch signal"; readonly signal: number; readonly counts: Int32Array }
  | { readonly kind: "pass on signal"; readonly signal: number };
