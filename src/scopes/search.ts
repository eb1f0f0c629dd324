/** Finds the files of a module in the folders of a search. It reads none of them. */

import type { Host } from "../source/host.js";
import { isTestFile, within } from "../source/paths.js";

export interface Location {
  /** The folder of the search in which it was found. The paths are below that. */
  readonly root: string;
  /** The module's one file, or its folder. */
  readonly path: string;
  readonly files: readonly string[];
}

/** Each module of this path below a root. A file comes before a folder. */
export function* modulesAt(root: string, path: string, host: Host): Generator<Location> {
  const file = `${path}.ul`;
  if (hasFile(root, file, host) && !differsInCase(root, file, host)) yield { root, path: file, files: [file] };
  const folder = folderAt(root, path, host);
  if (folder.files.length > 0 && !differsInCase(root, path, host)) yield folder;
}

export function folderAt(root: string, path: string, host: Host): Location {
  return { root, path, files: sourceNamesIn(within(root, path), host).map((name) => `${path}/${name}`) };
}

/** One module that is made of the files of several folders below `path`. */
export function foldersAt(root: string, path: string, folders: readonly string[], host: Host): Location {
  return { root, path, files: folders.flatMap((folder) => folderAt(root, `${path}/${folder}`, host).files) };
}

export function moduleNamesIn(folder: string, host: Host): string[] {
  const isFolderModule = (name: string): boolean =>
    !name.includes(".") && sourceNamesIn(within(folder, name), host).length > 0;
  const fileModules = sourceNamesIn(folder, host).map((name) => name.replace(/\.ul$/, ""));
  return [...fileModules, ...(host.listFolder(folder) ?? []).filter(isFolderModule)].sort();
}

/** The names of the files that make a folder a module, in the order in which they run. */
export function sourceNamesIn(folder: string, host: Host): string[] {
  const isSource = (name: string): boolean => name.endsWith(".ul") && !isTestFile(name) && !name.startsWith(".");
  return filesIn(folder, isSource, host).sort();
}

export function holdsTests(folder: string, host: Host): boolean {
  return filesIn(folder, isTestFile, host).length > 0;
}

/** Windows and macOS open `Text/` when asked for `text/`, but a program must mean the same on every host. */
function differsInCase(root: string, path: string, host: Host): boolean {
  const parts = path.split("/");
  return parts.some((part, depth) => {
    if (part.endsWith(".ul")) return false;
    const names = host.listFolder(parts.slice(0, depth).reduce(within, root) || ".", part) ?? [];
    return !names.includes(part) && names.some((name) => name.toLowerCase() === part.toLowerCase());
  });
}

/** It asks the folder, so that the case of the name counts on every file system. */
function hasFile(root: string, path: string, host: Host): boolean {
  const slash = path.lastIndexOf("/") + 1;
  const sought = path.slice(slash);
  return filesIn(within(root, path.slice(0, slash)) || ".", (name) => name === sought, host, sought).length > 0;
}

/** A subfolder may have any name, even that of a source. */
function filesIn(folder: string, isWanted: (name: string) => boolean, host: Host, sought?: string): string[] {
  const names = host.listFolder(folder, sought) ?? [];
  return names.filter((name) => isWanted(name) && host.listFolder(within(folder, name)) === undefined);
}
