/**
 * Tunes V8 for a large build. Its optimising compiler is set up for programs that run for minutes: over the second or
 * few that a build takes, it spends more on inlining than it wins back, and its code comes too late.
 */
import type { Host } from "../source/host.js";

/** Loading node:v8 takes a few milliseconds, which a smaller program would not win back. */
const WORTHWHILE_BYTES = 2000;
const FLAGS = "--no-turbo-inlining --no-turbo-loop-peeling --baseline-batch-compilation-threshold=0";
/** That of Node 20. Later ones have a middle tier that fills the gap, and complain of flags that they no longer know. */
const TUNED_VERSION = "11.";

let bytesToGo = process.versions.v8.startsWith(TUNED_VERSION) ? WORTHWHILE_BYTES : Infinity;

export function expectSource(bytes: number): void {
  bytesToGo -= bytes;
  if (bytesToGo > 0) return;
  bytesToGo = Infinity;
  process.getBuiltinModule?.("node:v8").setFlagsFromString(FLAGS);
}

/** A host that tunes the engine once it has read enough of the program's own source. */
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
