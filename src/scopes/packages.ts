/** Finds the project around a folder, and the packages that npm has installed for it. */
import type { Diagnostics } from "../source/diagnostic.js";
import type { Host } from "../source/host.js";
import { isAbsolute, nameOf, parentOf, relativeTo, within } from "../source/paths.js";
import { remembered } from "../source/remembered.js";
import { MANIFEST, type Package, readManifest } from "./manifest.js";

export const INSTALLED = "node_modules";

/** What a package is called in an import: `@scope/my-lib` is `my_lib`. */
export function importNameOf(npmName: string): string {
  return nameOf(npmName).replace(/[-.]/g, "_");
}

export function aliasAdvice(npmName: string): string {
  return `give ${npmName} an alias, as in npm install other@npm:${npmName}`;
}

export interface Dependency {
  /** As the importer's manifest has it, which may be an alias. */
  readonly npmName: string;
  readonly found: Package | "foreign" | undefined;
}

export class Packages {
  /** By canonical folder, so that two links to one package give one package. */
  readonly #manifests = new Map<string, Package | "foreign" | undefined>();
  /** The one that the entry is in. As in Node, only the nearest `package.json` counts. */
  readonly project: Package | undefined;

  constructor(
    private readonly start: string,
    private readonly host: Host,
    private readonly diagnostics: Diagnostics,
  ) {
    const nearest = this.#nearest(start, (folder) => folder);
    this.project = nearest === "foreign" ? undefined : nearest;
  }

  /** The names of the packages that it declares. Those for development serve only the project itself. */
  declaredBy(importer: Package): string[] {
    return [...new Set([...importer.dependencies, ...(importer === this.project ? importer.devDependencies : [])])];
  }

  /** Those that an import of this name could mean. */
  dependenciesNamed(importer: Package, name: string): Dependency[] {
    return this.declaredBy(importer)
      .filter((npmName) => importNameOf(npmName) === name)
      .map((npmName) => ({ npmName, found: this.installed(importer, npmName) }));
  }

  /** Node's rule: the first in a `node_modules` of the importer's real folder, or of one above it. */
  installed(importer: Package, npmName: string): Package | "foreign" | undefined {
    return this.#nearest(importer.folder, (folder) =>
      nameOf(folder) === INSTALLED ? undefined : this.host.canonicalPath(within(folder, `${INSTALLED}/${npmName}`)),
    );
  }

  /** Why an import finds no module in a package, if it seems to mean one. */
  whyMissing(importer: Package, [name, ...rest]: readonly string[]): string | undefined {
    const declared = this.dependenciesNamed(importer, name).at(0);
    if (declared === undefined) {
      const npmName = [name, name.replaceAll("_", "-")].find(
        (each) => typeof this.installed(importer, each) === "object",
      );
      return (
        npmName &&
        `the package \`${npmName}\` is installed, but ${within(importer.folder, MANIFEST)} does not list it under "dependencies"`
      );
    }
    const { npmName, found } = declared;
    if (found === undefined) return `the package \`${npmName}\` is not installed: run \`npm install\``;
    if (found === "foreign") return `the package \`${npmName}\` is not for ulp: its package.json has no "ulp" key`;
    if (rest.length > 0) return undefined;
    return `the package has no main module, which would be ${within(found.source, importNameOf(found.name))}.ul`;
  }

  #nearest(from: string, candidateIn: (folder: string) => string | undefined): Package | "foreign" | undefined {
    for (let folder = this.host.canonicalPath(from); ; folder = parentOf(folder)) {
      const candidate = candidateIn(folder);
      const found = candidate === undefined ? undefined : this.#read(candidate);
      if (found !== undefined || parentOf(folder).length >= folder.length) return found;
    }
  }

  /** Messages spell its paths as the user spelt that of the entry. */
  #read(canonical: string): Package | "foreign" | undefined {
    const { host } = this;
    return remembered(this.#manifests, canonical, () => {
      const folder = isAbsolute(this.start) ? canonical : relativeTo(host.canonicalPath("."), canonical);
      return readManifest(folder, host, this.diagnostics);
    });
  }
}
