/** The descriptors of a program. All its threads share their numbers, and the files that they stand for. */
import { refuse } from "./errors.js";
import { type FileSystem, type Stream, systemStream } from "./streams.js";

export interface Folder {
  readonly kind: "folder";
  /** What comes before a path that is relative to it. */
  readonly prefix: Uint8Array;
  /** Set if it is open from the start. */
  readonly name?: string;
  readonly entries: readonly Uint8Array[];
}

export type Entry = Stream | Folder;

/** A table has a word for each descriptor, as many as Linux lets a process have. Only those in use take memory. */
export const TABLE_BYTES = 4 << 20;
const FREE = 0;
/** Only a thread that has an entry for it can use it. Any other word is one more than a descriptor of the system. */
const LOCAL = -1;

function openFolder(name: string, prefix: string): Folder {
  return { kind: "folder", name, prefix: new TextEncoder().encode(prefix), entries: [] };
}

export class Descriptors {
  readonly #fs: FileSystem | undefined;
  readonly #words: Int32Array;
  readonly #local: Map<number, Entry>;
  /** These are open from the start, in every thread, and their numbers are never used again. */
  readonly #reserved: number;

  /** The first are the three standard streams, then the folders `.` and `/` if there is a file system, then `more`. */
  constructor(fs: FileSystem | undefined, table: ArrayBufferLike, standard: Stream[], more: Stream[] = []) {
    const folders = fs === undefined ? [] : [openFolder(".", ""), openFolder("/", "/")];
    this.#fs = fs;
    this.#words = new Int32Array(table);
    this.#local = new Map([...standard, ...folders, ...more].entries());
    this.#reserved = this.#local.size;
  }

  /** The first thread does this for all. */
  openReserved(): this {
    this.#words.fill(LOCAL, 0, this.#reserved);
    return this;
  }

  get fs(): FileSystem {
    return this.#fs ?? refuse("ENOSYS");
  }

  at(descriptor: number): Entry {
    const word = this.#words[descriptor] ?? FREE;
    if (word === FREE) refuse("EBADF");
    return word === LOCAL ? (this.#local.get(descriptor) ?? refuse("EBADF")) : systemStream(this.fs, word - 1);
  }

  /** Takes over a descriptor of the system. */
  addFile(file: number): number {
    return this.#claim(file + 1);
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
    if (entry.kind === "stream" && descriptor >= this.#reserved) entry.close();
  }

  #claim(word: number): number {
    for (;;) {
      const descriptor = this.#words.indexOf(FREE, this.#reserved);
      if (descriptor < 0) refuse("EMFILE");
      if (Atomics.compareExchange(this.#words, descriptor, FREE, word) === FREE) return descriptor;
    }
  }
}
