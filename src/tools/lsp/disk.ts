/** The file system at one moment. It keeps each answer that it gives, and so can tell when they no longer hold. */
import { type Host, UnreadableError } from "../../source/host.js";
import { remembered } from "../../source/remembered.js";

export class Disk implements Host {
  readonly stdFolder: string;
  readonly #files: Answers<Uint8Array | undefined>;
  readonly #folders: Answers<string[] | undefined>;
  readonly #canonicalPaths: Answers<string>;
  #snapshot: Uint8Array | undefined;

  constructor(private readonly host: Host) {
    this.stdFolder = host.stdFolder;
    this.#files = new Answers((path) => host.readFile(path));
    this.#folders = new Answers((path) => host.listFolder(path));
    this.#canonicalPaths = new Answers((path) => host.canonicalPath(path));
  }

  readFile(path: string): Uint8Array | undefined {
    return this.#files.get(path);
  }

  listFolder(path: string): string[] | undefined {
    return this.#folders.get(path)?.slice();
  }

  canonicalPath(path: string): string {
    return this.#canonicalPaths.get(path);
  }

  readSnapshot(): Uint8Array | undefined {
    this.#snapshot ??= this.host.readSnapshot?.();
    return this.#snapshot;
  }

  /** Compares contents, since a time stamp can stay the same across a change. */
  hasChanged(): boolean {
    return [this.#folders, this.#canonicalPaths, this.#files].some((answers) => answers.hasChanged());
  }
}

type Given = Uint8Array | string[] | string | undefined;

function isSame(a: Given | Error, b: Given | Error): boolean {
  if (a instanceof Error || b instanceof Error) return String(a) === String(b);
  if (typeof a !== "object" || typeof b !== "object") return a === b;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return a.length === b.length;
}

class Answers<Answer extends Given> {
  readonly #given = new Map<string, Answer | UnreadableError>();

  constructor(private readonly ask: (path: string) => Answer) {}

  get(path: string): Answer {
    const answer = remembered(this.#given, path, () => this.#attempt(path));
    if (answer instanceof UnreadableError) throw answer;
    return answer;
  }

  hasChanged(): boolean {
    return [...this.#given].some(([path, answer]) => !isSame(answer, this.#attempt(path)));
  }

  #attempt(path: string): Answer | UnreadableError {
    try {
      return this.ask(path);
    } catch (error) {
      if (error instanceof UnreadableError) return error;
      throw error;
    }
  }
}
