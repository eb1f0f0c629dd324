/** The memory of a running module, as its imports see it. Addresses and sizes arrive as signed numbers. */
import type { Memory } from "./engine.js";

export class Guest {
  /** Set once the module is instantiated. */
  memory: Memory = { buffer: new ArrayBuffer(0) };

  /** Growing the memory detaches the old buffer, so a view is good only until the module runs again. */
  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address >>> 0, length >>> 0);
  }

  view(address: number, length: number): DataView {
    return new DataView(this.memory.buffer, address >>> 0, length >>> 0);
  }

  /** Zeroes a struct, and gives a view to fill it through. */
  struct(address: number, length: number): DataView {
    this.bytes(address, length).fill(0);
    return this.view(address, length);
  }

  setU32(address: number, value: number): void {
    this.view(address, 4).setUint32(0, value, true);
  }

  text(address: number, length: number): string {
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(this.bytes(address, length));
  }

  /** The buffers of an array of `iovec`. */
  buffers(address: number, count: number): Uint8Array[] {
    const view = this.view(address, 8 * count);
    return Array.from({ length: count }, (_, at) =>
      this.bytes(view.getUint32(8 * at, true), view.getUint32(8 * at + 4, true)),
    );
  }
}
