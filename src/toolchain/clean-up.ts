/** Work that leaves nothing behind, whether it returns, throws or is interrupted. */
import { mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { causeOf, ToolchainError } from "./error.js";
import { IS_WINDOWS } from "./platform.js";

const INTERRUPTIONS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", IS_WINDOWS ? "SIGBREAK" : "SIGQUIT"];

const pending = new Set<() => void>();

function cleanUpAll(): void {
  for (const cleanUp of [...pending].reverse()) cleanUp();
  pending.clear();
  listen("off");
}

/** Dying of the signal itself, not by an exit status, is what tells a shell or `make` to stop too. */
function cleanUpAndDie(signal: NodeJS.Signals): void {
  cleanUpAll();
  if (process.listenerCount(signal) > 0) return;
  // Process 1 of a container ignores a signal that it has no handler for, and Windows cannot raise one.
  if (process.pid === 1 || IS_WINDOWS) process.exit(128 + constants.signals[signal]);
  process.kill(process.pid, signal);
}

function listen(change: "on" | "off"): void {
  for (const signal of INTERRUPTIONS) process[change](signal, cleanUpAndDie);
  process[change]("exit", cleanUpAll);
}

/** Node sees a signal only when its event loop polls, which is certain between two immediates. */
function deliverSignals(): Promise<void> {
  return new Promise((done) => setImmediate(() => setImmediate(done)));
}

/**
 * Runs `work`, then `cleanUp`, even if the process is told to end meanwhile. An interruption waits for synchronous
 * code, so keep long computations outside.
 */
export async function withCleanUp<T>(work: () => T | Promise<T>, cleanUp: () => void): Promise<T> {
  if (pending.size === 0) listen("on");
  pending.add(cleanUp);
  try {
    return await work();
  } finally {
    await deliverSignals();
    if (pending.delete(cleanUp)) cleanUp();
    if (pending.size === 0) listen("off");
  }
}

/** Gives `work` the absolute path of a new private folder, and removes it afterwards. */
export function withTemporaryFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  let folder: string | undefined;
  return withCleanUp(
    () => {
      folder = makeTemporaryFolder();
      return work(folder);
    },
    () => {
      // A tool that is just dying may still add a file.
      if (folder !== undefined) rmSync(folder, { recursive: true, force: true, maxRetries: 5, retryDelay: 10 });
    },
  );
}

function makeTemporaryFolder(): string {
  try {
    return mkdtempSync(join(resolve(tmpdir()), "ulpc-"));
  } catch (error) {
    const variable = IS_WINDOWS ? "TEMP" : "TMPDIR";
    throw new ToolchainError(
      `cannot make a folder in ${tmpdir()}: ${causeOf(error)}; set ${variable} to another place`,
    );
  }
}
