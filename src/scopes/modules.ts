/** Follows imports from the entry files to all the modules of a program. */

import type { Diagnostics, Hint } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { fix, quote, replace } from "../source/fix.js";
import { type Host, isInside } from "../source/host.js";
import { present } from "../source/invariant.js";
import { isTestFile, within } from "../source/paths.js";
import { remembered } from "../source/remembered.js";
import { closest } from "../source/suggest.js";
import type { Import, Program } from "../syntax/ast.js";
import { type Target, type TargetName, targetOf, type X64Level } from "../target.js";
import { type EmbeddedFile, readEmbeddedFile } from "./embedded-files.js";
import { respeltImport } from "./imports.js";
import type { Package } from "./manifest.js";
import { aliasAdvice, importNameOf, Packages } from "./packages.js";
import { folderAt, foldersAt, holdsTests, type Location, moduleNamesIn, modulesAt } from "./search.js";
import { type Candidate, INTERNAL_MODULES, SearchOrder } from "./search-order.js";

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

type Found = Location & Pick<Candidate, "owner">;

class Loader {
  readonly #finished: Module[] = [];
  readonly #open: Module[] = [];
  /** By the canonical path of the file or folder. */
  readonly #known = new Map<string, Module>();
  /** Many files import the same module, and each search asks the host about every file of that. */
  readonly #locations = new Map<string, Location | undefined>();
  readonly #roots = new Map<Module, string>();
  readonly #entryPaths: Set<string>;
  readonly #stdPrefix: string;
  readonly #isEntryInStd: boolean;
  readonly #target: Target;
  readonly #packages: Packages;
  readonly #order: SearchOrder;
  #platform: Module | undefined;

  constructor(
    private readonly entry: Entry,
    private readonly options: LoadOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.#entryPaths = new Set(entry.files.map(({ file }) => options.host.canonicalPath(file.path)));
    this.#stdPrefix = `${options.host.canonicalPath(options.host.stdFolder)}/`;
    this.#isEntryInStd = [...this.#entryPaths].some((path) => path.startsWith(this.#stdPrefix));
    this.#target = targetOf(options.platform, options.cpu);
    this.#packages = new Packages(entry.folder, options.host, diagnostics);
    this.#order = new SearchOrder(entry.folder, options.includeFolders, this.#packages, options.host);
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
      standardNames: () => this.#namesIn(root, ""),
      importableNames: () => this.#namesBeside([""], entry.files[0]),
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
    const location = this.#locate(this.#candidatesFor(file, parts));
    if (!location) {
      this.#reportMissing(span, item, file);
      return undefined;
    }
    if (location.owner !== file.module.package && this.#reportTwins(span, parts[0], file)) return undefined;
    this.#noteHidden(span, parts, file, location);
    const key = this.#identify(location);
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

  #candidatesFor(file: ModuleFile, parts: readonly string[]): Candidate[] {
    if (file.isStd || file.program.isGenerated) return [this.#order.standard(parts)];
    return this.#order.candidates(file.module.package, parts);
  }

  #locate(candidates: readonly Candidate[], mayBeEntry = false): Found | undefined {
    for (const { root, path, owner } of candidates) {
      const question = `${root}\0${path}\0${mayBeEntry}`;
      const location = remembered(this.#locations, question, () => this.#search(root, path, mayBeEntry));
      if (location) return { ...location, owner };
    }
    return undefined;
  }

  #search(root: string, path: string, mayBeEntry: boolean): Location | undefined {
    const { host } = this.options;
    for (const location of modulesAt(root, path, host)) {
      const isEntry =
        (root !== host.stdFolder || this.#isEntryInStd) &&
        location.files.some((each) => this.#entryPaths.has(host.canonicalPath(within(root, each))));
      if (isEntry === mayBeEntry) return location;
    }
    return undefined;
  }

  /** A dependency's module has the name by which others import it, whoever comes to it first. */
  #nameOf({ path, owner }: Found): string {
    const name = path.replace(/\.ul$/, "").replaceAll("/", ".");
    const prefix = owner === undefined || owner === this.#packages.project ? name : importNameOf(owner.name);
    return prefix === name ? name : `${prefix}.${name}`;
  }

  #identify({ root, path }: Location): string {
    return this.options.host.canonicalPath(within(root, path));
  }

  #namesIn(root: string, path: string): string[] {
    const { host } = this.options;
    const names = moduleNamesIn(within(root, path) || ".", host);
    return root === host.stdFolder ? names.filter((name) => !INTERNAL_MODULES.includes(name)) : names;
  }

  /** What could stand in the place of an import's last name. */
  #namesBeside(parts: readonly string[], file: ModuleFile): string[] {
    const owner = file.module.package;
    const folders = this.#candidatesFor(file, parts).map(({ root, path }) =>
      this.#namesIn(root, path.replace(/\/?[^/]*$/, "")),
    );
    const isForUlp = (name: string): boolean =>
      owner !== undefined && typeof this.#packages.installed(owner, name) === "object";
    const packages = owner && parts.length === 1 ? this.#packages.declaredBy(owner).filter(isForUlp) : [];
    return [...new Set([...folders.flat(), ...packages.map(importNameOf)])];
  }

  /** Tells of a module that the author of the import may have meant, but that comes later in the search. */
  #noteHidden(span: Span, parts: readonly string[], importer: ModuleFile, found: Found): void {
    const candidates = this.#candidatesFor(importer, parts);
    const later = candidates.slice(candidates.findIndex(({ root }) => root === found.root) + 1);
    const hidden = (isMeant: (candidate: Candidate) => boolean): Found | undefined => {
      const other = this.#locate(later.filter(isMeant));
      return other && this.#identify(other) !== this.#identify(found) ? other : undefined;
    };
    const note = (what: string, hint: string): void => {
      const message = `\`${parts.join(".")}\` is ${within(found.root, found.path)} here, which hides ${what}`;
      this.diagnostics.add({ severity: "note", span, message, hints: [hint] });
    };

    const own = hidden(({ root }) => root === this.#roots.get(importer.module));
    const dependency = hidden(({ owner }) => owner !== undefined && owner !== importer.module.package)?.owner;
    if (own && own.owner === found.owner) {
      note(
        `${within(own.root, own.path)} in this file's own folder`,
        "every file seeks its imports beside the entry and then in each -I folder in turn; rename one of the two",
      );
    } else if (dependency) {
      note(`the package \`${dependency.name}\``, "if you meant the package, rename your module");
    } else if (hidden(({ root }) => root === this.options.host.stdFolder)) {
      const isOwn = found.owner === undefined || found.owner === importer.module.package;
      note(
        "the standard module",
        `if you meant the standard module, ${isOwn ? "rename yours" : aliasAdvice(found.owner.name)}`,
      );
    }
  }

  /** Whether two of the packages that a file may import have this name. */
  #reportTwins(span: Span, name: string, { module }: ModuleFile): boolean {
    const named = module.package ? this.#packages.dependenciesNamed(module.package, name) : [];
    const [first, second] = named.filter(({ found }) => typeof found === "object").map(({ npmName }) => npmName);
    if (second === undefined) return false;
    this.diagnostics.error(span, `\`${name}\` could be the package \`${first}\` or \`${second}\``, {
      hints: [aliasAdvice(second)],
    });
    return true;
  }

  #reportCycle(span: Span, target: Module): void {
    const cycle = [...this.#open.slice(this.#open.indexOf(target)), target].map((module) => module.name);
    const hint = "move what they share into a module of its own";
    this.diagnostics.error(span, `these imports form a cycle: ${cycle.join(" -> ")}`, { hints: [hint] });
  }

  #reportMissing(span: Span, item: Import, file: ModuleFile): void {
    const parts = item.path.map((part) => part.text);
    const [prefix, ...rest] = parts;
    const candidates = this.#candidatesFor(file, parts);
    const exists = (other: readonly string[]): boolean => this.#locate(this.#candidatesFor(file, other)) !== undefined;
    const folder = parts.slice(0, -1);
    const near = closest(parts[parts.length - 1], this.#namesBeside(parts, file));
    const path = parts.join("/");
    const owner = file.module.package;
    const places = owner ? `in ${owner.source}, in the package's dependencies` : "beside the entry, in each -I folder";
    const hints: Hint[] = [
      `looked for ${quote(path, ".ul")} and the folder \`${path}\` ${places} and in the standard library`,
    ];
    const ofPackage = owner && this.#packages.whyMissing(owner, parts);
    if (this.#locate(candidates, true)) {
      hints.unshift(
        "the entry's own files cannot be imported: their names are in scope already, and other modules cannot use them",
      );
    } else if (candidates.some((each) => holdsTests(within(each.root, each.path), this.options.host))) {
      hints.unshift(`the folder \`${path}\` holds only *_test.ul files, which an import leaves out`);
    } else if (ofPackage) {
      hints.unshift(ofPackage);
    } else if (prefix === "std" && rest.length > 0 && exists(rest)) {
      hints.unshift(fix`a standard module needs no prefix: write ${replace(span, rest.join("."))}`);
    } else if (/^(?:std\/)?(?:thread|threads|threading|sync|asyncio|tasks?|channels?)$/.test(path) && !near) {
      hints.unshift("`spawn`, `Task` and `Channel` are part of the language, and need no import");
    } else if (near) {
      hints.unshift(respeltImport(file.program, item, near));
    } else if (folder.length > 0 && exists(folder)) {
      hints.unshift("a name is taken from a module in braces, as in `import math.{sqrt};`");
    }
    this.diagnostics.error(span, `there is no module \`${parts.join(".")}\``, { hints });
  }
}
