/** What a file descriptor of the module stands for. */
import type * as NodeFs from "node:fs";
import { codeOf } from "./errors.js";
import { pause } from "./wasi.js";

/** It is passed in, since a library must load in a browser too. */
export type FileSystem = typeof NodeFs;

export interface Stream {
  readonly kind: "stream";
  /** These two give the number of bytes that they moved. */
  read(into: Uint8Array): number;
  write(bytes: Uint8Array): number;
  close(): void;
  /** Absent if it is no file of the system. */
  status(): NodeFs.Stats | undefined;
  isTerminal(): boolean;
}

const LONGEST_PAUSE_MS = 16;
/** Node refuses 2 GiB at once. */
const MAX_TRANSFER = 1 << 30;

/** Whoever opened a descriptor may have made it non-blocking, and Node cannot wait for one to be ready. */
function whenReady(transfer: () => number): number {
  for (let wait = 1 / 16; ; wait = Math.min(2 * wait, LONGEST_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
    }
    pause(wait);
  }
}

export function systemStream(fs: FileSystem, descriptor: number, isTerminal = false): Stream {
  return {
    kind: "stream",
    read: (into) => whenReady(() => fs.readSync(descriptor, into, 0, Math.min(into.length, MAX_TRANSFER), null)),
    write: (bytes) => whenReady(() => fs.writeSync(descriptor, bytes, 0, Math.min(bytes.length, MAX_TRANSFER))),
    close: () => fs.closeSync(descriptor),
    status: () => fs.fstatSync(descriptor),
    isTerminal: () => isTerminal,
  };
}

/** A stream that is no file: reading finds its end, and what is written goes to `take`. */
export function sinkStream(take: (bytes: Uint8Array) => void): Stream {
  return {
    kind: "stream",
    read: () => 0,
    write(bytes) {
      take(bytes.slice());
      return bytes.length;
    },
    close() {},
    status: () => undefined,
    isTerminal: () => false,
  };
}
