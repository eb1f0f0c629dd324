/** All that the compiler knows of a file system. Paths use `/`. */
export interface Host {
  /** The folder that holds the standard library. */
  readonly stdFolder: string;
  /** The file's bytes, or undefined if there is no such file. Throws `UnreadableError` if it cannot be read. */
  readFile(path: string): Uint8Array | undefined;
  /**
   * The names in a folder, or undefined if there is no such folder. With `sought`, the caller asks only whether that
   * name is there, in capitals or not, and the host may leave the others out.
   */
  listFolder(path: string, sought?: string): string[] | undefined;
  /** One spelling for all the paths that lead to the same file. */
  canonicalPath(path: string): string;
  /** The parse trees of the standard library, if the package's build has made them. They only save time. */
  readSnapshot?(): Uint8Array | undefined;
}

/** Whether the path leads to the folder, or to something below it. */
export function isInside(host: Host, folder: string, path: string): boolean {
  const withSlash = (each: string): string => host.canonicalPath(each).replace(/\/?$/, "/");
  return withSlash(path).startsWith(withSlash(folder));
}

/** A source exists but cannot be read. The message names the path and the cause. */
export class UnreadableError extends Error {}

/** For a search that passes through files which are not the user's own, or none of its business. */
export function unlessUnreadable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof UnreadableError) return undefined;
    throw error;
  }
}
