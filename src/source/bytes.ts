/** A growing buffer of little-endian numbers. */
export class ByteWriter {
  #bytes = new Uint8Array(1024);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** What has been written, not a copy of it. */
  get contents(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  clear(): void {
    this.#length = 0;
  }

  byte(value: number): void {
    if (this.#length === this.#bytes.length) this.#grow(this.#length + 1);
    this.#bytes[this.#length++] = value;
  }

  int16(value: number): void {
    const at = this.#extend(2);
    this.#view.setInt16(at, value, true);
  }

  int32(value: number): void {
    const at = this.#extend(4);
    this.#view.setInt32(at, value, true);
  }

  int64(value: number | bigint): void {
    const at = this.#extend(8);
    this.#view.setBigInt64(at, BigInt(value), true);
  }

  append(bytes: ArrayLike<number>): void {
    const at = this.#extend(bytes.length);
    this.#bytes.set(bytes, at);
  }

  /** For a few bytes, which a loop copies faster than `append` would. */
  copy(source: ByteWriter, start: number, count: number): void {
    const at = this.#extend(count);
    for (let index = 0; index < count; index++) this.#bytes[at + index] = source.#bytes[start + index];
  }

  zeros(count: number): void {
    const at = this.#extend(count);
    this.#bytes.fill(0, at, at + count);
  }

  /** Adds zeros up to the offset. */
  padTo(offset: number): void {
    this.zeros(offset - this.#length);
  }

  /** UTF-8 and a NUL. */
  text(value: string): void {
    this.append(new TextEncoder().encode(`${value}\0`));
  }

  addToInt32(at: number, amount: number): void {
    this.#view.setInt32(at, this.#view.getInt32(at, true) + amount, true);
  }

  /** Sets the given bits of a word, as when a field of an instruction is filled in. */
  orInt32(at: number, bits: number): void {
    this.#view.setInt32(at, this.#view.getInt32(at, true) | bits, true);
  }

  setInt64(at: number, value: number): void {
    this.#view.setBigInt64(at, BigInt(value), true);
  }

  /** Makes room, which may replace the buffer, and gives its offset. */
  #extend(count: number): number {
    const at = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) this.#grow(this.#length);
    return at;
  }

  #grow(least: number): void {
    const larger = new Uint8Array(Math.max(least, 2 * this.#bytes.length));
    larger.set(this.#bytes);
    this.#bytes = larger;
    this.#view = new DataView(larger.buffer);
  }
}

export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}
