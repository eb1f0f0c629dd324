/** Tries a range of seeds, and saves each program that shows a fault, reduced, in the form of a case. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isTargetName, unknownTargetMessage } from "../../src/driver/target-names.js";
import { hasLevel, type TargetName, targetOf, type X64Level } from "../../src/target.js";
import { nativeLevel } from "../../src/toolchain/processor.js";
import { runnerFor } from "../../src/toolchain/runner.js";
import {
  type Files,
  faultOf,
  judge,
  type Mode,
  modesOn,
  OPTIMISED,
  STRESSED,
  type Subject,
  UNOPTIMISED,
  type Verdict,
  writeFolder,
} from "./check.js";
import { FAMILIES } from "./families.js";
import type { Stmt } from "./machine.js";
import { type Expected, evaluate, generate, sourceOf } from "./program.js";
import { reduce } from "./reduce.js";
import { reduceLines } from "./reduce-lines.js";

export interface Search {
  from: number;
  count: number;
  /** The folder for the faulty programs. */
  output: string;
  reduces: boolean;
  /** The default is all of them. */
  families?: string[];
  /** No seed is begun after this many. */
  minutes: number;
  /** The default is the host's. */
  target?: string;
  /** The level of x86-64, for the modes that name none. */
  cpu?: X64Level;
}

/** Every seed runs optimised. Every fourth also runs unoptimised, and every eighth under the collector's stress mode. */
function modesOf(seed: number): Mode[] {
  if (seed % 4 === 0) return [UNOPTIMISED, OPTIMISED];
  return seed % 8 === 1 ? [OPTIMISED, STRESSED] : [OPTIMISED];
}

/** A change by the reducer can leave a program that makes no sense, such as one that assigns to a constant. */
function expectedOf(program: Stmt): Expected | undefined {
  try {
    return evaluate(program);
  } catch {
    return undefined;
  }
}

function caseOf(program: Stmt): Files {
  const { stdout = "", panic } = evaluate(program) ?? {};
  return { "main.ul": sourceOf(program), "main.out": stdout, ...(panic ? { "main.panic": `${panic}\n` } : {}) };
}

interface Setting {
  reduces: boolean;
  folder: string;
  platform: TargetName;
  cpu: X64Level | undefined;
}

/** Tries the program of a seed, and gives its files too if it is faulty. */
type Attempt = (seed: number, setting: Setting) => Promise<{ verdict: Verdict; files?: Files }>;

const tryEvaluated: Attempt = async (seed, { reduces, folder, platform, cpu }) => {
  const { program, expected } = generate(seed);
  for (const mode of modesOn(platform, modesOf(seed), cpu)) {
    const fault = await faultOf(sourceOf(program), expected, mode, folder);
    if (!fault) continue;
    const stillFails = async () => {
      const now = expectedOf(program);
      return now !== undefined && (await faultOf(sourceOf(program), now, mode, folder)) === fault;
    };
    if (reduces) await reduce(program, stillFails);
    return { verdict: { kind: "faulty", summary: `${fault} ${mode.name}` }, files: caseOf(program) };
  }
  return { verdict: { kind: "sound" } };
};

const tryFamily =
  (write: (seed: number) => Subject): Attempt =>
  async (seed, { reduces, folder, platform, cpu }) => {
    const written = write(seed);
    const subject = { ...written, modes: modesOn(platform, written.modes, cpu) };
    const verdict = await judge(subject, folder);
    if (verdict.kind !== "faulty") return { verdict };
    const stillFails = async (files: Files) => {
      const now = await judge({ ...subject, files }, folder);
      return now.kind === "faulty" && now.summary === verdict.summary;
    };
    const files = reduces ? await reduceLines(subject.files, stillFails) : subject.files;
    return { verdict, files: { ...files, "fault.txt": `${verdict.summary}\n${verdict.detail ?? ""}\n` } };
  };

const ATTEMPTS = new Map([
  ["evaluated", tryEvaluated],
  ...Object.entries(FAMILIES).map(([name, write]) => [name, tryFamily(write)] as const),
]);

/** Gives the number of faulty programs. */
export async function search({
  from,
  count,
  output,
  reduces,
  families,
  minutes,
  target,
  cpu,
}: Search): Promise<number> {
  if (target !== undefined && !isTargetName(target)) throw new Error(unknownTargetMessage("target", target));
  if (cpu !== undefined && !hasLevel(targetOf(target, nativeLevel()), cpu)) throw new Error(`${cpu} cannot run here`);
  const platform = runnerFor(target, process).target;
  const tallies = (families ?? [...ATTEMPTS.keys()]).map((name) => {
    const attempt = ATTEMPTS.get(name);
    if (!attempt) throw new Error(`the families are ${[...ATTEMPTS.keys()].join(", ")}`);
    return { name, attempt, sound: 0, refused: 0, slow: 0, faulty: 0 };
  });
  const folder = mkdtempSync(join(tmpdir(), "ulpc-random-"));
  const deadline = Date.now() + minutes * 60_000;
  let seed = from;
  for (; seed < from + count && Date.now() < deadline; seed++) {
    for (const tally of tallies) {
      const { verdict, files = {} } = await tally.attempt(seed, { reduces, folder, platform, cpu });
      tally[verdict.kind]++;
      if (verdict.kind !== "faulty") continue;
      writeFolder(join(output, `${tally.name}_${seed}`), files);
      console.log(`${tally.name} ${seed}: ${verdict.summary}`);
    }
  }
  rmSync(folder, { recursive: true });
  console.log(`${seed - from} seeds from ${from}, for ${platform}`);
  for (const { name, sound, refused, slow, faulty } of tallies) {
    console.log(`${name}: ${sound} sound, ${refused} refused, ${slow} too slow to tell, ${faulty} faulty`);
  }
  return tallies.reduce((sum, { faulty }) => sum + faulty, 0);
}
