/** Runs programs, and the built `ulpc` command, to their end. */
import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT, SCRATCH_PREFIX } from "./files.js";
import { IS_X64_LINUX, requireX64Linux } from "./host.js";

export const ULPC = join(ROOT, "dist/ulpc.cjs");

export interface Outcome {
  /** The exit status, or the name of the signal that ended the program. */
  status: number | string;
  stdout: string;
  stderr: string;
}

const [E_MACHINE, EM_X86_64] = [18, 62];

/** One that a test has built, as opposed to a tool of the machine. */
function isX64Program(path: string): boolean {
  if (!path.startsWith(SCRATCH_PREFIX) || !existsSync(path)) return false;
  const bytes = readFileSync(path);
  return bytes.toString("latin1", 0, 4) === "\x7fELF" && bytes[E_MACHINE] === EM_X86_64;
}

/** On another host, each plain build says that it is for Linux. test/cli/targets.test.ts is about that. */
export function withoutHostNote(stderr: string): string {
  return IS_X64_LINUX ? stderr : stderr.replace(/^ulpc: note: built for x86-64 Linux, .*\n/gm, "");
}

export function execute(program: string, args: string[] = [], options: SpawnSyncOptions = {}): Outcome {
  if (isX64Program(resolve(String(options.cwd ?? ""), program))) requireX64Linux();
  const result = spawnSync(program, args, { input: "", timeout: 60_000, maxBuffer: 1 << 28, ...options });
  // A program may end without reading its input.
  if (result.error && (result.error as NodeJS.ErrnoException).code !== "EPIPE") throw result.error;
  return {
    status: result.status ?? String(result.signal),
    stdout: String(result.stdout ?? ""),
    stderr: withoutHostNote(String(result.stderr ?? "")),
  };
}

export function ulpc(args: string[], options: SpawnSyncOptions = {}): Outcome {
  return execute(process.execPath, [ULPC, ...args], options);
}
