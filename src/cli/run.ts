/** `ulpc run`: builds a program, runs it, and ends as it does. */
import { constants } from "node:os";
import { extensionOf } from "../source/paths.js";
import { executableOf } from "../toolchain/link.js";
import { runnableOf, runnerFor } from "../toolchain/runner.js";
import { startProgram } from "../toolchain/start.js";
import { compileAndReport, inputNamed, timed } from "./compile.js";
import { type CompileFlags, linkOptions } from "./flags.js";
import { complain } from "./io.js";
import { readModule, startHost } from "./run-wasm.js";
import { Status } from "./status.js";

/** If one of these ends the program, it ends us too, which tells a shell or `make` to stop. */
const REQUESTS_TO_END: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"];
/** The program decides what these mean. */
const PASSED_ON: readonly NodeJS.Signals[] = [...REQUESTS_TO_END, "SIGUSR1", "SIGUSR2"];

export async function run(file: string, args: readonly string[], given: CompileFlags): Promise<number> {
  if (extensionOf(file).toLowerCase() === ".wasm") return (await startHost())(readModule(file), file, args);
  const runner = runnerFor(given.target, process);
  const flags = { ...given, target: runner.target };
  const host = runner.kind === "node" ? await startHost() : undefined;
  const compilation = compileAndReport(inputNamed(file), flags);
  if (compilation.hasErrors) return Status.failure;
  const options = { ...linkOptions(flags), runsHere: true };
  const executable = await timed("assemble", flags, () => executableOf(compilation, options));
  if (host !== undefined) return host(executable, file, args);
  const runnable = await runnableOf(executable, runner, options);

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
