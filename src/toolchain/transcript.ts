/**
 * Every question that a build put to the file system, with its answer. The stages learn of the machine in no other way,
 * so while all the answers hold, the same compiler with the same options would build the same program.
 */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import type { Host } from "../source/host.js";
import { remembered } from "../source/remembered.js";
import { DESCRIPTOR } from "./descriptors.js";
import { attempt } from "./error.js";
import { fileHost } from "./host.js";
import { statusOf } from "./stat.js";

type FileRead = readonly [path: string, bytes: Uint8Array | undefined];
type Listing = readonly [path: string, sought: string | undefined, names: string[] | undefined];
type CanonicalPath = readonly [path: string, canonical: string];

export interface Transcript {
  readonly files: readonly FileRead[];
  readonly listings: readonly Listing[];
  readonly canonicalPaths: readonly CanonicalPath[];
}

/** Asks each question once, so that a build sees one state of the files even if they change meanwhile. */
export class Transcriber {
  readonly #files = new Map<string, FileRead>();
  readonly #listings = new Map<string, Listing>();
  readonly #canonicalPaths = new Map<string, CanonicalPath>();
  /** The questions that threw. */
  readonly #failed: (() => unknown)[] = [];
  #isRepeatable = true;

  readonly host: Host = {
    stdFolder: fileHost.stdFolder,
    readSnapshot: fileHost.readSnapshot,
    readFile: (path) => this.#ask(this.#files, path, (): FileRead => [path, this.#read(path)])[1],
    listFolder: (path, sought) =>
      this.#ask(
        this.#listings,
        JSON.stringify([path, sought]),
        (): Listing => [path, sought, list(path, sought)],
      )[2]?.slice(),
    canonicalPath: (path) =>
      this.#ask(this.#canonicalPaths, path, (): CanonicalPath => [path, fileHost.canonicalPath(path)])[1],
  };

  /** Gives nothing if a question failed, or cannot be asked again. */
  finish(): Transcript | undefined {
    return this.#isRepeatable && this.#failed.length === 0 ? this.answered : undefined;
  }

  get answered(): Transcript {
    // That a file is no folder is checked along with its bytes.
    const listings = [...this.#listings.values()].filter(([path, , names]) => names || !this.#files.get(path)?.[1]);
    return { files: [...this.#files.values()], listings, canonicalPaths: [...this.#canonicalPaths.values()] };
  }

  /** Whether a question would get another answer now, or one at all. */
  get isOutOfDate(): boolean {
    return !stillHolds(this.answered) || this.#failed.some((ask) => attempt(ask) !== undefined);
  }

  #read(path: string): Uint8Array | undefined {
    const bytes = fileHost.readFile(path);
    if (bytes && (DESCRIPTOR.test(path) || !attempt(() => isFileOfSize(path, bytes.length))))
      this.#isRepeatable = false;
    return bytes;
  }

  #ask<T>(answers: Map<string, T>, question: string, ask: () => T): T {
    try {
      return remembered(answers, question, ask);
    } catch (error) {
      this.#failed.push(ask);
      throw error;
    }
  }
}

export function stillHolds({ files, listings, canonicalPaths }: Transcript): boolean {
  const scratch = Buffer.allocUnsafe(1 + files.reduce((most, file) => Math.max(most, file[1]?.length ?? 0), 0));
  const check = (): boolean =>
    files.every(([path, bytes]) => holds(path, bytes, scratch)) &&
    listings.every(([path, sought, names]) => gistOf(list(path, sought), sought) === gistOf(names, sought)) &&
    canonicalPaths.every(([path, canonical]) => fileHost.canonicalPath(path) === canonical);
  return attempt(check) ?? false;
}

/** Of a whole folder only the sources count: other names at most improve a hint. */
function gistOf(names: readonly string[] | undefined, sought: string | undefined): string | undefined {
  return names?.filter((name) => sought !== undefined || /^[^.].*\.ul$/s.test(name)).join("/");
}

/** `scratch` is longer than `bytes`, so that a file which has grown shows. */
function holds(path: string, bytes: Uint8Array | undefined, scratch: Buffer): boolean {
  if (bytes === undefined) return statusOf(path) === undefined;
  // To open a pipe would spoil it for the build that follows. The many files of `std/` are known to be none.
  if (!path.startsWith(fileHost.stdFolder) && !isFileOfSize(path, bytes.length)) return false;
  const descriptor = openSync(path, "r");
  try {
    const length = readSync(descriptor, scratch, 0, scratch.length, 0);
    return scratch.compare(bytes, 0, bytes.length, 0, length) === 0;
  } finally {
    closeSync(descriptor);
  }
}

function isFileOfSize(path: string, size: number): boolean {
  const status = statSync(path);
  return status.isFile() && status.size === size;
}

/** Leaves out the names that were not sought, so that a script may write files beside itself. */
function list(path: string, sought: string | undefined): string[] | undefined {
  const names = fileHost.listFolder(path);
  const folded = sought?.toLowerCase();
  return folded === undefined ? names : names?.filter((name) => name.toLowerCase() === folded);
}
