/** Follows imports from the entry files to all the modules of a program. */
import type { Diagnostics, Hint } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { fix, quote, replace } from "../source/fix.js";
import type { Host } from "../source/host.js";
import { present } from "../source/invariant.js";
import { closest } from "../source/suggest.js";
import type { Import, Program } from "../syntax/ast.js";
import { respeltImport } from "./imports.js";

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
  readonly files: ModuleFile[];
}

export interface ModuleGraph {
  readonly runtime: Module;
  readonly entry: Module;
  /** In the order in which they start: each after those it imports, and the entry last. */
  readonly modules: readonly Module[];
  /** The standard modules that a program may import. */
  standardNames(): string[];
}

/** Standard modules that serve the compiler and its front ends. */
const INTERNAL_MODULES = ["runtime", "internal", "minipython"];
const MAX_IMPORT_DEPTH = 500;

export function loadModules(entry: Entry, options: LoadOptions, diagnostics: Diagnostics): ModuleGraph {
  return new Loader(entry, options, diagnostics).run();
}

export function isModuleSource(name: string): boolean {
  return name.endsWith(".ul") && !name.endsWith("_test.ul") && !name.startsWith(".");
}

function join(folder: string, path: string): string {
  return folder === "." || folder === "" ? path : `${folder.replace(/\/$/, "")}/${path}`;
}

interface Location {
  readonly root: string;
  readonly paths: readonly string[];
}

class Loader {
  readonly #finished: Module[] = [];
  readonly #open: Module[] = [];
  /** By the canonical path of the file or folder. */
  readonly #known = new Map<string, Module>();
  readonly #entryPaths: Set<string>;
  readonly #stdPrefix: string;

  constructor(
    private readonly entry: Entry,
    private readonly options: LoadOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.#entryPaths = new Set(entry.files.map(({ file }) => options.host.canonicalPath(file.path)));
    this.#stdPrefix = `${options.host.canonicalPath(options.host.stdFolder)}/`;
  }

  run(): ModuleGraph {
    const root = this.options.host.stdFolder;
    const runtime = this.#read("runtime", { root, paths: this.#folderSources(root, "runtime") });
    present(runtime.files[0], `runtime in ${root}`);
    this.#follow(runtime);
    const entry: Module = { name: this.entry.name, files: [] };
    for (const program of this.entry.files) {
      const { path } = program.file;
      const shortPath = path.slice(path.lastIndexOf("/") + 1);
      entry.files.push({ program, module: entry, shortPath, isStd: this.#isStd(path), imports: new Map() });
    }
    this.#follow(entry);
    return { runtime, entry, modules: this.#finished, standardNames: () => this.#namesIn(root, "") };
  }

  #isStd(path: string): boolean {
    const canonical = this.options.host.canonicalPath(path);
    return canonical.startsWith(this.#stdPrefix) && !canonical.endsWith("_test.ul");
  }

  #read(name: string, { root, paths }: Location): Module {
    const module: Module = { name, files: [] };
    for (const path of paths) {
      const isStd = root === this.options.host.stdFolder || this.#isStd(join(root, path));
      const program = this.options.load(join(root, path), isStd);
      const shortPath = isStd ? `std/${path}` : path;
      if (program) module.files.push({ program, module, shortPath, isStd, imports: new Map() });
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
    const span: Span = { file: item.file, start: item.path[0].start, end: item.path[parts.length - 1].end };
    const roots = this.#rootsFor(file, parts);
    const location = this.#locate(roots, parts.join("/"), false);
    if (!location) {
      this.#reportMissing(span, item, file);
      return undefined;
    }
    const isFile = location.paths[0] === `${parts.join("/")}.ul`;
    const key = this.options.host.canonicalPath(join(location.root, isFile ? location.paths[0] : parts.join("/")));
    const known = this.#known.get(key);
    if (known && this.#open.includes(known)) return void this.#reportCycle(span, known);
    if (known) return known;
    if (this.#open.length > MAX_IMPORT_DEPTH) {
      return void this.diagnostics.error(span, `imports nest more than ${MAX_IMPORT_DEPTH} deep`);
    }
    const module = this.#read(name, location);
    this.#known.set(key, module);
    this.#follow(module);
    return module;
  }

  #rootsFor(file: ModuleFile, parts: readonly string[]): string[] {
    const std = this.options.host.stdFolder;
    if (file.isStd || file.program.isGenerated) return [std];
    const own = [this.entry.folder, ...this.options.includeFolders];
    return parts.length > 1 || INTERNAL_MODULES.includes(parts[0]) ? own : [...own, std];
  }

  #locate(roots: readonly string[], path: string, mayBeEntry: boolean): Location | undefined {
    const { host } = this.options;
    const slash = path.lastIndexOf("/") + 1;
    for (const root of roots) {
      const hasFile = host.listFolder(join(root, path.slice(0, slash)) || ".")?.includes(`${path.slice(slash)}.ul`);
      for (const paths of [hasFile ? [`${path}.ul`] : [], this.#folderSources(root, path)]) {
        const isEntry = paths.some((each) => this.#entryPaths.has(host.canonicalPath(join(root, each))));
        if (paths.length > 0 && isEntry === mayBeEntry) return { root, paths };
      }
    }
    return undefined;
  }

  #folderSources(root: string, path: string): string[] {
    const names = this.options.host.listFolder(join(root, path)) ?? [];
    return names
      .filter(isModuleSource)
      .sort()
      .map((name) => `${path}/${name}`);
  }

  #namesIn(root: string, folder: string): string[] {
    const files = this.options.host.listFolder(join(root, folder) || ".") ?? [];
    const isFolderModule = (name: string): boolean =>
      !name.includes(".") && this.#folderSources(join(root, folder), name).length > 0;
    const names = files
      .filter((name) => isModuleSource(name) || isFolderModule(name))
      .map((name) => name.replace(/\.ul$/, ""));
    return root === this.options.host.stdFolder ? names.filter((name) => !INTERNAL_MODULES.includes(name)) : names;
  }

  #reportCycle(span: Span, target: Module): void {
    const cycle = [...this.#open.slice(this.#open.indexOf(target)), target].map((module) => module.name);
    const hint = "move what they share into a module of its own";
    this.diagnostics.error(span, `these imports form a cycle: ${cycle.join(" -> ")}`, { hints: [hint] });
  }

  #reportMissing(span: Span, item: Import, file: ModuleFile): void {
    const parts = item.path.map((part) => part.text);
    const [prefix, ...rest] = parts;
    const roots = this.#rootsFor(file, parts);
    const folder = parts.slice(0, -1);
    const near = closest(
      parts[parts.length - 1],
      roots.flatMap((root) => this.#namesIn(root, folder.join("/"))),
    );
    const path = parts.join("/");
    const hints: Hint[] = [
      `looked for ${quote(path, ".ul")} and the folder \`${path}\` beside the entry, in each -I folder and in the standard library`,
    ];
    if (this.#locate(roots, path, true)) {
      hints.unshift(
        "the entry's own files cannot be imported: their names are in scope already, and other modules cannot use them",
      );
    } else if (prefix === "std" && this.#locate(this.#rootsFor(file, rest), rest.join("/"), false)) {
      hints.unshift(fix`a standard module needs no prefix: write ${replace(span, rest.join("."))}`);
    } else if (near) {
      hints.unshift(respeltImport(file.program, item, near));
    }
    this.diagnostics.error(span, `there is no module \`${parts.join(".")}\``, { hints });
  }
}
