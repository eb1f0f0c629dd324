/** Tries a range of seeds, and saves each program that shows a fault, reduced, in the form of a case. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { faultOf, kernelFaultOf, type Mode } from "./check.js";
import { kernelProgram } from "./kernels.js";
import type { Stmt } from "./machine.js";
import { type Expected, evaluate, generate, sourceOf } from "./program.js";
import { reduce } from "./reduce.js";

export interface Search {
  from: number;
  count: number;
  /** The folder for the faulty programs. */
  output: string;
  reduces: boolean;
  /** Whether to try the programs of `kernels.ts`. */
  ofKernels: boolean;
}

/** Every seed runs optimised. Every fourth also runs unoptimised, and every eighth under the collector's stress mode. */
function modesOf(seed: number): Mode[] {
  const modes: Mode[] = seed % 4 === 0 ? [{ level: 0 }, { level: 1 }] : [{ level: 1 }];
  return seed % 8 === 1 ? [...modes, { level: 1, gcStress: true }] : modes;
}

/** A change by the reducer can leave a program that makes no sense, such as one that assigns to a constant. */
function expectedOf(program: Stmt): Expected | undefined {
  try {
    return evaluate(program);
  } catch {
    return undefined;
  }
}

function save(stem: string, program: Stmt): void {
  const { stdout = "", panic } = evaluate(program) ?? {};
  writeFileSync(`${stem}.ul`, sourceOf(program));
  writeFileSync(`${stem}.out`, stdout);
  if (panic) writeFileSync(`${stem}.panic`, `${panic}\n`);
}

/** Each gives what is wrong with the program of a seed, once it has saved it. */
type Attempt = (seed: number, search: Search, folder: string) => Promise<string | undefined>;

const tryProgram: Attempt = async (seed, { output, reduces }, folder) => {
  const { program, expected } = generate(seed);
  for (const mode of modesOf(seed)) {
    const fault = await faultOf(sourceOf(program), expected, mode, folder);
    if (!fault) continue;
    const stillFails = async () => {
      const now = expectedOf(program);
      return now !== undefined && (await faultOf(sourceOf(program), now, mode, folder)) === fault;
    };
    if (reduces) await reduce(program, stillFails);
    save(join(output, `seed_${seed}`), program);
    return `${JSON.stringify(mode)} ${fault}`;
  }
  return undefined;
};

/** The trial that differs names the one kernel to look at, so these need no reducing. */
const tryKernels: Attempt = async (seed, { output }, folder) => {
  const text = kernelProgram(seed);
  const fault = await kernelFaultOf(text, folder);
  if (fault) writeFileSync(join(output, `kernels_${seed}.ul`), text);
  return fault;
};

/** Gives the number of faulty seeds. */
export async function search(options: Search): Promise<number> {
  const { from, count, output, ofKernels } = options;
  const folder = mkdtempSync(join(tmpdir(), "ulpc-random-"));
  mkdirSync(output, { recursive: true });
  let faults = 0;
  for (let seed = from; seed < from + count; seed++) {
    const fault = await (ofKernels ? tryKernels : tryProgram)(seed, options, folder);
    if (!fault) continue;
    faults++;
    console.log(`seed ${seed}: ${fault}`);
  }
  rmSync(folder, { recursive: true });
  console.log(`${count} seeds from ${from}: ${faults} faulty`);
  return faults;
}
