/** Follows imports from the entry files to all the modules of a program. */

import type { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { type Host, isInside } from "../source/host.js";
import { present } from "../source/invariant.js";
import { isTestFile, within } from "../source/paths.js";
import type { Import, Program } from "../syntax/ast.js";
import { type Target, type TargetName, targetOf, type X64Level } from "../target.js";
import { type EmbeddedFile, readEmbeddedFile } from "./embedded-files.js";
import { noteHidden, reportMissing, reportTwins } from "./import-faults.js";
import { type Found, Locator } from "./locator.js";
import type { Package } from "./manifest.js";
import { importNameOf, Packages } from "./packages.js";
import { folderAt, foldersAt, type Location } from "./search.js";

export interface Entry {
  readonly files: readonly Program[];
  /** Where imports are sought first. */
  readonly folder: string;
  /** The dotted module name, from which exported symbols are made. */
  readonly name: string;
}

export interface LoadOptions {
  readonly host: Host;
  readonly includeFolders: readonly string[];
  readonly platform?: TargetName | undefined;
  readonly cpu?: X64Level | undefined;
  /** Reads and parses one file, or gives undefined if there is none. */
  load(path: string, isStd: boolean): Program | undefined;
}

export interface ModuleFile {
  readonly program: Program;
  readonly module: Module;
  /** The path below the folder where it was found, as panics show it: the same wherever the project lies. */
  readonly shortPath: string;
  readonly isStd: boolean;
  /** An import that failed has no entry. */
  readonly imports: Map<Import, Module>;
}

export interface Module {
  readonly name: string;
  /** Absent in `std/`, and outside a project. */
  readonly package?: Package | undefined;
  /** Whether that package is another than the project itself. */
  readonly isDependency?: boolean;
  readonly files: ModuleFile[];
}

export interface ModuleGraph {
  /** Whose platform layer the runtime has. Each later stage takes the target from the result of the one before. */
  readonly target: Target;
  readonly runtime: Module;
  readonly entry: Module;
  /** In the order in which they start: each after those it imports, and the entry last. */
  readonly modules: readonly Module[];
  /** The project, if the entry is in one, and each package that a module comes from. */
  readonly packages: readonly Package[];
  /** The standard modules that a program may import. */
  standardNames(): string[];
  /** The first names of all that the entry may import. */
  importableNames(): string[];
  /** Asked only for code that is compiled, so a static branch that is not taken needs no file. */
  readEmbedded(file: ModuleFile, path: string): EmbeddedFile;
  /** The paths of the files that have been embedded so far. */
  readonly embedded: ReadonlySet<string>;
}

/** The module through which `std/` reaches the system. Its files depend on the target. */
const PLATFORM = "platform";
const MAX_IMPORT_DEPTH = 500;

export function loadModules(entry: Entry, options: LoadOptions, diagnostics: Diagnostics): ModuleGraph {
  return new Loader(entry, options, diagnostics).run();
}

class Loader {
  readonly #finished: Module[] = [];
  readonly #open: Module[] = [];
  /** By the canonical path of the file or folder. */
  readonly #known = new Map<string, Module>();
  readonly #roots = new Map<Module, string>();
  readonly #stdPrefix: string;
  readonly #target: Target;
  readonly #packages: Packages;
  readonly #locator: Locator;
  #platform: Module | undefined;

  constructor(
    private readonly entry: Entry,
    private readonly options: LoadOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.#stdPrefix = `${options.host.canonicalPath(options.host.stdFolder)}/`;
    this.#target = targetOf(options.platform, options.cpu);
    this.#packages = new Packages(entry.folder, options.host, diagnostics);
    this.#locator = new Locator(entry, options.includeFolders, this.#packages, options.host);
  }

  run(): ModuleGraph {
    const root = this.options.host.stdFolder;
    const runtime = this.#read("runtime", folderAt(root, "runtime", this.options.host));
    present(runtime.files[0], `runtime in ${root}`);
    this.#follow(runtime);
    const entry: Module = { name: this.entry.name, package: this.#packages.project, files: [] };
    for (const program of this.entry.files) {
      const { path } = program.file;
      const shortPath = path.slice(path.lastIndexOf("/") + 1);
      entry.files.push({ program, module: entry, shortPath, isStd: this.#isStd(path), imports: new Map() });
    }
    this.#follow(entry);
    const embedded = new Set<string>();
    return {
      target: this.#target,
      runtime,
      entry,
      modules: this.#finished,
      packages: [...new Set([entry, ...this.#finished].flatMap((module) => module.package ?? []))],
      standardNames: () => this.#locator.namesIn(root, ""),
      importableNames: () => this.#locator.namesBeside([""], entry.files[0]),
      readEmbedded: ({ module, program }, path) => {
        const { host } = this.options;
        const isPackaged = module.package && isInside(host, module.package.folder, program.file.path);
        const folder = isPackaged ? module.package.folder : (this.#roots.get(module) ?? this.entry.folder);
        const file = readEmbeddedFile(host, folder, program.file.path, path);
        if ("bytes" in file) embedded.add(file.path);
        return file;
      },
      embedded,
    };
  }

  #isStd(path: string): boolean {
    const canonical = this.options.host.canonicalPath(path);
    return canonical.startsWith(this.#stdPrefix) && !isTestFile(canonical);
  }

  #read(name: string, { root, files, owner }: Location & Partial<Found>, onMissing?: (path: string) => void): Module {
    const isDependency = owner !== undefined && owner !== this.#packages.project;
    const module: Module = { name, package: owner, isDependency, files: [] };
    // Two versions of a package have the same paths.
    const prefix = isDependency ? `${owner.name}${owner.version === undefined ? "" : `@${owner.version}`}/` : "";
    this.#roots.set(module, root);
    for (const path of files) {
      const isStd = root === this.options.host.stdFolder || this.#isStd(within(root, path));
      const program = this.options.load(within(root, path), isStd);
      const shortPath = isStd ? `std/${path}` : prefix + path;
      if (program) module.files.push({ program, module, shortPath, isStd, imports: new Map() });
      else onMissing?.(within(root, path));
    }
    return module;
  }

  #follow(module: Module): void {
    this.#open.push(module);
    for (const file of module.files) {
      for (const item of file.program.items) {
        if (item.kind !== "import") continue;
        const imported = this.#import(item, file);
        if (imported) file.imports.set(item, imported);
      }
    }
    this.#open.pop();
    this.#finished.push(module);
  }

  #import(item: Import, file: ModuleFile): Module | undefined {
    const parts = item.path.map((part) => part.text);
    const name = parts.join(".");
    if (file.isStd && name === PLATFORM) return this.#platformModule();
    const span: Span = { file: item.file, start: item.path[0].start, end: item.path[parts.length - 1].end };
    const location = this.#locator.locate(this.#locator.candidatesFor(file, parts));
    const site = { locator: this.#locator, diagnostics: this.diagnostics, file, span, parts };
    if (!location) return void reportMissing(site, item);
    if (location.owner !== file.module.package && reportTwins(site)) return undefined;
    noteHidden(site, location, this.#roots.get(file.module));
    const key = this.#locator.identify(location);
    const known = this.#known.get(key);
    if (known && this.#open.includes(known)) return void this.#reportCycle(span, known);
    if (known) return known;
    if (this.#open.length > MAX_IMPORT_DEPTH) {
      return void this.diagnostics.error(span, `imports nest more than ${MAX_IMPORT_DEPTH} deep`);
    }
    const module = this.#read(this.#nameOf(location), location, (path) => {
      this.diagnostics.add({ severity: "note", span, message: `${path} is left out: it is a link that leads nowhere` });
    });
    this.#known.set(key, module);
    this.#follow(module);
    return module;
  }

  #platformModule(): Module {
    if (!this.#platform) {
      const { host } = this.options;
      this.#platform = this.#read(PLATFORM, foldersAt(host.stdFolder, PLATFORM, this.#target.platformFolders, host));
      this.#follow(this.#platform);
    }
    return this.#platform;
  }

  /** A dependency's module has the name by which others import it, whoever comes to it first. */
  #nameOf({ path, owner }: Found): string {
    const name = path.replace(/\.ul$/, "").replaceAll("/", ".");
    const prefix = owner === undefined || owner === this.#packages.project ? name : importNameOf(owner.name);
    return prefix === name ? name : `${prefix}.${name}`;
  }

  #reportCycle(span: Span, target: Module): void {
    const cycle = [...this.#open.slice(this.#open.indexOf(target)), target].map((module) => module.name);
    const hint = "move what they share into a module of its own";
    this.diagnostics.error(span, `these imports form a cycle: ${cycle.join(" -> ")}`, { hints: [hint] });
  }
}
