/** `ulpc test`: builds each `*_test.ul` as a program of its own, runs them side by side, and reports in order. */
import { availableParallelism } from "node:os";
import { type Compilation, runPipeline } from "../driver/pipeline.js";
import { UnreadableError } from "../source/host.js";
import { present } from "../source/invariant.js";
import { isTestFile, parentOf } from "../source/paths.js";
import { renderDiagnostics } from "../source/render.js";
import { ToolchainError } from "../toolchain/error.js";
import { executableOf } from "../toolchain/link.js";
import { type Runner, runnableOf, runnerFor } from "../toolchain/runner.js";
import { junitReporter } from "../tools/test/junit.js";
import { type FileResult, newStep, type Reporter, type Step, tally } from "../tools/test/results.js";
import { matcherOf, testsOf } from "../tools/test/select.js";
import { tapReporter } from "../tools/test/tap.js";
import { textReporter } from "../tools/test/text.js";
import { RUNNER_DEFINE } from "../tools/test/transcript.js";
import { report } from "./compile.js";
import { type CompileFlags, driverOptions, linkOptions, milliseconds } from "./flags.js";
import { complain, findFiles, wantsColour, writeOut } from "./io.js";
import { Status, UsageError } from "./status.js";
import { runTests, type TestProgram } from "./test-program.js";

export interface TestFlags extends CompileFlags {
  readonly jobs?: number;
  readonly runOnly?: string[];
  readonly stats?: boolean;
  /** In seconds. */
  readonly timeout: number;
  readonly reporter: "text" | "tap" | "junit";
}

export async function test(paths: readonly string[], given: TestFlags): Promise<number> {
  const runner = runnerFor(given.target, process);
  const flags = { ...given, target: runner.target };
  const files = findFiles(paths.length > 0 ? paths : ["."], isTestFile);
  const stray = files.find((path) => !isTestFile(path));
  if (stray !== undefined) throw new UsageError(`${stray} is no test file: the name of one ends in _test.ul`);

  // All are built first. Compiling holds up this thread, which would count against the tests that are running.
  const jobs: (() => Promise<FileResult>)[] = [];
  for (const path of files) {
    const started = milliseconds();
    const built = await buildTests(path, flags, runner);
    const buildMilliseconds = milliseconds() - started;
    if ("tests" in built && built.tests.length === 0) continue;
    const run = async () => ("tests" in built ? runTests(built, flags.timeout) : [built]);
    jobs.push(async () => ({ path, buildMilliseconds, steps: await run() }));
  }

  const reporter = reporterFor(flags);
  const print = flags.silent ? () => {} : writeOut;
  const results: FileResult[] = [];
  print(reporter.begin());
  for (const pending of sideBySide(jobs, flags.jobs ?? availableParallelism())) {
    const result = await pending;
    results.push(result);
    print(reporter.file(result));
  }
  print(reporter.end(results));
  if (results.length === 0) complain(whyNoTests(files, paths, flags));
  return results.length > 0 && tally(results).failed === 0 ? Status.success : Status.failure;
}

/** The program with the tests that are asked for, or the failed step of building it. */
async function buildTests(path: string, flags: TestFlags, runner: Runner): Promise<TestProgram | Step> {
  const failure = (message: string): Step => newStep("build", false, [{ position: undefined, message }]);
  try {
    const defines = [...(flags.define ?? []), RUNNER_DEFINE];
    const compilation = runPipeline({ path }, { ...driverOptions(flags), defines });
    // The report for people holds the errors of a file itself, where they stand beside its name.
    const isInReport = compilation.hasErrors && flags.reporter === "text" && !flags.silent && !flags.diagnostics;
    if (!isInReport) report(compilation, flags);
    if (compilation.hasErrors) return failure(renderDiagnostics(compilation.diagnostics, { colour: false }));
    const isWanted = matcherOf(flags.runOnly ?? []);
    const source = present(compilation.entry.at(-1), "test file");
    const options = { ...linkOptions(flags), runsHere: true };
    return {
      runnable: await runnableOf(await executableOf(compilation, options), runner, options),
      tests: testsOf(source).filter(({ name }) => isWanted(name)),
      folder: parentOf(source.file.path),
      locate: locatorOf(compilation),
    };
  } catch (error) {
    if (error instanceof ToolchainError || error instanceof UnreadableError) return failure(error.message);
    throw error;
  }
}

function locatorOf({ graph }: Compilation): (position: string) => string {
  const files = present(graph, "modules").modules.flatMap((module) => module.files);
  const paths = new Map(files.map(({ shortPath, program }) => [shortPath, program.file.path]));
  return (position) => position.replace(/^.*(?=:\d+:\d+$)/s, (shortPath) => paths.get(shortPath) ?? shortPath);
}

function reporterFor({ reporter, stats = false }: TestFlags): Reporter {
  if (reporter === "text") return textReporter({ colour: wantsColour("stdout"), stats });
  return reporter === "tap" ? tapReporter() : junitReporter();
}

/** Starts the jobs in order, at most `limit` at a time. */
function sideBySide<T>(jobs: readonly (() => Promise<T>)[], limit: number): Promise<T>[] {
  const turns: (() => void)[] = [];
  return jobs.map(async (job, index) => {
    if (index >= limit) await new Promise<void>((go) => turns.push(go));
    const result = await job();
    turns.shift()?.();
    return result;
  });
}

function whyNoTests(files: readonly string[], paths: readonly string[], { runOnly }: TestFlags): string {
  if (files.length === 0) return `found no tests: there is no *_test.ul below ${paths.join(", ") || "this folder"}`;
  if (runOnly) return `found no tests whose names match ${runOnly.join(",")}`;
  return "found no tests: a test is a function whose name starts with test_";
}
