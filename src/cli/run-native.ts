/** Runs a native program in a process of its own, and ends as it does. */
import { constants } from "node:os";
import type { Runnable } from "../toolchain/runner.js";
import { startProgram } from "../toolchain/start.js";
import { complain } from "./io.js";
import { Status } from "./status.js";

/** If one of these ends the program, it ends us too, which tells a shell or `make` to stop. */
const REQUESTS_TO_END: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
/** The program decides what these mean. */
const PASSED_ON: readonly NodeJS.Signals[] = [...REQUESTS_TO_END, "SIGUSR1", "SIGUSR2"];

export async function runNative(runnable: Runnable, file: string, args: readonly string[]): Promise<number> {
  let passOn = (_: NodeJS.Signals): void => {};
  const { status, signal } = await startProgram(runnable, args, { argv0: file, stdio: "inherit" }, (child) => {
    passOn = (received) => void child.kill(received);
    for (const each of PASSED_ON) process.on(each, passOn);
  });
  for (const each of PASSED_ON) process.off(each, passOn);
  if (signal === null) return status ?? Status.failure;
  if (REQUESTS_TO_END.includes(signal)) process.kill(process.pid, signal);
  else if (signal !== "SIGPIPE") complain(`the program was ended by ${signal}`);
  return 128 + constants.signals[signal];
}
