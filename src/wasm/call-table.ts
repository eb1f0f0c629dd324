/**
 * The table from which a panic in a debug build names its callers, in the format of machine/object/call-table.ts. Code
 * has no addresses here, so the address of a call's own entry stands for the place that it returns to.
 */
import { ByteWriter } from "../source/bytes.js";

const WORD_BYTES = 4;
const ENTRY_BYTES = 2 * WORD_BYTES;

export class CallTable {
  /** By description. Calls that are described alike share an entry. */
  readonly #entries = new Map<string, number>([["", 0]]);

  constructor(readonly address: number) {}

  /** The address of the entry for a call. */
  entryFor(description: string): number {
    const index = this.#entries.get(description) ?? this.#entries.size;
    this.#entries.set(description, index);
    return this.address + WORD_BYTES + index * ENTRY_BYTES;
  }

  get bytes(): Uint8Array {
    const out = new ByteWriter();
    const descriptions = new ByteWriter();
    out.int32(this.#entries.size);
    for (const description of this.#entries.keys()) {
      out.int32(0);
      out.int32(descriptions.length);
      descriptions.text(description);
    }
    out.append(descriptions.contents);
    return out.contents;
  }
}
