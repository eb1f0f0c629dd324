/**
 * Reads and writes a terminal for the Workers. A Windows console takes the bytes of a descriptor in its own code page,
 * while the streams of Node's main thread convert from and to UTF-8.
 */
import { once } from "node:events";

export class TerminalInput {
  #unread: Uint8Array = new Uint8Array(0);
  #lastRead: Promise<unknown> = Promise.resolve();

  /** Threads that read at once take turns. */
  read(count: number): Promise<Uint8Array> {
    const read = this.#lastRead.then(() => this.#take(count));
    this.#lastRead = read;
    return read;
  }

  async #take(count: number): Promise<Uint8Array> {
    if (this.#unread.length === 0) this.#unread = await nextInput();
    const bytes = this.#unread.subarray(0, count);
    this.#unread = this.#unread.subarray(count);
    return bytes;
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

export function writeTerminal(descriptor: number, bytes: Uint8Array): Promise<number> {
  return new Promise((done) =>
    (descriptor === 2 ? process.stderr : process.stdout).write(bytes, () => done(bytes.length)),
  );
}
