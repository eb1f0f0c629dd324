/** Compiles a random program in this process, with the verifier on, and compares its run with what is expected. */
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runPipeline } from "../../src/driver/pipeline.js";
import { type FrontEnd, stagesWith } from "../../src/driver/stages.js";
import { packagePath } from "../../src/package.js";
import { DEFAULT_TARGET, hasLevel, type TargetName, targetOf, type X64Level } from "../../src/target.js";
import { fileHost } from "../../src/toolchain/host.js";
import { executableOf } from "../../src/toolchain/link.js";
import { nativeLevel } from "../../src/toolchain/processor.js";
import { runnerFor } from "../../src/toolchain/runner.js";
import type { Expected } from "./program.js";

export interface Mode {
  name: string;
  level: 0 | 1;
  gcStress?: boolean;
  /** The default is `x64-linux`. */
  platform?: TargetName;
  cpu?: X64Level;
  /** The verifier is on unless this is false. */
  verify?: boolean;
}

/** Source texts by path. */
export type Files = Record<string, string>;

/** A program whose output is not known, but must be the same in every mode. */
export interface Subject {
  files: Files;
  /** It prints `trial N` before each, and starts from the one that its input names, so it can go on after a panic. */
  trials: number;
  /** Whether it may break a rule of the language, so that an error is as good as a program. */
  mayBeRefused: boolean;
  modes: Mode[];
}

/** The summary of a fault stays the same as the program is reduced. */
export type Verdict =
  | { kind: "sound" | "slow" }
  | { kind: "refused"; message: string }
  | { kind: "faulty"; summary: string; detail?: string };

export const ENTRY = "main.ul";

export const UNOPTIMISED: Mode = { name: "at -O0", level: 0 };
export const OPTIMISED: Mode = { name: "optimised", level: 1 };
export const STRESSED: Mode = { name: "under --gc-stress", level: 1, gcStress: true };

/** The same modes for a target, but for those that name their own, or a level that the target or this machine lacks. */
export function modesOn(platform: TargetName | undefined, modes: Mode[], level?: X64Level): Mode[] {
  const best = targetOf(platform, nativeLevel());
  return modes
    .map((mode) => ({ platform, cpu: level, ...mode }))
    .filter(({ cpu }) => cpu === undefined || hasLevel(best, cpu));
}

const SOUND: Verdict = { kind: "sound" };
const faulty = (summary: string, detail?: string): Verdict => ({ kind: "faulty", summary, detail });

/** Parses each file of the standard library only once, which would else take a third of the time. */
function remembering({ parse, lowerTree }: FrontEnd): FrontEnd {
  const trees = new Map<string, ReturnType<typeof parse>>();
  const programs = new WeakMap<object, ReturnType<typeof lowerTree>>();
  return {
    parse(file, diagnostics) {
      const tree = trees.get(file.path) ?? parse(file, diagnostics);
      if (file.path.startsWith(fileHost.stdFolder)) trees.set(file.path, tree);
      return tree;
    },
    lowerTree(tree, diagnostics) {
      const program = programs.get(tree) ?? lowerTree(tree, diagnostics, false);
      programs.set(tree, program);
      return program;
    },
  };
}

const stages = { frontEnds: { ".ul": remembering(stagesWith().frontEnds[".ul"]) } };

/** Leaves nothing in the folder but these files. */
export function writeFolder(folder: string, files: Files): void {
  rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** Makes the folder anew, with the sources and the program in it. */
export async function build(files: Files, mode: Mode, folder: string): Promise<Verdict> {
  const { level, gcStress, platform, cpu, verify = true } = mode;
  writeFolder(folder, files);
  try {
    const compilation = runPipeline(
      { path: join(folder, ENTRY) },
      { host: fileHost, stages, verify, level, gcStress, platform, cpu },
    );
    const error = compilation.diagnostics.find(({ severity }) => severity === "error");
    if (error) {
      const { start, end, file } = error.span;
      const isLocated = 0 <= start && start <= end && end <= file.text.length;
      return isLocated ? { kind: "refused", message: error.message } : faulty("an error has no place", error.message);
    }
    writeFileSync(join(folder, platform === "wasm" ? "program.wasm" : "program"), await executableOf(compilation, {}), {
      mode: 0o755,
    });
    return SOUND;
  } catch (thrown) {
    const summary = `the compiler crashed: ${String(thrown).split("\n")[0].replace(/\d+/g, "N")}`;
    return faulty(summary, thrown instanceof Error ? thrown.stack : undefined);
  }
}

/** 1 GiB of memory, a small stack, no core file, and processor time, which a busy machine does not use up. */
const LIMITS = "ulimit -v 1048576; ulimit -s 256; ulimit -c 0; ulimit -S -t 10";

/** qemu needs memory of its own, and is several times slower. */
const EMULATED_LIMITS = "ulimit -v 2097152; ulimit -c 0; ulimit -S -t 60";

/** V8 reserves far more address space than it uses. */
const NODE_LIMITS = "ulimit -c 0; ulimit -S -t 60";

/** Runs the folder's program there. */
function run(folder: string, { platform = DEFAULT_TARGET.name }: Mode, input = "") {
  const runner = runnerFor(platform, process);
  const command =
    runner.kind === "native"
      ? [`${LIMITS}; exec ./program`]
      : runner.kind === "emulated"
        ? [`${EMULATED_LIMITS}; exec "$0" ./program`, runner.emulator]
        : [`${NODE_LIMITS}; exec "$0" "$1" run program.wasm`, process.execPath, packagePath("dist/ulpc.cjs")];
  return spawnSync("/bin/sh", ["-c", ...command], {
    cwd: folder,
    input,
    encoding: "latin1",
    timeout: 300_000,
    maxBuffer: 1 << 26,
  });
}

/** What is wrong, in words that stay the same as the program is reduced; or nothing. */
export async function faultOf(
  text: string,
  expected: Expected,
  mode: Mode,
  folder: string,
): Promise<string | undefined> {
  const built = await build({ [ENTRY]: text }, mode, folder);
  if (built.kind === "refused") return `refused: ${built.message}`;
  if (built.kind === "faulty") return built.summary;
  const { status, signal, stdout, stderr } = run(folder, mode);
  if (signal) return `ended with ${signal}`;
  if (stdout !== expected.stdout) return "wrong output";
  if (expected.panic === undefined) return status === 0 && stderr === "" ? undefined : "unexpected panic";
  return status === 1 && stderr.includes(`panic: ${expected.panic}\n`) ? undefined : "wrong or missing panic";
}

/** What the program writes and how it ends, in one piece for each trial; or the signal that ended it. */
function transcriptOf(folder: string, mode: Mode, trials: number): { pieces: string[]; signal?: string } {
  const pieces: string[] = [];
  for (let first = 0; first < trials; ) {
    const { stdout, stderr, status, signal } = run(folder, mode, String(first));
    const more = `${stdout}${stderr}status ${status}`.split(/(?=trial \d+\n)/);
    pieces.push(...more);
    if (signal) return { pieces, signal };
    first = status === 0 ? trials : first + Math.max(1, more.filter((piece) => piece.startsWith("trial ")).length);
  }
  return { pieces };
}

/** Holds a program to the rules: no crash of the compiler, no signal, and the same run in each mode as in the first. */
export async function judge(subject: Subject, folder: string): Promise<Verdict> {
  let reference: string[] | undefined;
  for (const mode of subject.modes) {
    const built = await build(subject.files, mode, folder);
    if (built.kind === "refused" && (reference || !subject.mayBeRefused)) return faulty(`refused: ${built.message}`);
    if (built.kind !== "sound") return built;
    const { pieces, signal } = transcriptOf(folder, mode, subject.trials);
    // Collecting at each allocation takes quadratic time, which now and then is too long for a sound program.
    if (signal === "SIGXCPU" && mode.gcStress) return { kind: "slow" };
    if (signal) return faulty(`ended with ${signal} ${mode.name}`, pieces.at(-1));
    reference ??= pieces;
    const wrong = reference.findIndex((piece, index) => piece !== pieces[index]);
    if (wrong >= 0) return faulty(`differs ${mode.name}`, `expected ${reference[wrong]}\nbut got ${pieces[wrong]}`);
  }
  return SOUND;
}
