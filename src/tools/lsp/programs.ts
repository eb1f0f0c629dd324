/** Finds the programs that a change to some files could affect, without compiling all those of the project. */
import { isTestFile, nameOf, parentOf, stemOf } from "../../source/paths.js";
import type { Analysis } from "./analysis.js";
import type { Search } from "./search.js";
import type { Workspace } from "./workspace.js";

export class Programs {
  /** Those that hold such a file, and those that might but for an error. */
  readonly all = new Set<Analysis>();
  readonly #sought = new Set<string>();
  /** A program has every use that the programs of its imported modules have, so those need not be compiled. */
  readonly #covered = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly search: Search,
    /** The old name and the new. */
    private readonly words: readonly string[],
    first: Analysis,
  ) {
    this.#add(first);
  }

  /** Adds the programs around these files. A generic can be instantiated from afar, so imports are followed all the way. */
  seek(paths: readonly string[]): void {
    const pending = [...paths];
    const [tops, others]: string[][] = [[], []];
    for (const path of pending) {
      if (this.#sought.has(path) || this.workspace.isStandard(path)) continue;
      this.#sought.add(path);
      this.search.widen(path);
      const importers = this.#importersOf(path);
      pending.push(...importers);
      (importers.length === 0 ? tops : others).push(path);
      others.push(...this.#neighboursOf(path));
    }
    for (const path of [...tops, ...others]) {
      if (!this.#covered.has(path) && !this.workspace.isStandard(path)) this.#add(this.workspace.analysis(path));
    }
  }

  #add(analysis: Analysis): void {
    this.all.add(analysis);
    for (const { program } of analysis.files) this.#covered.add(analysis.pathOf(program.file));
  }

  /** By the name of the file or its folder, whatever the root: only compiling them tells for sure. */
  #importersOf(path: string): string[] {
    const names = this.search.spellingsOf(path).flatMap((each) => [stemOf(each), nameOf(parentOf(each))]);
    return [...this.search.paths].filter((other) => names.some((name) => this.search.skim(other).mayImport(name)));
  }

  /** Those that may be in one module with the file, and have a say. */
  #neighboursOf(path: string): string[] {
    const { search } = this;
    const folders = search.spellingsOf(path).map(parentOf);
    return [...search.paths]
      .filter((other) => search.spellingsOf(other).some((each) => folders.includes(parentOf(each))))
      .filter((other) => isTestFile(other) || this.words.some((word) => search.skim(other).mentions(word)));
  }
}
