// `npm run bench`: compares ulpc with gcc, clang, Rust, Go, tcc and CPython, and prints the figures as Markdown.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, Option } from "commander";
import { compileTime, growth } from "./support/compile-time.mjs";
import { formats } from "./support/formats.mjs";
import { http } from "./support/http.mjs";
import { library } from "./support/library.mjs";
import { isInstalled, makeMeter } from "./support/measure.mjs";
import { memory } from "./support/memory.mjs";
import { playground } from "./support/playground.mjs";
import { regex } from "./support/regex.mjs";
import { abstractions, applications, emulatedRunTime, miniPython, runTime, wasmRunTime } from "./support/run-time.mjs";
import { tasks } from "./support/tasks.mjs";
import { watch } from "./support/watch.mjs";

const PARTS = {
  run: runTime,
  apps: applications,
  library,
  memory,
  abstractions,
  tasks,
  http,
  formats,
  regex,
  compile: compileTime,
  growth,
  watch,
  playground,
  python: miniPython,
  wasm: wasmRunTime,
  arm64: emulatedRunTime,
};
/** Emulation takes long, so it runs only when it is named. */
const USUAL_PARTS = Object.keys(PARTS).filter((name) => name !== "arm64");
const words = (text) => text.split(",");

const command = new Command("npm run bench --")
  .argument("[programs...]", "the programs to run, such as fib (default: all)")
  .addOption(
    new Option(
      "--part <parts...>",
      "what to measure (default: all but arm64, or run and apps if programs are named)",
    ).choices(Object.keys(PARTS)),
  )
  .option("--rounds <count>", "how often to measure each; the best counts", Number, 3)
  .option("--lines <sizes>", "the sizes to compile", (text) => words(text).map(Number), [16, 10_000, 100_000])
  .option("--without <rivals>", "leave out any of gcc,clang,rustc,go,tcc", words, [])
  .option("--baseline <ulpc.cjs>", "another build of ulpc, whose pauses are measured too", (path) => resolve(path))
  .parse();
const programs = command.args;
const { part = programs.length > 0 ? ["run", "apps"] : USUAL_PARTS, ...options } = command.opts();

if (!isInstalled("gcc")) command.error("the benchmarks need gcc: install it with `apt install gcc`");
const folder = mkdtempSync(join(tmpdir(), "ulpc-bench-"));
try {
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}; best of ${options.rounds}`);
  const settings = { ...options, programs, folder, meter: makeMeter(folder) };
  for (const name of part) await PARTS[name](settings);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
