/** The size of static data, in bytes. */
import type { Data, DataPart } from "./ir.js";

const ADDRESS_BYTES = 8;

export function sizeOfPart(part: DataPart): number {
  return part.kind === "bytes" ? part.bytes.length : part.kind === "zeros" ? part.size : ADDRESS_BYTES;
}

export function sizeOf({ parts }: Data): number {
  return parts.reduce((sum, part) => sum + sizeOfPart(part), 0);
}

export function word(value: number): DataPart {
  return { kind: "bytes", bytes: new Uint8Array(new BigInt64Array([BigInt(value)]).buffer) };
}
