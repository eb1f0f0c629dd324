/** Finds the sources of a project: those that are open, and those below its folders, through links too. */

import { type Dirent, readdirSync } from "node:fs";
import { nameOf, parentOf, within } from "../../source/paths.js";
import { remembered } from "../../source/remembered.js";
import { statusOf } from "../../toolchain/stat.js";
import { Skim } from "./skim.js";
import { isForeign, isUnsaved } from "./stand-ins.js";
import type { Workspace } from "./workspace.js";

/** Bounds the search when the editor was started in some vast folder. */
const MAX_FOLDERS = 20_000;

/** All paths here are canonical, but for those of links. */
export class Search {
  readonly paths: Set<string>;
  /** Whether there were more folders than it may look into. */
  isCutShort = false;
  readonly #folders = new Set<string>();
  /** By what they lead to. */
  readonly #links = new Map<string, string[]>();
  readonly #skims = new Map<string, Skim>();

  /** It starts near `path`. */
  constructor(
    private readonly workspace: Workspace,
    path: string,
    readonly maxFolders = MAX_FOLDERS,
  ) {
    this.paths = new Set([...workspace.texts.keys()].filter((each) => !isForeign(each)));
    this.widen(path);
    for (const folder of [...workspace.roots, ...workspace.includeFolders]) this.#walk(folder);
  }

  /** For a file outside the folders so far, takes in the one from which it imports. */
  widen(path: string): void {
    const isSearched = this.#folders.has(parentOf(path));
    if (!isSearched && !isUnsaved(path)) this.#walk(this.workspace.plan(path).folder);
  }

  skim(path: string): Skim {
    return remembered(this.#skims, path, () => new Skim(path, this.workspace.host));
  }

  mentioning(word: string): string[] {
    return [...this.paths].filter((path) => this.skim(path).mentions(word));
  }

  /** The paths that lead to a file: its own, and those by a link to it or to its folder. */
  spellingsOf(path: string): string[] {
    const withLinks = (target: string): string[] => [target, ...(this.#links.get(target) ?? [])];
    return withLinks(path).flatMap((file) => withLinks(parentOf(file)).map((folder) => within(folder, nameOf(file))));
  }

  #walk(root: string): void {
    const { host } = this.workspace;
    const pending = [host.canonicalPath(root)];
    for (const folder of pending) {
      if (this.#folders.has(folder)) continue;
      this.isCutShort = this.#folders.size === this.maxFolders;
      if (this.isCutShort) return;
      this.#folders.add(folder);
      for (const entry of entriesOf(folder)) {
        const spelling = within(folder, entry.name);
        const isLink = entry.isSymbolicLink();
        const path = isLink ? host.canonicalPath(spelling) : spelling;
        const target = isLink ? statusOf(spelling) : entry;
        if (isLink) remembered(this.#links, path, () => []).push(spelling);
        if (target?.isDirectory()) pending.push(path);
        else if (target?.isFile() && entry.name.endsWith(".ul")) this.paths.add(path);
      }
    }
  }
}

/** A folder that cannot be read holds nothing that could be built or edited. */
function entriesOf(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.filter(({ name }) => !name.startsWith(".") && name !== "node_modules");
  } catch {
    return [];
  }
}
