/** The editor's texts laid over the disk, at one moment, and the analysis of each file. A change makes a new one. */
import { type EntryPlan, planAround } from "../../driver/entry.js";
import type { Options } from "../../driver/options.js";
import { runPlan } from "../../driver/pipeline.js";
import { decodeSource } from "../../source/decode.js";
import { Diagnostics } from "../../source/diagnostic.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { Host } from "../../source/host.js";
import { nameOf, parentOf, within } from "../../source/paths.js";
import { remembered } from "../../source/remembered.js";
import { Analysis } from "./analysis.js";
import { Disk } from "./disk.js";
import { isUnsaved } from "./stand-ins.js";

/** All paths here are canonical. */
export class Workspace {
  readonly host: Host;
  readonly #analyses = new Map<string, Analysis>();

  constructor(
    private readonly options: Options,
    /** The folders that the editor calls its project. */
    readonly roots: readonly string[],
    /** Those of the open files. */
    readonly texts: ReadonlyMap<string, string>,
    private readonly disk = new Disk(options.host),
    private readonly plans = new Map<string, EntryPlan>(),
  ) {
    this.host = overlay(disk, texts);
  }

  /** Whether something that was read from disk is different now. */
  get isStale(): boolean {
    return this.disk.hasChanged();
  }

  get includeFolders(): readonly string[] {
    return this.options.includeFolders ?? [];
  }

  /** The workspace in which these files hold these texts. */
  rewritten(texts: ReadonlyMap<string, string>, plans?: Map<string, EntryPlan>): Workspace {
    return new Workspace(this.options, this.roots, new Map([...this.texts, ...texts]), this.disk, plans);
  }

  /** The same, but files stay in their modules: finding those reads all the neighbours, too much for each key. */
  retyped(texts: ReadonlyMap<string, string>): Workspace {
    return this.rewritten(texts, this.plans);
  }

  isStandard(path: string): boolean {
    return path.startsWith(within(this.host.canonicalPath(this.host.stdFolder), ""));
  }

  plan(path: string): EntryPlan {
    return remembered(this.plans, path, () => planAround({ path }, this.#optionsFor(path)));
  }

  /** A file's text alone, for a question that is put to a repaired copy of it. */
  source(path: string): SourceFile {
    return decodeSource(path, this.host.readFile(path) ?? new Uint8Array(), new Diagnostics());
  }

  analysis(path: string): Analysis {
    return remembered(this.#analyses, path, () => {
      const compilation = runPlan(this.plan(path), { ...this.#optionsFor(path), stopAfter: "types", inspect: true });
      return new Analysis(compilation, path, this.host);
    });
  }

  /** `file:line:column`, for a message. */
  describe({ file, start }: Span): string {
    const path = this.host.canonicalPath(file.path);
    const prefix = this.roots.map((root) => within(root, "")).find((root) => path.startsWith(root)) ?? "";
    const { line, column } = file.positionAt(start);
    return `${isUnsaved(path) ? "untitled" : path.slice(prefix.length)}:${line}:${column}`;
  }

  /** A document that has never been saved imports from the project's folders. */
  #optionsFor(path: string): Options {
    const includeFolders = [...(isUnsaved(path) ? this.roots : []), ...this.includeFolders];
    return { ...this.options, host: this.host, includeFolders };
  }
}

function overlay(disk: Disk, texts: ReadonlyMap<string, string>): Host {
  const openNames = new Map<string, string[]>();
  for (const path of texts.keys()) remembered(openNames, parentOf(path), () => []).push(nameOf(path));
  return {
    stdFolder: disk.stdFolder,
    canonicalPath: (path) => disk.canonicalPath(path),
    readSnapshot: () => disk.readSnapshot(),
    readFile(path) {
      const text = texts.get(disk.canonicalPath(path));
      return text === undefined ? disk.readFile(path) : new TextEncoder().encode(text);
    },
    listFolder(path) {
      const open = openNames.get(disk.canonicalPath(path));
      const saved = disk.listFolder(path);
      return open ? [...new Set([...(saved ?? []), ...open])] : saved;
    },
  };
}
