/** The programs that are saved in the browser, each under a key of its own, so that tabs do not undo each other's work. */
import type { Program } from "../model.js";
import { programIn } from "./link.js";

const PREFIX = "ulpc.play.";

export interface Saved {
  readonly id: string;
  readonly program: Program;
  /** In milliseconds since 1970. */
  readonly time: number;
  /** What it began as: `link`, or the fingerprint of the program that `ulpc play` was given. */
  readonly origin?: string | undefined;
}

/** The latest first. */
export function allSaved(): Saved[] {
  const keys = withStorage(Object.keys) ?? [];
  return keys.flatMap((key) => load(idOf(key)) ?? []).sort((a, b) => b.time - a.time);
}

export function idOf(key: string | null): string | undefined {
  return key?.startsWith(PREFIX) ? key.slice(PREFIX.length) : undefined;
}

export function load(id: string | undefined): Saved | undefined {
  if (id === undefined) return undefined;
  const stored: Partial<Saved> | undefined = withStorage((storage) => JSON.parse(storage.getItem(PREFIX + id) ?? "{}"));
  const program = programIn(stored?.program);
  return program && { id, program, time: Number(stored?.time), origin: stored?.origin };
}

/** Tells whether it could. */
export function save({ id, ...rest }: Saved): boolean {
  const store = (storage: Storage): true => {
    storage.setItem(PREFIX + id, JSON.stringify(rest));
    return true;
  };
  return withStorage(store) ?? false;
}

export function discard(id: string): void {
  withStorage((storage) => storage.removeItem(PREFIX + id));
}

/** A browser may deny storage or have no room, and what is there may be damaged. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
