/** Runs a WebAssembly module in this process. */
import { readFileSync } from "node:fs";
import { WORKER_SCRIPT } from "../generated/host-scripts.js";
import { UnreadableError } from "../source/host.js";
import { causeOf } from "../toolchain/error.js";
import { expectThread } from "./engine.js";
import { complain } from "./io.js";

/** Gives the exit status. */
type RunModule = (bytes: Uint8Array, name: string, args: readonly string[]) => Promise<number>;

/** The host gets ready on another thread, while this one compiles. */
export async function startHost(): Promise<RunModule> {
  // A native program need not wait for Node's threads to load.
  const { launch, outcomeOf } = await import("../host/launch.js");
  expectThread();
  const run = launch(WORKER_SCRIPT, async () => new (await import("../host/services/index.js")).Services());
  return async (bytes, name, args) => {
    const { status, complaint } = outcomeOf(await run(bytes, [name, ...args]), name);
    if (complaint !== undefined) complain(complaint);
    return status;
  };
}

export function readModule(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new UnreadableError(`cannot read ${path}: ${causeOf(error)}`);
  }
}
