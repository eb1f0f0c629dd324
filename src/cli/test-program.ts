/** Runs one built test program under the runner's eye. */
import type { ChildProcess } from "node:child_process";
import type { Duplex } from "node:stream";
import { withCleanUp } from "../toolchain/clean-up.js";
import type { Runnable } from "../toolchain/runner.js";
import { startProgram } from "../toolchain/start.js";
import { newStep, type Step } from "../tools/test/results.js";
import type { Test } from "../tools/test/select.js";
import { Transcript } from "../tools/test/transcript.js";
import { milliseconds } from "./flags.js";

export interface TestProgram {
  readonly runnable: Runnable;
  readonly tests: readonly Test[];
  /** Where it runs. */
  readonly folder: string;
  locate(position: string): string;
  /** Told the counts for coverage, once for each process. */
  onCounts(counts: readonly number[]): void;
}

/** A test that hangs or crashes takes the process with it, so the tests after it run in a new one. */
export async function runTests(program: TestProgram, timeoutSeconds: number): Promise<Step[]> {
  const waiting = new Map(program.tests.map((test) => [test.name, test]));
  let steps: Step[] = [];
  for (let resume = true; resume && waiting.size > 0; ) {
    const run = await runOnce(program, waiting, timeoutSeconds);
    steps = steps.concat(run.steps);
    resume = run.canResume;
  }
  return steps.concat([...waiting.keys()].map((name) => ({ ...newStep(name, true), isSkipped: true })));
}

async function runOnce(
  { runnable, folder, locate, onCounts }: TestProgram,
  waiting: Map<string, Test>,
  timeoutSeconds: number,
): Promise<{ steps: Step[]; canResume: boolean }> {
  let child: ChildProcess | undefined;
  let reports: Duplex | undefined;
  let timer: NodeJS.Timeout | undefined;
  let hasTimedOut = false;
  const answer = (run: boolean): void => {
    timer?.refresh();
    if (!hasTimedOut) reports?.write(run ? "y" : "n");
  };
  const transcript = new Transcript({ waiting, locate, answer, clock: milliseconds });
  const giveUp = (): void => {
    // The second time, the program is dead, and something that it started holds its pipes open.
    if (hasTimedOut) for (const stream of child?.stdio ?? []) stream?.destroy();
    else timer = setTimeout(giveUp, 200);
    hasTimedOut = true;
    child?.kill("SIGKILL");
  };
  const watch = (started: ChildProcess): void => {
    child = started;
    reports = started.stdio[3] as Duplex;
    // An answer to a program that has just died cannot be written. Its ending is reported instead.
    reports.on("error", () => {});
    reports.setEncoding("latin1").on("data", (bytes: string) => transcript.takeReport(bytes));
    for (const stream of [started.stdout, started.stderr]) {
      stream?.setEncoding("latin1").on("data", (bytes: string) => transcript.takeOutput(bytes));
    }
    if (timeoutSeconds > 0) timer = setTimeout(giveUp, timeoutSeconds * 1000);
  };

  const { status, signal } = await withCleanUp(
    () => startProgram(runnable, [], { cwd: folder, stdio: ["ignore", "pipe", "pipe", "pipe"] }, watch),
    () => {
      clearTimeout(timer);
      child?.kill("SIGKILL");
    },
  );
  onCounts(transcript.counts);
  const ending = signal === null ? `the program ended with status ${status}` : `the program was ended by ${signal}`;
  const trouble = status === 0 ? undefined : hasTimedOut ? `timed out after ${timeoutSeconds} s` : ending;
  return { steps: transcript.finish(trouble), canResume: transcript.canResume };
}
