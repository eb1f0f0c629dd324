/** The library for a browser, or anywhere else without a file system. The standard library is inside it. */
import { type CompileOptions, type CompileResult, compileOn } from "./driver/compile.js";
import type { Input } from "./driver/options.js";
import { STD_FILES } from "./generated/std-files.js";
import type { Host } from "./source/host.js";
import { memoryHost } from "./source/memory-host.js";

/** No import can name this folder, so a program's own `std` is another. */
const STD_FOLDER = "/<std>";

/** A host with these texts, by their paths, and the standard library. */
export function hostWith(files: Readonly<Record<string, string>>): Host {
  const std = Object.entries(STD_FILES).map(([path, text]) => [`${STD_FOLDER}/${path}`, text]);
  return memoryHost({ ...files, ...Object.fromEntries(std) }, STD_FOLDER);
}

/** Compiles a text, or a file or folder of the host's. */
export function compile(input: string | Input, options: CompileOptions = {}): CompileResult {
  return compileOn(options.host ?? hostWith({}), input, options);
}

export * from "./exports.js";
