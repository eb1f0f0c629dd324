/** Static data: its size in bytes, and whose it is. */
import type { Data, DataPart } from "./ir.js";

const ADDRESS_BYTES = 8;

export function sizeOfPart(part: DataPart): number {
  return part.kind === "bytes" ? part.bytes.length : part.kind === "zeros" ? part.size : ADDRESS_BYTES;
}

export function sizeOf({ parts }: Data): number {
  return parts.reduce((sum, part) => sum + sizeOfPart(part), 0);
}

/** Whether each thread has a copy of its own, in a module with tasks. */
export function isTaskData({ isWritable, isShared }: Data): boolean {
  return isWritable && !isShared;
}

export function word(value: number): DataPart {
  return { kind: "bytes", bytes: new Uint8Array(new BigInt64Array([BigInt(value)]).buffer) };
}
