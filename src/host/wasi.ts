/** The functions of WASI preview 1 that need no file system, and so serve in a browser too. */
import { type CompiledModule, engine, type Functions } from "./engine.js";
import { Exit, refuse, withErrorNumber } from "./errors.js";
import type { Guest } from "./guest.js";

export const WASI = "wasi_snapshot_preview1";

const CLOCK_REALTIME = 0;
const SUBSCRIPTION_BYTES = 48;
const EVENT_BYTES = 32;
const CLOCK_EVENT = 0;
const ABSOLUTE_TIME = 1;
const MAX_RANDOM_BYTES = 65_536;

export interface Invocation {
  readonly args: readonly string[];
  readonly environment: Readonly<Record<string, string | undefined>>;
}

export function pause(milliseconds: number): void {
  const end = performance.now() + milliseconds;
  for (let left = milliseconds; left > 0; left = end - performance.now()) {
    try {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, left);
    } catch {
      // A page's main thread may not block, so it can only spin.
    }
  }
}

function nanosecondsOn(clock: number): bigint {
  const precise = (milliseconds: number): bigint => BigInt(Math.round(milliseconds * 1e6));
  if (clock !== CLOCK_REALTIME) {
    // All threads must count from one origin.
    return globalThis.process?.hrtime?.bigint?.() ?? precise(performance.timeOrigin) + precise(performance.now());
  }
  // `Date` is coarse, but only it follows a change of the system's time.
  const [coarse, fine] = [Date.now(), performance.timeOrigin + performance.now()];
  return precise(Math.abs(coarse - fine) < 2 ? fine : coarse);
}

export function basicFunctions(guest: Guest, { args, environment }: Invocation): Functions {
  const variables = (): string[] => Object.entries(environment).map(([name, value]) => `${name}=${value}`);
  const encode = (texts: readonly string[]): Uint8Array[] => texts.map((text) => new TextEncoder().encode(`${text}\0`));
  const sendSizes = (texts: readonly string[], count: number, size: number): void => {
    guest.setU32(count, texts.length);
    guest.setU32(
      size,
      encode(texts).reduce((sum, { length }) => sum + length, 0),
    );
  };
  const send = (texts: readonly string[], vector: number, buffer: number): void => {
    let address = buffer;
    for (const [index, bytes] of encode(texts).entries()) {
      guest.setU32(vector + 4 * index, address);
      guest.bytes(address, bytes.length).set(bytes);
      address += bytes.length;
    }
  };
  return {
    args_sizes_get: (count: number, size: number) => sendSizes(args, count, size),
    args_get: (vector: number, buffer: number) => send(args, vector, buffer),
    environ_sizes_get: (count: number, size: number) => sendSizes(variables(), count, size),
    environ_get: (vector: number, buffer: number) => send(variables(), vector, buffer),
    clock_time_get(clock: number, _precision: bigint, time: number) {
      guest.view(time, 8).setBigInt64(0, nanosecondsOn(clock), true);
    },
    random_get(address: number, length: number) {
      const bytes = guest.bytes(address, length);
      // The Web Crypto API does not write to shared memory.
      for (let at = 0; at < bytes.length; at += MAX_RANDOM_BYTES)
        bytes.set(crypto.getRandomValues(new Uint8Array(Math.min(bytes.length - at, MAX_RANDOM_BYTES))), at);
    },
    /** Only as a sleep. */
    poll_oneoff(subscriptions: number, events: number, count: number, eventCount: number) {
      const subscription = guest.view(subscriptions, SUBSCRIPTION_BYTES);
      if (count !== 1 || subscription.getUint8(8) !== CLOCK_EVENT) refuse("ENOTSUP");
      const isAbsolute = subscription.getUint16(40, true) & ABSOLUTE_TIME;
      const start = isAbsolute ? nanosecondsOn(subscription.getUint32(16, true)) : 0n;
      pause(Number(subscription.getBigUint64(24, true) - start) / 1e6);
      const userData = subscription.getBigUint64(0, true);
      guest.struct(events, EVENT_BYTES).setBigUint64(0, userData, true);
      guest.setU32(eventCount, 1);
    },
    proc_exit(status: number) {
      throw new Exit(status);
    },
  };
}

/** What the module imports of WASI. A function that is not given fails when it is called, as WASI allows. */
export function wasiImports(module: CompiledModule, functions: Functions): Functions {
  const names = engine.Module.imports(module).flatMap((each) => (each.module === WASI ? [each.name] : []));
  const functionFor = (name: string) => (Object.hasOwn(functions, name) ? functions[name] : () => refuse("ENOSYS"));
  return Object.fromEntries(names.map((name) => [name, withErrorNumber(functionFor(name))]));
}
