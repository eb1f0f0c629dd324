/**
 * The user's cache: a private folder of sealed files, from which the oldest are dropped. It only saves time, so an entry
 * that cannot be read is absent, and one that cannot be written is not kept.
 */
import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { isAbsolute, join } from "node:path";
import { attempt } from "./error.js";
import { checksumOf, readSealed, seal } from "./sealed.js";

const MAX_BYTES = 128 << 20;
const MAX_ENTRIES = 256;
/** An entry, or the draft of one that was interrupted. Nothing else in the folder is ever removed. */
const OUR_NAME = /^[0-9a-f]{8}\.entry(\.\d+)?$/;

export class CacheFolder {
  private constructor(private readonly path: string) {}

  /** Gives nothing if the user has turned the cache off, or has no place for it. */
  static locate(): CacheFolder | undefined {
    const root = process.env.ULPC_CACHE || defaultRoot();
    return root === undefined || root === "off" ? undefined : new CacheFolder(join(root, "run"));
  }

  /** Two keys may share a file, so the caller must check that the contents are what it asked for. */
  read(key: string): Buffer | undefined {
    // The open file is what is checked, since its name may come to mean another. A pipe must not hold us up.
    const descriptor = attempt(() => openSync(this.#pathOf(key), constants.O_RDONLY | constants.O_NONBLOCK));
    if (descriptor === undefined) return undefined;
    const status = attempt(() => fstatSync(descriptor));
    const contents = status?.isFile() && isPrivate(status) ? readSealed(descriptor) : undefined;
    closeSync(descriptor);
    return contents;
  }

  write(key: string, contents: Uint8Array): void {
    if (contents.length > MAX_BYTES / 2) return;
    attempt(() => mkdirSync(this.path, { recursive: true, mode: 0o700 }));
    if (!attempt(() => isPrivate(statSync(this.path)))) return;
    const path = this.#pathOf(key);
    const draft = `${path}.${process.pid}`;
    try {
      writeFileSync(draft, seal(contents), { flag: "wx", mode: 0o600 });
      renameSync(draft, path);
    } catch {
      attempt(() => unlinkSync(draft));
    }
    attempt(() => this.#trim());
  }

  #pathOf(key: string): string {
    return join(this.path, `${checksumOf(Buffer.from(key)).toString(16).padStart(8, "0")}.entry`);
  }

  #trim(): void {
    const paths = readdirSync(this.path).flatMap((name) => (OUR_NAME.test(name) ? join(this.path, name) : []));
    const entries = paths.flatMap((path) => attempt(() => ({ path, status: lstatSync(path) })) ?? []);
    entries.sort((a, b) => b.status.mtimeMs - a.status.mtimeMs);
    let bytes = 0;
    for (const [index, { path, status }] of entries.entries()) {
      bytes += status.size;
      if (index >= MAX_ENTRIES || bytes > MAX_BYTES) attempt(() => unlinkSync(path));
    }
  }
}

function defaultRoot(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  if (process.platform === "win32") return LOCALAPPDATA ? join(LOCALAPPDATA, "ulpc") : undefined;
  // `sudo` may keep these variables, and root must not leave its folders in another's home.
  const isOurs = (path = "") => isAbsolute(path) && attempt(() => statSync(path).uid) === process.geteuid?.();
  if (XDG_CACHE_HOME && isOurs(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, "ulpc");
  if (HOME && isOurs(HOME)) return join(HOME, process.platform === "darwin" ? "Library/Caches" : ".cache", "ulpc");
  return undefined;
}

/** Whoever can write an entry chooses what the user runs. Windows has no owners or modes that Node can see. */
function isPrivate({ uid, mode }: Stats): boolean {
  return process.geteuid === undefined || (uid === process.geteuid() && (mode & 0o077) === 0);
}
