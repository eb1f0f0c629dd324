/** The library's `compile`: the pipeline, and the file that its result makes. */
import { declarationsText, libraryText } from "../javascript/index.js";
import type { Host } from "../source/host.js";
import { targetOf } from "../target.js";
import { writeExecutable, writeObject } from "./back-ends.js";
import type { Input, Options } from "./options.js";
import { type Compilation, runPipeline } from "./pipeline.js";
import { isLevel, isTargetName, unknownTargetMessage } from "./target-names.js";
import { writeWasm } from "./wasm.js";

export interface CompileOptions extends Partial<Options> {}

export interface Output {
  /** An object is what a library, or a program that calls C, gives: the C compiler links it. */
  readonly kind: "executable" | "object";
  /** An ELF file, or for the platform `wasm` a WebAssembly module. */
  readonly bytes: Uint8Array;
  /** For a `wasm` library: an ES module that holds those bytes, and its TypeScript declarations. */
  readonly javaScript?: { readonly module: string; readonly declarations: string };
}

export interface CompileResult extends Compilation {
  /** Absent after an error or `stopAfter`. */
  readonly output: Output | undefined;
}

export function compileOn(host: Host, input: string | Input, options: CompileOptions): CompileResult {
  const { platform, cpu } = options;
  if (platform !== undefined && !isTargetName(platform)) {
    throw new RangeError(unknownTargetMessage("platform", String(platform)));
  }
  if (isTargetName(options.target)) throw new RangeError(`\`${options.target}\` is a \`platform\`, not a \`target\``);
  if (cpu !== undefined && !(isLevel(cpu) && targetOf(platform, cpu).cpu === cpu)) {
    throw new RangeError(`\`${String(cpu)}\` is no \`cpu\` of ${targetOf(platform).name}`);
  }
  const compilation = runPipeline(typeof input === "string" ? { path: input } : input, { ...options, host });
  return { ...compilation, output: outputOf(compilation, host, options) };
}

function outputOf(
  { machine, wasm, module, typed }: Compilation,
  host: Host,
  options: CompileOptions,
): Output | undefined {
  if (wasm !== undefined && typed !== undefined) {
    const bytes = writeWasm(wasm, options);
    if (module?.entry) return { kind: "executable", bytes };
    return {
      kind: "object",
      bytes,
      javaScript: { module: libraryText(bytes, typed), declarations: declarationsText(typed) },
    };
  }
  if (machine === undefined) return undefined;
  const folder = options.debug ? host.canonicalPath(".") : undefined;
  return module?.entry
    ? { kind: "executable", bytes: writeExecutable(machine, { symbols: options.symbols, folder }) }
    : { kind: "object", bytes: writeObject(machine, { folder }) };
}
