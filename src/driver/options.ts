/** What a caller can ask of the pipeline. */
import type { Func, Module } from "../ir/ir.js";
import type { Host } from "../source/host.js";
import type { TargetName, X64Level } from "../target.js";
import type { CheckOptions } from "../types/model/tree.js";
import type { Parser, Stages } from "./stages.js";

/** A file or a folder. With `text`, a file that holds it, whether or not the host has one at that path. */
export interface Input {
  readonly path: string;
  readonly text?: string | Uint8Array;
}

/** In the order in which they run. */
export type StageName = "parse" | "modules" | "scopes" | "types" | "lower" | "optimise" | "generate";

export interface Options {
  readonly host: Host;
  /** `library` makes an object for C to call. The default is `test` for a `*_test.ul`, else `executable`. */
  readonly target?: "executable" | "library" | "test";
  /** The machine to compile for. The default is `x64-linux`. */
  readonly platform?: TargetName;
  /** For `x64-linux`, the least processor that the code may need. The default is `x86-64`, which all are. */
  readonly cpu?: X64Level;
  readonly includeFolders?: readonly string[];
  readonly defines?: readonly string[];
  /** The default is 1, or 0 in a debug build. */
  readonly level?: 0 | 1;
  readonly debug?: boolean;
  /** Keeps the names of functions, and unwind tables, in an executable. */
  readonly symbols?: boolean;
  readonly release?: boolean;
  readonly gcStress?: boolean;
  readonly linkWithC?: boolean;
  readonly warningsAreErrors?: boolean;
  /** Checks the IR after each pass. */
  readonly verify?: boolean;
  readonly parser?: Parser;
  /** As YYYY-MM-DD, for `@deprecated`. Without it, no date has come yet. */
  readonly today?: string;
  readonly stopAfter?: StageName;
  /** Keeps what only tools need: the entry's parse trees, and the type and definition at each span. */
  readonly inspect?: boolean;
  readonly stages?: Partial<Stages>;
  /**
   * Sees the module after lowering, as the pass `lower`, and after each pass, with the function if the pass took only
   * one. Later passes change it in place.
   */
  readonly onPass?: (name: string, module: Module, func?: Func) => void;
  /** Milliseconds since any moment. With it, the stages are timed. */
  readonly clock?: () => number;
}

/** What only `ulpc test` and `ulpc view` ask for. Such a program is of no use without them. */
export interface RunnerOptions extends Options {
  readonly measure?: CheckOptions["measure"];
  readonly keepsUncalled?: boolean;
}
