/**
 * The short way for `ulpc run file [args…]`, which is how a script starts. It is part of the launcher, and so must import
 * nothing of the compiler.
 */
import { isForLinker } from "../source/paths.js";
import { nativeTarget } from "../toolchain/systems.js";
import { reportFault } from "./faults.js";
import { printReport } from "./io.js";
import { CacheSlot } from "./run-cache.js";
import { runNative } from "./run-native.js";

/** Gives the exit status, or nothing if the words hold options or the cache has no finished program for them. */
export async function rerun([file, ...words]: readonly string[]): Promise<number | undefined> {
  const target = nativeTarget(process);
  if (file === undefined || file.startsWith("-") || isForLinker(file) || target === undefined) return undefined;
  const cached = CacheSlot.for(file, { target })?.read();
  if (cached === undefined || cached.program.needs !== undefined) return undefined;
  printReport(cached.report);
  const args = words[0] === "--" ? words.slice(1) : words;
  return runNative({ executable: cached.program.bytes }, file, args).catch(reportFault);
}
