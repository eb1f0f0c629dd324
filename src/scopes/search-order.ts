/** Where an import is sought: in the importer's own modules, then in the packages that it declares, then in `std/`. */
import { type Host, isInside } from "../source/host.js";
import type { Package } from "./manifest.js";
import { importNameOf, type Packages } from "./packages.js";

/** Standard modules that serve the compiler and its front ends. */
export const INTERNAL_MODULES = ["runtime", "internal", "minipython"];

/** One place to look for a module. */
export interface Candidate {
  readonly root: string;
  /** Below the root, with no extension. */
  readonly path: string;
  /** What a module that is found there belongs to. */
  readonly owner: Package | undefined;
}

export class SearchOrder {
  /** Where the program's own modules lie. */
  readonly #ownRoots: readonly string[];

  constructor(
    entryFolder: string,
    includeFolders: readonly string[],
    private readonly packages: Packages,
    private readonly host: Host,
  ) {
    const source = packages.project?.source;
    // In the source folder, a module has the same name whichever file is the entry.
    const first =
      source === undefined ? [entryFolder] : isInside(host, source, entryFolder) ? [source] : [entryFolder, source];
    this.#ownRoots = [...first, ...includeFolders];
  }

  standard(parts: readonly string[]): Candidate {
    return { root: this.host.stdFolder, path: parts.join("/"), owner: undefined };
  }

  /** For a file of this package, or of no package. */
  candidates(importer: Package | undefined, parts: readonly string[]): Candidate[] {
    const roots = importer === undefined || importer === this.packages.project ? this.#ownRoots : [importer.source];
    const own = roots.map((root) => ({ root, path: parts.join("/"), owner: importer }));
    const inPackages = (importer ? this.#packagesNamed(importer, parts[0]) : []).map((owner) => ({
      root: owner.source,
      path: parts.slice(1).join("/") || importNameOf(owner.name),
      owner,
    }));
    const mayBeStandard = parts.length === 1 && !INTERNAL_MODULES.includes(parts[0]);
    return [...own, ...inPackages, ...(mayBeStandard ? [this.standard(parts)] : [])];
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
