/** All that a build's result depends on: not only what it read, but also what it looked for and did not find. */
import { delimiter } from "node:path";
import { packagePath } from "../../package.js";
import type { Host } from "../../source/host.js";
import { within } from "../../source/paths.js";
import { DESCRIPTOR } from "../../toolchain/descriptors.js";
import { withSlashes } from "../../toolchain/host.js";
import { statusOf } from "../../toolchain/stat.js";

export interface Inputs {
  /** The files that were read. */
  readonly files: readonly string[];
  /** Other files that were looked for. */
  readonly sought: readonly string[];
  /** The folders whose sources were listed, which need not exist. */
  readonly folders: readonly string[];
}

export class InputRecorder {
  readonly #files = new Set<string>();
  readonly #sought = new Set<string>();
  readonly #folders = new Set<string>();

  watch(host: Host): Host {
    return {
      ...host,
      readFile: (path) => {
        this.#files.add(path);
        return host.readFile(path);
      },
      listFolder: (path, sought) => {
        if (sought === undefined) this.#folders.add(path);
        else this.#sought.add(within(path, sought));
        return host.listFolder(path, sought);
      },
    };
  }

  addFile(path: string): void {
    this.#files.add(path);
  }

  /** The linker tells only what it found, and a library in an earlier folder would hide that. */
  addLibraries(names: readonly string[], folders: readonly string[]): void {
    const files = names.flatMap((name) => (name.startsWith(":") ? [name.slice(1)] : [`lib${name}.so`, `lib${name}.a`]));
    for (const folder of [...folders, ...(process.env.LIBRARY_PATH?.split(delimiter) ?? [])]) {
      for (const file of files) this.#sought.add(within(folder || ".", file));
    }
  }

  /** With the compiler itself. A pipe or a device is left out: it cannot be read again, and its time means nothing. */
  finish(): Inputs {
    const read = new Set([...this.#files, launcherPath(), withSlashes(packagePath("dist/command.js"))]);
    const files = new Set([...read].filter((path) => !DESCRIPTOR.test(path) && statusOf(path)?.isFile()));
    const isOtherFile = (path: string): boolean => !files.has(path) && (statusOf(path)?.isFile() ?? true);
    return {
      files: [...files],
      sought: [...new Set([...read, ...this.#sought])].filter((path) => !DESCRIPTOR.test(path) && isOtherFile(path)),
      folders: [...this.#folders].filter((path) => !read.has(path)),
    };
  }
}

/** As it was called, so that a link to it which comes to lead elsewhere counts as a change. */
export function launcherPath(): string {
  return withSlashes(process.argv[1]);
}
