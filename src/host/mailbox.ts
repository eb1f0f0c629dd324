/**
 * How a Worker asks the main thread for something. Running WebAssembly, it cannot take a message, so the answer comes
 * through shared memory: a word that is -1 until it is a count, then any bytes that were read.
 */
import type { Answer, Message, Request } from "./protocol.js";

export const MAX_ANSWER_BYTES = 16_384;
const HEADER_BYTES = 4;
const UNANSWERED = -1;

/** Each Worker has its own. */
export class Mailbox {
  readonly #send: (message: Message) => void;
  readonly #buffer = new SharedArrayBuffer(HEADER_BYTES + MAX_ANSWER_BYTES);

  constructor(send: (message: Message) => void) {
    this.#send = send;
  }

  /** Gives the count. */
  ask(request: Request, into?: Uint8Array): number {
    const header = new Int32Array(this.#buffer, 0, 1);
    Atomics.store(header, 0, UNANSWERED);
    this.#send({ kind: "request", request, mailbox: this.#buffer });
    // The notice for the previous answer may come late.
    while (Atomics.load(header, 0) === UNANSWERED) Atomics.wait(header, 0, UNANSWERED);
    into?.set(new Uint8Array(this.#buffer, HEADER_BYTES, header[0]));
    return header[0];
  }
}

export function deliver(mailbox: SharedArrayBuffer, answer: Answer): void {
  if (typeof answer !== "number") new Uint8Array(mailbox, HEADER_BYTES).set(answer);
  const header = new Int32Array(mailbox, 0, 1);
  Atomics.store(header, 0, typeof answer === "number" ? answer : answer.length);
  Atomics.notify(header, 0);
}
