/** `ulpc run --watch`: starts the program anew after each build that succeeds. Until then the old one goes on. */
import type { ChildProcess } from "node:child_process";
import { withCleanUp } from "../toolchain/clean-up.js";
import { executableOf } from "../toolchain/link.js";
import { type Runnable, type Runner, runnableOf } from "../toolchain/runner.js";
import { startProgram } from "../toolchain/start.js";
import { compileAndReport, inputNamed } from "./compile.js";
import { reportFault } from "./faults.js";
import { type CompileFlags, linkOptions } from "./flags.js";
import { tell } from "./io.js";
import { Status } from "./status.js";
import { readingThrough, watch } from "./watch.js";

/** How long a program has to end by itself, once it is asked to. */
const GRACE_MILLISECONDS = 2000;

export function runWatched(file: string, args: readonly string[], flags: CompileFlags, runner: Runner): Promise<never> {
  let stop = async (): Promise<void> => {};
  return watch(flags, async (host) => {
    const compilation = compileAndReport(inputNamed(file), flags, { host });
    if (compilation.hasErrors) return Status.failure;
    const options = { ...linkOptions(flags), runsHere: true, onLinked: readingThrough(host) };
    const runnable = await runnableOf(await executableOf(compilation, options), runner, options);
    // The old one must let go of its ports first.
    await stop();
    stop = await start(runnable, file, args);
    return Status.success;
  });
}

/** Gives the way to stop it. */
function start(runnable: Runnable, file: string, args: readonly string[]): Promise<() => Promise<void>> {
  let child: ChildProcess | undefined;
  let isStopping = false;
  return new Promise((started) => {
    const stop = async (): Promise<void> => {
      isStopping = true;
      child?.kill("SIGTERM");
      const timer = setTimeout(() => child?.kill("SIGKILL"), GRACE_MILLISECONDS);
      await ended;
      clearTimeout(timer);
    };
    const run = async (): Promise<void> => {
      const { status, signal } = await startProgram(runnable, args, { argv0: file, stdio: "inherit" }, (spawned) => {
        child = spawned;
        started(stop);
      });
      if (!isStopping && status !== 0) tell("note", `the program ended with ${signal ?? `status ${status}`}`);
    };
    const ended = withCleanUp(run, () => child?.kill("SIGKILL"))
      .catch(reportFault)
      .finally(() => started(stop));
  });
}
