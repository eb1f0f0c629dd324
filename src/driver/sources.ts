/** Reads, decodes and parses the files of one compilation, and remembers which they were. */

import type { ParseTree } from "../lr/tree.js";
import { decodeSource } from "../source/decode.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { UnreadableError } from "../source/host.js";
import type { Program } from "../syntax/ast.js";
import { Snapshot } from "../syntax/snapshot.js";
import type { Input, Options } from "./options.js";
import { frontEndFor, type Stages } from "./stages.js";

export interface Source {
  readonly file: SourceFile;
  readonly program: Program;
  /** Kept for the entry's files, if `inspect` is set. */
  readonly tree: ParseTree | undefined;
}

export class Sources {
  /** In the order in which they were read. */
  readonly all: Source[] = [];
  readonly #snapshot: Snapshot | undefined;

  constructor(
    private readonly options: Options,
    private readonly stages: Stages,
    private readonly diagnostics: Diagnostics,
  ) {
    // A caller's own front end for ulp reads `std/` too.
    const bytes = options.stages?.frontEnds?.[".ul"] ? undefined : options.host.readSnapshot?.();
    this.#snapshot = bytes && new Snapshot(bytes);
  }

  readEntry({ path, text }: Input): Source {
    const bytes =
      typeof text === "string" ? new TextEncoder().encode(text) : (text ?? this.options.host.readFile(path));
    if (bytes === undefined) throw new UnreadableError(`cannot read ${path}: no such file or folder`);
    return this.#parse(path, bytes, this.options.inspect ?? false, false);
  }

  readImport(path: string, isStd: boolean): Program | undefined {
    const bytes = this.options.host.readFile(path);
    return bytes && this.#parse(path, bytes, false, isStd).program;
  }

  #parse(path: string, bytes: Uint8Array, keepTree: boolean, isStd: boolean): Source {
    const frontEnd = frontEndFor(path, this.stages);
    const file = decodeSource(path, bytes, this.diagnostics);
    let tree: ParseTree | undefined;
    let program = isStd ? this.#snapshot?.programOf(file) : undefined;
    if (program === undefined) {
      tree = frontEnd.parse(file, this.diagnostics, isStd ? "lr" : this.options.parser);
      program = frontEnd.lowerTree(tree, this.diagnostics, this.options.stopAfter === "parse");
    }
    const source = { file, program, tree: keepTree ? tree : undefined };
    this.all.push(source);
    return source;
  }
}
