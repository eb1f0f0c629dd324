/**
 * Lays out linear memory. From address 0: an unused guard, the data that has contents, the data that is all zeros,
 * and then what is sized only once the code is written.
 */
import { sizeOf } from "../ir/data.js";
import type { Data, Func } from "../ir/ir.js";
import { alignUp, ByteWriter } from "../source/bytes.js";
import { present } from "../source/invariant.js";
import type { Segment } from "./module.js";

/**
 * No object lies below this address. An access adds its offset without wrapping, so an offset up to this size is safe
 * even on a base that points before its object.
 */
export const NULL_GUARD_BYTES = 1024;

export class Memory {
  readonly #addresses = new Map<Data, number>();
  readonly #initialised: readonly Data[];
  #end = NULL_GUARD_BYTES;

  constructor(data: readonly Data[]) {
    const isZero = ({ parts }: Data): boolean => parts.every((part) => part.kind === "zeros");
    // The most aligned come first, so that little is lost to padding.
    this.#initialised = data.filter((item) => !isZero(item)).sort((first, second) => second.align - first.align);
    for (const item of this.#initialised.concat(data.filter(isZero))) this.place(item);
  }

  get end(): number {
    return this.#end;
  }

  place(data: Data): number {
    const address = this.reserve(sizeOf(data), data.align);
    this.#addresses.set(data, address);
    return address;
  }

  /** Zeroed memory after all that has been placed. */
  reserve(bytes: number, alignment: number): number {
    const address = alignUp(this.#end, alignment);
    this.#end = address + bytes;
    return address;
  }

  addressOf(data: Data): number {
    return present(this.#addresses.get(data), `address of ${data.name}`);
  }

  segments(addressOf: (target: Func | Data) => number): Segment[] {
    const out = new ByteWriter();
    for (const item of this.#initialised) {
      out.padTo(this.addressOf(item) - NULL_GUARD_BYTES);
      for (const part of item.parts) {
        if (part.kind === "bytes") out.append(part.bytes);
        else if (part.kind === "zeros") out.zeros(part.size);
        else out.int64(addressOf(part.target));
      }
    }
    const length = out.contents.findLastIndex((byte) => byte !== 0) + 1;
    return length === 0 ? [] : [{ address: NULL_GUARD_BYTES, bytes: out.contents.subarray(0, length) }];
  }
}
