/** Builds a program of graphs, runs it in several ways, and finds a hang, a loss or a difference. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isTargetName, unknownTargetMessage } from "../../../src/driver/target-names.js";
import { packagePath } from "../../../src/package.js";
import type { TargetName } from "../../../src/target.js";
import { runnerFor } from "../../../src/toolchain/runner.js";
import { build, ENTRY, type Mode, OPTIMISED, STRESSED, UNOPTIMISED, writeFolder } from "../check.js";
import { BATCH, type Graph, programOf, randomGraph } from "./graph.js";

export interface Way {
  readonly mode: Mode;
  /** On one core, a task is stopped at any point, and never runs beside another. */
  readonly isPinned: boolean;
}

export const WAYS: Readonly<Record<string, Way>> = {
  free: { mode: OPTIMISED, isPinned: false },
  pinned: { mode: OPTIMISED, isPinned: true },
  stressed: { mode: STRESSED, isPinned: false },
  unoptimised: { mode: UNOPTIMISED, isPinned: false },
};

export interface Fault {
  readonly seed: number;
  readonly summary: string;
}

/** A deadlock is a panic, so this only catches a lost wake-up or an endless loop. It is far more than a batch needs. */
const PATIENCE_MS = 600_000;

function commandFor(platform: TargetName, isPinned: boolean): string[] {
  const runner = runnerFor(platform, process);
  const command =
    runner.kind === "node"
      ? [process.execPath, packagePath("dist/ulpc.cjs"), "run", "program.wasm"]
      : [...(runner.kind === "emulated" ? [runner.emulator] : []), "./program"];
  if (!isPinned) return command;
  const core = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1] ?? "0";
  return ["taskset", "-c", core, ...command];
}

export interface Run {
  readonly stdout: string;
  readonly stderr: string;
  /** The status, a signal's name, or `hang`. */
  readonly ending: number | string;
}

/** The first graph that went wrong. A fault that only shows in the whole run is given to the last. */
export function faultIn(graphs: readonly Graph[], { stdout, stderr, ending }: Run): Fault | undefined {
  const lines = stdout.split("\n").slice(0, -1);
  const panics = stderr
    .split("\n")
    .map((line) => line.replace(/^main\.ul:\d+:\d+: panic: /, ""))
    .filter((line) => line !== "" && line !== "send on a closed channel");
  const unplanned = panics.filter((line) => !/^planned \d+$/.test(line)).join("\n");
  const index = graphs.findIndex(({ line }, at) => line !== lines[at]);
  const { seed, line } = graphs.at(index) ?? graphs[0];
  if (index >= 0 && index < lines.length) return { seed, summary: `expected ${line}\nbut got  ${lines[index]}` };
  if (index >= 0 || ending !== 0 || unplanned) return { seed, summary: `ended with ${ending}\n${unplanned}`.trim() };
  const planned = graphs.flatMap((graph) => graph.panics);
  return panics.sort().join() === planned.sort().join() ? undefined : { seed, summary: "a panic's report is wrong" };
}

/** Gives the first fault in each way. `folder` is left with the source. */
export async function faultsOf(
  graphs: readonly Graph[],
  ways: readonly string[],
  platform: TargetName,
  folder: string,
): Promise<Fault[]> {
  const files = { [ENTRY]: programOf(graphs) };
  const input = graphs.map(({ seed }) => seed).join(" ");
  const faults: Fault[] = [];
  let built: Mode | undefined;
  for (const way of ways) {
    const { mode, isPinned } = WAYS[way];
    const verdict = built === mode ? undefined : await build(files, { ...mode, platform, verify: false }, folder);
    if (verdict && verdict.kind !== "sound") return [{ seed: graphs[0].seed, summary: JSON.stringify(verdict) }];
    built = mode;
    const [program, ...args] = commandFor(platform, isPinned);
    const options = { cwd: folder, input, timeout: PATIENCE_MS, killSignal: "SIGKILL", maxBuffer: 1 << 26 } as const;
    const { stdout, stderr, status, signal, error } = spawnSync(program, args, { ...options, encoding: "latin1" });
    const hangs = error !== undefined && "code" in error && error.code === "ETIMEDOUT";
    if (error && !hangs) throw error;
    const fault = faultIn(graphs, { stdout, stderr, ending: hangs ? "hang" : (status ?? String(signal)) });
    if (fault) faults.push({ ...fault, summary: `${way}: ${fault.summary}` });
  }
  return faults;
}

export interface Search {
  readonly from: number;
  readonly count: number;
  readonly ways: readonly string[];
  readonly target?: string;
  /** The folder for the programs that show a fault. */
  readonly output: string;
}

/** Gives the number of faults. */
export async function search({ from, count, ways, target, output }: Search): Promise<number> {
  if (target !== undefined && !isTargetName(target)) throw new Error(unknownTargetMessage("target", target));
  if (!ways.every((way) => way in WAYS)) throw new Error(`the ways are ${Object.keys(WAYS).join(", ")}`);
  const platform = runnerFor(target, process).target;
  const folder = mkdtempSync(join(tmpdir(), "ulpc-graphs-"));
  let total = 0;
  for (let first = from; first < from + count; ) {
    const end = Math.min(from + count, (Math.floor(first / BATCH) + 1) * BATCH);
    const graphs = Array.from({ length: end - first }, (_, index) => randomGraph(first + index));
    const faults = await faultsOf(graphs, ways, platform, folder);
    for (const { seed, summary } of faults) {
      writeFolder(join(output, `graph_${seed}`), { [ENTRY]: programOf(graphs), "fault.txt": `${summary}\n` });
      console.log(`graph ${seed}, ${summary}`);
    }
    console.log(`graphs ${first} to ${end - 1}: ${faults.length} faults`);
    total += faults.length;
    first = end;
  }
  rmSync(folder, { recursive: true });
  console.log(`${count} graphs from ${from}, for ${platform}, each ${ways.join(", ")}: ${total} faults`);
  return total;
}
