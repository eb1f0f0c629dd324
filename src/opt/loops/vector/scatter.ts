/**
 * Stores elements that have gaps between them. The stores to one pixel, or the like, are put together in one wide lane,
 * and whole vectors are written. The gaps get back what they held, which no one can see: threads share no arrays.
 */
import type { Value, VectorType } from "../../../ir/ir.js";
import type { LaneBits } from "../../../ir/packed.js";
import type { Packer } from "./packer.js";

/** What one store puts into the stride. Sizes are in bytes. */
export interface Channel {
  readonly offset: number;
  readonly size: number;
  /** Whether its lanes hold nothing above that size. */
  readonly isClean: boolean;
  vector(bits: LaneBits, part: number): Value;
}

/** Reads, or with a vector writes, so many bytes after the first channel. */
export type Memory = (type: VectorType, offset: number, stored?: Value) => Value;

/** Of a stride of three bytes, each 16 bytes of a vector hold four. */
const QUARTET_BYTES = 12;

export function scatter(
  packer: Packer,
  channels: readonly Channel[],
  stride: number,
  span: number,
  memory: Memory,
): void {
  const bits = (stride === 3 ? 32 : 8 * stride) as LaneBits;
  const parts = Array.from({ length: (span * bits) / 8 / packer.bytes }, (_, part) => part);
  const isWritten = (byte: number): boolean =>
    channels.some(({ offset, size }) => offset <= byte % stride && byte % stride < offset + size);
  const combined = (part: number): Value =>
    channels
      .map(({ offset, size, isClean, vector }) => {
        const needsMask = !isClean && offset + size < stride;
        const lanes = needsMask
          ? packer.bitwise("and", vector(bits, part), packer.splat(bits, (1n << BigInt(8 * size)) - 1n))
          : vector(bits, part);
        return packer.shift("shl", bits, lanes, 8 * offset);
      })
      .reduce((a, b) => packer.bitwise("or", a, b));
  const over = (old: Value, vector: Value, isNew: (byte: number) => boolean): Value =>
    packer.bitwise(
      "or",
      packer.bitwise(
        "and",
        old,
        packer.constant(8, (byte) => (isNew(byte) ? 0n : -1n)),
      ),
      vector,
    );

  if (stride !== 3) {
    const isWhole = channels.reduce((sum, { size }) => sum + size, 0) === stride;
    for (const part of parts) {
      const [vector, offset] = [combined(part), part * packer.bytes];
      memory(packer.type, offset, isWhole ? vector : over(memory(packer.type, offset), vector, isWritten));
    }
    return;
  }

  // The stores overlap. All is read first, since a load would wait long for a store that it only partly overlaps.
  const quartets = packer.bytes / 16;
  const olds = parts.map((part) => {
    const [low, high] = Array.from({ length: quartets }, (_, at) =>
      memory("v128", QUARTET_BYTES * (part * quartets + at)),
    );
    return quartets === 1 ? low : packer.apply("join", 8, low, high);
  });
  const sources = packer.constant(8, (lane) =>
    lane % 16 < QUARTET_BYTES ? BigInt((lane % 16) + Math.floor((lane % 16) / 3)) : -1n,
  );
  for (const part of parts) {
    const squeezed = packer.apply("lookup", 8, combined(part), sources);
    const vector = over(olds[part], squeezed, (byte) => byte % 16 < QUARTET_BYTES && isWritten(byte % 16));
    const halves =
      quartets === 1 ? [vector] : [packer.apply("lowHalf", 8, vector), packer.apply("highHalf", 8, vector)];
    for (const [at, half] of halves.entries()) memory("v128", QUARTET_BYTES * (part * quartets + at), half);
  }
}
