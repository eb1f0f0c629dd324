/** The page's state, kept in the fragment of its address: `#ast,ir&pass=inlining`. */
import { batch, effect, type Signal, signal } from "@preact/signals-core";

/** Addresses come from anywhere, so `read` makes what it can of any text. */
export interface Codec<T> {
  read(text: string): T;
  write(value: T): string;
}

export const TEXT: Codec<string> = { read: (text) => text, write: (text) => text };
export const FLAG: Codec<boolean> = { read: (text) => text === "1", write: (isSet) => (isSet ? "1" : "0") };
export const COUNT: Codec<number | undefined> = {
  read: (text) => (/^\d+$/.test(text) ? Number(text) : undefined),
  write: (count) => String(count ?? ""),
};

export function numbersIn(text: string): number[] {
  return Array.from(text.matchAll(/\d+/g), ([digits]) => Number(digits));
}

/** Browsers refuse a page that rewrites its address many times a second, so after a burst the writes wait. */
const BURST = 20;
const BURST_MILLISECONDS = 5000;
const WAIT_MILLISECONDS = 400;

/** The first part has no name. */
export function partsOfAddress(): Map<string, string> {
  const parts = new Map<string, string>();
  for (const part of location.hash === "" ? [] : location.hash.slice(1).split("&")) {
    const [, name = "", text] = /^(?:([^=]*)=)?(.*)$/s.exec(part) ?? [];
    try {
      parts.set(name, decodeURIComponent(text));
    } catch {
      // A damaged part is as good as none.
    }
  }
  return parts;
}

export class Address {
  /** Counts the times that the user has changed the address. */
  readonly visits = signal(0);
  readonly #parts = new Map<string, string>();
  readonly #readers: ((parts: ReadonlyMap<string, string>) => void)[] = [];
  readonly #first = partsOfAddress();
  #recentWrites = 0;
  #timer: number | undefined;

  constructor() {
    addEventListener("hashchange", () => {
      const parts = partsOfAddress();
      batch(() => {
        for (const read of this.#readers) read(parts);
        this.visits.value++;
      });
    });
  }

  /** A value that stands in the address unless it is `usual`. */
  setting<T>(name: string, usual: T, codec: Codec<T>): Signal<T> {
    const valueIn = (parts: ReadonlyMap<string, string>): T => {
      const text = parts.get(name);
      return text === undefined ? usual : codec.read(text);
    };
    const setting = signal(valueIn(this.#first));
    this.#readers.push((parts) => {
      setting.value = valueIn(parts);
    });
    effect(() => {
      const text = codec.write(setting.value);
      this.set(name, text === codec.write(usual) ? undefined : text);
    });
    return setting;
  }

  set(name: string, text: string | undefined): void {
    if (this.#parts.get(name) === text) return;
    if (text === undefined) this.#parts.delete(name);
    else this.#parts.set(name, text);
    this.#timer ??= setTimeout(() => this.write(), this.#recentWrites < BURST ? 0 : WAIT_MILLISECONDS);
  }

  /** Gives the whole address. */
  write(): string {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#recentWrites++;
    setTimeout(() => this.#recentWrites--, BURST_MILLISECONDS);
    const encode = (text: string): string => encodeURIComponent(text).replace(/%(2C|2F|3A)/g, decodeURIComponent);
    const parts = [...this.#parts].sort(([a, x], [b, y]) => Number(b === "") - Number(a === "") || x.length - y.length);
    const fragment = parts.map(([name, text]) => (name === "" ? "" : `${name}=`) + encode(text)).join("&");
    history.replaceState(history.state, "", `#${fragment}`);
    return location.href;
  }
}
