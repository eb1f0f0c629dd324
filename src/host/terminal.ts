/**
 * Reads and writes a terminal for the Worker. A Windows console takes the bytes of a descriptor in its own code page,
 * while the streams of Node's main thread convert from and to UTF-8.
 */
import { once } from "node:events";
import { MAILBOX_BYTES, MAILBOX_HEADER_BYTES, type Request } from "./protocol.js";

export class TerminalRelay {
  readonly mailbox = new SharedArrayBuffer(MAILBOX_BYTES);
  #unread: Uint8Array = new Uint8Array(0);

  async serve(request: Request): Promise<void> {
    const count =
      request.kind === "read" ? await this.#read(request.count) : await write(request.descriptor, request.bytes);
    const answer = new Int32Array(this.mailbox, 0, 1);
    Atomics.store(answer, 0, count);
    Atomics.notify(answer, 0);
  }

  async #read(count: number): Promise<number> {
    if (this.#unread.length === 0) this.#unread = await nextInput();
    const bytes = this.#unread.subarray(0, count);
    this.#unread = this.#unread.subarray(count);
    new Uint8Array(this.mailbox, MAILBOX_HEADER_BYTES).set(bytes);
    return bytes.length;
  }
}

/** By custom, Ctrl-Z at the start of a line ends the input of a console. */
const END_OF_INPUT = 0x1a;

async function nextInput(): Promise<Uint8Array> {
  const { stdin } = process;
  if (stdin.readableEnded) return new Uint8Array(0);
  const done = new AbortController();
  const events = ["data", "end"].map((name) => once(stdin, name, done).catch(() => []));
  stdin.resume();
  const [bytes] = await Promise.race(events);
  done.abort();
  stdin.pause();
  return bytes instanceof Uint8Array && bytes[0] !== END_OF_INPUT ? bytes : new Uint8Array(0);
}

function write(descriptor: number, bytes: Uint8Array): Promise<number> {
  return new Promise((done) =>
    (descriptor === 2 ? process.stderr : process.stdout).write(bytes, () => done(bytes.length)),
  );
}
