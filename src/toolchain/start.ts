/** Runs a program that was just built, from a temporary file. */
import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { dirname, join } from "node:path";
import { withTemporaryFolder } from "./clean-up.js";
import { causeOf, codeOf, ToolchainError } from "./error.js";
import { writeOutput } from "./output.js";

export interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
}

export function requireRunnableHost(): void {
  const { platform, arch } = process;
  if (platform === "linux" && arch === "x64") return;
  throw new ToolchainError(
    `ulp programs run only on x86-64 Linux, and this machine is ${arch} ${platform}; ` +
      "build with `ulpc FILE -o PROGRAM` and run the result there, or in a container",
  );
}

/** The file is removed as soon as the program has started, so nothing is left however either process ends. */
export async function startProgram(
  executable: Uint8Array,
  args: readonly string[],
  options: SpawnOptions,
  onStart: (child: ChildProcess) => void,
): Promise<Ending> {
  const { ending } = await withTemporaryFolder(async (folder) => {
    const path = join(folder, "program");
    await writeOutput(path, executable, { executable: true });
    try {
      const child = spawn(path, args, options);
      const ending = new Promise<Ending>((done) => child.on("close", (status, signal) => done({ status, signal })));
      if (child.pid !== undefined) onStart(child);
      await once(child, "spawn");
      return { ending };
    } catch (error) {
      const hint = codeOf(error) === "EACCES" ? "; set TMPDIR to a folder from which programs may run" : "";
      throw new ToolchainError(`cannot run a program in ${dirname(folder)}: ${causeOf(error)}${hint}`);
    }
  });
  return ending;
}
