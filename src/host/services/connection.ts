/**
 * A connected socket, or a pipe to a child, as a descriptor that does not block. Node reads by itself and takes any write
 * whole, so this keeps a little of each way in memory, and beyond that lets the system's buffers fill up.
 */
import type { Socket } from "node:net";
import { codeOf, failure } from "../errors.js";
import type { Answer } from "../protocol.js";
import type { Ends } from "./addresses.js";
import { READABLE, Subject, WOULD_BLOCK, WRITABLE } from "./waiting.js";

/** Reading pauses once this much waits for the program. */
const READ_AHEAD_BYTES = 65_536;
const END = new Uint8Array(0);

export class Connection extends Subject {
  readonly kind = "connection";
  /** Those that have not ended. There are two where the host itself merges a child's streams. */
  readonly #sources: Set<Socket>;
  readonly #sink: Socket | undefined;
  /** Absent for a pipe. */
  #ends: Ends | undefined;
  #unread: Uint8Array[] = [];
  #unreadBytes = 0;
  /** As with the system's own, only the next call that meets it reports it. */
  #error: string | undefined;
  #isReadingShut = false;
  #hasWriteFailed = false;
  #isClosed = false;
  /** The last send was refused. If the program leaves it at that, it knows that the stream is incomplete. */
  #isCutShort = false;

  constructor(sources: readonly Socket[], sink?: Socket, ends?: Ends) {
    super();
    this.#sources = new Set(sources);
    this.#sink = sink;
    this.#ends = ends;
    for (const socket of new Set(sink ? [sink, ...sources] : sources)) {
      socket.on("error", (error) => this.#fail(socket, error));
    }
    if (sink !== undefined) this.#catchFailedWrites(sink);
    for (const source of sources) {
      source.on("data", (bytes: Uint8Array) => this.#arrive(source, bytes));
      source.on("end", () => this.#end(source));
      source.resume();
    }
  }

  get ends(): Ends {
    return this.#ends ?? {};
  }

  readiness(): number {
    const isReadable = this.#unreadBytes > 0 || this.#sources.size === 0 || this.#isReadingShut;
    const isWritable = this.#hasWriteFailed || !this.#sink?.writable || this.#sink.writableLength === 0;
    return (isReadable ? READABLE : 0) | (isWritable ? WRITABLE : 0);
  }

  receive(count: number): Answer {
    if (this.#unreadBytes > 0) return this.#take(count);
    if (this.#error !== undefined && this.#error !== "EPIPE") return this.#takeError();
    return this.readiness() & READABLE ? END : WOULD_BLOCK;
  }

  /** Takes all the bytes or none. What the system has no room for waits in Node, and holds off the next send. */
  send(bytes: Uint8Array): number {
    const sink = this.#sink;
    if (this.#hasWriteFailed || !sink?.writable) return this.#takeError();
    this.#isCutShort = sink.writableLength > 0;
    if (this.#isCutShort) return WOULD_BLOCK;
    sink.write(bytes, () => this.#sent());
    return this.#hasWriteFailed ? this.#takeError() : bytes.length;
  }

  shutDown(reading: boolean, writing: boolean): void {
    this.#isReadingShut ||= reading;
    if (writing) this.#sink?.end();
    this.changed();
  }

  /** If it has yet to pass on what it has taken, it stays open for that, and gives a promise of its end. */
  close(): Promise<void> | undefined {
    const sink = this.#sink;
    this.#isClosed = true;
    this.#unread = [];
    this.#unreadBytes = 0;
    if (sink === undefined || sink.destroyed || sink.writableLength === 0 || this.#isCutShort) {
      this.#destroy();
      return undefined;
    }
    // The peer may not read until it has written.
    sink.resume();
    return new Promise((done) => sink.once("close", () => done()));
  }

  get socket(): Socket | undefined {
    return this.#sink;
  }

  get isPipe(): boolean {
    return this.#ends === undefined;
  }

  /** Gives up on what is unsent. By TCP, a reset keeps the peer from taking the part that it has for the whole. */
  abort(): void {
    const isTcp = this.#ends !== undefined && this.#ends.local?.family !== "unix";
    if (isTcp && this.#sink?.destroyed === false) this.#sink.resetAndDestroy();
    else this.#destroy();
  }

  /** Node would close the socket, and so lose what the peer has sent before it left, which may say why. */
  #catchFailedWrites(sink: Socket): void {
    const write = sink._write.bind(sink);
    sink._write = (bytes, encoding, done) =>
      write(bytes, encoding, (error) => {
        if (error) {
          this.#hasWriteFailed = true;
          this.#error ??= codeOf(error);
        }
        done();
      });
  }

  #destroy(): void {
    for (const source of this.#sources) source.destroy();
    this.#sink?.destroy();
  }

  #sent(): void {
    if (this.#isClosed && this.#sink?.writableLength === 0) this.#destroy();
    this.changed();
  }

  #arrive(source: Socket, bytes: Uint8Array): void {
    if (this.#isClosed) return;
    this.#unread.push(bytes);
    this.#unreadBytes += bytes.length;
    if (this.#unreadBytes >= READ_AHEAD_BYTES) source.pause();
    this.changed();
  }

  #take(count: number): Uint8Array {
    const all = this.#unread.length === 1 ? this.#unread[0] : Buffer.concat(this.#unread);
    this.#unread = all.length > count ? [all.subarray(count)] : [];
    this.#unreadBytes = Math.max(all.length - count, 0);
    if (this.#unreadBytes < READ_AHEAD_BYTES) for (const source of this.#sources) source.resume();
    return all.subarray(0, count);
  }

  #end(source: Socket): void {
    // Node takes a reset that comes right behind some bytes for the end. Writing nothing brings the error out.
    if (source === this.#sink && source.writable && source.writableLength === 0) source.write(END);
    this.#sources.delete(source);
    this.changed();
  }

  #fail(socket: Socket, error: Error): void {
    // What Node had read while it was paused is still to be had.
    const rest: Uint8Array | null = this.#sources.has(socket) ? socket.read() : null;
    if (rest !== null) this.#arrive(socket, rest);
    this.#error = codeOf(error) ?? "EIO";
    this.#ends &&= { local: this.#ends.local };
    this.#end(socket);
  }

  #takeError(): number {
    const code = this.#error ?? "EPIPE";
    this.#error = undefined;
    return failure(code);
  }
}
