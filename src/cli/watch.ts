/** `--watch`: does a command's work again whenever something that it read has changed. */
import type { Host } from "../source/host.js";
import { untilChanged } from "../toolchain/changes.js";
import { attempt } from "../toolchain/error.js";
import { fileHost } from "../toolchain/host.js";
import { Transcriber } from "../toolchain/transcript.js";
import { expectManyBuilds } from "./engine.js";
import { reportFault } from "./faults.js";
import { type CompileFlags, milliseconds } from "./flags.js";
import { tell } from "./io.js";
import { ClosedPipeError, Status, UsageError } from "./status.js";

/** It reads through the host, and gives an exit status. */
type Round = (host: Host) => Promise<number>;

/** It ends only by a signal, or by a fault that no edit can mend. `survey` sums up what else the work depends on. */
export async function watch(flags: CompileFlags, round: Round, survey = (): string => ""): Promise<never> {
  expectManyBuilds();
  const snapshot = fileHost.readSnapshot?.();
  for (;;) {
    const transcriber = new Transcriber();
    const surveyed = attempt(survey);
    const started = milliseconds();
    const status = await round({ ...transcriber.host, readSnapshot: () => snapshot }).catch((error: unknown) => {
      if (error instanceof UsageError || error instanceof ClosedPipeError) throw error;
      return reportFault(error);
    });
    const outcome = status === Status.success ? `done in ${Math.round(milliseconds() - started)} ms` : "failed";
    // A reader of JSON expects nothing else.
    if (flags.diagnostics !== "json") tell("note", `${outcome}; watching for changes`);
    await untilChanged(transcriber.answered, () => transcriber.isOutOfDate || attempt(survey) !== surveyed);
  }
}

/** Reads what the linker does, so that it is watched too. The system's own files are large, and seldom change. */
export function readingThrough(host: Host): (path: string) => void {
  return (path) => void (/^\/(usr\/(?!src\/|local\/src\/)|lib)/.test(path) || attempt(() => host.readFile(path)));
}
