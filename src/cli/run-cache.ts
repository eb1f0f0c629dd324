/**
 * The programs that `ulpc run` has built. An entry is found by the compiler, the input and the options, and is used only
 * if the transcript of its build still holds. It has nothing that a tool of the system made, as we cannot see all that
 * such a tool reads: a program that calls C is kept as an object, and linked each time.
 */
import { resolve } from "node:path";
import { deserialize, serialize } from "node:v8";
import { CacheFolder } from "../toolchain/cache-folder.js";
import { attempt } from "../toolchain/error.js";
import type { Assembled } from "../toolchain/link.js";
import { stillHolds, type Transcript } from "../toolchain/transcript.js";
import { type CompileFlags, driverOptions } from "./flags.js";
import type { Report } from "./io.js";

/** A digest of the compiler, which the package's build fills in. */
declare const BUILD_STAMP: string;

export interface Built {
  readonly program: Assembled;
  readonly report: Report;
  readonly transcript: Transcript;
}

/** The place in the cache for one way to build one file. */
export class CacheSlot {
  private constructor(
    private readonly folder: CacheFolder,
    private readonly key: string,
  ) {}

  static for(file: string, flags: CompileFlags): CacheSlot | undefined {
    // Standard input can be read only once, and `--verbose` asks to watch a build.
    const folder = file === "-" || flags.verbose ? undefined : CacheFolder.locate();
    const key = folder && attempt(() => keyOf(file, flags));
    return folder && key ? new CacheSlot(folder, key) : undefined;
  }

  read(): Built | undefined {
    const bytes = this.folder.read(this.key);
    const entry: (Built & { readonly key: string }) | undefined = bytes && attempt(() => deserialize(bytes));
    return entry?.key === this.key && stillHolds(entry.transcript) ? entry : undefined;
  }

  write(built: Built): void {
    this.folder.write(this.key, serialize({ ...built, key: this.key }));
  }
}

/** The driver's options add what the flags leave to the machine, such as the date. `-g` records the current folder. */
function keyOf(file: string, flags: CompileFlags): string {
  const compiler = [BUILD_STAMP, process.version, process.platform, process.arch];
  return JSON.stringify([compiler, file, resolve(file), flags.g && resolve("."), flags, driverOptions(flags)]);
}
