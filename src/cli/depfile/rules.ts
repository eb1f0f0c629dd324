/** The rules that every reader of depfiles understands. They can only compare times. */
import { dirname, resolve } from "node:path";
import { MANIFEST } from "../../scopes/manifest.js";
import { nameOf } from "../../source/paths.js";
import { ToolchainError } from "../../toolchain/error.js";
import { fileHost, withSlashes } from "../../toolchain/host.js";
import { IS_WINDOWS } from "../../toolchain/platform.js";
import { isLink, statusOf } from "../../toolchain/stat.js";
import type { Inputs } from "./inputs.js";

/** No such file exists, so what depends on it is always out of date. */
export const CHANGED = "ulpc-inputs-changed";

/** Each prerequisite also gets an empty rule, so that Make takes its loss for a change rather than stopping. */
export function rulesFor(escapedTarget: string, prerequisites: readonly string[]): string {
  const rule = [`${escapedTarget}:`, ...prerequisites.map(escapePath)].join(" \\\n  ");
  const empty = prerequisites.filter(isPlainToMake).map((path) => `${escapePath(path)}:\n`);
  return `${rule}\n${empty.join("")}`;
}

/** Make takes these for patterns, assignments, recipes or archives, and has no quoting for them that Ninja shares. */
export function isPlainToMake(path: string): boolean {
  return !/[%=;|*?[\\\t\r\n]|^~|^\.[A-Z_]+$|[&) ]$|^(define|undefine|export|override|private|-?include)$/.test(path);
}

export function escapePath(path: string): string {
  if (/[\r\n]/.test(path)) throw new ToolchainError(`a depfile cannot name ${path}, which holds a line break`);
  // On Windows, a colon can only be a drive's, which compilers there leave as it is.
  const special = IS_WINDOWS ? /(\\*)([ \t#])/g : /(\\*)([ \t#:])/g;
  return path.replace(special, "$1$1\\$2").replaceAll("$", "$$$$");
}

/**
 * The folders whose time changes when a file comes or goes that matters. Those that the build writes to are left out, or
 * it would never be up to date. They are absolute, since a short name such as `lib` may also be that of a target.
 */
export function foldersToWatch({ files, sought, folders }: Inputs, outputs: readonly string[]): string[] {
  const written = [".", ...outputs.map((path) => dirname(fileHost.canonicalPath(path)))].map(fileHost.canonicalPath);
  // A project is sought in every folder up to the root, and some of those change all the time.
  const near = sought.filter((path) => nameOf(path) !== MANIFEST);
  const places = [...folders, ...[...near, ...files.filter(isLink)].map((path) => dirname(path))];
  const watched = new Set(places.map(nearestFolder));
  return [...watched].filter((folder) => !written.includes(fileHost.canonicalPath(folder)));
}

function nearestFolder(path: string): string {
  let folder = path;
  while (!statusOf(folder)?.isDirectory() && dirname(folder) !== folder) folder = dirname(folder);
  return withSlashes(resolve(folder));
}
