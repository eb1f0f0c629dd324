/** The machine's own file system, as the compiler sees it. */
import { closeSync, openSync, readdirSync, realpathSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { packagePath } from "../package.js";
import { type Host, UnreadableError } from "../source/host.js";
import { readSource } from "./descriptors.js";
import { causeOf, codeOf } from "./error.js";
import { IS_WINDOWS } from "./platform.js";
import { readSealed } from "./sealed.js";

const SNAPSHOT = packagePath("dist/std.snapshot");

function unlessAbsent<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw new UnreadableError(`cannot read ${path}: ${causeOf(error)}`);
  }
}

function readFile(path: string): Uint8Array {
  const descriptor = openSync(path, "r");
  try {
    return readSource(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Most paths that are asked about are no folders, and asking is much quicker than catching the error. */
function listFolder(path: string): string[] | undefined {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(path) : undefined;
}

/** A path of this machine as a `Host` spells it. `C:main.ul` is made absolute, since no slash marks off its folder. */
export function withSlashes(path: string): string {
  return (IS_WINDOWS && /^[a-z]:(?![/\\])/i.test(path) ? resolve(path) : path).replaceAll(sep, "/");
}

export const fileHost: Host = {
  stdFolder: withSlashes(packagePath("std")),
  readFile: (path) => unlessAbsent(path, () => readFile(path)),
  readSnapshot: () => readSealed(SNAPSHOT),
  listFolder: (path) => unlessAbsent(path, () => listFolder(path)),
  canonicalPath(path) {
    try {
      return withSlashes(realpathSync.native(path));
    } catch {
      return withSlashes(resolve(path));
    }
  },
};
