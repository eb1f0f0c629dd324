/** What a file descriptor of the module stands for. */
import type * as NodeFs from "node:fs";
import { codeOf } from "./errors.js";
import { pause } from "./wasi.js";

/** It is passed in, since a library must load in a browser too. */
export type FileSystem = typeof NodeFs;

/** What the host needs of Node for files. */
export interface Machine {
  readonly fs: FileSystem;
  readonly platform: NodeJS.Platform;
  isatty(descriptor: number): boolean;
}

export interface Stream {
  readonly kind: "stream";
  /** These two give the number of bytes that they moved. */
  read(into: Uint8Array): number;
  write(bytes: Uint8Array): number;
  close(): void;
  isTerminal(): boolean;
  /** The system's descriptor, if it has one. */
  readonly file?: number;
  /** Gives the new position. Only a file that the program has opened has one. */
  seek?(offset: number, origin: number): number;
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

/** Without a position, this and `writeAt` use the system's own. */
export function readAt(fs: FileSystem, file: number, into: Uint8Array, position: number | null): number {
  return whenReady(() => fs.readSync(file, into, 0, Math.min(into.length, MAX_TRANSFER), position));
}

export function writeAt(fs: FileSystem, file: number, bytes: Uint8Array, position: number | null): number {
  return whenReady(() => fs.writeSync(file, bytes, 0, Math.min(bytes.length, MAX_TRANSFER), position));
}

export function systemStream(fs: FileSystem, file: number, isTerminal = false): Stream {
  return {
    kind: "stream",
    file,
    read: (into) => readAt(fs, file, into, null),
    write: (bytes) => writeAt(fs, file, bytes, null),
    close: () => fs.closeSync(file),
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
    isTerminal: () => false,
  };
}
