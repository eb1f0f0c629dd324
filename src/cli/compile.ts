/** The step that the commands which compile share: run the pipeline as the flags say, and tell the user. */

import type { Input, Options } from "../driver/options.js";
import { type Compilation, runPipeline } from "../driver/pipeline.js";
import { unlessUnreadable } from "../source/host.js";
import { nameOf, parentOf } from "../source/paths.js";
import { diagnosticsAsJson, renderDiagnostics } from "../source/render.js";
import { fileHost, withSlashes } from "../toolchain/host.js";
import { isStream } from "../toolchain/stat.js";
import { expectSource, tuning } from "./engine.js";
import { type CompileFlags, driverOptions, milliseconds } from "./flags.js";
import { printReport, type Report, readStandardInput, tell, writeErr } from "./io.js";

/** The input that a word of the command line names; `-` is standard input. */
export function inputNamed(word: string): Input {
  return word === "-" ? { path: "<stdin>", text: readStandardInput() } : { path: withSlashes(word) };
}

export function compileAndReport(input: Input, flags: CompileFlags, options: Partial<Options> = {}): Compilation {
  const settings = { ...driverOptions(flags), ...options };
  expectSource(input.text?.length ?? 0);
  const compilation = runPipeline(input, { ...settings, host: tuning(settings.host) });
  report(compilation, flags);
  if (flags.diagnostics !== "json" && lacksItsFolder(input, compilation, settings)) {
    tell(
      "note",
      `${input.path} uses the other files of its folder; to build them as one module, name the folder ${parentOf(input.path)}`,
    );
  }
  return compilation;
}

/** Only a `main.ul` is tried again, since that reads all its neighbours. */
function lacksItsFolder({ path, text }: Input, { hasErrors, scopes, entry }: Compilation, options: Options): boolean {
  if (!hasErrors || !scopes || entry.length > 1 || text !== undefined || nameOf(path) !== "main.ul" || isStream(path))
    return false;
  const whole = unlessUnreadable(() =>
    runPipeline({ path: parentOf(path) }, { ...options, host: fileHost, stopAfter: "types" }),
  );
  return whole !== undefined && !whole.hasErrors && whole.entry.length > 1;
}

export function report(compilation: Compilation, flags: CompileFlags): void {
  for (const each of compilation.timings) printTime(each.pass ? `  ${each.pass}` : each.stage, each.milliseconds);
  printReport(reportOf(compilation, flags));
}

export function reportOf({ diagnostics }: Compilation, flags: CompileFlags): Report {
  if (flags.diagnostics === "json") return { plain: diagnosticsAsJson(diagnostics) };
  if (diagnostics.length === 0) return { plain: "" };
  return { plain: renderDiagnostics(diagnostics), coloured: renderDiagnostics(diagnostics, { colour: true }) };
}

/** Runs a step outside the pipeline, so that `--verbose` shows its time with the stages'. */
export async function timed<T>(step: string, flags: CompileFlags, work: () => T | Promise<T>): Promise<T> {
  const started = milliseconds();
  const result = await work();
  if (flags.verbose) printTime(step, milliseconds() - started);
  return result;
}

function printTime(step: string, time: number): void {
  writeErr(`${step.padEnd(24)}${time.toFixed(1).padStart(8)} ms\n`);
}
