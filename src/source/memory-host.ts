/** A file system that is a table of texts. */
import type { Host } from "./host.js";
import { nameOf, parentOf } from "./paths.js";

/** The current folder is the root. */
function absolute(path: string): string {
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

export function memoryHost(files: Readonly<Record<string, string>>, stdFolder: string): Host {
  const texts = new Map(Object.entries(files).map(([path, text]) => [absolute(path), text]));
  const folders = new Map([["/", new Set<string>()]]);
  for (const file of texts.keys()) {
    for (let path = file; path !== "/"; path = absolute(parentOf(path))) {
      const parent = absolute(parentOf(path));
      folders.set(parent, (folders.get(parent) ?? new Set<string>()).add(nameOf(path)));
    }
  }
  return {
    stdFolder,
    readFile(path) {
      const text = texts.get(absolute(path));
      return text === undefined ? undefined : new TextEncoder().encode(text);
    },
    listFolder(path) {
      const names = folders.get(absolute(path));
      return names && [...names];
    },
    canonicalPath: absolute,
  };
}
