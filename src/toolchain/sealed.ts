/**
 * Files that only save time: the code cache, the snapshot and cached programs. Their readers trust every byte, so each
 * ends with its CRC-32, and one that is damaged counts as absent.
 */
import { readFileSync } from "node:fs";
import zlib from "node:zlib";

const SEAL_BYTES = 4;

/** Before 20.15, Node has the sum only as part of gzip's trailer. */
export function checksumOf(bytes: Uint8Array): number {
  return zlib.crc32?.(bytes) ?? zlib.gzipSync(bytes, { level: 0 }).subarray(-8).readUInt32LE();
}

export function seal(bytes: Uint8Array): Uint8Array {
  const sealed = Buffer.concat([bytes], bytes.length + SEAL_BYTES);
  sealed.writeUInt32LE(checksumOf(bytes), bytes.length);
  return sealed;
}

/** Gives nothing if the file is missing, unreadable or not as it was sealed. */
export function readSealed(file: string | number): Buffer | undefined {
  try {
    const sealed = readFileSync(file);
    const bytes = sealed.subarray(0, -SEAL_BYTES);
    return bytes.length > 0 && sealed.readUInt32LE(bytes.length) === checksumOf(bytes) ? bytes : undefined;
  } catch {
    return undefined;
  }
}
