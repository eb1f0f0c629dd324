/** Runs a program that was just built, from a temporary file. */
import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { withTemporaryFolder } from "./clean-up.js";
import { causeOf, codeOf, ToolchainError } from "./error.js";
import { writeOutput } from "./output.js";
import type { Emulation, Runnable } from "./runner.js";

export interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
}

/**
 * The file is removed as soon as the program has started, so nothing is left however either process ends. An emulator
 * or Node opens it at a moment that we cannot see, so then it stays until the program has ended.
 */
export async function startProgram(
  { executable, emulation, isScript }: Runnable,
  args: readonly string[],
  options: SpawnOptions,
  onStart: (child: ChildProcess) => void,
): Promise<Ending> {
  const { ending } = await withTemporaryFolder(async (folder) => {
    const path = join(folder, isScript ? "program.cjs" : "program");
    await writeOutput(path, executable, { executable: true });
    try {
      const [command, ...words] = isScript ? [process.execPath, path, ...args] : [path, ...args];
      const child = emulation ? spawnEmulated(emulation, path, args, options) : spawn(command, words, options);
      const ending = new Promise<Ending>((done) => child.on("close", (status, signal) => done({ status, signal })));
      if (child.pid !== undefined) onStart(child);
      await once(child, "spawn");
      if (emulation || isScript) await ending;
      return { ending };
    } catch (error) {
      if (emulation) throw new ToolchainError(`cannot run ${emulation.emulator}: ${causeOf(error)}`);
      const hint = codeOf(error) === "EACCES" ? "; set TMPDIR to a folder from which programs may run" : "";
      throw new ToolchainError(`cannot run a program in ${dirname(folder)}: ${causeOf(error)}${hint}`);
    }
  });
  return ending;
}

function spawnEmulated(
  { emulator, prefix }: Emulation,
  path: string,
  args: readonly string[],
  { argv0 = path, ...options }: SpawnOptions,
): ChildProcess {
  return spawn(emulator, [...(prefix === undefined ? [] : ["-L", prefix]), "-0", argv0, path, ...args], options);
}
