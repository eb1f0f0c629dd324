/** `ulpc run`: builds a program or finds it in the cache, runs it, and ends as it does. */
import { extensionOf } from "../source/paths.js";
import { fileHost } from "../toolchain/host.js";
import { type Assembled, assembledOf, linked } from "../toolchain/link.js";
import { runnableOf, runnerFor } from "../toolchain/runner.js";
import { Transcriber } from "../toolchain/transcript.js";
import { compileAndReport, inputNamed, reportOf, timed } from "./compile.js";
import { type CompileFlags, linkOptions } from "./flags.js";
import { printReport } from "./io.js";
import { CacheSlot } from "./run-cache.js";
import { runNative } from "./run-native.js";
import { readModule, startHost } from "./run-wasm.js";
import { Status, UsageError } from "./status.js";

export async function run(file: string, args: readonly string[], given: CompileFlags): Promise<number> {
  if (extensionOf(file).toLowerCase() === ".wasm") {
    if (given.watch) throw new UsageError("--watch needs a source, not a built module");
    return (await startHost())(readModule(file), file, args);
  }
  const runner = runnerFor(given.target, process);
  const flags = { ...given, target: runner.target };
  if (flags.watch) return (await import("./run-watched.js")).runWatched(file, args, flags, runner);
  const host = runner.kind === "node" ? await startHost() : undefined;
  const slot = CacheSlot.for(file, flags);
  const cached = slot?.read();
  if (cached) printReport(cached.report);
  const program = cached?.program ?? (await build(file, flags, slot));
  if (program === undefined) return Status.failure;
  if (host !== undefined) return host(program.bytes, file, args);
  const options = { ...linkOptions(flags), runsHere: true };
  return runNative(await runnableOf(await linked(program, options), runner, options), file, args);
}

/** Gives nothing if the program has errors. */
async function build(file: string, flags: CompileFlags, slot: CacheSlot | undefined): Promise<Assembled | undefined> {
  const transcriber = slot && new Transcriber();
  const compilation = compileAndReport(inputNamed(file), flags, { host: transcriber?.host ?? fileHost });
  if (compilation.hasErrors) return undefined;
  const options = linkOptions(flags);
  const program = await timed("assemble", flags, () => assembledOf(compilation, options));
  const transcript = transcriber?.finish();
  if (transcript && !options.externalAssembler)
    slot?.write({ program, report: reportOf(compilation, flags), transcript });
  return program;
}
