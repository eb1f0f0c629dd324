/**
 * How a Worker asks the main thread for something. Running WebAssembly, it cannot take a message, so the answer comes
 * through shared memory: a word that is `UNANSWERED` until it is a count or a failure, then any bytes.
 */
import type { Answer, Message, Request } from "./protocol.js";

/** The largest datagram fits. */
export const MAX_ANSWER_BYTES = 65_536;
const HEADER_BYTES = 4;
const UNANSWERED = -(2 ** 31);

export function newMailbox(): SharedArrayBuffer {
  return new SharedArrayBuffer(HEADER_BYTES + MAX_ANSWER_BYTES);
}

/** Each Worker has its own. */
export class Mailbox {
  readonly #send: (message: Message) => void;
  readonly #header: Int32Array;
  readonly #content: Uint8Array;

  constructor(send: (message: Message) => void, buffer: SharedArrayBuffer) {
    this.#send = send;
    this.#header = new Int32Array(buffer, 0, 1);
    this.#content = new Uint8Array(buffer, HEADER_BYTES);
  }

  /** Gives the count or the failure. Of the answer's bytes, it keeps those that fit. */
  ask(request: Request, into?: Uint8Array): number {
    const header = this.#header;
    Atomics.store(header, 0, UNANSWERED);
    this.#send({ kind: "request", request });
    // The wake-up for the previous answer may come late.
    while (Atomics.load(header, 0) === UNANSWERED) Atomics.wait(header, 0, UNANSWERED);
    if (into === undefined || header[0] < 0) return header[0];
    const count = Math.min(header[0], into.length);
    into.set(this.#content.subarray(0, count));
    return count;
  }

  /** Does not wait, and so saves a round trip. */
  tell(request: Request): void {
    this.#send({ kind: "notice", request });
  }
}

export function deliver(mailbox: SharedArrayBuffer, answer: Answer): void {
  if (typeof answer !== "number") new Uint8Array(mailbox, HEADER_BYTES).set(answer.subarray(0, MAX_ANSWER_BYTES));
  const header = new Int32Array(mailbox, 0, 1);
  Atomics.store(header, 0, typeof answer === "number" ? answer : Math.min(answer.length, MAX_ANSWER_BYTES));
  Atomics.notify(header, 0);
}
