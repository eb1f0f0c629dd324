/** Reads and writes open files of any kind: pipes and devices may be slow, short or endless. */
import { fstatSync, readSync, writeSync } from "node:fs";
import { MAX_SOURCE_BYTES } from "../source/decode.js";
import { codeOf, isClosedPipe } from "./error.js";

/** The paths that name a file which is open already. */
export const DESCRIPTOR = /^\/dev\/(stdin$|fd\/)/;

const FIRST_GUESS = 1 << 16;

/** Another process may have left a descriptor that we share non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(descriptor, bytes, done));
}

function readSome(descriptor: number, into: Uint8Array): number {
  try {
    return whenReady(() => readSync(descriptor, into, 0, into.length, null));
  } catch (error) {
    if (isClosedPipe(error)) return 0;
    throw error;
  }
}

/** Stops one byte past the limit of a source's size, which is enough for the decoder to refuse it. */
export function readSource(descriptor: number): Uint8Array {
  const withinLimit = (size: number): number => Math.min(size, MAX_SOURCE_BYTES) + 1;
  let bytes = Buffer.allocUnsafe(withinLimit(fstatSync(descriptor).size || FIRST_GUESS));
  let length = 0;
  while (length <= MAX_SOURCE_BYTES) {
    if (length === bytes.length) bytes = Buffer.concat([bytes], withinLimit(2 * length));
    const count = readSome(descriptor, bytes.subarray(length));
    if (count === 0) break;
    length += count;
  }
  return bytes.subarray(0, length);
}
