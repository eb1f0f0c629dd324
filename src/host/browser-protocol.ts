/** What a page and the Workers that run a program for it say to each other. */
import type { Ending, Job, Thread } from "./protocol.js";

export interface BrowserSetting {
  readonly args: readonly string[];
  readonly input: Uint8Array;
  /** How much of the input has been read. Threads share it. */
  readonly position: Int32Array;
}

export type BrowserJob = Job<BrowserSetting>;

/** What a program may ask for and a browser cannot give. */
export type Lack = "files" | "network" | "processes" | "input";

export interface Written {
  readonly isError: boolean;
  text: string;
}

export type BrowserReport =
  | Ending
  /** `isCut` is set if what came before these pieces has been dropped. */
  | { readonly kind: "output"; readonly pieces: readonly Written[]; readonly isCut: boolean }
  | { readonly kind: "lack"; readonly lack: Lack }
  | { readonly kind: "start"; readonly thread: Thread }
  /** The thread has ended, and the program goes on. */
  | { readonly kind: "gone" };

/** Of a flood of output, a page keeps the last so many characters. */
export const MAX_OUTPUT = 200_000;

/** The end of a program's output. */
export class Tail {
  readonly pieces: Written[] = [];
  isCut = false;
  #length = 0;

  add({ isError, text }: Written): void {
    const last = this.pieces.at(-1);
    if (last?.isError === isError) last.text += text;
    else this.pieces.push({ isError, text });
    this.#length += text.length;
    // Cutting copies the rest, so it waits until there is as much to drop as to keep.
    if (this.#length > 2 * MAX_OUTPUT) this.trim();
  }

  trim(): this {
    let dropped = 0;
    for (; this.#length > MAX_OUTPUT; this.isCut = true) {
      const first = this.pieces[dropped];
      const count = Math.min(first.text.length, this.#length - MAX_OUTPUT);
      first.text = first.text.slice(count);
      this.#length -= count;
      if (first.text === "") dropped++;
    }
    this.pieces.splice(0, dropped);
    return this;
  }
}
