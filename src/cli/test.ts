/** `ulpc test`: builds each `*_test.ul` as a program of its own, runs them side by side, and reports in order. */
import { availableParallelism } from "node:os";
import { coveredFiles } from "../driver/coverage.js";
import { type Compilation, runPipeline } from "../driver/pipeline.js";
import { type Host, UnreadableError } from "../source/host.js";
import { present } from "../source/invariant.js";
import { isTestFile, parentOf } from "../source/paths.js";
import { renderDiagnostics } from "../source/render.js";
import { ToolchainError } from "../toolchain/error.js";
import { fileHost } from "../toolchain/host.js";
import { executableOf } from "../toolchain/link.js";
import { type Runner, runnableOf, runnerFor } from "../toolchain/runner.js";
import { Coverage } from "../tools/test/coverage.js";
import { junitReporter } from "../tools/test/junit.js";
import { type FileResult, newStep, type Reporter, type Step, tally } from "../tools/test/results.js";
import { matcherOf, testsOf } from "../tools/test/select.js";
import { tapReporter } from "../tools/test/tap.js";
import { textReporter } from "../tools/test/text.js";
import { RUNNER_DEFINE } from "../tools/test/transcript.js";
import { report } from "./compile.js";
import { type CoverageFlags, reportCoverage } from "./coverage.js";
import { type CompileFlags, driverOptions, linkOptions, milliseconds } from "./flags.js";
import { complain, findFiles, wantsColour, writeOut } from "./io.js";
import { pathsOrDefault } from "./operands.js";
import { Status, UsageError } from "./status.js";
import { runTests, type TestProgram } from "./test-program.js";

export interface TestFlags extends CompileFlags, CoverageFlags {
  readonly bench?: boolean;
  readonly jobs?: number;
  readonly runOnly?: string[];
  readonly stats?: boolean;
  /** In seconds. */
  readonly timeout: number;
}

export async function test(given: readonly string[], chosen: TestFlags): Promise<number> {
  const runner = runnerFor(chosen.target, process);
  const flags = { ...chosen, target: runner.target };
  const paths = pathsOrDefault(given);
  if (!flags.watch) return testOnce(paths, { flags, runner, host: fileHost });
  const { readingThrough, watch } = await import("./watch.js");
  const survey = (): string => findFiles(paths, isTestFile).join("\0");
  return watch(flags, (host) => testOnce(paths, { flags, runner, host, onLinked: readingThrough(host) }), survey);
}

interface Setting {
  readonly flags: TestFlags;
  readonly runner: Runner;
  readonly host: Host;
  readonly onLinked?: (path: string) => void;
}

async function testOnce(paths: readonly string[], setting: Setting): Promise<number> {
  const { flags, host } = setting;
  const coverage = flags.coverage ? new Coverage(host.canonicalPath) : undefined;
  const files = findFiles(paths, isTestFile);
  const stray = files.find((path) => !isTestFile(path));
  if (stray !== undefined) throw new UsageError(`${stray} is no test file: the name of one ends in _test.ul`);

  // All are built first. Compiling holds up this thread, which would count against the tests that are running.
  const jobs: (() => Promise<FileResult>)[] = [];
  for (const path of files) {
    const started = milliseconds();
    const built = await buildTests(path, setting, coverage);
    const buildMilliseconds = milliseconds() - started;
    if ("tests" in built && built.tests.length === 0) continue;
    const run = async () => ("tests" in built ? runTests(built, flags.timeout) : [built]);
    jobs.push(async () => ({ path, buildMilliseconds, steps: await run() }));
  }

  const reporter = reporterFor(flags);
  const print = flags.silent ? () => {} : writeOut;
  const results: FileResult[] = [];
  print(reporter.begin());
  // Benchmarks would slow each other down.
  for (const pending of sideBySide(jobs, flags.jobs ?? (flags.bench ? 1 : availableParallelism()))) {
    const result = await pending;
    results.push(result);
    print(reporter.file(result));
  }
  print(reporter.end(results));
  if (results.length === 0) complain(whyNoTests(files, paths, flags));
  else if (coverage) await reportCoverage(coverage, paths, flags);
  return results.length > 0 && tally(results).failed === 0 ? Status.success : Status.failure;
}

/** The program with the tests that are asked for, or the failed step of building it. */
async function buildTests(
  path: string,
  { flags, runner, host, onLinked }: Setting,
  coverage: Coverage | undefined,
): Promise<TestProgram | Step> {
  const failure = (message: string): Step => newStep("build", false, [{ position: undefined, message }]);
  try {
    const defines = [...(flags.define ?? []), RUNNER_DEFINE];
    const measure = flags.bench ? "bench" : coverage && "coverage";
    const compilation = runPipeline({ path }, { ...driverOptions(flags), host, defines, measure });
    // The report for people holds the errors of a file itself, where they stand beside its name.
    const isInReport = compilation.hasErrors && flags.reporter === "text" && !flags.silent && !flags.diagnostics;
    if (!isInReport) report(compilation, flags);
    if (compilation.hasErrors) return failure(renderDiagnostics(compilation.diagnostics, { colour: false }));
    const prefix = flags.bench ? "bench_" : "test_";
    const isWanted = matcherOf(flags.runOnly ?? [], prefix);
    const source = present(compilation.entry.at(-1), "test file");
    const options = { ...linkOptions(flags), runsHere: true, onLinked };
    const counted = compilation.module?.counted ?? [];
    for (const program of coveredFiles(present(compilation.graph, "modules"))) coverage?.addFile(program);
    return {
      runnable: await runnableOf(await executableOf(compilation, options), runner, options),
      tests: testsOf(source, prefix).filter(({ name }) => isWanted(name)),
      folder: parentOf(source.file.path),
      locate: locatorOf(compilation),
      onCounts: (counts) => coverage?.addCounts(counted, counts),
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

function whyNoTests(files: readonly string[], paths: readonly string[], { runOnly, bench }: TestFlags): string {
  const [noun, prefix] = bench ? ["benchmark", "bench_"] : ["test", "test_"];
  const where = paths.join(", ").replace(/^\.$/, "this folder");
  if (files.length === 0) return `found no ${noun}s: there is no *_test.ul below ${where}`;
  if (runOnly) return `found no ${noun}s whose names match ${runOnly.join(",")}`;
  return `found no ${noun}s: a ${noun} is a function whose name starts with ${prefix}`;
}
