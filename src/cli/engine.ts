/**
 * Tunes V8 for a build. Its optimising compiler is set up for programs that run for minutes: over the second or few
 * that a build takes, it spends more on inlining than it wins back, and its code comes too late.
 */
import type { Host } from "../source/host.js";

const FOR_ANY_BUILD = "--no-turbo-inlining --no-turbo-loop-peeling --baseline-batch-compilation-threshold=0";
/** A short build repays optimising only its hot functions, and has no time for the young generation to grow. */
const FOR_A_SHORT_BUILD = "--interrupt-budget=200000 --semi-space-growth-factor=16";
/** V8's defaults. */
const FOR_A_LONG_BUILD = "--interrupt-budget=67584 --semi-space-growth-factor=2";
/** Under `--watch` all that runs will run again, and the time between edits is free. */
const FOR_MANY_BUILDS = "--interrupt-budget=30000 --semi-space-growth-factor=16";
const LONG_BUILD_BYTES = 400_000;
const WORTH_A_SLOWER_THREAD_BYTES = 2000;
/** That of Node 20. Later ones have a middle tier that fills the gap, and complain of flags that they no longer know. */
const TUNED_VERSION = "11.";

let leastBytes = Infinity;
let sourceBytes = 0;
let buildsAgain = false;
let currentFlags = "";

/** V8 refuses a code cache that was made under other flags, so the build that fills the cache must come before this. */
export function allowTuning(): void {
  if (process.versions.v8.startsWith(TUNED_VERSION)) leastBytes = 0;
}

/** Node starts a thread from a code cache too, and a tiny build does not win back the loss of that. */
export function expectThread(): void {
  leastBytes = Math.max(leastBytes, WORTH_A_SLOWER_THREAD_BYTES);
}

export function expectManyBuilds(): void {
  buildsAgain = true;
  expectSource(0);
}

export function expectSource(bytes: number): void {
  sourceBytes += bytes;
  const pace = buildsAgain ? FOR_MANY_BUILDS : sourceBytes < LONG_BUILD_BYTES ? FOR_A_SHORT_BUILD : FOR_A_LONG_BUILD;
  const flags = `${FOR_ANY_BUILD} ${pace}`;
  if (sourceBytes < leastBytes || flags === currentFlags) return;
  currentFlags = flags;
  process.getBuiltinModule?.("node:v8").setFlagsFromString(flags);
}

/** A host that tunes the engine for as much of the program's own source as it has read. */
export function tuning(host: Host): Host {
  return {
    ...host,
    readFile(path) {
      const bytes = host.readFile(path);
      if (bytes !== undefined && !path.startsWith(host.stdFolder)) expectSource(bytes.length);
      return bytes;
    },
  };
}
