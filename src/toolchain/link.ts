/** The routes from generated code to the bytes of a file. */
import { resolve } from "node:path";
import { printAssembly, writeExecutable, writeObject } from "../driver/back-ends.js";
import type { Compilation } from "../driver/pipeline.js";
import { writeWasm } from "../driver/wasm.js";
import type { DwarfOptions } from "../machine/dwarf/index.js";
import { present } from "../source/invariant.js";
import { isNative, type NativeName } from "../target.js";
import { printText } from "../wasm/text.js";
import { assemble, type CLinkOptions, linkStatic, linkWithC } from "./tools.js";

export interface LinkOptions extends Omit<CLinkOptions, "platform"> {
  /** Use the system's assembler and ld rather than the built-in ones. */
  readonly externalAssembler?: boolean;
  /** Keep the names of functions, and unwind tables. */
  readonly symbols?: boolean;
}

/** What an object asks of the system's tools. */
interface Needs {
  readonly platform: NativeName | undefined;
  /** Those of its packages, and those that `std/` has called into. */
  readonly libraries: readonly string[];
  readonly cFiles: readonly string[];
  readonly isStatic: boolean;
}

/** A program before any linker of the system has seen it: an object with its needs, or else a finished executable. */
export interface Assembled {
  readonly bytes: Uint8Array;
  readonly needs?: Needs;
}

/** A library always has unwind tables. A program pays for them only if it is meant to be looked into. */
function dwarfOptions({ typed }: Compilation, { debug, symbols }: LinkOptions): DwarfOptions {
  return { unwind: symbols === true || typed?.options.target === "library", folder: debug ? resolve(".") : undefined };
}

function needsOf({ machine, module, graph }: Compilation): Needs {
  const packages = graph?.packages ?? [];
  const { name } = present(machine, "machine code").target;
  return {
    platform: isNative(name) ? name : undefined,
    libraries: [
      ...packages.flatMap(({ libraries }) => libraries),
      // By its exact name, a library needs no package of headers, and has the version that `std/` was written for.
      ...(module?.libraries ?? []).map((file) => `:${file}`),
    ],
    cFiles: packages.flatMap(({ cSources }) => cSources),
    isStatic: module?.entry !== undefined,
  };
}

function toolOptions({ platform, libraries, cFiles }: Needs, options: LinkOptions): CLinkOptions {
  return {
    ...options,
    libraries: [...(options.libraries ?? []), ...libraries],
    cFiles: [...(options.cFiles ?? []), ...cFiles],
    platform,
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
  if (options.externalAssembler)
    return assemble(assemblyOf(compilation, options), toolOptions(needsOf(compilation), options));
  return writeObject(present(compilation.machine, "machine code"), dwarfOptions(compilation, options));
}

export async function assembledOf(compilation: Compilation, options: LinkOptions): Promise<Assembled> {
  if (compilation.wasm) return { bytes: writeWasm(compilation.wasm, options) };
  const needs = needsOf(compilation);
  if (!needs.isStatic || options.externalAssembler) return { bytes: await objectOf(compilation, options), needs };
  const machine = present(compilation.machine, "machine code");
  return { bytes: writeExecutable(machine, { symbols: options.symbols, ...dwarfOptions(compilation, options) }) };
}

export async function linked({ bytes, needs }: Assembled, options: LinkOptions): Promise<Uint8Array> {
  if (needs === undefined) return bytes;
  return (needs.isStatic ? linkStatic : linkWithC)(bytes, toolOptions(needs, options));
}

export async function executableOf(compilation: Compilation, options: LinkOptions = {}): Promise<Uint8Array> {
  return linked(await assembledOf(compilation, options), options);
}
