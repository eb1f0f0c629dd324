/** Compiles in this process, with the verifier on, and runs the result. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Input, Options } from "../../src/driver/options.js";
import { type Compilation, runPipeline } from "../../src/driver/pipeline.js";
import { renderDiagnostics } from "../../src/source/render.js";
import { fileHost } from "../../src/toolchain/host.js";
import { executableOf, type LinkOptions } from "../../src/toolchain/link.js";
import { scratch } from "./files.js";
import { HOST_PLATFORM } from "./host.js";
import type { Outcome } from "./process.js";
import { executeOn, testTarget } from "./targets.js";

export interface RunOptions extends Partial<Options>, LinkOptions {
  input?: string | Uint8Array;
  args?: string[];
  /** The default is a new, empty folder. */
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

export function compileInput(input: Input, options: Partial<Options> = {}): Compilation {
  return runPipeline(input, { host: fileHost, verify: true, today: "2026-12-01", ...options });
}

export function rendered({ diagnostics }: Compilation): string {
  return diagnostics.length === 0 ? "" : renderDiagnostics(diagnostics, { colour: false });
}

/** What the compiler says of a text, as the file main.ul. */
export function diagnosticsOf(text: string, options: Partial<Options> = {}): string {
  return rendered(compileInput({ path: "main.ul", text }, { stopAfter: "types", ...options }));
}

/** The bytes of the program. Throws the diagnostics if it does not compile. */
export function buildInput(input: Input, options: RunOptions = {}): Promise<Uint8Array> {
  const compilation = compileInput(input, {
    platform: HOST_PLATFORM,
    linkWithC: options.libraries !== undefined,
    ...options,
  });
  if (compilation.hasErrors) throw new Error(rendered(compilation));
  return executableOf(compilation, options);
}

/** A module of WebAssembly, which starts with a zero, need not name its platform. */
export function runExecutable(bytes: Uint8Array, { input = "", args, cwd, env, platform }: RunOptions = {}): Outcome {
  const program = join(scratch(), "program");
  writeFileSync(program, bytes, { mode: 0o755 });
  return executeOn(testTarget(platform ?? (bytes[0] === 0 ? "wasm" : undefined)), program, args, {
    input,
    cwd: cwd ?? scratch(),
    env,
  });
}

export async function runFile(path: string, options: RunOptions = {}): Promise<Outcome> {
  return runExecutable(await buildInput({ path }, options), options);
}

export async function runSource(text: string, options: RunOptions = {}): Promise<Outcome> {
  return runExecutable(await buildInput({ path: "main.ul", text }, options), options);
}
