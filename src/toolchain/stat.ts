/** Questions about a path that have an answer whatever is wrong with it. */
import { type BigIntStats, lstatSync, statSync } from "node:fs";

/** What a path leads to, or nothing if for any reason it leads nowhere. */
export function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

export function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

/** Whether it is a pipe, a terminal or the like, which gives its contents only once. */
export function isStream(path: string): boolean {
  const status = statusOf(path);
  return status !== undefined && !status.isFile() && !status.isDirectory();
}
