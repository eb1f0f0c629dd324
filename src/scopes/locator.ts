/** Finds the module that an import means: in the importer's own modules, then in the packages that it declares, then in `std/`. */

import { type Host, isInside } from "../source/host.js";
import { within } from "../source/paths.js";
import { remembered } from "../source/remembered.js";
import type { Package } from "./manifest.js";
import type { Entry, ModuleFile } from "./modules.js";
import { importNameOf, type Packages } from "./packages.js";
import { type Location, moduleNamesIn, modulesAt } from "./search.js";

/** Standard modules that serve the compiler and its front ends. */
const INTERNAL_MODULES = ["runtime", "internal", "minipython"];

/** One place to look for a module. */
export interface Candidate {
  readonly root: string;
  /** Below the root, with no extension. */
  readonly path: string;
  /** What a module that is found there belongs to. */
  readonly owner: Package | undefined;
}

export type Found = Location & Pick<Candidate, "owner">;

export class Locator {
  /** Many files import the same module, and each search asks the host about every file of that. */
  readonly #locations = new Map<string, Location | undefined>();
  readonly #entryPaths: Set<string>;
  readonly #isEntryInStd: boolean;
  /** Where the program's own modules lie. */
  readonly #ownRoots: readonly string[];

  constructor(
    { files, folder: entryFolder }: Entry,
    includeFolders: readonly string[],
    readonly packages: Packages,
    readonly host: Host,
  ) {
    this.#entryPaths = new Set(files.map(({ file }) => host.canonicalPath(file.path)));
    this.#isEntryInStd = [...this.#entryPaths].some((path) => isInside(host, host.stdFolder, path));
    const source = packages.project?.source;
    // In the source folder, a module has the same name whichever file is the entry.
    const first =
      source === undefined ? [entryFolder] : isInside(host, source, entryFolder) ? [source] : [entryFolder, source];
    this.#ownRoots = [...first, ...includeFolders];
  }

  /** In the order of the search. */
  candidatesFor({ isStd, program, module }: ModuleFile, parts: readonly string[]): Candidate[] {
    const standard = { root: this.host.stdFolder, path: parts.join("/"), owner: undefined };
    if (isStd || program.isGenerated) return [standard];
    const importer = module.package;
    const roots = importer === undefined || importer === this.packages.project ? this.#ownRoots : [importer.source];
    const own = roots.map((root) => ({ root, path: parts.join("/"), owner: importer }));
    const inPackages = (importer ? this.#packagesNamed(importer, parts[0]) : []).map((owner) => ({
      root: owner.source,
      path: parts.slice(1).join("/") || importNameOf(owner.name),
      owner,
    }));
    const mayBeStandard = parts.length === 1 && !INTERNAL_MODULES.includes(parts[0]);
    return [...own, ...inPackages, ...(mayBeStandard ? [standard] : [])];
  }

  locate(candidates: readonly Candidate[], mayBeEntry = false): Found | undefined {
    for (const { root, path, owner } of candidates) {
      const question = `${root}\0${path}\0${mayBeEntry}`;
      const location = remembered(this.#locations, question, () => this.#search(root, path, mayBeEntry));
      if (location) return { ...location, owner };
    }
    return undefined;
  }

  #search(root: string, path: string, mayBeEntry: boolean): Location | undefined {
    const { host } = this;
    for (const location of modulesAt(root, path, host)) {
      const isEntry =
        (root !== host.stdFolder || this.#isEntryInStd) &&
        location.files.some((each) => this.#entryPaths.has(host.canonicalPath(within(root, each))));
      if (isEntry === mayBeEntry) return location;
    }
    return undefined;
  }

  identify({ root, path }: Location): string {
    return this.host.canonicalPath(within(root, path));
  }

  namesIn(root: string, path: string): string[] {
    const { host } = this;
    const names = moduleNamesIn(within(root, path) || ".", host);
    return root === host.stdFolder ? names.filter((name) => !INTERNAL_MODULES.includes(name)) : names;
  }

  /** What could stand in the place of an import's last name. */
  namesBeside(parts: readonly string[], file: ModuleFile): string[] {
    const owner = file.module.package;
    const folders = this.candidatesFor(file, parts).map(({ root, path }) =>
      this.namesIn(root, path.replace(/\/?[^/]*$/, "")),
    );
    const isForUlp = (name: string): boolean =>
      owner !== undefined && typeof this.packages.installed(owner, name) === "object";
    const packages = owner && parts.length === 1 ? this.packages.declaredBy(owner).filter(isForUlp) : [];
    return [...new Set([...folders.flat(), ...packages.map(importNameOf)])];
  }

  /** A package may name itself, as its users do. */
  #packagesNamed(importer: Package, name: string): Package[] {
    const declared = this.packages.dependenciesNamed(importer, name).map(({ found }) => found);
    return [
      ...declared.filter((found) => typeof found === "object"),
      ...(importNameOf(importer.name) === name ? [importer] : []),
    ];
  }
}
