/** Finds the programs of test/cases. A case is NAME.ul or a folder with a main.ul, and the files beside it. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { Host } from "../../src/source/host.js";
import { fileHost } from "../../src/toolchain/host.js";
import { ROOT } from "./files.js";

export interface Case {
  /** Its path below test/cases. */
  name: string;
  path: string;
  /** The source's name, and a host that finds it by that alone, as when `ulpc` runs in the case's folder. */
  fileName: string;
  host: Host;
  /** The path of the file beside it with this extension. */
  sidePath(extension: string): string;
  side(extension: string): string | undefined;
}

const CASES = join(ROOT, "test/cases");

function sourcesBelow(folder: string): string[] {
  if (existsSync(join(folder, "main.ul"))) return [join(folder, "main.ul")];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? sourcesBelow(path) : /\.(ul|py)$/.test(path) ? [path] : [];
  });
}

function hostIn(folder: string): Host {
  return {
    ...fileHost,
    readFile: (path) => fileHost.readFile(resolve(folder, path)),
    listFolder: (path) => fileHost.listFolder(resolve(folder, path)),
    canonicalPath: (path) => fileHost.canonicalPath(resolve(folder, path)),
  };
}

export function findCases(kind: "pos" | "neg"): Case[] {
  return sourcesBelow(join(CASES, kind)).map((path) => {
    const sidePath = (extension: string) => path.replace(/[^.]+$/, extension);
    const side = (extension: string) =>
      existsSync(sidePath(extension)) ? readFileSync(sidePath(extension), "utf8") : undefined;
    return { name: relative(CASES, path), path, fileName: basename(path), host: hostIn(dirname(path)), sidePath, side };
  });
}
