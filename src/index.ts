/** The library: `compile`, and each stage by itself. */

import { writeExecutable, writeObject } from "./driver/back-ends.js";
import type { Input, Options } from "./driver/options.js";
import { type Compilation, runPipeline } from "./driver/pipeline.js";
import { isTargetName, unknownTargetMessage } from "./driver/target-names.js";
import { fileHost, withSlashes } from "./toolchain/host.js";

export interface CompileOptions extends Partial<Options> {}

export interface Output {
  /** An object is what a library, or a program that calls C, gives: the C compiler links it. */
  readonly kind: "executable" | "object";
  /** An ELF file. */
  readonly bytes: Uint8Array;
}

export interface CompileResult extends Compilation {
  /** Absent after an error or `stopAfter`. */
  readonly output: Output | undefined;
}

/** Compiles a file, a folder or a text. It writes nothing and runs no tool. */
export function compile(input: string | Input, options: CompileOptions = {}): CompileResult {
  const { platform } = options;
  if (platform !== undefined && !isTargetName(platform)) {
    throw new RangeError(unknownTargetMessage("platform", String(platform)));
  }
  if (isTargetName(options.target)) throw new RangeError(`\`${options.target}\` is a \`platform\`, not a \`target\``);
  const host = options.host ?? fileHost;
  const named = typeof input === "string" ? { path: input } : input;
  // Another host's paths are not this machine's.
  const spell = host === fileHost ? withSlashes : String;
  const includeFolders = options.includeFolders?.map(spell);
  const compilation = runPipeline({ ...named, path: spell(named.path) }, { ...options, host, includeFolders });
  const { machine, module } = compilation;
  if (machine === undefined) return { ...compilation, output: undefined };
  const folder = options.debug ? host.canonicalPath(".") : undefined;
  const output: Output = module?.entry
    ? { kind: "executable", bytes: writeExecutable(machine, { symbols: options.symbols, folder }) }
    : { kind: "object", bytes: writeObject(machine, { folder }) };
  return { ...compilation, output };
}

export {
  generate,
  printAssembly,
  printAssembly as printNasm,
  writeExecutable,
  writeObject,
} from "./driver/back-ends.js";
export type { Input, StageName } from "./driver/options.js";
export type { FrontEnd, Stages } from "./driver/stages.js";
export { type Module, parseModule, printModule, verifyModule } from "./ir/index.js";
export { lower } from "./lower/index.js";
export type { MachineProgram } from "./machine/instruction.js";
export { optimise } from "./opt/index.js";
export { checkScopes, type Scopes } from "./scopes/index.js";
export { loadModules, type ModuleGraph } from "./scopes/modules.js";
export { type Diagnostic, Diagnostics } from "./source/diagnostic.js";
export { SourceFile, type Span } from "./source/file.js";
export { type Host, UnreadableError } from "./source/host.js";
export { renderDiagnostics } from "./source/render.js";
export type { Program } from "./syntax/ast.js";
export { buildAst as lowerTree } from "./syntax/build-ast.js";
export { type ParseTree, parse } from "./syntax/parse.js";
export type { TargetName as Platform } from "./target.js";
export { fileHost } from "./toolchain/host.js";
export { checkTypes } from "./types/index.js";
export type { TypedProgram } from "./types/model/tree.js";
