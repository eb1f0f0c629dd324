/** A connected UDP socket. */
import type { Socket } from "node:dgram";
import { codeOf, failure } from "../errors.js";
import type { Answer } from "../protocol.js";
import { type Ends, ipAddress } from "./addresses.js";
import { READABLE, Subject, WOULD_BLOCK, WRITABLE } from "./waiting.js";

/** Further ones are dropped, as they would be by the system. */
const MAX_UNREAD = 256;

export class Datagrams extends Subject {
  readonly kind = "datagrams";
  readonly ends: Ends;
  readonly #socket: Socket;
  /** A number is a failure, such as the peer's refusal. */
  readonly #unread: Answer[] = [];

  constructor(socket: Socket) {
    super();
    const [local, remote] = [socket.address(), socket.remoteAddress()];
    this.ends = { local: ipAddress(local.address, local.port), remote: ipAddress(remote.address, remote.port) };
    this.#socket = socket;
    socket.on("message", (bytes) => this.#arrive(bytes));
    socket.on("error", (error) => this.#arrive(failure(codeOf(error) ?? "EIO")));
  }

  readiness(): number {
    return (this.#unread.length > 0 ? READABLE : 0) | WRITABLE;
  }

  /** The Worker drops what the program has no room for. */
  receive(): Answer {
    return this.#unread.shift() ?? WOULD_BLOCK;
  }

  send(bytes: Uint8Array, hasMore: boolean): number | Promise<number> {
    if (hasMore) return failure("EMSGSIZE");
    return new Promise((done, fail) => this.#socket.send(bytes, (error) => (error ? fail(error) : done(bytes.length))));
  }

  close(): void {
    this.#socket.close();
  }

  #arrive(datagram: Answer): void {
    if (this.#unread.length < MAX_UNREAD) this.#unread.push(datagram);
    this.changed();
  }
}
