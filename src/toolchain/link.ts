/** The routes from generated code to the bytes of a file. */
import { resolve } from "node:path";
import { printAssembly, writeExecutable, writeObject } from "../driver/back-ends.js";
import type { Compilation } from "../driver/pipeline.js";
import { writeWasm } from "../driver/wasm.js";
import type { DwarfOptions } from "../machine/dwarf/index.js";
import { present } from "../source/invariant.js";
import { isNative } from "../target.js";
import { printText } from "../wasm/text.js";
import { assemble, type CLinkOptions, linkStatic, linkWithC } from "./tools.js";

export interface LinkOptions extends Omit<CLinkOptions, "platform"> {
  /** Use the system's assembler and ld rather than the built-in ones. */
  readonly externalAssembler?: boolean;
  /** Keep the names of functions, and unwind tables. */
  readonly symbols?: boolean;
}

/** A library always has unwind tables. A program pays for them only if it is meant to be looked into. */
function dwarfOptions({ typed }: Compilation, { debug, symbols }: LinkOptions): DwarfOptions {
  return { unwind: symbols === true || typed?.options.target === "library", folder: debug ? resolve(".") : undefined };
}

function toolOptions({ machine, module }: Compilation, options: LinkOptions): CLinkOptions {
  const { name } = present(machine, "machine code").target;
  return {
    ...options,
    // By its exact name, a library needs no package of headers, and has the version that `std/` was written for.
    libraries: [...(options.libraries ?? []), ...(module?.libraries ?? []).map((file) => `:${file}`)],
    platform: isNative(name) ? name : undefined,
    debug: options.debug || options.symbols,
  };
}

export function assemblyOf(compilation: Compilation, options: LinkOptions = {}): string {
  if (compilation.wasm) return printText(compilation.wasm);
  const machine = present(compilation.machine, "machine code");
  return printAssembly(machine, { debug: options.debug, ...dwarfOptions(compilation, options) });
}

export async function objectOf(compilation: Compilation, options: LinkOptions = {}): Promise<Uint8Array> {
  if (compilation.wasm) return writeWasm(compilation.wasm, options);
  if (options.externalAssembler) return assemble(assemblyOf(compilation, options), toolOptions(compilation, options));
  return writeObject(present(compilation.machine, "machine code"), dwarfOptions(compilation, options));
}

export async function executableOf(compilation: Compilation, options: LinkOptions = {}): Promise<Uint8Array> {
  if (compilation.wasm) return writeWasm(compilation.wasm, options);
  const isStatic = compilation.module?.entry !== undefined;
  if (isStatic && !options.externalAssembler) {
    const machine = present(compilation.machine, "machine code");
    return writeExecutable(machine, { symbols: options.symbols, ...dwarfOptions(compilation, options) });
  }
  const link = isStatic ? linkStatic : linkWithC;
  return link(await objectOf(compilation, options), toolOptions(compilation, options));
}
