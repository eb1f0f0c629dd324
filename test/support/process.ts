/** Runs programs, and the built `ulpc` command, to their end. */
import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./files.js";

export const ULPC = join(ROOT, "dist/ulpc.cjs");

export interface Outcome {
  /** The exit status, or the name of the signal that ended the program. */
  status: number | string;
  stdout: string;
  stderr: string;
}

export function execute(program: string, args: string[] = [], options: SpawnSyncOptions = {}): Outcome {
  const result = spawnSync(program, args, { input: "", timeout: 60_000, maxBuffer: 1 << 28, ...options });
  // A program may end without reading its input.
  if (result.error && (result.error as NodeJS.ErrnoException).code !== "EPIPE") throw result.error;
  return {
    status: result.status ?? String(result.signal),
    stdout: String(result.stdout ?? ""),
    stderr: String(result.stderr ?? ""),
  };
}

export function ulpc(args: string[], options: SpawnSyncOptions = {}): Outcome {
  return execute(process.execPath, [ULPC, ...args], options);
}
