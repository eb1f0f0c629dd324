/** The files that an editor has open, laid over those on disk, and the analysis of each. */
import { readdirSync } from "node:fs";
import { type EntryPlan, planAround } from "../../driver/entry.js";
import type { Options } from "../../driver/options.js";
import { nameOf, parentOf, within } from "../../driver/paths.js";
import { runPlan } from "../../driver/pipeline.js";
import type { Host } from "../../source/host.js";
import { Analysis } from "./analysis.js";

/** Bounds the search for references when the editor was started in some vast folder. */
const MAX_FOLDERS_SEARCHED = 5000;

/** All paths here are canonical. */
export class Workspace {
  /** The folders that the editor calls its project. */
  roots: readonly string[] = [];
  readonly #texts = new Map<string, string>();
  /** Finding a file's module reads all its neighbours, so that is not done again at each key. */
  readonly #plans = new Map<string, EntryPlan>();
  readonly #analyses = new Map<string, Analysis>();

  constructor(private readonly options: Options) {}

  /** Without a text, the file is again what the disk holds. */
  setText(path: string, text: string | undefined): void {
    if (text === undefined || !this.#texts.has(path)) this.#plans.clear();
    if (text === undefined) this.#texts.delete(path);
    else this.#texts.set(path, text);
    this.#analyses.clear();
  }

  /** The disk may have changed. */
  refresh(): void {
    this.#plans.clear();
    this.#analyses.clear();
  }

  isStandard(path: string): boolean {
    const { host } = this.options;
    return path.startsWith(within(host.canonicalPath(host.stdFolder), ""));
  }

  analysis(path: string): Analysis {
    const analysis = this.#analyses.get(path) ?? this.analyseWith(path, new Map());
    this.#analyses.set(path, analysis);
    return analysis;
  }

  /** What the analysis would be if these files held these texts. */
  analyseWith(path: string, texts: ReadonlyMap<string, string>): Analysis {
    const host = this.#hostWith(new Map([...this.#texts, ...texts]));
    const compilation = runPlan(this.#plan(path), { ...this.options, host, stopAfter: "types", inspect: true });
    return new Analysis(compilation, path, host);
  }

  /** The sources that hold this word, among those that are open and those of the project that `path` is in. */
  filesMentioning(word: string, path: string): string[] {
    const host = this.#hostWith(this.#texts);
    const isInRoots = this.roots.some((root) => path.startsWith(within(root, "")));
    const folders = [
      ...this.roots,
      ...(isInRoots ? [] : [this.#plan(path).folder]),
      ...(this.options.includeFolders ?? []),
    ];
    const paths = new Set([...this.#texts.keys(), ...sourcesBelow(folders).map(host.canonicalPath)]);
    const pattern = new RegExp(`\\b${word}\\b`);
    return [...paths].filter((each) => pattern.test(new TextDecoder().decode(host.readFile(each))));
  }

  #plan(path: string): EntryPlan {
    const known = this.#plans.get(path);
    const host = this.#hostWith(this.#texts);
    if (known?.inputs.every((input) => host.readFile(input.path))) return known;
    const plan = planAround({ path }, { ...this.options, host });
    this.#plans.set(path, plan);
    return plan;
  }

  #hostWith(texts: ReadonlyMap<string, string>): Host {
    const { host } = this.options;
    return {
      stdFolder: host.stdFolder,
      canonicalPath: (path) => host.canonicalPath(path),
      readFile(path) {
        const text = texts.get(host.canonicalPath(path));
        return text === undefined ? host.readFile(path) : new TextEncoder().encode(text);
      },
      listFolder(path) {
        const folder = host.canonicalPath(path);
        const open = [...texts.keys()].filter((each) => parentOf(each) === folder).map(nameOf);
        const saved = host.listFolder(path);
        return open.length === 0 ? saved : [...new Set([...(saved ?? []), ...open])];
      },
    };
  }
}

function sourcesBelow(roots: readonly string[]): string[] {
  const sources: string[] = [];
  const folders = [...roots];
  for (let next = 0; next < Math.min(folders.length, MAX_FOLDERS_SEARCHED); next++) {
    try {
      for (const entry of readdirSync(folders[next], { withFileTypes: true })) {
        if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
        if (entry.isDirectory()) folders.push(within(folders[next], entry.name));
        else if (entry.name.endsWith(".ul")) sources.push(within(folders[next], entry.name));
      }
    } catch {
      // A folder that cannot be read holds nothing that could be edited.
    }
  }
  return sources;
}
