/** The descriptors of a program. All its threads share their numbers, and the files that they stand for. */
import { refuse } from "./errors.js";
import { CURSOR_BYTES, Cursor, fileStream } from "./positions.js";
import { FIRST_ENDPOINT } from "./protocol.js";
import type { FileSystem, Machine, Stream } from "./streams.js";

export interface Folder {
  readonly kind: "folder";
  /** What comes before a path that is relative to it. */
  readonly prefix: Uint8Array;
  /** Set if it is open from the start. */
  readonly name?: string;
  readonly entries: readonly Uint8Array[];
  close?(): void;
}

export type Entry = Stream | Folder;

/** As many as Linux lets a process have. */
const CAPACITY = FIRST_ENDPOINT;
const WORDS_BYTES = Int32Array.BYTES_PER_ELEMENT * CAPACITY;
/** A table has a word for each descriptor, and then a `Cursor` for each. Only those in use take memory. */
export const TABLE_BYTES = WORDS_BYTES + CURSOR_BYTES * CAPACITY;
const FREE = 0;
/** Only a thread that has an entry for it can use it. Any other word is one more than a descriptor of the system. */
const LOCAL = -1;

function openFolder(name: string, prefix: string): Folder {
  return { kind: "folder", name, prefix: new TextEncoder().encode(prefix), entries: [] };
}

export class Descriptors {
  readonly #machine: Machine | undefined;
  readonly #words: Int32Array;
  readonly #local: Map<number, Entry>;
  /** These are open from the start, in every thread, and their numbers are never used again. */
  readonly #reserved: number;

  /** The first are the three standard streams, then the folders `.` and `/` if there is a file system, then `more`. */
  constructor(machine: Machine | undefined, table: ArrayBufferLike, standard: Stream[], more: Stream[] = []) {
    const folders = machine === undefined ? [] : [openFolder(".", ""), openFolder("/", "/")];
    this.#machine = machine;
    this.#words = new Int32Array(table, 0, CAPACITY);
    this.#local = new Map([...standard, ...folders, ...more].entries());
    this.#reserved = this.#local.size;
  }

  /** The first thread does this for all. */
  openReserved(): this {
    this.#words.fill(LOCAL, 0, this.#reserved);
    return this;
  }

  get machine(): Machine {
    return this.#machine ?? refuse("ENOTSUP");
  }

  get fs(): FileSystem {
    return this.machine.fs;
  }

  at(descriptor: number): Entry {
    const word = this.#words[descriptor] ?? FREE;
    if (word === FREE) refuse("EBADF");
    if (word === LOCAL) return this.#local.get(descriptor) ?? refuse("EBADF");
    return fileStream(this.machine, word - 1, this.#cursorOf(descriptor));
  }

  streamAt(descriptor: number): Stream {
    const entry = this.at(descriptor);
    return entry.kind === "stream" ? entry : refuse("EISDIR");
  }

  folderAt(descriptor: number): Folder {
    const entry = this.at(descriptor);
    return entry.kind === "folder" ? entry : refuse("ENOTDIR");
  }

  /** The system's descriptor. */
  fileAt(descriptor: number): number {
    return this.streamAt(descriptor).file ?? refuse("EINVAL");
  }

  /** As bytes, since a name need not be UTF-8. */
  pathIn(folder: number, relative: Uint8Array): Buffer {
    const { prefix } = this.folderAt(folder);
    return Buffer.concat([prefix, relative]);
  }

  /** Takes over a descriptor of the system. */
  addFile(file: number, appends: boolean): number {
    const descriptor = this.#claim(file + 1);
    this.#cursorOf(descriptor).reset(appends);
    return descriptor;
  }

  /** For what never leaves the thread, such as a folder while it is listed. */
  addLocal(entry: Entry): number {
    const descriptor = this.#claim(LOCAL);
    this.#local.set(descriptor, entry);
    return descriptor;
  }

  close(descriptor: number): void {
    const entry = this.at(descriptor);
    this.#local.delete(descriptor);
    Atomics.store(this.#words, descriptor, FREE);
    if (descriptor >= this.#reserved) entry.close?.();
  }

  #cursorOf(descriptor: number): Cursor {
    return new Cursor(this.#words.buffer, WORDS_BYTES + CURSOR_BYTES * descriptor);
  }

  #claim(word: number): number {
    for (;;) {
      const descriptor = this.#words.indexOf(FREE, this.#reserved);
      if (descriptor < 0) refuse("EMFILE");
      if (Atomics.compareExchange(this.#words, descriptor, FREE, word) === FREE) return descriptor;
    }
  }
}
