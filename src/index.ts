/** The library for Node. It reads the machine's own files unless it is given another host. */
import { type CompileOptions, type CompileResult, compileOn } from "./driver/compile.js";
import type { Input } from "./driver/options.js";
import { fileHost } from "./toolchain/host.js";

/** Compiles a file, a folder or a text. It writes nothing and runs no tool. */
export function compile(input: string | Input, options: CompileOptions = {}): CompileResult {
  return compileOn(options.host ?? fileHost, input, options);
}

export * from "./exports.js";
export { fileHost } from "./toolchain/host.js";
