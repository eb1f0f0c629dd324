/** Signals. The module knows them by Linux's numbers on every system, and Node by their names. */
import { refuse } from "../errors.js";

const NAMES = `HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT
  CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS`
  .split(/\s+/)
  .map((name) => `SIG${name}` as NodeJS.Signals);

export function signalName(signal: number): NodeJS.Signals {
  return NAMES[signal - 1] ?? refuse("EINVAL");
}

/** One that Linux lacks counts as SIGKILL. */
export function signalNumber(name: NodeJS.Signals): number {
  return NAMES.indexOf(NAMES.includes(name) ? name : "SIGKILL") + 1;
}

/** Ctrl-Break is the nearest that Windows has to Ctrl-\. */
function eventOf(signal: number): NodeJS.Signals {
  const name = signalName(signal);
  return process.platform === "win32" && name === "SIGQUIT" ? "SIGBREAK" : name;
}

export class Signals {
  readonly #listeners = new Map<number, () => void>();

  /** The first of the counts is for all signals, and the module waits on it. */
  catch(signal: number, counts: Int32Array): void {
    if (this.#listeners.has(signal)) return;
    const count = (): void => {
      Atomics.add(counts, signal, 1);
      Atomics.add(counts, 0, 1);
      Atomics.notify(counts, 0);
    };
    process.on(eventOf(signal), count);
    this.#listeners.set(signal, count);
  }

  passOn(signal: number): void {
    this.#release(signal);
    const name = signalName(signal);
    if (name === "SIGWINCH") return;
    // Windows cannot raise a signal, but it can end the process, as all the others would.
    process.kill(process.pid, process.platform === "win32" ? "SIGKILL" : name);
  }

  releaseAll(): void {
    for (const signal of this.#listeners.keys()) this.#release(signal);
  }

  #release(signal: number): void {
    const listener = this.#listeners.get(signal);
    if (listener !== undefined) process.off(eventOf(signal), listener);
    this.#listeners.delete(signal);
  }
}
