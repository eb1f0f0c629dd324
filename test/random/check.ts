/** Compiles a random program in this process, with the verifier on, and compares its run with what is expected. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runPipeline } from "../../src/driver/pipeline.js";
import { type FrontEnd, stagesWith } from "../../src/driver/stages.js";
import { fileHost } from "../../src/toolchain/host.js";
import { executableOf } from "../../src/toolchain/link.js";
import { TRIALS } from "./kernels.js";
import type { Expected } from "./program.js";

export interface Mode {
  level: 0 | 1;
  gcStress?: boolean;
}

const ENTRY = "main.ul";

/** Parses each file of the standard library only once, which would else take a third of the time. */
function remembering({ parse, lowerTree }: FrontEnd): FrontEnd {
  const trees = new Map<string, ReturnType<typeof parse>>();
  const programs = new WeakMap<object, ReturnType<typeof lowerTree>>();
  return {
    parse(file, diagnostics) {
      const tree = trees.get(file.path) ?? parse(file, diagnostics);
      if (file.path !== ENTRY) trees.set(file.path, tree);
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

/** Writes the program, or tells why it could not. */
async function build(text: string, mode: Mode, program: string): Promise<string | undefined> {
  try {
    const compilation = runPipeline({ path: ENTRY, text }, { host: fileHost, stages, verify: true, ...mode });
    const error = compilation.diagnostics.find(({ severity }) => severity === "error");
    if (error) return `refused: ${error.message}`;
    writeFileSync(program, await executableOf(compilation, {}), { mode: 0o755 });
    return undefined;
  } catch (thrown) {
    return `crashed: ${String(thrown).split("\n")[0].replace(/\d+/g, "N")}`;
  }
}

const run = (program: string, input = "") =>
  spawnSync(program, { input, encoding: "utf8", timeout: 20_000, maxBuffer: 1 << 26 });

/** What is wrong, in words that stay the same as the program is reduced; or nothing. */
export async function faultOf(
  text: string,
  expected: Expected,
  mode: Mode,
  folder: string,
): Promise<string | undefined> {
  const program = join(folder, "program");
  const refusal = await build(text, mode, program);
  if (refusal) return refusal;
  const { status, signal, stdout, stderr } = run(program);
  if (signal) return `ended with ${signal}`;
  if (stdout !== expected.stdout) return "wrong output";
  if (expected.panic === undefined) return status === 0 && stderr === "" ? undefined : "unexpected panic";
  return status === 1 && stderr.includes(`panic: ${expected.panic}\n`) ? undefined : "wrong or missing panic";
}

/** Where a program of `kernels.ts` differs from its unoptimised twin, in its output or its panics; or nothing. */
export async function kernelFaultOf(text: string, folder: string): Promise<string | undefined> {
  const programs = [join(folder, "twin"), join(folder, "program")];
  const refusal = (await build(text, { level: 0 }, programs[0])) ?? (await build(text, { level: 1 }, programs[1]));
  if (refusal) return refusal;
  for (let first = 0; first < TRIALS; ) {
    const [twin, optimised] = programs.map((program) => {
      const { stdout, stderr, status, signal, error } = run(program, String(first));
      return `${stdout}${stderr}${error?.message ?? signal ?? status}`.split("trial ").slice(1);
    });
    const wrong = twin.findIndex((trial, index) => trial !== optimised[index]);
    if (twin.length === 0) return `trial ${first} does not start`;
    if (wrong >= 0) return `expected trial ${twin[wrong]}\nbut got trial ${optimised[wrong]}`;
    first += twin.length;
  }
  return undefined;
}
