/** The routes from machine instructions to the bytes of a file. */
import { resolve } from "node:path";
import { printAssembly, writeExecutable, writeObject } from "../driver/back-ends.js";
import type { Compilation } from "../driver/pipeline.js";
import { present } from "../source/invariant.js";
import { assemble, type CLinkOptions, linkStatic, linkWithC } from "./tools.js";

export interface LinkOptions extends CLinkOptions {
  /** Use nasm and ld rather than the built-in assembler. A debug build always does. */
  readonly nasm?: boolean;
  /** Keep the names of functions. */
  readonly symbols?: boolean;
}

export function assemblyOf({ machine }: Compilation, { debug }: LinkOptions = {}): string {
  return printAssembly(present(machine, "machine code"), debug ? { debug, folder: resolve(".") } : {});
}

export async function objectOf(compilation: Compilation, options: LinkOptions = {}): Promise<Uint8Array> {
  if (options.nasm || options.debug) return assemble(assemblyOf(compilation, options), options);
  return writeObject(present(compilation.machine, "machine code"));
}

export async function executableOf(compilation: Compilation, options: LinkOptions = {}): Promise<Uint8Array> {
  const isStatic = compilation.module?.entry !== undefined;
  if (isStatic && !options.nasm && !options.debug) {
    return writeExecutable(present(compilation.machine, "machine code"), { symbols: options.symbols });
  }
  const link = isStatic ? linkStatic : linkWithC;
  return link(await objectOf(compilation, options), { ...options, debug: options.debug || options.symbols });
}
