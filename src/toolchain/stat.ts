import { type BigIntStats, statSync } from "node:fs";

/** What a path leads to, or nothing if for any reason it leads nowhere. */
export function statusOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}
