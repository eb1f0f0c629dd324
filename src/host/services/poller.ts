/** Lets several threads wait for many sockets, as a one-shot `epoll` does. */
import type { Answer } from "../protocol.js";
import { type Subject, waitUntil } from "./waiting.js";

export interface Watchable extends Subject {
  readiness(): number;
}

export class Poller {
  readonly kind = "poller";
  /** For each socket that is not ready yet, what ends its observation. */
  readonly #armed = new Map<Watchable, () => void>();
  /** The keys that no thread has taken yet, oldest first. */
  readonly #ready = new Map<Watchable, bigint>();
  /** The last is served first, so that the others can retire when there is little to do. */
  readonly #waiters: ((answer: Answer) => void)[] = [];

  /** It replaces an earlier watch of the socket. */
  watchOnce(socket: Watchable, wanted: number, key: bigint): void {
    this.forget(socket);
    const look = (): void => {
      if ((socket.readiness() & wanted) === 0) return;
      this.forget(socket);
      const waiter = this.#waiters.at(-1);
      if (waiter === undefined) this.#ready.set(socket, key);
      else waiter(bytesOf(key));
    };
    this.#armed.set(socket, socket.observe(look));
    look();
  }

  nextReady(deadline: bigint): Answer | Promise<Answer> {
    for (const [socket, key] of this.#ready) {
      this.#ready.delete(socket);
      return bytesOf(key);
    }
    return waitUntil(deadline, (answer) => {
      this.#waiters.push(answer);
      return () => this.#waiters.splice(this.#waiters.lastIndexOf(answer), 1);
    });
  }

  forget(socket: Watchable): void {
    this.#armed.get(socket)?.();
    this.#armed.delete(socket);
    this.#ready.delete(socket);
  }

  close(): void {
    for (const socket of this.#armed.keys()) this.forget(socket);
  }
}

function bytesOf(key: bigint): Uint8Array {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeBigInt64LE(key);
  return bytes;
}
